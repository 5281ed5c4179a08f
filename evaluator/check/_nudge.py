"""Other inputs, drawn at random from a fixed seed."""

import itertools

import numpy as np

from fishsheets.evaluator.crosscheck import CrossCheck, InputCells, Numbers
from fishsheets.evaluator.xlsx import Cell, Changes, Value

_SEED = 1993


def nudged(inputs: InputCells, model: CrossCheck) -> list[Changes]:
    """Scenarios in which every input that the reference has read has moved."""
    random = np.random.default_rng(_SEED)
    tables = dict(inputs.tables_read)
    scenarios: list[Changes] = []
    for count in range(model.nudges):
        drawn = {name: _moved(table.numbers, model.spread, random) for name, table in tables.items()}
        model.repair(drawn, inputs, count)
        changes: dict[Cell, Value] = {}
        for name, table in tables.items():
            cells = itertools.product([table.sheet], table.rows.tolist(), table.columns.tolist())
            numbers = np.asarray(drawn[name], float)
            values = np.where(np.isnan(numbers), np.array(None), numbers).ravel().tolist()
            changes.update(zip(map(Cell._make, cells), values, strict=True))
        for table, options in inputs.choices_read.values():
            for row, column in np.ndindex(table.values.shape):
                # Back from the last, which is "own values" where a list has it; in strides, to spread over a long list.
                stride = max(1, len(options) // model.nudges)
                changes[table.cell(row, column)] = options[(-1 - stride * (count + row)) % len(options)]
        scenarios.append(changes)
    return scenarios


def _moved(numbers: Numbers, spread: float, random: np.random.Generator) -> Numbers:
    """Zeros and blanks take a value too: a factor alone would leave F = 0 untested."""
    sizes = np.abs(numbers[(numbers != 0) & ~np.isnan(numbers)])
    typical = float(np.median(sizes)) if sizes.size else 1.0
    fresh = typical * spread * random.uniform(0.05, 1, numbers.shape)
    scaled = numbers * np.exp(random.uniform(-spread, spread, numbers.shape))
    return np.where(np.isnan(numbers) | (numbers == 0), fresh, scaled)
