"""Doubts beside stale values and changed inputs, the decimal comma, and the forms in which inputs are set."""

from xml.sax.saxutils import escape

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support import ENGINES, make_raw, make_workbook

import fishsheets
from fishsheets import FishsheetsError
from fishsheets.cli._assignments import parse_assignment

UNTESTED = "no stored value tests the result"
COMMA_LABEL = ('"F="&0.5', "F=0,5")


def saved(tmp_path, *contents):
    """Column A from the top. A pair is a formula and its stored value."""
    rows = []
    for row, content in enumerate(contents, 1):
        formula, value = content if isinstance(content, tuple) else (None, content)
        kind = {"#": "e"}.get(value[0], "str") if isinstance(value, str) else "n"
        written = f"<f>{escape(formula)}</f>" if formula else ""
        rows.append(f'<row r="{row}"><c r="A{row}" t="{kind}">{written}<v>{value}</v></c></row>')
    return make_raw(tmp_path / "a.xlsx", "".join(rows))


def test_a_stale_value_excuses_only_the_cells_that_read_it(tmp_path):
    stale = [0.25, ("A1*2", 0.3), ("A2+0", 0.3)]
    assert fishsheets.recalc(saved(tmp_path, *stale, ('"F="&A3', "F=0.3")))["S!A4"] == "F=0.5"
    for doubted in [('"F="&A3', "F=0.4"), ("FISHER(1)", "#DIV/0!")]:
        with pytest.raises(FishsheetsError, match=r"A4: .*the stored value is not"):
            fishsheets.recalc(saved(tmp_path, *stale, doubted))


@pytest.mark.parametrize(
    ("formula", "stored"),
    [
        ('"1,250"*A1', 0),
        ('"1.250"*A1', 0),
        ('COUNTIF(A1,">0,5")', 0),
        ('COUNTIF(A1,"0,125")', 0),
        ('IFERROR("3-4"*A1,0)', 0),
        ('IF(A1=0,0,"1,250"*2)', 0),
    ],
)
def test_text_that_locales_read_differently_is_warned_of_once_inputs_change(tmp_path, caplog, formula, stored):
    calculator = fishsheets.load(saved(tmp_path, 0, (formula, stored)))
    calculator.recalc()
    assert caplog.text == ""
    calculator.recalc({"S!A1": 1})
    assert "A2: " in caplog.text and UNTESTED in caplog.text


def test_such_text_is_warned_of_where_nothing_is_stored(tmp_path, caplog):
    fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", {"A1": "1,250", "A2": "=A1*2", "A3": "=A1*3"}))
    assert "A2: a comma in text" in caplog.text and "cells like it: 1" in caplog.text


@pytest.mark.parametrize("formula", ['COUNTIF(A1,">0.5")', 'COUNTIF(A1,">"&A1/2)'])
def test_a_point_that_is_proven_or_makes_no_difference_needs_no_warning(tmp_path, caplog, formula):
    assert fishsheets.recalc(saved(tmp_path, 0.7, (formula, 1)), {"S!A1": 0.9})["S!A2"] == 1
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("formula", "stored", "changed"),
    [
        ('"v. "&A1', "v. 0,5", "v. 1,25"),
        ('"1,250"*A1', 0.625, 1.5625),
        ('COUNTIF(A1,">0,625")', 0, 1),
        ('COUNTIF(A1,">"&0.75)', 0, 1),
        ('TEXT(A1,"0,00")', "0,50", "1,25"),
        ("FIXED(A1,3)", "0,500", "1,250"),
        ('IF(A1>1,A1&"","-")', "-", "1,25"),
    ],
)
def test_a_workbook_saved_with_a_decimal_comma_is_computed_with_one(tmp_path, caplog, formula, stored, changed):
    path = saved(tmp_path, 0.5, (formula, stored), COMMA_LABEL)
    assert fishsheets.recalc(path)["S!A2"] == stored
    assert fishsheets.recalc(path, {"S!A1": 1.25})["S!A2"] == changed
    assert "saved with a decimal comma" in caplog.text and UNTESTED not in caplog.text


