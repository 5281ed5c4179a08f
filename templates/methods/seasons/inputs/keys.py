"""The fishery's keys that give values by season or by area, and the choice of the source of F."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from fishsheets.builder import Allowed, Cells, Expression, rounded
from fishsheets.errors import Faults
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import PROPORTION, Given, KeyHelp, Numbers, Source, WorkbookReader, forms
from fishsheets.templates.framework.source import hint_among, place_among

from .files import MOST_NAMES

T = TypeVar("T")

# The words of the list in the sheet, by the value of the key `f_from`.
SOURCES = {"typed": "Typed in", "split": "Yearly F split", "shares": "Catch shares", "solved": "Solved from catches"}
_SUM_TOLERANCE = 0.01  # so that thirds may be typed as 0.33
NO_FISHING_DATA = "give a table with a column f or catch, or else a yearly_f_file"
_MULTIPLIER = Allowed(at_least=0, at_most=100)


class NamedSeasons(fields.Key[dict[str, float]]):
    def read(self, source: Source, inputs: Any) -> dict[str, float]:
        parts = super().read(source, inputs)
        if self.key not in source.keys:
            return parts
        if not parts or not all(name.strip() for name in parts):
            raise source.refusal(self.key, "name each season, with its part of the year")
        if len(parts) > MOST_NAMES:
            raise source.refusal(self.key, f"there are {len(parts)}, and the limit is {MOST_NAMES}")
        _require_whole_year(source, self.key, list(parts.values()))
        return parts

    def names_in(self, inputs: Any) -> list[str]:
        """A fault in the parts of the year leaves the names to compare the other inputs with."""
        try:
            return list(inputs.value_of(self))
        except fields.AlreadyReportedError:
            written = inputs.source.keys[self.key]
            if not isinstance(written, dict) or not 0 < len(written) <= MOST_NAMES or not all(map(_is_name, written)):
                raise
            return list(written)


def _is_name(text: str) -> bool:
    return bool(text.strip()) and text.isprintable()


class SeasonLengths(fields.CellField[Given[Numbers]]):
    """From the key `seasons`; without it they are equal."""

    def read(self, source: Source, inputs: Any) -> Given[Numbers]:
        count = len(inputs.seasons)
        parts = list(inputs.named_seasons.values()) or [1 / count] * count
        return self._cells(inputs, np.array(parts))

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self._cells(inputs, workbook.line(self.name_in(inputs), may_be_empty=False))

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        extracted.keys["seasons"] = dict(zip(inputs.seasons.labels, inputs.value_of(self).given.tolist(), strict=True))

    def nudge(self, nudge: fields.Nudge, inputs: Any) -> None:
        nudge[inputs.value_of(self)] /= nudge[inputs.value_of(self)].sum()

    def _cells(self, inputs: Any, parts: Numbers) -> Given[Numbers]:
        return fields.with_given(self.table_of(inputs, parts, PROPORTION, (inputs.seasons,)), parts)


class AreaMultipliers(fields.CellField[Given[Numbers]]):
    _form = forms.by_name(forms.number_within(_MULTIPLIER))

    def manual(self) -> Sequence[KeyHelp]:
        return [fields.key_help(self.key, self._form, None, self.meaning)]

    def read(self, source: Source, inputs: Any) -> Given[Numbers]:
        given: Mapping[str, float] = fields.read_key(source, self.key, self._form, {})
        multipliers = np.ones(len(inputs.areas))
        with Faults() as faults:
            for area, multiplier in given.items():
                with faults.noted():
                    multipliers[_place_of(area, inputs, source, self.key)] = multiplier
        return self._cells(inputs, multipliers)

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self._cells(inputs, workbook.line(self.name_in(inputs), may_be_empty=False))

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        extracted.keys[self.key] = dict(zip(inputs.areas.labels, inputs.value_of(self).given.tolist(), strict=True))

    def _cells(self, inputs: Any, multipliers: Numbers) -> Given[Numbers]:
        return fields.with_given(self.table_of(inputs, multipliers, _MULTIPLIER, (inputs.areas,)), multipliers)


class _SeasonsByArea(fields.CellField[T]):
    """For any of the areas, a list with a value for each season."""

    allowed: Allowed

    @property
    def form(self) -> forms.Form[dict[str, list[float]]]:
        return forms.by_name(forms.list_of(forms.number_within(self.allowed)))

    def manual(self) -> Sequence[KeyHelp]:
        return [fields.key_help(self.key, self.form, None, self.meaning)]

    def from_key(self, source: Source, inputs: Any, default: Callable[[], Numbers]) -> Given[Numbers]:
        given: Mapping[str, list[float]] = fields.read_key(source, self.key, self.form, {})
        seasons = len(inputs.seasons)
        columns = {}
        with Faults() as faults:
            for area, values in given.items():
                with faults.noted():
                    columns[_place_of(area, inputs, source, self.key)] = values
                with faults.noted():
                    if len(values) != seasons:
                        raise source.refusal(self.key, f"{area} needs a value for each of the {seasons} seasons")
                    self.verify_area(source, area, values)
        numbers = np.column_stack([columns.get(place, default()) for place in range(len(inputs.areas))])
        return self._cells(inputs, numbers)

    def verify_area(self, source: Source, area: str, values: Sequence[float]) -> None:
        """Beyond their count and their limits."""

    def from_cells(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self._cells(inputs, workbook.grid(self.name_in(inputs), may_be_empty=False))

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        table = inputs.value_of(self)
        if table is not None:
            extracted.keys[self.key] = dict(zip(inputs.areas.labels, table.given.T.tolist(), strict=True))

    def _cells(self, inputs: Any, numbers: Numbers) -> Given[Numbers]:
        table = self.table_of(inputs, numbers, self.allowed, (inputs.seasons,), inputs.areas)
        return fields.with_given(table, numbers)


class SeasonMultipliers(_SeasonsByArea[Given[Numbers]]):
    allowed = _MULTIPLIER

    def read(self, source: Source, inputs: Any) -> Given[Numbers]:
        return self.from_key(source, inputs, default=lambda: np.ones(len(inputs.seasons)))

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers]:
        return self.from_cells(workbook, inputs)


class Split(_SeasonsByArea[Given[Numbers] | None]):
    """None without a yearly F."""

    allowed = PROPORTION

    def read(self, source: Source, inputs: Any) -> Given[Numbers] | None:
        if "yearly_f_file" in source.keys:
            return self.from_key(source, inputs, default=lambda: inputs.season_length.given)
        if fields.read_key(source, self.key, self.form, {}):
            raise source.refusal(self.key, "it splits the yearly F of yearly_f_file, which is not given")
        return None

    def verify_area(self, source: Source, area: str, values: Sequence[float]) -> None:
        _require_whole_year(source, self.key, values, f"for {area}, ")

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[Numbers] | None:
        return None if inputs.yearly_f is None else self.from_cells(workbook, inputs)

    def nudge(self, nudge: fields.Nudge, inputs: Any) -> None:
        table = inputs.value_of(self)
        if table is not None:
            nudge[table] /= nudge[table].sum(axis=0)


class SourceOfF(fields.Field[Given[str]]):
    """Its list offers the sources whose data are given. `given` is a key of SOURCES."""

    _form = forms.one_of(*SOURCES)

    def manual(self) -> Sequence[KeyHelp]:
        meaning = "The source of F that the workbook opens on; by default the first whose data are given."
        return [fields.key_help(self.attribute, self._form, None, meaning)]

    def read(self, source: Source, inputs: Any) -> Given[str]:
        chosen = fields.read_key(source, self.attribute, self._form.or_none(), None)
        possible = inputs.sources_of_f()
        if not possible:
            raise source.refusal("fishery_file", NO_FISHING_DATA)
        if chosen is not None and chosen not in possible:
            cause = f"the data for {chosen!r} are not given; these data allow {', '.join(possible)}"
            raise source.refusal(self.attribute, cause)
        return _choice(chosen or possible[0], possible)

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[str]:
        possible = inputs.sources_of_f()
        (place,) = workbook.choices("f_source", [SOURCES[each] for each in possible])
        return _choice(possible[place], possible)

    def extract(self, extracted: fields.ExtractedInput, inputs: Any) -> None:
        extracted.keys[self.attribute] = inputs.value_of(self).given


def _choice(chosen: str, possible: Sequence[str]) -> Given[str]:
    cell = Cells().choice("f_source", "F comes from", SOURCES[chosen], [SOURCES[each] for each in possible])
    return fields.with_given(cell, chosen)


def _place_of(area: str, inputs: Any, source: Source, key: str) -> int:
    place = place_among(area, inputs.areas.labels)
    if place is None:
        raise source.refusal(key, f"there is no area {area!r}; {hint_among(area, inputs.areas.labels)}")
    return place


def misses_a_year(parts_in_all: Expression) -> Expression:
    return rounded(abs(parts_in_all - 1), 9) > _SUM_TOLERANCE


def _require_whole_year(source: Source, key: str, parts: Sequence[float], whose: str = "") -> None:
    if any(fields.holds_for(misses_a_year, [sum(parts)])):
        raise source.refusal(key, f"{whose}the parts of the year add to {sum(parts):g}, but must add to 1")
