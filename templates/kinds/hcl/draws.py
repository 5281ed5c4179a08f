"""The random draws, as input cells."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fishsheets.builder import Allowed, Axis, Grid
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import ANY_NUMBER, PROPORTION, Given, Nudge, Numbers, Source, WorkbookReader
from fishsheets.templates.framework.number_formats import RATE
from fishsheets.templates.methods.strategy_evaluation.draws import SeededDraws

_TITLES = {
    "f_points": "Draw for Fmsy and Fcrash",
    "bmsy": "Draw for Bmsy",
    "start": "Draws for the start",
    "recruitment": "Draws for recruitment",
    "observation": "Draws for each year's estimate",
}


@dataclass(frozen=True)
class Shape:
    rows: tuple[Axis, ...]
    columns: Axis | None = None


class Draws(fields.Field[dict[str, Given[Numbers]]]):
    """A table for each purpose, such as "start", whose defined name is start_draws. None is made without a workbook.

    They come from the seed, so `extract` writes any that someone has changed among the edited cells.
    """

    made_from = "seed"

    def __init__(self, seeded: Callable[[Any], SeededDraws], shapes: Callable[[Any], Mapping[str, Shape]]) -> None:
        self._seeded = seeded
        self._shapes = shapes

    def read(self, source: Source, inputs: Any) -> dict[str, Given[Numbers]]:
        inputs.require_room(source)
        return self._from_the_seed(inputs) if inputs.is_for_a_workbook else {}

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> dict[str, Given[Numbers]]:
        tables = self._from_the_seed(inputs)
        for cells in tables.values():
            cells.given = workbook.grid(cells.name, may_be_empty=False).reshape(cells.given.shape)
        return tables

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        for purpose in self._seeded(inputs).uniform:
            nudge[inputs.value_of(self)[purpose]] %= 1

    def _from_the_seed(self, inputs: Any) -> dict[str, Given[Numbers]]:
        seeded = self._seeded(inputs)
        shapes = self._shapes(inputs)
        return {
            purpose: _cells(purpose, numbers, shapes[purpose], PROPORTION if purpose in seeded.uniform else ANY_NUMBER)
            for purpose, numbers in seeded.whole(inputs.replicates).items()
        }


def _cells(purpose: str, numbers: Numbers, shape: Shape, allowed: Allowed) -> Given[Numbers]:
    """`given` keeps the shape in which the reference takes it."""
    axes = shape.rows if shape.columns is None else (*shape.rows, shape.columns)
    values = numbers.reshape([len(axis) for axis in axes])
    grid = Grid(shape.rows)
    table = grid.input(f"{purpose}_draws", _TITLES[purpose], values, allowed, columns=shape.columns, format=RATE)
    return fields.with_given(table, numbers)
