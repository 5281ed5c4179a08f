"""Seeded random formulas over numbers, blanks, text and errors, computed in several ways."""

import random

import formulas
import numpy as np
import pytest
import schedula
from support import make_workbook, needs_libreoffice, same, sampled

import fishsheets
from fishsheets import CellError
from fishsheets.evaluator.engine import Formulas
from fishsheets.evaluator.engine._run import run
from fishsheets.evaluator.xlsx import Workbook

DATA_COLUMNS = "ABCDEF"
# Halves and quarters add exactly, so that no comparison hangs on rounding.
NUMBERS = [0, 1, 1, 2, 3, 4, -1, -2, 0.5, 0.25, -1.5, 7, 12]
OTHERS = [None, None, None, "cod", "Ling", "#N/A", "#DIV/0!"]
AWKWARD = [True, False, "3", "1e2", '=""', 1e308, -1e308, 1e-300, 0.1, 0.3, 1.005, 2.5, 800]


class Generator:
    """Formulas in the builder's functions. `{r}` stands for the row, so that each fills a column."""

    def __init__(self, seed, typed):
        self.draw, self.typed = random.Random(seed), typed

    def cell(self):
        return self.draw.choice(DATA_COLUMNS) + "{r}"

    def range(self):
        return self.draw.choice(["A{r}:C{r}", "D{r}:F{r}", "B{r}:D{r}", "$A$1:$C$1"])

    def number(self, depth):
        draw = self.draw
        if depth == 0:
            return draw.choice([self.cell(), self.cell(), self.cell(), str(draw.choice([0, 1, 2, 0.5, 3]))])
        a, b = self.number(depth - 1), self.number(draw.randrange(depth))
        test, span = self.test(depth - 1), self.range()
        forms = [
            *(f"({a}{symbol}{b})" for symbol in "+-*/"),
            *(f"{name}({a})" for name in ("ABS", "SQRT", "LN")),
            *(f"{name}({span})" for name in ("SUM", "MAX", "MIN", "AVERAGE", "COUNT", "COUNTA")),
            *(f"{name}({self.cell()},({a})*1)" for name in ("MAX", "MIN")),
            f"(-({a}))",
            f"(({a})^{draw.choice([2, 3])})",
            f"EXP(MIN(9,({a})*1))",
            f"ROUND({a},{draw.choice([0, 1, 2])})",
            f"IF({test},({a})*1,({b})*1)",
            f"IFERROR(({a})*1,({b})*1)",
            f"(({test})*{a})",
            f"SUMPRODUCT({span},$D$1:$F$1)",  # all numbers: LibreOffice drops an error that is paired with a blank
            f"SUMPRODUCT(({span}>{draw.choice([0, 1])})*{self.range()})",
            f'COUNTIF({span},"{draw.choice([">", "<", "<="])}1")',
            f"MATCH({draw.choice([1, 2])},{span},0)",
            f"PERCENTILE({span},{draw.choice([0, 0.25, 0.5, 1])})",
            f"INT({a})",
            f"(INDEX({span},{draw.choice([1, 2, 3])})*1)",
        ]
        if not self.typed:
            any_, cell = self.anything(depth - 1), self.cell()
            forms += [test, f"IF({any_},{a},{any_})", f"IF({test},{a})", f"({a}^{b})", f"EXP({a})", f"MAX({a},{any_})"]
            forms += [f"ROUND({a},{b})", f"INDEX({span},{a})", f"IFERROR({any_},{b})", f"SUM({any_},{span})", f"{a}%"]
            forms += [f"PERCENTILE({span},{a})", f"PERCENTILE({cell},0.5)"]
            forms += [
                f"SUMPRODUCT(--({span}>{cell}),{span})",
                f"SUMPRODUCT(LN({span})*{cell})",
                f"SUMPRODUCT({span}>1)",
            ]
            forms += [f"SUMPRODUCT({span},{self.range()})", f"SUMPRODUCT({span}*{self.range()})"]
            forms += [
                f"{a}-{b}",
                f"{a}+{b}",
                f"INDEX($A$1:$F$3,{a},{b})",
                f"AVERAGE({a},{span})",
                f"SUMPRODUCT({self.cell()})",
            ]
        return draw.choice(forms)

    def test(self, depth):
        a, b = self.number(depth), self.number(0)
        forms = [f"({a}{symbol}{b})" for symbol in ("<", "<=", "=", "<>", ">", ">=")]
        forms += [f"ISNUMBER({self.cell()})", f'({self.cell()}="cod")', f'({self.cell()}<>"")']
        if depth:
            forms += [f"{name}({self.test(depth - 1)},{self.test(0)})" for name in ("AND", "OR")]
        if depth and not self.typed:
            forms += [f"{name}({self.anything(depth - 1)})" for name in ("NOT", "AND", "OR", "ISBLANK", "ISNUMBER")]
        return self.draw.choice(forms)

    def anything(self, depth):
        return self.draw.choice([self.number(depth), self.number(depth), self.test(depth), f'({self.cell()}&"x")'])


