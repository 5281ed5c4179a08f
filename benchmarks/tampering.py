"""Alter one formula at random, many times, in each example, and count what `check` catches.

python benchmarks/tampering.py [ALTERATIONS_PER_EXAMPLE [EXAMPLE...]]
"""

import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fishsheets
from fishsheets.commands._checking import examine
from fishsheets.commands._extraction import planned
from fishsheets.evaluator.cells.keys import to_cell, values_at
from fishsheets.evaluator.check.rebuild import Rebuild
from fishsheets.evaluator.compare import values_agree
from fishsheets.evaluator.diff._tables import Tables
from fishsheets.evaluator.diff.pair import ComputedWorkbook
from fishsheets.evaluator.xlsx import Workbook, with_contents
from fishsheets.file_format import FORMAT_VERSION, Role
from fishsheets.templates import KINDS

_ADDRESS = r"(?<![A-Za-z\"])([A-Z]{1,3})([0-9]+)(?![0-9(\"])"


def _shifted(found: re.Match[str], prefix: str = "") -> str:
    return f"{prefix}{found[1]}{int(found[2]) - 1 or 2}"


# Each takes a formula without its "=", its value, and an input's address. An unchanged formula is drawn again.
ALTERATIONS: dict[str, Callable[[str, float, str], str]] = {
    "+0.01": lambda formula, value, input: f"{formula}+0.01",
    "*1.02": lambda formula, value, input: f"({formula})*1.02",
    "today's value": lambda formula, value, input: f"{value!r}+0*{input}",
    "range cut short": lambda formula, value, input: re.sub(
        f":{_ADDRESS}", lambda f: _shifted(f, ":"), formula, count=1
    ),
    "another cell": lambda formula, value, input: re.sub(_ADDRESS, _shifted, formula, count=1),
    "another operator": lambda formula, value, input: formula.replace("*", "+", 1),
    "sleeping clause": lambda formula, value, input: f"({formula})*IF({input}>1E+12,2,1)",
}


def measure(path: Path, kind: str, count: int) -> Counter[str]:
    draw = random.Random(path.stem)
    tally = Counter[str]()
    original = ComputedWorkbook(Workbook.open(path))
    workbook = original.workbook
    # The inputs stay as they are, so one blueprint serves for all.
    blueprint = planned(workbook, original.values, kind, FORMAT_VERSION)
    tables = Tables(workbook, workbook, {})
    results = tables.with_role(Role.RESULT)
    inputs = tables.with_role(Role.INPUT).tolist()
    computed = [name for name in tables.names if tables.entries[name].role.is_computed]
    while tally["altered"] < count:
        table = tables.read(draw.choice(computed))
        cell = table.cell(draw.randrange(len(table.rows)), draw.randrange(len(table.columns)))
        formula = original.forms.text_of_cell(cell)
        value = workbook.value_at(cell)
        if formula is None or not isinstance(value, float):
            continue
        altered = "=" + draw.choice(list(ALTERATIONS.values()))(
            formula[1:], value, workbook.address(to_cell(draw.choice(inputs)))
        )
        if altered == formula:
            continue
        side = ComputedWorkbook(with_contents(workbook, {cell: altered}, original.forms.text_of_cell))
        findings = Rebuild(blueprint, side.forms, side.values).findings()
        findings = findings or list(examine(side.workbook, path, "formulas").findings)
        is_caught = any(finding.cell == workbook.address(cell) for finding in findings)
        agree = values_agree(values_at(side.values, results), values_at(original.values, results))
        moves = side.failure is not None or not np.all(agree)
        tally.update(altered=1, caught=is_caught, moves=moves, moves_and_caught=moves and is_caught)
    return tally


def main(count: int, names: list[str]) -> None:
    print("| Example | Altered | Caught, with the cell named | Changed a result | Of those, caught |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or [name for kind in KINDS.values() for name in kind.examples]:
            report = fishsheets.build(fishsheets.new(name, Path(folder, name)), Path(folder, f"{name}.xlsx"))
            tally = measure(report.path, report.kind, count)
            numbers = " | ".join(str(tally[key]) for key in ("altered", "caught", "moves", "moves_and_caught"))
            print(f"| `{report.path.stem}` | {numbers} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100, sys.argv[2:])
