"""What saves time must change no result: scenarios run together, merged shapes, and a plan that is used again."""

import random
import re
import subprocess
import sys

import pytest
from support import edit_cell, locate, make_raw, make_workbook, read_parts, same, write_parts
from test_engine_differential import AWKWARD, DATA_COLUMNS, NUMBERS, OTHERS, Generator, random_workbook

from fishsheets.evaluator.engine import Formulas, FormulasEngine, _formulas, _order, group_formulas
from fishsheets.evaluator.engine._run import run, run_together
from fishsheets.evaluator.xlsx import Cell, Workbook
from fishsheets.file_format import HOLE


def every_value(workbook, values):
    sheets = enumerate(workbook.sheets)
    return [value for number, sheet in sheets for value in values.at(number, *sheet.computed_cells)]


def differing(first, second):
    pairs = zip(first, second, strict=True)
    return [(a, b) for a, b in pairs if type(a) is not type(b) or (a != b and (type(a) is not float or not same(a, b)))]


@pytest.mark.first_cases(2)
@pytest.mark.parametrize("rows", [1, 3, 7])  # as many as there are scenarios, too, where axes are easily confused
def test_scenarios_give_together_what_they_give_alone(tmp_path, rows):
    values = NUMBERS * 3 + OTHERS + AWKWARD
    path, _, _ = random_workbook(tmp_path / "a.xlsx", rows, shapes=200, rows=rows, values=values, typed=False)
    workbook, draw = Workbook.open(path), random.Random(rows)
    plan = Formulas(workbook).plan
    inputs = [Cell(0, row, column) for row in range(1, rows + 1) for column in range(1, 7)]
    scenarios = [{cell: draw.choice([1.0, 2.0, 3.0, 0.0, -1.5, None, "cod"]) for cell in inputs} for _ in range(3)]
    scenarios[1][Cell(0, 1, 8)] = 99.0  # over a formula
    together = [every_value(workbook, store) for store in run_together(plan, scenarios)]
    for changes, found in zip(scenarios, together, strict=True):
        assert differing(every_value(workbook, run(plan, changes)), found) == []
    assert differing(*together[:2])


def test_shapes_that_differ_in_their_numbers_give_merged_what_they_give_apart(tmp_path, monkeypatch):
    generator, draw = Generator(5, typed=False), random.Random(5)
    cells = {f"{column}{row}": draw.choice(NUMBERS + OTHERS) for column in DATA_COLUMNS for row in range(1, 4)}
    texts = [generator.anything(2) for _ in range(150)]
    texts += ["SUM(1:2)*3", "SUM(1 : 1)+2", "SUM({{1,2}})*3", 'LEN("1")+1', "LOG10(2)", "IF(2>1,,3)+ROUND(2.5,)"]
    for line, text in enumerate(texts):
        for row, column in enumerate("HIJ", start=1):
            varied = re.sub(r"(?<![\w.${\"])[123](?![\w.])", lambda _: draw.choice("123"), text)
            cells[f"{column}{5 + line}"] = "=" + varied.format(r=row)
    workbook = Workbook.open(make_workbook(tmp_path / "a.xlsx", cells))
    merged = Formulas(workbook)
    monkeypatch.setattr(_formulas, "with_like_shapes_merged", list)
    apart = Formulas(workbook)
    assert differing(every_value(workbook, merged.computed), every_value(workbook, apart.computed)) == []
    assert len(merged.blocks) < 0.8 * len(apart.blocks)


def test_gathered_steps_are_fewer_and_give_the_same(small, monkeypatch):
    workbook = Workbook.open(small("advice"))
    plans = []
    for edges in (10**9, 0):
        monkeypatch.setattr(_order, "_EDGES_FOR_A_STEP", edges)
        plans.append(Formulas(workbook).plan)
    gathered, plain = (every_value(workbook, run(plan, {})) for plan in plans)
    assert len(plans[0].steps) < len(plans[1].steps) and differing(gathered, plain) == []


@pytest.mark.parametrize(
    ("formula", "shape"),
    [
        ("A1&amp;&quot;B2&quot;", f'{HOLE}&"B2"'),
        ("'Q1 B2'!$C$3&gt;0", f"'Q1 B2'!{HOLE}>0"),
        ("&#65;1+&#x42;2", f"{HOLE}+{HOLE}"),
        ("LOG10(XFD1048576)+XFE1+A0+ABCD1+x.A1+A12345678", f"LOG10({HOLE})+XFE1+A0+ABCD1+x.A1+A12345678"),
    ],
)
def test_only_addresses_are_taken_out_of_a_formula(tmp_path, formula, shape):
    path = make_raw(tmp_path / "a.xlsx", f'<row r="9"><c r="A9"><f>{formula}</f></c></row>')
    assert [group.shape for group in group_formulas(Workbook.open(path))] == [shape]


def with_a_name_moved(source, target):
    parts = read_parts(source)
    other = re.search(rb'name="natural_mortality">([^<]*)<', parts["xl/workbook.xml"])[1]
    parts["xl/workbook.xml"] = re.sub(rb'(?<=name="fishing_mortality">)[^<]*', other, parts["xl/workbook.xml"])
    return write_parts(target, parts)


def with_a_cell_edited(name, change):
    return lambda source, target: edit_cell(source, target, locate(source, name), change)


@pytest.mark.parametrize(
    ("edit", "is_reused"),
    [
        (with_a_cell_edited("biomass_share", lambda formula, _: (formula, 0.5)), True),
        (with_a_cell_edited("biomass_share", lambda formula, stored: (formula + "*2", stored)), False),
        (with_a_cell_edited("fishing_mortality", lambda *_: (None, 0.7)), False),
        (with_a_name_moved, False),
    ],
)
def test_a_plan_serves_again_only_if_nothing_but_stored_values_differ(blue_whiting, tmp_path, edit, is_reused):
    first = Formulas(Workbook.open(blue_whiting))
    before = first.computed
    copy = Workbook.open(edit(blue_whiting, tmp_path / "copy.xlsx"))
    values = next(FormulasEngine(first.for_copy(copy)).compute([{}]))
    assert (values is before) == is_reused
    assert every_value(copy, values) == every_value(copy, Formulas(copy).computed)


def test_check_does_not_wait_for_libraries_that_it_does_not_use(blue_whiting):
    code = "import sys, fishsheets; fishsheets.check(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, blue_whiting], capture_output=True, text=True, check=True)
    assert {"numpy", "openpyxl", "pandas", "scipy"} & set(done.stdout.split()) == {"numpy"}
