"""OFFSET, ranges whose ends are computed, and SUBTOTAL."""

import openpyxl
import pytest
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table
from support import ENGINES, make_workbook

import fishsheets
from fishsheets import FishsheetsError
from fishsheets.evaluator.cells.own_sheets import without_unread_formulas
from fishsheets.evaluator.engine import Formulas, FormulasEngine
from fishsheets.evaluator.xlsx import Cell, Workbook, read_area

COLUMN = {f"A{row}": 10**row for row in range(1, 6)}


def typed_over(path, address, number, read):
    """`recalc` sets no formula's cell, but `diff` does."""
    workbook = Workbook.open(path)
    changes = {Cell(*workbook.area(address)[:3]): float(number)}
    return read_area(next(FormulasEngine(Formulas(workbook)).compute([changes])), workbook.area(read)).item()


def test_the_cells_that_a_reference_reaches(tmp_path):
    wanted = {
        "OFFSET(A1,2.9,0)": 1000,
        "SUM(OFFSET(A1:A2,1,))": 1100,
        "SUM(OFFSET(A1:A2,1,0,,1))": 1100,
        "SUM(OFFSET(A3,0,0,-2))": 1100,
        "OFFSET(A1,-1,0)": "#REF!",
        "SUM(OFFSET(A1,0,0,0))": "#REF!",
        "SUM(filled)": 111110,
        "SUM(A2:INDEX(A:A,3))": 1100,
        "SUM(S!A1:'S'!A2)": 110,
        "SUM(first:third)": 1110,
        "SUM(A1:Other!A2)": "#VALUE!",
        'SUMIF(A1:A3,">10",A3)': 110000,
    }
    names = {"filled": "OFFSET(S!$A$1,0,0,COUNT(S!$A:$A))", "first": "S!$A$1", "third": "S!$A$3"}
    cells = COLUMN | {"Other!A1": 1} | {f"C{row}": f"={text}" for row, text in enumerate(wanted, 1)}
    results = fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells, names))
    assert {text: results[f"S!C{row}"] for row, text in enumerate(wanted, 1)} == wanted


def test_offset_waits_for_what_it_turns_out_to_read(tmp_path):
    cells = {"A1": 1, "B1": "=OFFSET(A1,A1,0)+1", "C1": "=B1*10", "D1": 2, "D2": "=D1+1", "D3": "=D2+1"}
    cells |= {"A2": "=D3*100", "A3": '=IF(D3>0,"text")', "A4": "=C1"}
    path = make_workbook(tmp_path / "a.xlsx", cells)
    calculator = fishsheets.load(path)
    assert calculator.recalc()["S!C1"] == 4010
    assert calculator.recalc({"S!A1": 2})["S!C1"] == "#VALUE!"
    assert typed_over(path, "S!D2", 6, read="S!C1") == 7010
    assert typed_over(path, "S!A2", 5, read="S!C1") == 60
    with pytest.raises(FishsheetsError, match="circular reference: 'S'!B1 reads 'S'!A4 reads 'S'!C1 reads 'S'!B1"):
        calculator.recalc({"S!A1": 3})


def test_a_block_that_was_computed_before_its_turn_in_part_or_in_full(tmp_path):
    cells = COLUMN | {"B1": "=SUM(OFFSET(A1,0,3,2,2),OFFSET(A1,0,4,5))"}
    for row in range(1, 6):
        cells |= {f"C{row}": f"=A{row}+1", f"D{row}": f"=C{row}*2", f"E{row}": f"=PERCENTILE(C{row}:D{row},0)"}
    results = fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))
    assert (results["S!B1"], results["S!D5"]) == (224 + 112 + 111115, 200002)


def test_a_long_chain_anchored_on_its_own_cells_is_no_circle(tmp_path):
    cells = {f"A{row}": f"=OFFSET(A{row},1,0)+1" for row in range(1, 1501)}
    assert fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))["S!A1"] == 1500


def test_a_subtotal_skips_subtotals_unless_they_are_typed_over(tmp_path):
    cells = COLUMN | {"A3": "=SUBTOTAL(9,A1:A2)*2", "B1": "=SUBTOTAL(9,A:A)", "B2": "=SUBTOTAL(12,A1:A2)"}
    path = make_workbook(tmp_path / "a.xlsx", cells)
    calculator = fishsheets.load(path)
    assert [calculator.recalc()[f"S!{cell}"] for cell in ("A3", "B1", "B2")] == [220, 110110, "#VALUE!"]
    assert typed_over(path, "S!A3", 1, read="S!B1") == 110111


def with_a_hidden_row(path, filtered, in_a_table=False):
    make_workbook(path, COLUMN | {"A1": "Catch", "B7": "=SUBTOTAL(9,A2:A5)", "B8": "=SUBTOTAL(109,A2:A5)"})
    book = openpyxl.load_workbook(path)
    book["S"].row_dimensions[4].hidden = True
    if filtered:
        condition = AutoFilter(filtered)
        condition.add_filter_column(0, ["100", "1000", "100000"])
        if in_a_table:
            book["S"].add_table(Table(displayName="Catches", ref=filtered, autoFilter=condition))
        else:
            book["S"].auto_filter = condition
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("filtered", "in_a_table", "total"), [(None, False, 111100), ("A1:A5", False, 101100), ("A1:A5", True, 101100)]
)
def test_a_subtotal_skips_filtered_rows_and_from_101_hidden_ones(tmp_path, filtered, in_a_table, total):
    results = fishsheets.recalc(with_a_hidden_row(tmp_path / "a.xlsx", filtered, in_a_table))
    assert (results["S!B7"], results["S!B8"]) == (total, 101100)


@pytest.mark.parametrize("engine", ENGINES[1:])
def test_another_engine_is_not_left_to_count_filtered_rows(tmp_path, engine):
    with pytest.raises(FishsheetsError, match=r"B7: SUBTOTAL .* filtered rows"):
        fishsheets.recalc(with_a_hidden_row(tmp_path / "a.xlsx", "A1:A5"), engine=engine)


def test_a_hidden_row_outside_the_filter_is_not_guessed_at(tmp_path):
    with pytest.raises(FishsheetsError, match=r"B7: .*hidden rows outside the filter"):
        fishsheets.recalc(with_a_hidden_row(tmp_path / "a.xlsx", "A1:A3"))


def test_an_input_that_reaches_an_added_sheet_by_offset_does_not_trust_its_stored_values(small, tmp_path):
    book = openpyxl.load_workbook(small("zonal"))
    book.create_sheet("Ours")["A2"] = "=0.1*3"
    book["Fishing"]["B6"] = "=OFFSET(Ours!A1,1,0)"
    book.save(tmp_path / "a.xlsx")
    assert without_unread_formulas(Workbook.open(tmp_path / "a.xlsx")).sheets[-1].has_formula.all()