def test_a_decimal_comma_needs_evidence_that_nothing_contradicts(tmp_path):
    with pytest.raises(FishsheetsError, match=r"A2: .*locale"):
        fishsheets.recalc(saved(tmp_path, COMMA_LABEL, ('"M="&0.2', "M=0.2")))
    with pytest.raises(FishsheetsError, match=r"A2: .*locale"):
        fishsheets.recalc(saved(tmp_path, 0.5, ('COUNTIF(A1,"0.5")', 0)))
    with pytest.raises(FishsheetsError, match=r"A2: .*text with a point"):
        fishsheets.recalc(saved(tmp_path, 1, ("A1*2", 2), COMMA_LABEL), {"S!A1": "1.250"})


def test_which_of_several_errors_comes_first(tmp_path):
    cells = {"A1": 1, "A2": "=1/0", "B1": "=NA()", "B2": 2, "C1": "=SMALL(A1:A2,B1)", "C2": "=CORREL(A1:A2,B1:B2)"}
    results = fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))
    assert [results["S!C1"], results["S!C2"]] == ["#N/A", "#N/A"]


def test_an_array_formula_over_more_cells_than_its_input(tmp_path):
    cells = {"A1": 1, "A2": 2, "B1": ArrayFormula("B1:B3", "=ISNA(A1:A2)")}
    assert fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))["S!B3"] is True
    cells["B1"] = ArrayFormula("B1:B3", "=IF(ISNA(A1:A2),0,1)")
    with pytest.raises(FishsheetsError, match=r"B1: .*fills more cells"):
        fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))


def test_a_lookup_of_several_keys_takes_the_first_of_several_columns(tmp_path):
    formula = "SUM(VLOOKUP({1,2},{1,10,300;2,20,400},{2,3},0))"
    assert fishsheets.recalc(saved(tmp_path, (formula, 30)))["S!A1"] == 30
    with pytest.raises(FishsheetsError, match=r"A1: .*arrays for two"):
        fishsheets.recalc(saved(tmp_path, (formula, 410)))


@pytest.mark.parametrize("engine", ENGINES)
def test_an_empty_formula_within_an_array_formula_is_a_part_of_it(tmp_path, engine):
    rows = (
        '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="array" ref="B1:B2" ca="1">A1:A2*2</f><v>2</v></c></row>'
        '<row r="2"><c r="A2"><v>3</v></c><c r="B2"><f ca="1"/><v>6</v></c><c r="C2"><f>B2+1</f><v>7</v></c></row>'
    )
    assert fishsheets.recalc(make_raw(tmp_path / "a.xlsx", rows), {"S!A2": 5}, engine=engine)["S!C2"] == 11


def test_a_refused_function_points_to_another_engine(tmp_path):
    with pytest.raises(FishsheetsError, match="--engine libreoffice may compute it"):
        fishsheets.recalc(saved(tmp_path, ("DEC2HEX(1)", "1")))


def test_dates_and_text_are_set_as_what_they_are(tmp_path, caplog):
    calculator = fishsheets.load(make_workbook(tmp_path / "a.xlsx", {"A1": 1}))
    wanted = {"2020-06-01": 43983, "2020-06-01T12:00": 43983.5, '"2020-06-01"': "2020-06-01", "27.4.1": "27.4.1"}
    for written, value in wanted.items():
        assert calculator.recalc(dict([parse_assignment(f"S!A1={written}")]))["S!A1"] == value
    assert caplog.text == ""
    calculator.recalc({"S!A1": "=B1"})
    assert "S!A1 is set to text that starts with =" in caplog.text


@pytest.mark.parametrize("written", ["=A2*2", "1/6/2020", "01.06.2020", "2020-6-1", "2020-02-30", "1850-01-01"])
def test_what_would_silently_become_text_is_refused(written):
    with pytest.raises(FishsheetsError, match=r"--set S!A1=.*(date|formula)"):
        parse_assignment(f"S!A1={written}")
