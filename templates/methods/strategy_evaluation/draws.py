"""The random draws of a simulation: all at once for a workbook, or the same numbers a chunk at a time."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fishsheets.templates.framework import Numbers

from .report_design import OLDEST, SET_OPTIONS


@dataclass(frozen=True)
class SeededDraws:
    """One stream of numbers fills each table for all replicates, before it turns to the next table."""

    seed: Sequence[int]
    shapes: Mapping[str, tuple[int, ...]]  # of each table, for one replicate
    uniform: Sequence[str] = ()  # the tables that are not standard normal

    def whole(self, replicates: int) -> dict[str, Numbers]:
        _, tables = next(self.in_chunks(replicates, replicates))
        return tables

    def in_chunks(self, replicates: int, size: int) -> Iterator[tuple[range, dict[str, Numbers]]]:
        random = np.random.default_rng(self.seed)
        starts = {}
        for name in self.shapes:
            starts[name] = copy.deepcopy(random)
            for chunk in _chunks(replicates, size):
                self._draw(random, name, len(chunk))
        for chunk in _chunks(replicates, size):
            yield chunk, {name: self._draw(stream, name, len(chunk)) for name, stream in starts.items()}

    def _draw(self, random: "np.random.Generator", name: str, count: int) -> Numbers:
        shape = (count, *self.shapes[name])
        numbers = random.random(shape) if name in self.uniform else random.standard_normal(shape)
        return numbers.round(6)


def _chunks(replicates: int, size: int) -> Iterator[range]:
    return (range(first, min(first + size, replicates)) for first in range(0, replicates, size))


def make_draws_for_set(name: str, *, seed: int, years: int) -> SeededDraws:
    """Each of the report's sets has its own draws, which all its laws share."""
    shapes = {"f_points": (), "bmsy": (), "start": (OLDEST,), "recruitment": (years,), "observation": (years,)}
    return SeededDraws([seed, SET_OPTIONS.index(name)], shapes)


def make_draws(*, seed: int, years: int, ages_apart: int, is_resampled: bool) -> SeededDraws:
    """For a stock of one's own. `ages_apart` is 1 if one draw serves all ages, and else the number of ages."""
    shapes = {"start": (ages_apart,), "recruitment": (years,), "observation": (years, ages_apart)}
    return SeededDraws([seed], shapes, uniform=["recruitment"] if is_resampled else [])
