"""The data and controls of an XSA, which are taken as true, and the fractions of them that are reported."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fishsheets.builder import Axis, decimals
from fishsheets.errors import Faults
from fishsheets.evaluator.reference.xsa.preparation import reported_fleets, reported_stock
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import POSITIVE, REQUIRED, Given, Numbers, Source, forms
from fishsheets.templates.framework.at_age import span
from fishsheets.templates.framework.source import hint_among
from fishsheets.templates.methods.xsa.arguments import Arguments, arguments_of
from fishsheets.templates.methods.xsa.inputs import PlannedRounds, RunInputs, Trial, retrospective_runs

_BY_YEAR = forms.by_name(forms.number_within(POSITIVE))
_BY_FLEET_AND_YEAR = forms.by_name(_BY_YEAR)


class _CatchReported(fields.CellField[Given[Numbers]]):
    def manual(self) -> Sequence[fields.KeyHelp]:
        return [fields.key_help(self.key, _BY_YEAR, REQUIRED, self.meaning)]

    def read(self, source: Source, inputs: EffectInputs) -> Given[Numbers]:
        by_year = fields.read_key(source, self.key, _BY_YEAR, REQUIRED)
        return self._cells(inputs, _for_each_year(source, self.key, by_year, inputs.year_run))

    def read_back(self, workbook: fields.WorkbookReader, inputs: EffectInputs) -> Given[Numbers]:
        return self._cells(inputs, workbook.line(self.attribute, may_be_empty=False))

    def extract(self, extracted: fields.ExtractedInput, inputs: EffectInputs) -> None:
        extracted.keys[self.key] = _other_than_1(inputs.catch_reported.given, inputs.year_run)

    def _cells(self, inputs: EffectInputs, fractions: Numbers) -> Given[Numbers]:
        return fields.with_given(self.table_of(inputs, fractions, POSITIVE, (inputs.years,)), fractions)


class _FleetReported(fields.CellField[Given[Numbers]]):
    """Years by fleets."""

    def manual(self) -> Sequence[fields.KeyHelp]:
        row = fields.key_help(self.key, _BY_FLEET_AND_YEAR, {}, self.meaning)
        return [replace(row, value="a table such as { fleet = { year = value } }, each value a number, above 0")]

    def read(self, source: Source, inputs: EffectInputs) -> Given[Numbers]:
        by_fleet = fields.read_key(source, self.key, _BY_FLEET_AND_YEAR, {})
        names = [fleet.name for fleet in inputs.fleets]
        fractions = np.ones((len(inputs.years), len(names)))
        with Faults() as faults:
            for name, by_year in by_fleet.items():
                with faults.noted():
                    if name not in names:
                        raise source.refusal(self.key, f"there is no fleet {name!r}; {hint_among(name, names)}")
                    fractions[:, names.index(name)] = _for_each_year(source, self.key, by_year, inputs.year_run)
        return self._cells(inputs, fractions)

    def read_back(self, workbook: fields.WorkbookReader, inputs: EffectInputs) -> Given[Numbers]:
        return self._cells(inputs, workbook.grid(self.attribute, may_be_empty=False))

    def extract(self, extracted: fields.ExtractedInput, inputs: EffectInputs) -> None:
        columns = zip(inputs.fleets, inputs.fleet_reported.given.T, strict=True)
        extracted.keys[self.key] = {fleet.name: _other_than_1(column, inputs.year_run) for fleet, column in columns}

    def _cells(self, inputs: EffectInputs, fractions: Numbers) -> Given[Numbers]:
        fleets = Axis("Fleet", [fleet.name for fleet in inputs.fleets])
        return fields.with_given(self.table_of(inputs, fractions, POSITIVE, (inputs.years,), fleets), fractions)


def _for_each_year(source: Source, key: str, by_year: Mapping[str, float], years: range) -> Numbers:
    labels = [str(year) for year in years]
    with Faults() as faults:
        for label in by_year:
            if label not in labels:
                faults.add(source.refusal(key, f"{label!r} is not among the years {span(years)}"))
    return np.array([by_year.get(label, 1.0) for label in labels])


def _other_than_1(fractions: Numbers, years: range) -> dict[str, float]:
    return {str(year): fraction for year, fraction in zip(years, fractions.tolist(), strict=True) if fraction != 1}


class _RoundsForBoth(PlannedRounds):
    """Enough for the data as they are reported, and as they are."""

    def trials(self, inputs: RunInputs) -> list[Trial]:
        assert isinstance(inputs, EffectInputs)
        true = arguments_of(inputs)
        return [Trial(inputs.as_reported(true), inputs.retrospective), Trial(true, retrospective=0)]


class EffectInputs(RunInputs):
    retrospective = retrospective_runs(default=3)
    catch_reported = _CatchReported(
        "Of the catch",
        format=decimals(2),
        help="The fraction of the catch that is reported, by year; other years have 1.",
    )
    fleet_reported = _FleetReported(
        "Of each fleet's index", format=decimals(2), help="The same for the index of any fleet, by its name."
    )
    plan = _RoundsForBoth()

    def as_reported(self, true: Arguments) -> Arguments:
        """For the reference."""
        stock = reported_stock(true.stock, self.catch_reported.given)
        fleets = reported_fleets(true.fleets, self.fleet_reported.given, self.year_run[0])
        return replace(true, stock=stock, fleets=fleets)
