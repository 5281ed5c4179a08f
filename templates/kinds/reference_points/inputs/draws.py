"""The bootstraps' random draws: input cells, filled from the seed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsheets.builder import Axis, Grid
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import MOST_FORMULAS, PROPORTION, Given, Numbers
from fishsheets.templates.framework.number_formats import LOG

from .history import RESAMPLED

HALVINGS = 30  # of each search in a replicate


@dataclass(frozen=True)
class Draws:
    """Uniform between 0 and 1, with a row for each replicate."""

    replicates: Axis
    of_pairs: Given[Numbers]  # a column for each pair
    of_years: Given[Numbers] | None  # a column for each quantity, if there is a history

    @property
    def tables(self) -> list[Given[Numbers]]:
        return [self.of_pairs] if self.of_years is None else [self.of_pairs, self.of_years]


class BootstrapDraws(fields.Field[Draws | None]):
    """None if there are no replicates."""

    made_from = "seed"

    def read(self, source: fields.Source, inputs: Any) -> Draws | None:
        replicates = inputs.replicates.given
        if replicates == 1:
            raise source.refusal("replicates", "a bootstrap needs at least 2; 0 leaves them out")
        most = MOST_FORMULAS // _formulas_in_a_replicate(inputs)
        if replicates > most:
            raise source.refusal(
                "replicates",
                f"a workbook has at most {MOST_FORMULAS:,} formulas, which allows {most:,} replicates; for more, "
                "call fishsheets.evaluator.reference.reference_points.bootstrap from Python",
            )
        return _from_the_seed(inputs)

    def read_back(self, workbook: fields.WorkbookReader, inputs: Any) -> Draws | None:
        """The tables keep the seed's draws, so `extract` lists any that someone has changed among the edited cells."""
        draws = _from_the_seed(inputs)
        if draws is not None:
            for table in draws.tables:
                if table.name in workbook:
                    table.given = workbook.grid(table.name, may_be_empty=False)
        return draws

    def nudge(self, nudge: fields.Nudge, inputs: Any) -> None:
        draws = inputs.value_of(self)
        if draws is not None:
            for table in draws.tables:
                nudge[table] %= 1


def _formulas_in_a_replicate(inputs: Any) -> int:
    """Roughly."""
    bootstraps = 2 if inputs.history is None else 3
    return 300 + 5 * len(inputs.series.years) + 15 * len(inputs.at_age.axis) + 7 * HALVINGS * bootstraps


def _from_the_seed(inputs: Any) -> Draws | None:
    if not inputs.replicates.given:
        return None
    replicates = Axis("Replicate", range(1, inputs.replicates.given + 1))
    random = np.random.default_rng(inputs.seed.given)

    def drawn(name: str, title: str, columns: Axis) -> Given[Numbers]:
        numbers = random.random((len(replicates), len(columns))).round(6)
        table = Grid((replicates,)).input(name, title, numbers, PROPORTION, columns=columns, format=LOG)
        return fields.with_given(table, numbers)

    of_pairs = drawn("pair_draws", "Draws for pairs", inputs.series.years)
    if inputs.history is None:
        return Draws(replicates, of_pairs, None)
    quantities = Axis("Quantity", dict.fromkeys(RESAMPLED.values()))
    return Draws(replicates, of_pairs, drawn("year_draws", "Draws for years", quantities))
