"""The sheet that sets the proposals beside one another."""

from fishsheets.builder import (
    Axis,
    Chart,
    Expression,
    Index,
    Table,
    amount,
    as_typed,
    figure,
    is_number,
    join,
    rounded,
    where,
)
from fishsheets.templates.framework import Page, Pages, Part
from fishsheets.templates.methods.sharing.inputs import SharingInputs
from fishsheets.templates.methods.sharing.model import Sharing
from fishsheets.templates.methods.sharing.model.negotiation import WORDS

_NOTES = (
    "A party's own claim is its share under its own proposal, or on the basis if it has made none. A move is what one "
    "assumption of one proposal does when all else stays as in the basis; the table has the largest of all proposals."
)
_IF_PHASED_IN = (
    " The weights are those at the end of the phase-in; the shares are those of the year on the sheet Basis."
)


def add_negotiation(inputs: SharingInputs, sharing: Sharing, pages: Pages, stock: str) -> Table:
    purpose = "Each party's proposal beside the others, and the assumptions that set them apart."
    page = pages.add(Part.SUMMARY, "Negotiation", f"{stock}: the proposals", purpose)
    page.is_one_page = True
    title = "By how much the claims exceed the whole"
    sentence = page.sentence("claims_in_words", title, _claims_in_words(sharing, pages))
    page.show("sharing: claims")
    _show_what_is_assumed(inputs, sharing, page)
    page.show("sharing: moves")
    page.text(_NOTES if inputs.phase_in is None else _NOTES + _IF_PHASED_IN)
    shares = pages.table("proposal_share")
    page.charts(16).append(
        Chart("bars", "Each party's share under each proposal", [shares], "Share of the stock", "0%")
    )
    return sentence


def _claims_in_words(sharing: Sharing, pages: Pages) -> Expression:
    excess = pages.table("excess_share")
    points = rounded(100 * excess, 1)
    total = figure(100 + points, 1, before=100 + points)
    size = figure(abs(points), 1, before=abs(points))
    parts: list[str | Expression] = ["The parties' claims add to ", total, "%: ", size, " points"]
    if sharing.to_share is not None:
        tonnes = pages.table("excess_quota")
        parts += [", or ", amount(abs(tonnes), before=abs(rounded(tonnes))), " t,"]
    parts += [" ", where(points > 0, "more", "less"), " than there is."]
    if_defined = where(points.equals(0), "The parties' claims add to 100%.", join(*parts))
    otherwise = "A proposal gives weight to a key that has no data, so the claims cannot be added up."
    return where(is_number(excess), if_defined, otherwise)


def _show_what_is_assumed(inputs: SharingInputs, sharing: Sharing, page: Page) -> None:
    cases = sharing.cases
    offers = sharing.offers.axis
    rows = Axis("Assumption", _assumptions_in(cases.basis, inputs, sharing))
    grid = page.grid(rows, "What each assumes")
    table = grid.working("proposal_assumptions", "Assumed", columns=offers, format=WORDS, gaps=True)
    for position in cases.positions.labels:
        for label, formula in _assumptions_in(cases.axis.at(position), inputs, sharing).items():
            table[rows.at(label), offers.at(position)] = formula


def _assumptions_in(case: Index, inputs: SharingInputs, sharing: Sharing) -> dict[str, Expression]:
    """Each in one cell, by its label."""
    cases = sharing.cases
    by_label = {
        "F": inputs.fishing_mortality,
        "Index": inputs.index,
        "Stage": inputs.stage,
        "Ages": inputs.ages,
        "Survey period": inputs.survey_period,
        "Catch period": inputs.catch_period,
        "Averaging": inputs.averaging,
    }
    lines = {}
    for label, assumed in by_label.items():
        if len(assumed) == 1:
            lines[label] = cases.value(assumed)[case]
        elif assumed:
            first, last = cases.ends(assumed)
            lines[label] = join(as_typed(first[case]), " to ", as_typed(last[case]))
    if inputs.zone_weights:
        least = cases.value(inputs.zone_weights)[case].min(inputs.zones)
        most = cases.value(inputs.zone_weights)[case].max(inputs.zones)
        lines["Zone weights"] = where(least.equals(most), "Equal", join(as_typed(least), " to ", as_typed(most)))
    for key in inputs.key_axis.labels:
        weight = sharing.blend.last_weights[case, inputs.key_axis.at(key)]
        lines[f"Weight: {key}"] = join(rounded(100 * weight), "%")
    return lines
