"""A block of rounds: survivors go in, and the weighted mean of all their estimates comes out."""

from collections.abc import Callable

from fishsheets.builder import Axis, Expression, Format, Sheet, Table, exp, ln, maximum, quotient, where

from .calibration import LOG, SUM, Calibration
from .cohort_analysis import RATE, follow_cohorts, last_cells
from .inputs import Cannibalism, Data
from .observations import Observations

CHANGE = Format("0.0E+00", 10)


class Rounds:
    """The same formulas serve the rounds of the iteration, and the last one, which covers all years."""

    def __init__(
        self,
        sheet_for: Callable[[str], Sheet],
        prefix: str,
        data: Data,
        seen: Observations,
        axes: tuple[Axis, Axis, Axis],
        cannibalism: Cannibalism | None,
        *,
        is_last: bool,
    ) -> None:
        self.rounds, self.years, self.cohorts = rounds, years, cohorts = axes
        self._prefix, self._data, self._seen = prefix, data, seen
        cells, self._fits = sheet_for("cells").grid((rounds, years)), sheet_for("fits").grid(rounds)
        self.grid = sheet_for("survivors").grid((rounds, cohorts))
        self._ends = list(last_cells(cohorts, years, data.ages[:-1]))
        self.log_going_in = self._column("log_survivors", "Log survivors going in")
        self.survivors = self._column("survivors", "Survivors going in", data.counted)
        self.fish = follow_cohorts(cells, prefix, data, self.survivors, cannibalism, is_last)
        self.calibration = fit = Calibration(cells, self._fits, prefix, data, seen, self.fish)
        self.f_weight, self.f_estimate = self._f_shrinkage()
        self.p_weight, self.p_estimate = self._p_shrinkage()
        self.weight = self._column("total_weight", "Weight of all estimates", SUM)
        self.log_coming_out = self._column("new_log_survivors", "Log survivors coming out")
        for cohort in self._ends:
            cell = years.at(cohort.year), data.ages.at(cohort.age)
            # An observation's estimate is the log survivors going in, plus its residual.
            weight = fit.evidence[cell] + self.f_weight
            weighted = fit.evidence[cell] * self.log_going_in + fit.pull[cell] + self.f_weight * self.f_estimate
            if self.p_weight is not None and self.p_estimate is not None:
                weight, weighted = weight + self.p_weight, weighted + self.p_weight * self.p_estimate
            self.weight[cohort.row] = weight
            self.log_coming_out[cohort.row] = quotient(weighted, self.weight, 0)
        self.change = self._column("change", "Change in log survivors", CHANGE)
        self.change[()] = where(self.weight > 0, self.log_coming_out - self.log_going_in, 0)

    def start(self) -> None:
        first, data = self.rounds[0], self._data
        for cohort in self._ends:
            self.survivors[first, cohort.row] = maximum(
                1, data.catch[data.years.at(cohort.year), data.ages.at(cohort.age)]
            )
        self.log_going_in[first] = ln(self.survivors)

    def take_from(self, earlier: "Rounds", rounds: Axis, log_survivors: Expression) -> None:
        """Fill each round that follows one of `rounds`. A cohort without any estimate has no survivors."""
        cells = rounds + 1, earlier.cohorts
        self.log_going_in[cells] = log_survivors
        self.survivors[cells] = where(earlier.weight > 0, exp(self.log_going_in[rounds + 1]), 0)

    def shrink_only(self, cohorts: Axis) -> None:
        """For cohorts that no index reaches. Their mean F involves only later cohorts, so they need no rounds."""
        self.log_going_in[cohorts] = self.f_estimate
        self.survivors[cohorts] = where(self.f_weight > 0, exp(self.log_going_in), 0)

    def _column(self, name: str, title: str, format: Format = LOG, gaps: bool = False) -> Table:
        return self.grid.working(f"{self._prefix}{name}", title, format=format, gaps=gaps)

    def _f_shrinkage(self) -> tuple[Table, Table]:
        data, control, years, ages = self._data, self._data.control, self.years, self._data.ages[:-1]
        mean = self._column("mean_f", "F shrinkage: mean F", RATE, gaps=True)
        weight = self._column("f_weight", "F shrinkage: weight", SUM)
        estimate = self._column("f_estimate", "F shrinkage: log survivors")
        for cohort in self._ends:
            year, age = years.at(cohort.year), ages.at(cohort.age)
            if control.shk_yrs or cohort.year != years.labels[-1]:
                is_oldest = cohort.age == ages.labels[-1]
                near = ages[:-1][-control.shk_ages :] if is_oldest else years[:-1][-control.shk_yrs :]
                f = self.fish.rate[year if is_oldest else age]
                mean[cohort.row] = where(f.sum(near) > 0, f.sum(near) / (f > 0).sum(near), 0)
            removed, z = self.fish.removed(year, age), mean + data.natural[year, age]
            weight[cohort.row] = where((removed > 0) & (mean > 0), data.f_shrinkage_weight, 0)
            estimate[cohort.row] = where(weight > 0, ln(removed * z / (mean * (exp(z) - 1))), 0)
        return weight, estimate

    def _p_shrinkage(self) -> tuple[Table | None, Table | None]:
        data, n, years = self._data, self.calibration.log_numbers, self.years
        if n is None or not data.control.shk_n:
            return None, None
        total = self._column("p_taper", "P shrinkage: sum of taper", SUM, gaps=True)
        estimate = self._column("p_estimate", "P shrinkage: log survivors", gaps=True)
        squares = self._column("p_squares", "P shrinkage: squares", SUM, gaps=True)
        weight = self._column("p_weight", "P shrinkage: weight", SUM, gaps=True)
        for cohort in self._ends:
            if cohort.age <= data.control.rage:
                older = data.ages.at(cohort.age + 1)
                t = self._seen.taper * (self.fish.numbers[older] > 0)
                total[cohort.row] = t.sum(years)
                estimate[cohort.row] = where(total > 0, (t * n[older]).sum(years) / total, 0)
                squares[cohort.row] = (t * (n[older] - estimate) ** 2).sum(years)
                weight[cohort.row] = where((total > 1) & (squares > 0), (total - 1) / squares, 0)
        return weight, estimate
