"""Other inputs, drawn at random from a fixed seed."""

from collections.abc import Sequence

import numpy as np

from fishsheets.evaluator.crosscheck import CrossCheck, InputCells, Numbers
from fishsheets.evaluator.named import NamedTable
from fishsheets.evaluator.xlsx import ChangedTable, ChangedTables, Changes, Objects

_SEED = 1993


def nudged(inputs: InputCells, model: CrossCheck) -> list[Changes]:
    """Scenarios in which every input that the reference has read has moved."""
    random = np.random.default_rng(_SEED)
    tables = dict(inputs.tables_read)
    scenarios: list[Changes] = []
    for count in range(model.nudges):
        drawn = {name: _moved(table.numbers, model.spread, random) for name, table in tables.items()}
        model.repair(drawn, inputs, count)
        changed = [_changed(table, np.asarray(drawn[name], float)) for name, table in tables.items()]
        for table, options in inputs.choices_read.values():
            changed.append(_changed(table, _other_choices(table, options, count, model.nudges)))
        scenarios.append(ChangedTables(changed))
    return scenarios


def _changed(table: NamedTable, values: Numbers | Objects) -> ChangedTable:
    return ChangedTable(table.sheet, table.rows, table.columns, values)


def _other_choices(table: NamedTable, options: Sequence[str], count: int, nudges: int) -> Objects:
    """Back from the last, which is "own values" where a list has it; in strides, to spread over a long list."""
    stride = max(1, len(options) // nudges)
    places = -1 - stride * (count + np.arange(len(table.rows)))
    chosen = np.array(options, object).take(places, mode="wrap")
    return np.broadcast_to(chosen[:, None], table.values.shape)


def _moved(numbers: Numbers, spread: float, random: np.random.Generator) -> Numbers:
    """Zeros and blanks take a value too: a factor alone would leave F = 0 untested."""
    sizes = np.abs(numbers[(numbers != 0) & ~np.isnan(numbers)])
    typical = float(np.median(sizes)) if sizes.size else 1.0
    fresh = typical * spread * random.uniform(0.05, 1, numbers.shape)
    scaled = numbers * np.exp(random.uniform(-spread, spread, numbers.shape))
    return np.where(np.isnan(numbers) | (numbers == 0), fresh, scaled)
