"""The weighted mean of the keys' shares, in each case."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from fishsheets.builder import Axis, Expression, Index, Table, maximum, minimum, quotient, where
from fishsheets.templates.framework import Calculation
from fishsheets.templates.methods.sharing.inputs import KEY_TITLES, PhaseInInputs, SharingInputs

from .cases import Cases
from .keys import FRACTION, SharingKey


@dataclass(frozen=True)
class Blend:
    keys: Mapping[str, SharingKey]
    has_data: Table  # by case and key
    first_weights: Table | None  # at the start of a phase-in
    last_weights: Table
    weights_now: Table
    is_defined: Table
    share: Table


def blend_keys(inputs: SharingInputs, calculation: Calculation, cases: Cases, keys: Mapping[str, SharingKey]) -> Blend:
    key_axis = inputs.key_axis
    phase_in = None if inputs.phase_in is None else _phase_in(inputs.phase_in, calculation, key_axis)
    grid = calculation.step("sharing: keys by case").grid(cases.axis, "The blend")
    has_data = grid.working("case_has_data", "1 if the key has data", columns=key_axis)
    for name, key in keys.items():
        has_data[key_axis.at(KEY_TITLES[name])] = where(key.total > 0, 1, 0)

    given = cases.value(inputs.weights)
    last = grid.working("case_last_weights", "Weights as fractions", _as_fractions(given, key_axis), format=FRACTION)
    first = None
    needed = last
    now = last
    if phase_in is not None:
        progress, first = phase_in
        needed = grid.working("case_weights_needed", "At the start and at the end", last + first, format=FRACTION)
        now = grid.working("case_weights_now", "Weights this year", first + progress * (last - first), format=FRACTION)

    has_all_it_needs = (given.sum(key_axis) > 0) & (needed * (1 - has_data)).sum(key_axis).equals(0)
    is_defined = grid.working("case_is_defined", "1 if defined", where(has_all_it_needs, 1, 0))
    share = grid.working("case_share", "Share", is_defined * weighted_mean(keys, key_axis, now), format=FRACTION)
    words = "The basis and each proposal must give weight to some key, and only to keys that have data for them."
    undefined = is_defined.count(cases.positions) - is_defined.sum(cases.positions)
    calculation.check(words, undefined, blame=(inputs, "weights"))
    return Blend(keys, has_data, first, last, now, is_defined, share)


def weighted_mean(
    keys: Mapping[str, SharingKey], key_axis: Axis, weights: Table, case: Index | None = None
) -> Expression:
    """In one case, or in each."""
    terms = []
    for name, key in keys.items():
        column = key_axis.at(KEY_TITLES[name])
        if case is None:
            terms.append(weights[column] * key.share)
        elif len(weights.axes) == 1:
            terms.append(weights[column] * key.share[case])
        else:
            terms.append(weights[column, case] * key.share[case])
    return reduce(operator.add, terms)


def _phase_in(phase_in: PhaseInInputs, calculation: Calculation, key_axis: Axis) -> tuple[Table, Table]:
    """How far it has come, and the weights from which it starts."""
    step = calculation.step("sharing: keys by case")
    elapsed = maximum(0, minimum(1, (phase_in.year - phase_in.start) / phase_in.years))
    progress = step.cells("Phase-in").working("phase_in_progress", "How far it has come", elapsed, format=FRACTION)
    fractions = _as_fractions(phase_in.weights, key_axis)
    first = step.grid(key_axis).working("phase_in_fractions", "Weight at the start", fractions, format=FRACTION)
    return progress, first


def _as_fractions(weights: Table, key_axis: Axis) -> Expression:
    return quotient(weights, weights.sum(key_axis), 0)
