"""Steps 2 to 4 of a round: each series is calibrated, and its estimates are summed along the cohorts."""

from dataclasses import dataclass

from fishsheets.builder import Axis, Expression, Format, Grid, Table, exp, ln, maximum, where

from .cohort_analysis import Population
from .inputs import Data
from .observations import Observations, Series, common, whole_numbers

LOG = Format("0.000", 8)
SUM = Format("0.00", 8)
_CONSTANT_ROUNDS = 5
_HALF_AN_INSTANT = 0.000005  # FLXSA gives a length of 0.00001 to a survey that starts and ends at once


@dataclass(frozen=True)
class PowerModel:
    is_on: Table
    slope: Table
    variance: Table
    residual: Table
    weight: Table


class Calibration:
    """`cells` has a row for each round and year, and `fits` one for each round."""

    def __init__(self, cells: Grid, fits: Grid, prefix: str, data: Data, seen: Observations, fish: Population) -> None:
        self._cells, self._fits, self._prefix, self._data, self._seen = cells, fits, prefix, data, seen
        self._years = years = cells.rows[1]
        self.log_numbers = self._log_numbers(fish)
        self.log_q = self._by_year("log_q", "Log of index on 1 January over N", seen.columns)
        for one in seen.series:
            if (own := common(years, one.fleet.years)) is not None:
                n, z = (table[data.ages.at(one.age)] for table in (fish.numbers, fish.total))
                self.log_q[own, one.column] = where(seen.index * n > 0, ln(_on_new_year(seen.index / n, z, one)), 0)
        self._is_used = seen.fleet_weight > 0
        self.mean_log_q = self._by_round("mean_log_q", "Mean log q", seen.columns, self._mean(self.log_q))
        for one in seen.series:
            if (plateau := seen.plateau_of(one)) is not one:
                self.mean_log_q[one.column] = self.mean_log_q[plateau.column]
        self.power = None if seen.young is None else self._power_model(seen.young)
        self.variance = self.precision = None
        if seen.old is not None:
            squares = (seen.weight * (self.log_q - self.mean_log_q) ** 2).sum(years)
            self.variance = self._by_round("variance", "Variance", seen.old, self._variance(squares, seen.total - 1))
            precision = where(self._is_used, seen.fleet_weight / self._floored(self.variance * (1 + 1 / seen.total)), 0)
            self.precision = self._by_round("precision", "Weight of an observation", seen.old, precision, SUM)
        self.evidence, self.pull = self._along_cohorts(fish)

    def _by_year(self, name: str, title: str, columns: Axis, format: Format = LOG) -> Table:
        return self._cells.working(f"{self._prefix}{name}", title, columns=columns, format=format, gaps=True)

    def _by_round(
        self, name: str, title: str, columns: Axis, formula: Expression | None, format: Format = LOG
    ) -> Table:
        return self._fits.working(f"{self._prefix}{name}", title, formula, columns=columns, format=format)

    def _mean(self, table: Expression) -> Expression:
        return where(self._is_used, (self._seen.weight * table).sum(self._years) / self._seen.total, 0)

    def _variance(self, squares: Expression, freedom: Expression) -> Expression:
        return where(self._is_used & (self._seen.total > 1), squares / freedom, 0)

    def _floored(self, variance: Expression) -> Expression:
        return maximum(variance, self._data.min_nse**2)

    def _log_numbers(self, fish: Population) -> Table | None:
        """For the power model, and one age further for P shrinkage."""
        ages, rage = self._data.ages, self._data.control.rage
        if rage not in ages.labels:
            return None
        table = self._by_year("log_numbers", "Log N, by age", ages.between(ages.labels[0], rage + 1))
        table[()] = where(fish.numbers > 0, ln(fish.numbers), 0)
        return table

    def _power_model(self, young: Axis) -> PowerModel:
        """Log N = intercept + slope × log index. Until the model starts the slope is 1: constant catchability."""
        seen, years, t = self._seen, self._years, self._seen.weight
        n = self._by_year("series_log_numbers", "Power model: log N", young)
        u = self._by_year("log_index", "Power model: log index", young)
        residual = self._by_year("power_residual", "Power model: residual", young)
        weight = self._by_year("power_weight", "Power model: weight", young, SUM)

        has_started = (self._fits.labels > _CONSTANT_ROUNDS) & (seen.can_use_power > 0)
        is_on = self._by_round("power_is_on", "Power model: in use", young, where(has_started, 1, 0), Format("0"))
        mean_n = self._by_round("mean_log_numbers", "Mean log N", young, self._mean(n))
        mean_u = self._by_round("mean_log_index", "Mean log index", young, mean_n + self.mean_log_q)
        spread = self._by_round("index_squares", "Squares of log index", young, (t * (u - mean_u) ** 2).sum(years), SUM)
        fitted = (t * (n - mean_n) ** 2).sum(years) / (t * (n - mean_n) * (u - mean_u)).sum(years)
        slope = self._by_round("slope", "Slope", young, where(is_on > 0, fitted, 1))
        intercept = self._by_round("intercept", "Intercept", young, mean_n - slope * mean_u)
        variance = self._variance((t * residual**2).sum(years), seen.total - 1 - is_on)
        variance = self._by_round("power_variance", "Power model: variance", young, variance)
        spread_factor = 1 + 1 / seen.total + where(is_on > 0, (u - mean_u) ** 2 / spread, 0)

        assert self.log_numbers is not None
        for one in seen.series[: len(young)]:
            if (own := common(years, one.fleet.years)) is not None:
                cell = own, one.column
                n[cell] = self.log_numbers[self._data.ages.at(one.age)]
                u[cell] = self.log_q + n
                residual[cell] = intercept + slope * u - n
                counted = seen.fleet_weight * t
                weight[cell] = where(counted > 0, counted / self._floored(variance * spread_factor), 0)
        return PowerModel(is_on, slope, variance, residual, weight)

    def _along_cohorts(self, fish: Population) -> tuple[Table, Table]:
        """Running sums of weight, and of weight × residual. Each year's F discounts all that was seen up to it."""
        seen, years, ages = self._seen, self._years, self._data.ages[:-1]
        evidence = self._by_year("evidence", "Weight of the cohort's observations so far, by age", ages, SUM)
        pull = self._by_year("pull", "The same, times their residuals, by age", ages)
        for age in whole_numbers(ages):
            column, series = ages.at(age), seen.at_age(age)
            for table, added in zip((evidence, pull), self._sums(age, series), strict=True):
                if added is not None:
                    table[column] = added * exp(-fish.rate)
                if age != ages.labels[0]:
                    before = table[years - 1, ages.at(age - 1)]
                    table[years[1:], column] = (before if added is None else before + added) * exp(-fish.rate)
        return evidence, pull

    def _sums(self, age: int, series: Axis | None) -> tuple[Expression | None, Expression | None]:
        if series is None:
            return None, None
        if self.power is not None and age <= self._data.control.rage:
            return self.power.weight.sum(series), (self.power.weight * self.power.residual).sum(series)
        assert self.precision is not None
        weight = self._seen.weight * self.precision
        return weight.sum(series), (weight * (self.log_q - self.mean_log_q)).sum(series)


def _on_new_year(index: Expression, z: Expression, series: Series) -> Expression:
    alpha, beta = series.fleet.alpha, series.fleet.beta
    start, end = series.fleet.timing
    if end > start:
        return index * (beta - alpha) * z / (exp(-alpha * z) - exp(-beta * z))
    return index * exp((alpha + _HALF_AN_INSTANT) * z) if end else index
