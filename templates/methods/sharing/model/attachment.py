"""The attachment key: Hamre's calculation with each case's F, index and stage."""

from fishsheets.builder import Expression, decimals, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.attachment.model import Attachment, follow_year_class, gain, increment
from fishsheets.templates.methods.sharing.inputs import SharingInputs

from .cases import Cases


def attachment_by_zone(
    inputs: SharingInputs, calculation: Calculation, cases: Cases, attachment: Attachment
) -> Expression:
    assert inputs.attachment is not None
    life = attachment.life
    # One grid, so that a row inserted here stretches every range that is multiplied by another.
    grid = calculation.step("sharing: attachment by case").grid(life.steps)
    in_zone = inputs.attachment.distribution / 100
    if inputs.by_step is not None:
        in_zone = in_zone * inputs.by_step.step_zone_weights
    in_zone = grid.working("case_zone_fraction", "Fraction in zone × its K", in_zone, format=decimals(3))

    fish = follow_year_class(grid, life, cases.value(inputs.fishing_mortality), "case_")
    z = fish.total_mortality
    mean_over_start = where(cases.picks(inputs.index, "Mean biomass") & (z > 0), (1 - fish.survival) / z, 1)
    per_fish = where(cases.picks(inputs.index, "Numbers"), 1, life.weight)
    present = fish.numbers * attachment.relative_duration * per_fish * mean_over_start
    present = grid.working("case_present", "Biomass or numbers", present, format=life.biomass_format)

    is_by_sheet = cases.picks(inputs.index, "Production")
    is_by_equation = cases.picks(inputs.index, "Production (eq.)")
    by_sheet = increment(fish, attachment.weight_before, life.weight)
    by_equation = increment(fish, life.weight, attachment.weight_after)
    growth = gain(where(is_by_sheet, by_sheet, by_equation))
    growth = grid.working("case_growth", "Growth", growth, format=life.biomass_format)

    part = _part_in_stage(inputs, calculation, cases, attachment)
    part = grid.working("case_stage_part", "Part that is in the stage", part, columns=cases.axis, format=decimals(2))
    counted = where(is_by_sheet | is_by_equation, growth, present) * part * inputs.attachment.stage_weight
    counted = grid.working("case_counted", "The index × that part × K", counted, format=life.biomass_format)
    return cases.value(inputs.zone_weights) * (counted * in_zone).sum(life.steps)


def _part_in_stage(inputs: SharingInputs, calculation: Calculation, cases: Cases, attachment: Attachment) -> Expression:
    assert inputs.attachment is not None
    part = where(cases.picks(inputs.stage, "Fishable"), attachment.life.selection, 1)
    if inputs.attachment.own_stage is not None:
        part = where(cases.picks(inputs.stage, "Own"), inputs.attachment.own_stage, part)
    if attachment.life.maturity is not None:
        mature = calculation.table("step_maturity")
        is_spawners = cases.picks(inputs.stage, "Spawners")
        is_juveniles = cases.picks(inputs.stage, "Juveniles")
        part = where(is_spawners, mature, where(is_juveniles, 1 - mature, part))
    return where(cases.includes(inputs.ages, calculation.table("step_age")), part, 0)
