"""What follows, for every kind, from each input being declared once."""

import numpy as np
import pytest
from far_edits import far_edits, filled_in_part, input_tables, keeps_its_own_checks, survives_extraction
from support import EVERY_EXAMPLE, EVERY_RELEASED, RELEASED

import fishsheets
from fishsheets.evaluator.catalogue import read_catalogue
from fishsheets.evaluator.crosscheck import InputCells
from fishsheets.evaluator.named import read_table
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.file_format import KIND_NAME, Role
from fishsheets.templates import kind_named

EDITS_AT_ONCE = 8


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_whatever_passes_check_extracts_and_builds_to_the_same_results(small, name, tmp_path):
    random = np.random.default_rng(16)
    calculator = fishsheets.load(small(name))
    tables = input_tables(small(name))
    changes = {}
    for place in random.permutation(len(tables))[:EDITS_AT_ONCE]:
        edits = list(far_edits(tables[place], random).values())
        tried = changes | {tables[place].name: edits[random.integers(len(edits))]}
        if keeps_its_own_checks(calculator, tried):
            changes = tried
    # Some edits leave a method without an answer, which `check` tells. They are dropped until it passes.
    while not survives_extraction(calculator, changes, tmp_path / str(len(changes))):
        del changes[next(reversed(changes))]
    assert changes


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_a_table_that_is_filled_in_part_extracts_with_its_gaps(small, name, tmp_path):
    calculator = fishsheets.load(small(name))
    changes = {}
    for table in input_tables(small(name)):
        if table.allowed.blank and not table.allowed.choices:
            tried = changes | {table.name: filled_in_part(table)}
            if keeps_its_own_checks(calculator, tried):
                changes = tried
    assert not changes or survives_extraction(calculator, changes, tmp_path / "edited")


@pytest.mark.first_cases(2)
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("tac-outcome", {"past_factor": 150}),
        ("relative-tac", {"age_pattern": 0.1}),
        ("zonal-negotiation", {"current_shares": [47, 34, 19, None, 0, 0]}),
    ],
)
def test_the_limits_of_a_key_are_those_of_its_cell(small, name, changes, tmp_path):
    assert survives_extraction(fishsheets.load(small(name)), changes, tmp_path / "edited")


def left_out_of_the_cross_check(path):
    """The numeric results that the reference does not give, and the inputs that it does not read."""
    workbook = Workbook.open(path)
    cells = InputCells(workbook, workbook)
    expected = kind_named(cells.setting(KIND_NAME)).cross_check().expect(cells)
    left_out = []
    for name, entry in read_catalogue(workbook, workbook).items():
        has_numbers = not np.isnan(read_table(workbook, workbook, name).numbers).all()
        is_not_compared = entry.role is Role.RESULT and has_numbers and name not in expected
        is_not_read = entry.role is Role.INPUT and name not in cells.tables_read | cells.choices_read
        if is_not_compared or is_not_read:
            left_out.append(name)
    return left_out


@pytest.mark.parametrize("name", RELEASED)
def test_every_numeric_result_of_a_released_workbook_is_compared_and_every_input_nudged(name):
    assert left_out_of_the_cross_check(RELEASED[name]) == []


@pytest.mark.parametrize("name", EVERY_EXAMPLE)
def test_every_numeric_result_of_an_example_is_compared_and_every_input_nudged(example, name):
    assert left_out_of_the_cross_check(example(name)) == []
