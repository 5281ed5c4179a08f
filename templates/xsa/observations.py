"""What a run knows before its first round: the taper, the indices, and which series can be used."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Format, Index, Sheet, decimals, where

from .inputs import Data, FleetTables

WEIGHT = Format("0.000", 7)


@dataclass(frozen=True)
class Series:
    """One fleet at one age."""

    fleet: FleetTables
    age: int
    column: Index


def common(first: Axis, second: Axis) -> Axis | None:
    labels = [label for label in first.labels if label in second.labels]
    return first.between(labels[0], labels[-1]) if labels else None


def whole_numbers(axis: Axis) -> list[int]:
    return list(map(int, axis.labels))


class Observations:
    def __init__(self, sheet: Sheet, prefix: str, data: Data, years: Axis) -> None:
        control, fleets = data.control, [fleet for fleet in data.fleets if common(years, fleet.years)]
        # By age, so that the fleets that see one cell stand side by side, and the power model's ages come first.
        pairs = [(age, fleet) for age in whole_numbers(data.ages) for fleet in fleets if age in fleet.ages.labels]
        self.columns = columns = Axis("Series", [f"Fleet {fleet.number} age {age}" for age, fleet in pairs])
        self.series = [Series(fleet, age, columns[number]) for number, (age, fleet) in enumerate(pairs)]
        self._plateau_age = min(control.qage, int(data.ages.labels[-2]))
        young = sum(one.age <= control.rage for one in self.series)
        self.young = columns[:young] if young else None
        self.old = columns[young:] if young < len(columns) else None

        grid = sheet.grid(years)
        back, length, power = grid.labels[years[-1]] - grid.labels, data.fixed["tsrange"], data.fixed["tspower"]
        shape = (1 - (back / length) ** power) ** power if control.tspower else 1
        self.taper = grid.working(f"{prefix}taper", "Taper weight", where(back >= length, 0, shape), format=WEIGHT)
        self.index = grid.working(
            f"{prefix}index_per_effort",
            "Index per effort; 0 is none",
            columns=columns,
            gaps=True,
            format=Format("0.00E+00"),
        )
        self.weight = weight = grid.working(
            f"{prefix}observation_weight", "Taper weight of the observation", columns=columns, gaps=True, format=WEIGHT
        )
        for one in self.series:
            index, effort, seen = one.fleet.index[data.ages.at(one.age)], one.fleet.effort, one.fleet.years
            self.index[seen, one.column] = where((index > 0) & (effort > 0), index / effort, 0)
            weight[seen, one.column] = where(self.index > 0, self.taper, 0)

        self.total = grid.below(weight, "Sum W").working(
            f"{prefix}series_weight", "Sum of a series' taper weights", weight.sum(years), format=decimals(2)
        )
        self.points = points = grid.below(weight, "Points").working(
            f"{prefix}series_points", "Observations that the taper weights", (weight > 0).sum(years)
        )
        self.fleet_weight = grid.below(weight, "Fleet weight").working(
            f"{prefix}series_fleet_weight", "The fleet's weight; 0 if the series has too few points", columns=columns
        )
        for one in self.series:
            is_usable = (points[self.plateau_of(one).column] >= 2) & (points > 0)
            self.fleet_weight[one.column] = where(is_usable, one.fleet.weight, 0)
        self.can_use_power = grid.below(weight, "Power model").working(
            f"{prefix}series_power", "1 if the series takes the power model", columns=columns, gaps=True
        )
        if self.young is not None:
            self.can_use_power[self.young] = where((self.fleet_weight > 0) & (points >= 5) & (self.total > 2), 1, 0)

    def plateau_of(self, series: Series) -> Series:
        """The series whose catchability it has: itself, or its fleet's at qage."""
        age = min(series.age, self._plateau_age)
        return next(one for one in self.series if one.fleet is series.fleet and one.age == age)

    def at_age(self, age: int) -> Axis | None:
        numbers = [number for number, one in enumerate(self.series) if one.age == age]
        return self.columns[numbers[0] : numbers[-1] + 1] if numbers else None
