"""From the TAC to whole quotas."""

from fishsheets.builder import (
    Expression,
    Format,
    Table,
    count_above,
    count_filled,
    decimals,
    is_number,
    maximum,
    revised,
    rounded,
    where,
    whole_part,
)
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import UNDEFINED
from fishsheets.templates.methods.sharing.inputs import IN_WHOLE_UNITS, QuotaInputs, TacInputs

_DECIMALS = 6  # remainders that agree to so many are a tie


def tonnes_to_share(tonnes: QuotaInputs, calculation: Calculation, computed_tac: Expression | None) -> Table:
    """The TAC, less the set-asides."""
    step = calculation.step("sharing: basis")
    cells = step.cells("Tonnes")
    if isinstance(tonnes, TacInputs):
        to_share = tonnes.to_share  # tac − set_asides: it is made beside the keys, since their rules read it
        cells.take(tonnes.tac)
        calculation.list_rule(tonnes, "tac_covers_the_set_asides")
        calculation.list_rule(tonnes, "tac_is_in_whole_units")
    else:
        assert computed_tac is not None
        # The advice may be to close the fishery.
        to_share = tonnes.cell_to_share(maximum(0, tonnes.less_set_asides(computed_tac)))
        calculation.check(IN_WHOLE_UNITS, tonnes.breaks_a_unit(to_share), about=to_share, blame=(tonnes, "set_asides"))
    cells.take(tonnes.quota_unit, to_share)
    if tonnes.set_asides is not None:
        step.grid(tonnes.set_asides.rows).take(tonnes.set_asides)
    return to_share


def largest_remainder(tonnes: QuotaInputs, calculation: Calculation, shares: Table, to_share: Table) -> Table:
    """Quotas that add up exactly."""
    (parties,) = shares.rows
    step = calculation.step("sharing: rounding")
    units = rounded(to_share / tonnes.quota_unit)
    units = step.cells().working("quota_units", "Units to share", units, format=Format("#,##0", 12))
    grid = step.grid(parties)
    later = grid.working("quota_listed_later", "Parties listed later")
    later[parties - 1] = later + 1
    # No party is listed after the last. Every formula must read a cell, so that 0 is the number of parties less the
    # count of their labels. Format 1 wrote it as 0 × units, and its workbooks are still held to that.
    later[parties[-1]] = revised(len(parties) - count_filled(grid.labels.over(parties)), since=2, before=0 * units)

    exact = where(is_number(shares), units * shares, 0)
    exact = grid.working("quota_exact", "Exact units", exact, format=Format("#,##0.000", 14))
    whole = grid.working("quota_whole", "Whole units", whole_part(rounded(exact, _DECIMALS)), format=units.format)
    # A whole number, so that no program's decimal mark or rounding enters the ranking.
    priority = rounded((exact - whole) * 10**_DECIMALS) * len(parties) + later
    priority = grid.working("quota_priority", "Remainder, as a priority", priority, format=Format("0", 10))
    left_over = units - whole.sum(parties)
    left_over = grid.below(whole, "Left over").working(
        "quota_left_over", "Units left over", left_over, format=decimals(0)
    )
    extra = where(count_above(priority.over(parties), priority) < left_over, 1, 0)
    extra = grid.working("quota_extra", "1 if it gets one more", extra)
    quota = where(is_number(shares), tonnes.quota_unit * (whole + extra), UNDEFINED)
    return grid.working("offered_quota", "Quota", quota, unit="t", format=tonnes.format)
