"""The reference's values for each run of an XSA workbook, and for the results that follow from them."""

from dataclasses import replace

import numpy as np

from fishsheets.evaluator._model import Expected, Inputs, Numbers
from fishsheets.evaluator._named import Labels
from fishsheets.evaluator.reference.xsa import Assessment, Stock, Summary, summarise
from fishsheets.evaluator.reference.xsa._solve import logarithm
from fishsheets.evaluator.reference.xsa._summary import revisions, without_last_years
from fishsheets.evaluator.reference.xsa._unrolled import Unrolled

from ..run import CONVERGED
from .cells import Cells

# Acceleration magnifies rounding: two correct programs' survivors differ by up to some 1e-10 on the way.
DRIFT = 1e-7
# A logarithm's error is absolute: this is the usual relative tolerance, for what it is the logarithm of.
LOG_MARGIN = 1e-9
_MOST_ROUNDS = 1000

Tables = dict[str, Expected]


def labels_of(inputs: Inputs, name: str) -> tuple[Labels, ...]:
    """For a table whose labels are words of the sheet's own, not inputs."""
    return inputs.look_at(name).axes


def follow_run(inputs: Inputs, cells: Cells, prefix: str, stock: Stock, expected: Tables) -> Assessment:
    """The survivors are held to the reference's own iteration, and all else to its last round from those survivors."""
    count, is_accelerated = inputs.whole_setting("rounds"), bool(inputs.whole_setting("accelerated"))
    if not 1 <= count <= _MOST_ROUNDS:
        raise ValueError(f"the cover gives {count} rounds")
    last = inputs.look_at(f"{prefix}last_survivors")
    untuned = 0
    if is_accelerated:
        untuned = last.values.size - inputs.look_at(f"{prefix}round_log_survivors").values.size // max(1, count - 1)
    first_tuned_year = stock.first_year + untuned if is_accelerated else None
    has_prey = (
        stock.consumption is not None and f"eaten_per_predator_of_age_{stock.first_age + len(cells.ages) - 3}" in inputs
    )
    run = Unrolled(stock, cells.fleets, cells.control, first_tuned_year, plus_group_borrows=not has_prey)
    run.run_to(count)
    survivors, bound = run.last_survivors(), DRIFT if is_accelerated else LOG_MARGIN
    # An acceleration that does not converge wanders, and no two programs wander alike. The sheet's check then fails.
    if not is_accelerated or run.largest_change(count) < CONVERGED:
        expected[last.name] = Expected(survivors, last.axes, bound)
        if count > 1:
            name = f"{prefix}round_survivors"
            way = [done.going_in[untuned:] for done in run.rounds[:-1]]
            expected[name] = Expected(way, labels_of(inputs, name), bound)
        if count > 1 and not prefix:
            changes = [run.largest_change(number) for number in range(1, count)]
            expected["change_by_round"] = Expected(changes, labels_of(inputs, "change_by_round"), margin=bound)
            before = run.rounds[-2].iteration.population.removal_rate[-1, :-1]
            expected["terminal_f_before"] = Expected(before, (cells.ages[:-1],), bound)
    shown = last.numbers.ravel()
    found = run.last_round(
        shown if is_accelerated and shown.shape == survivors.shape and (shown >= 0).all() else survivors
    )
    for name, values in (("numbers", found.numbers), ("total_mortality", found.total_mortality)):
        expected[f"{prefix}last_{name}"] = Expected(values, labels_of(inputs, f"{prefix}last_{name}"))
    expected[f"{prefix}last_new_log_survivors"] = Expected(logarithm(found.survivors), last.axes, margin=LOG_MARGIN)
    return found


def results(cells: Cells, found: Assessment, summary: Summary) -> Tables:
    by_cell, by_year, true_ages = (cells.years, cells.ages), (cells.years,), (cells.ages[:-1],)
    plus_group = found.numbers[-1, -1] * np.exp(-found.total_mortality[-1, -1])
    return {
        "stock_numbers": Expected(found.numbers, by_cell),
        "fishing_mortality": Expected(found.fishing_mortality, by_cell),
        "survivors": Expected([*found.survivors[::-1][: len(cells.ages) - 1], plus_group], (cells.ages,)),
        **{name: Expected(values, by_year) for name, values in vars(summary).items()},
        "catch_per_ssb": Expected(_ratio(summary.catch, summary.ssb), by_year),
        "terminal_f": Expected((found.fishing_mortality + found.cannibalism_mortality)[-1, :-1], true_ages),
        "largest_change": Expected(found.last_change, margin=LOG_MARGIN),
        "cohorts_without_estimate": Expected((found.survivors == 0).sum()),
    }


def cannibalism(inputs: Inputs, cells: Cells, found: Assessment) -> Tables:
    expected: Tables = {}
    without = follow_run(inputs, cells, "without_", replace(cells.stock, consumption=None), expected)
    prey = slice(inputs.look_at("cannibalism_ratio").values.shape[1])
    tables = {
        "cannibalism_ratio": _ratio(found.numbers, without.numbers),
        "cannibalism_mortality": found.cannibalism_mortality,
        "numbers_eaten": found.eaten,
    }
    return expected | {
        name: Expected(table[:, prey], (cells.years, cells.ages[prey])) for name, table in tables.items()
    }


def retrospective(inputs: Inputs, cells: Cells, full: Summary) -> Tables:
    expected: Tables = {}
    runs = labels_of(inputs, "retrospective_ssb")[-1]
    summaries = []
    for removed in range(1, len(runs)):
        found = follow_run(inputs, cells, f"retro_{removed}_", without_last_years(cells.stock, removed), expected)
        summaries.append(summarise(found, cells.stock, cells.biology, cells.fbar_ages))
    for name in ("ssb", "fbar", "recruits"):
        whole, shortened = getattr(full, name), [getattr(summary, name) for summary in summaries]
        padded = [
            np.pad(series, (0, len(whole) - len(series)), constant_values=np.nan) for series in (whole, *shortened)
        ]
        expected[f"retrospective_{name}"] = Expected(np.transpose(padded), (cells.years, runs))
        revised = revisions(whole, shortened)
        known = revised[~np.isnan(revised)]
        for table, mean, values in (
            ("revision", "mohns_rho", revised),
            ("revision_size", "mean_revision_size", abs(revised)),
        ):
            expected[f"{table}_{name}"] = Expected(values, (runs[1:],), margin=LOG_MARGIN)
            expected[f"{mean}_{name}"] = Expected(np.nanmean(values) if known.size else np.nan, margin=LOG_MARGIN)
    return expected


def _ratio(part: Numbers, whole: Numbers) -> Numbers:
    return part / np.where(whole > 0, whole, np.nan)
