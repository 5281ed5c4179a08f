"""The table [agreed]: values that replace what a link of the chain computes."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishsheets.builder import Allowed, Axis
from fishsheets.errors import Faults
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, POSITIVE, Given, Nudge, Numbers, forms, or_empty
from fishsheets.templates.methods.forecast.inputs import F_RANGE, POINTS, typical_point, warn_of_points_out_of_order

F_POINTS = {"status_quo_f": "Status quo F", **{key: POINTS[key] for key in ("f01", "fmsy", "fmed", "flim", "fpa")}}
BIOMASS_POINTS = {key: POINTS[key] for key in ("blim", "bpa", "bmsy")}
_FILLED_IN_NUDGE = 2


class _Agreed(fields.CellField[Given[Numbers]]):
    """A column in which an empty cell keeps the computed value."""

    def __init__(self, title: str, allowed: Allowed, axis: Callable[[Any], Axis], **options: Any) -> None:
        super().__init__(title, **options)
        self._allowed = or_empty(allowed)
        self._each = forms.number_within(allowed)
        self._axis = axis

    def read_back(self, workbook: fields.WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self._column(inputs, workbook.line(self.name_in(inputs)))

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        nudge.within_limits(inputs.value_of(self))

    def _column(self, inputs: Any, values: ArrayLike) -> Given[Numbers]:
        numbers = np.array(values, float)
        return fields.with_given(self.table_of(inputs, numbers, self._allowed, (self._axis(inputs),)), numbers)

    def _known(self, inputs: Any, keys: Sequence[str]) -> dict[str, float]:
        values = inputs.value_of(self).given.tolist()
        return {key: value for key, value in zip(keys, values, strict=True) if not math.isnan(value)}


class _KeyForEachRow(_Agreed):
    def __init__(self, title: str, allowed: Allowed, heading: str, rows: Mapping[str, str], **options: Any) -> None:
        """`rows` has the label of each, by its key."""
        super().__init__(title, allowed, lambda _: Axis(heading, rows.values()), **options)
        self._rows = rows

    def manual(self) -> Sequence[fields.KeyHelp]:
        return [fields.key_help(key, self._each, None, f"{label}.") for key, label in self._rows.items()]

    def read(self, source: fields.Source, inputs: Any) -> Given[Numbers]:
        values = fields.read_each(lambda key: fields.read_key(source, key, self._each, math.nan), list(self._rows))
        return self._column(inputs, values)

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        extracted.keys.update(self._known(inputs, list(self._rows)))


class _ByLabel(_Agreed):
    def manual(self) -> Sequence[fields.KeyHelp]:
        return [fields.key_help(self.key, forms.by_name(self._each), None, self.meaning)]

    def read(self, source: fields.Source, inputs: Any) -> Given[Numbers]:
        given = fields.read_key(source, self.key, forms.by_name(self._each), {})
        labels = self._labels(inputs)
        with Faults() as faults:
            for label in given:
                if label not in labels:
                    faults.add(source.refusal(self.key, f"{label!r} is not among {labels[0]} to {labels[-1]}"))
        return self._column(inputs, [given.get(label, math.nan) for label in labels])

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        extracted.keys[self.key] = self._known(inputs, self._labels(inputs)) or None

    def _labels(self, inputs: Any) -> list[str]:
        return [str(label) for label in self._axis(inputs).labels]


class AgreedInputs(fields.Inputs):
    tac = _KeyForEachRow("Agreed TAC", NOT_NEGATIVE, "Of", {"tac": "TAC"}, unit="t")
    numbers = _ByLabel(
        "Agreed numbers",
        NOT_NEGATIVE,
        lambda inputs: inputs.root.ages[1:],
        unit=fields.unit_of_numbers,
        help="By age, on 1 January after the assessment.",
    )
    recruits = _ByLabel(
        "Agreed recruits",
        NOT_NEGATIVE,
        lambda inputs: inputs.root.coming_years,
        unit=fields.unit_of_numbers,
        help="By year.",
    )
    f = _KeyForEachRow("Agreed F", F_RANGE, "Point", F_POINTS)
    biomass = _KeyForEachRow("Agreed SSB", POSITIVE, "Point", BIOMASS_POINTS, unit="t")

    @fields.on_reading
    def points_are_in_order(self, source: fields.Source) -> None:
        values = [*self.f.given, *self.biomass.given]
        warn_of_points_out_of_order(self, dict(zip([*F_POINTS, *BIOMASS_POINTS], values, strict=True)))

    def nudge(self, nudge: Nudge) -> None:
        super().nudge(nudge)
        fill_once(nudge, self.tac, nudge.workbook.cell("ssb_for_laws") / 5)
        fill_once(nudge, self.numbers, nudge.workbook.line("computed_numbers"))
        fill_once(nudge, self.recruits, nudge.workbook.line("computed_recruits"))
        fill_once(nudge, self.f, [typical_point(nudge, key) for key in F_POINTS])
        fill_once(nudge, self.biomass, [typical_point(nudge, key) for key in BIOMASS_POINTS])


def fill_once(nudge: Nudge, table: Given[Any], typical: ArrayLike) -> None:
    """An override hides the links before it, so most nudges leave it empty."""
    nudge.fill_empty(table, typical if nudge.number == _FILLED_IN_NUDGE else math.nan)
