"""The inputs in their blocks, each with the sums and the checks that belong beside it."""

import operator
from functools import reduce

from fishsheets.builder import Expression, Grid, Table, number_or, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import Attachment
from fishsheets.templates.methods.sharing.inputs import CurrentInputs, SharingInputs
from fishsheets.templates.methods.sharing.reading.assumptions import AS_THE_BASIS, Assumed


def basis(inputs: SharingInputs, calculation: Calculation) -> None:
    step = calculation.step("sharing: basis")
    blend = step.grid(inputs.key_axis, "The blend")
    blend.take(*_in_the_basis(inputs.weights))
    phase_in = inputs.phase_in
    if phase_in is not None:
        blend.take(phase_in.weights)
        step.cells("Phase-in").take(phase_in.start, phase_in.years, phase_in.year)
    what_counts = _in_the_basis(_which_fish(inputs) + _which_years(inputs))
    if what_counts:
        step.cells("What the keys count").take(*what_counts)
    if inputs.zone_weights:
        step.grid(inputs.zones, "How much each zone counts in the attachment").take(*_in_the_basis(inputs.zone_weights))
    if inputs.current is not None:
        _current_shares(inputs.current, calculation, step.grid(inputs.parties, "The shares in force"))
    if inputs.survey is not None and inputs.survey.survey_age_weights is not None:
        age_weights = inputs.survey.survey_age_weights
        step.grid(age_weights.rows, "How much each age counts in the surveys").take(age_weights)


def _in_the_basis(assumed: Assumed) -> list[Table]:
    return [quantity.basis for quantity in assumed if quantity.basis is not None]


def _which_fish(inputs: SharingInputs) -> Assumed:
    return inputs.fishing_mortality + inputs.index + inputs.stage + inputs.ages


def _which_years(inputs: SharingInputs) -> Assumed:
    return inputs.survey_period + inputs.catch_period + inputs.averaging


def _current_shares(current: CurrentInputs, calculation: Calculation, grid: Grid) -> None:
    shares = grid.add(current.current_shares)
    # Without a formula in its row, an emptied share would be taken for a note that someone inserted.
    counted = grid.working("current_share_counted", "Counts as", number_or(shares, 0), unit="%")
    counted.since = 2
    grid.below(shares, "Total").add(current.total)
    calculation.list_rule(current, "shares_add_to_100")


def proposals(inputs: SharingInputs, calculation: Calculation) -> None:
    if inputs.proposers is None:
        return
    by_caption = {
        "Which fish count": _which_fish(inputs),
        "How much each zone counts in the attachment": inputs.zone_weights,
        "Which years count": _which_years(inputs),
        "The blend": inputs.weights,
    }
    captions = [caption for caption, assumed in by_caption.items() if assumed]
    for number, caption in enumerate(captions, start=1):
        grid = calculation.step("sharing: proposals").grid(inputs.proposers, caption)
        grid.take(*(quantity.proposed for quantity in by_caption[caption] if quantity.proposed is not None))
        own_values = reduce(operator.add, map(_count_own_values, grid.tables))
        grid.working(f"proposed_count_{number}", "Own values", own_values)


def _count_own_values(proposed: Table) -> Expression:
    if proposed.columns is not None:
        return proposed.count(proposed.columns)
    return where(proposed.equals(AS_THE_BASIS) | proposed.equals(""), 0, 1)


def stages(inputs: SharingInputs, calculation: Calculation, attachment: Attachment | None) -> None:
    if inputs.attachment is None or attachment is None:
        return
    grid = calculation.step("sharing: stages").grid(attachment.life.steps)
    grid.fixed("step_age", "Age", inputs.attachment.ages)
    maturity = attachment.life.maturity
    if maturity is not None and maturity.role.is_computed:
        grid.working("step_maturity", "Proportion mature", maturity, format=maturity.format)
    elif maturity is not None:
        grid.take(maturity)
    if inputs.attachment.own_stage is not None:
        grid.take(inputs.attachment.own_stage)
    if inputs.by_step is not None:
        grid.take(inputs.by_step.step_zone_weights)