def random_workbook(path, seed, *, shapes, rows, values, typed):
    generator = Generator(seed, typed)
    cells = {f"{c}{r}": generator.draw.choice(values) for c in DATA_COLUMNS for r in range(2, rows + 1)}
    cells |= {f"{c}1": generator.draw.choice(NUMBERS) for c in DATA_COLUMNS}
    written = {}
    for shape in range(shapes):
        text, letters = generator.anything(generator.draw.randint(1, 3)), formulas.tokens.operand._index2col(8 + shape)
        written |= {f"{letters}{r}": "=" + text.format(r=r) for r in range(1, rows + 1)}
    return make_workbook(path, cells | written), written, cells


@pytest.mark.parametrize("seed", sampled(range(4)))
def test_the_numpy_path_equals_the_library_path(tmp_path, seed):
    values = NUMBERS * 3 + OTHERS + AWKWARD
    path, written, _ = random_workbook(tmp_path / "a.xlsx", seed, shapes=250, rows=12, values=values, typed=False)
    workbook = Workbook.open(path)
    plan = Formulas(workbook).plan
    rows, columns = workbook.sheets[0].computed_cells
    fast, general = (run(plan, {}, use_kernels=use_kernels).at(0, rows, columns) for use_kernels in (True, False))
    differences = [
        (written[workbook.sheets[0].address(int(workbook.sheets[0].find(row, column)))], a, b)
        for row, column, a, b in zip(rows, columns, fast, general, strict=True)
        if type(a) is not type(b) or (a != b and (isinstance(a, str) or not same(a, b)))
    ]
    assert differences == []
    assert {type(value) for value in fast} == {float, bool, str, CellError}


@pytest.mark.parametrize("seed", range(2))
def test_the_engine_equals_the_plain_library(tmp_path, seed):
    values = NUMBERS * 2 + OTHERS
    path, written, _ = random_workbook(tmp_path / "a.xlsx", seed, shapes=120, rows=4, values=values, typed=True)
    ours = fishsheets.recalc(path)
    solution = formulas.ExcelModel().loads(str(path)).finish().calculate()

    def plain(address):
        value = np.ravel(solution[f"'[a.xlsx]S'!{address}"].value)[0]
        return CellError(value) if isinstance(value, formulas.XlError) else 0 if value is schedula.EMPTY else value

    compared = [(text, ours[f"S!{address}"], plain(address)) for address, text in written.items()]
    assert [case for case in compared if not same(*case[1:])] == []


@needs_libreoffice
def test_the_engine_equals_libreoffice_on_the_builders_functions(tmp_path):
    values = NUMBERS * 2 + OTHERS
    path, written, _ = random_workbook(tmp_path / "a.xlsx", 7, shapes=600, rows=10, values=values, typed=True)
    ours, theirs = fishsheets.recalc(path), fishsheets.recalc(path, engine="libreoffice")
    compared = [(text, ours[f"S!{address}"], theirs[f"S!{address}"]) for address, text in written.items()]
    assert [case for case in compared if not same(*case[1:])] == []
