"""What the proposals claim, and which of their assumptions sets them apart."""

from dataclasses import replace

from fishsheets.builder import Axis, Format, Grid, Operand, Table, pick, position, rounded, where
from fishsheets.templates.framework import Calculation, names_on
from fishsheets.templates.framework.number_formats import NONE
from fishsheets.templates.methods.attachment.model import UNDEFINED
from fishsheets.templates.methods.sharing.inputs import SharingInputs

from .blend import Blend
from .cases import BASIS, Cases, proposal_of
from .offers import FINE_SHARE, Offers

WORDS = Format("General", 14)
_POINTS = Format("+0.00;-0.00;0")
_NO_MOVE = 0.005  # points: what would be shown as 0.00


def claims(inputs: SharingInputs, calculation: Calculation, offers: Offers, to_share: Table | None) -> None:
    """A party's claim is its share under its own proposal, or on the basis if it has made none."""
    step = calculation.step("sharing: claims")
    grid = step.grid(inputs.parties, "Shares")
    shown = replace(FINE_SHARE, width=WORDS.width)
    shares = grid.result("proposal_share", "Share", offers.shares, columns=offers.axis, format=shown)
    _own_claims(inputs, grid, "share", shares, whole=1)
    if offers.quotas is not None and to_share is not None:
        grid = step.grid(inputs.parties, "Tonnes")
        shown = offers.quotas.format
        quotas = grid.result("proposal_quota", "Quota", offers.quotas, columns=offers.axis, unit="t", format=shown)
        _own_claims(inputs, grid, "quota", quotas, whole=to_share)


def _own_claims(inputs: SharingInputs, grid: Grid, name: str, offered: Table, whole: Operand) -> None:
    assert inputs.proposers is not None and offered.columns is not None
    parties = inputs.parties
    claim = grid.result(f"claimed_{name}", "Own claim", unit=offered.unit, format=offered.format)
    for party in names_on(parties):
        own = proposal_of(party) if party in inputs.proposers.labels else BASIS
        claim[parties.at(party)] = offered[offered.columns.at(own)]
    add_total(grid, offered)
    all_claims = add_total(grid, claim)
    excess = where(claim.count(parties) < len(parties), UNDEFINED, all_claims - whole)
    title = "By how much the claims exceed the whole"
    grid.below(claim, "Too much").result(f"excess_{name}", title, excess, unit=offered.unit, format=offered.format)


def add_total(grid: Grid, table: Table) -> Table:
    """Of all parties."""
    total = table.sum(*grid.rows)
    return grid.below(table, "All").working(f"{table.name}_total", f"{table.title}: all", total, format=table.format)


def largest_moves(inputs: SharingInputs, calculation: Calculation, cases: Cases, blend: Blend) -> None:
    """A move is what one topic of one proposal does to a share, when all else stays as in the basis."""
    assert inputs.proposers is not None
    proposers = inputs.proposers
    topics = Axis("Assumption", inputs.topics)
    workings = calculation.step("sharing: keys by case")
    each = workings.grid((topics, proposers), "What each proposed assumption does alone")
    move = each.working("assumption_move", "Move from the basis", columns=inputs.parties, unit="points", format=_POINTS)
    for topic in names_on(topics):
        for party in names_on(proposers):
            case = cases.alone(party, topic)
            are_both_defined = blend.is_defined[case] * blend.is_defined[cases.basis]
            points = rounded(100 * (blend.share[case] - blend.share[cases.basis]), 9)
            move[topics.at(topic), proposers.at(party)] = are_both_defined * points

    up = move.max(proposers)
    down = move.min(proposers)
    results = calculation.step("sharing: moves").grid(topics, "Which assumption moves each share most")
    largest = where(up >= -down, up, down)
    largest = results.result("largest_move", "Largest move from the basis", largest, unit="points", format=_POINTS)

    by_topic = workings.grid(topics, "The largest of them")
    size = by_topic.working("largest_move_size", "Size", abs(largest), unit="points", format=Format("0.00"))
    proposer = pick(each.labels, proposers, position(largest, move, proposers))
    proposer = by_topic.working("largest_move_by", "Proposed by", proposer, format=WORDS)
    strongest = position(size.max(topics), size, topics)
    is_still = size.max(topics) < _NO_MOVE
    for name, title, names in (
        ("strongest_assumption", "Moves it most", by_topic.labels),
        ("strongest_proposer", "As proposed by", proposer),
    ):
        named = where(is_still, NONE, pick(names, topics, strongest))
        results.below(largest, title).result(name, title, named, format=WORDS)
