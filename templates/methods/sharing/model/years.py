"""What the survey key and the catch key have in common: amounts year by year."""

from dataclasses import dataclass

from fishsheets.builder import Expression, Format, Grid, Table, number_or, revised, where
from fishsheets.templates.framework.number_formats import NONE
from fishsheets.templates.methods.sharing.inputs import SharingInputs

from .cases import Cases

UNSURVEYED = "unsurveyed"
WEIGHT = Format("0.00E+00")
_OUTSIDE = "No: not in the period"
_SHARE = Format("0.0%", len(UNSURVEYED))


@dataclass(frozen=True)
class Summed:
    amounts: Table  # with 0 for an empty cell
    total: Table  # of all zones or parties


def sum_each_row(grid: Grid, prefix: str, given: Table) -> Summed:
    assert given.columns is not None
    wider = Format(given.format.code, given.format.width + 2)
    amounts = revised(number_or(given, 0), since=2, before=given * 1)
    amounts = grid.working(f"{prefix}amounts", "Amounts, with 0 for an empty cell", amounts, format=wider)
    return Summed(amounts, grid.working(f"{prefix}row_total", "All", amounts.sum(given.columns), format=wider))


def weight_by_averaging(inputs: SharingInputs, cases: Cases, total_of_year: Table) -> Expression:
    """Pooled, a year counts for as much as it holds. For the mean of years, each is scaled to add to 1."""
    return where(cases.picks(inputs.averaging, "Pooled"), 1, 1 / total_of_year)


def why_left_out(total_of_year: Expression) -> Expression:
    return where(total_of_year > 0, _OUTSIDE, "No: nothing found")


def add_shares_by_year(grid: Grid, prefix: str, share: Expression, counts: Expression, why_not: Expression) -> None:
    (years,) = grid.rows
    shares = grid.result(f"{prefix}share_by_year", "Share", share, format=_SHARE)
    status = where(counts, "Yes", why_not)
    grid.working(f"{prefix}year_counts", "Does the year count?", status, format=Format("General", len(_OUTSIDE)))
    for label, extreme in (("Lowest", shares.min(years)), ("Highest", shares.max(years))):
        if_any = where(shares.count(years) > 0, extreme, NONE)
        name = f"{prefix}{label.lower()}_share"
        grid.below(shares, label).working(name, f"{label} share of any year", if_any, format=_SHARE)
