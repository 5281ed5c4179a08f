"""The key `shared_out`: a list of parties in the file, and in the workbook a choice for each party."""

from collections.abc import Sequence
from typing import Any

from fishsheets.builder import Grid
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import ExtractedInput, Given, KeyHelp, Source, WorkbookReader, forms, names_on
from fishsheets.templates.framework.by_name import place_of

KEEPS_IT = "Keeps it"
_SHARED_OUT = "Shared out"
_FATES = (KEEPS_IT, _SHARED_OUT)
_FORM = forms.list_of(forms.TEXT)


class SharedOut(fields.CellField[Given[list[str]]]):
    def manual(self) -> Sequence[KeyHelp]:
        return [fields.key_help(self.key, _FORM, None, self.meaning)]

    def read(self, source: Source, inputs: Any) -> Given[list[str]]:
        names = fields.read_key(source, self.key, _FORM, [])
        parties = names_on(inputs.parties)
        places = fields.read_each(lambda name: place_of(source, self.key, name, parties, "party"), names)
        if len(set(places)) == len(parties):
            raise source.refusal(self.key, "no party is left to take a share")
        return self._cells(inputs, [_SHARED_OUT if place in places else KEEPS_IT for place in range(len(parties))])

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> Given[list[str]]:
        return self._cells(inputs, workbook.picked(self.name_in(inputs), _FATES))

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        fates = zip(inputs.parties.labels, inputs.value_of(self).given, strict=True)
        extracted.keys[self.key] = [party for party, fate in fates if fate == _SHARED_OUT]

    def _cells(self, inputs: Any, fates: list[str]) -> Given[list[str]]:
        column = Grid((inputs.parties,)).choice(self.name_in(inputs), str(self.title), fates, _FATES)
        return fields.with_given(column, fates)
