"""Each key in each case: its amounts by zone, credited to the parties, and as shares."""

from dataclasses import dataclass

from fishsheets.builder import Expression, Format, Table, decimals, quotient, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import Attachment
from fishsheets.templates.methods.attachment.percentages import adds_to_100
from fishsheets.templates.methods.sharing.inputs import KEY_TITLES, SharingInputs
from fishsheets.templates.methods.sharing.reading.shared_out import KEEPS_IT

from .attachment import attachment_by_zone
from .cases import Cases
from .catch import weighted_catch
from .survey import weighted_survey

FRACTION = decimals(4)


@dataclass(frozen=True)
class _Amounts:
    """Whatever a key's shares are in proportion to."""

    formula: Expression
    format: Format
    is_by_zone: bool = False


@dataclass(frozen=True)
class SharingKey:
    by_zone: Table | None  # only if zones are credited to parties
    credited: Table  # before any is shared out
    total: Table
    share: Table


def credit_to_parties(inputs: SharingInputs, calculation: Calculation) -> None:
    """Whom each zone counts for, and who takes part."""
    if inputs.credit is None:
        return
    grid = calculation.step("sharing: parties").grid(inputs.parties)
    percent = grid.add(inputs.credit.zone_credit_to_party)
    fate = grid.add(inputs.credit.shared_out)
    grid.working("takes_part", "1 if it keeps it", where(fate.equals(KEEPS_IT), 1, 0))
    total = percent.sum(inputs.parties)
    total = grid.below(percent, "Total").working("zone_credit_to_all", "Credit to all parties", total)
    fault = where(adds_to_100(total), 0, 1)
    fault = grid.below(percent, "1 if not 100").working("zone_credit_fault", "Credit is not 100", fault)
    calculation.check("The credit of each zone must add to 100.", fault.sum(inputs.zones), about=percent)


def shares_by_key(
    inputs: SharingInputs,
    calculation: Calculation,
    cases: Cases,
    attachment: Attachment | None,
    on_the_scale: Table | None,
) -> dict[str, SharingKey]:
    amounts = {}
    if attachment is not None:
        by_zone = attachment_by_zone(inputs, calculation, cases, attachment)
        amounts["attachment"] = _Amounts(by_zone, attachment.life.biomass_format, is_by_zone=True)
    if inputs.survey is not None:
        by_zone = weighted_survey(inputs, inputs.survey, calculation, cases)
        amounts["survey"] = _Amounts(by_zone, _for_sums_of(inputs.survey.biomass), is_by_zone=True)
    if inputs.catch is not None:
        caught = weighted_catch(inputs, inputs.catch, calculation, cases)
        amounts["catch"] = _Amounts(caught, _for_sums_of(inputs.catch.catches), inputs.catch.is_by_zone)
    if on_the_scale is not None:
        amounts["scale"] = _Amounts(on_the_scale, decimals(2))
    if inputs.current is not None:
        amounts["current"] = _Amounts(inputs.current.current_shares, decimals(2))
    return {key: _as_shares(inputs, calculation, cases, key, own) for key, own in amounts.items()}


def _for_sums_of(cells: Table) -> Format:
    return Format("#,##0.00", cells.format.width + 5)


def _as_shares(
    inputs: SharingInputs, calculation: Calculation, cases: Cases, key: str, amounts: _Amounts
) -> SharingKey:
    title = KEY_TITLES[key]
    grid = calculation.step("sharing: keys by case").grid(cases.axis, title)
    format = amounts.format
    by_zone = None
    by_party = amounts.formula
    if inputs.credit is not None and amounts.is_by_zone:
        by_zone = grid.working(f"case_{key}_by_zone", f"{title}: by zone", amounts.formula, format=format)
        by_party = (by_zone * inputs.credit.zone_credit_to_party).sum(inputs.zones) / 100
    credited = grid.working(f"case_{key}_credited", f"{title}: credited", by_party, format=format)
    kept = credited
    if inputs.credit is not None:
        if_taking_part = credited * calculation.table("takes_part")  # 0 for a party in shared_out
        kept = grid.working(f"case_{key}_kept", f"{title}: kept", if_taking_part, format=format)
    total = grid.working(f"case_{key}_total", f"{title}: all", kept.sum(inputs.parties), format=format)
    share = grid.working(f"case_{key}_share", f"{title}: share", quotient(kept, total, 0), format=FRACTION)
    return SharingKey(by_zone, credited, total, share)
