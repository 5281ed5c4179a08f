"""Workbooks as other programs save them. The XML here is written by hand, after the file format's standard."""

import re
from datetime import date

import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table
from support import (
    ENGINES,
    MAIN,
    make_raw,
    make_workbook,
    needs_libreoffice,
    read_parts,
    saved_by_libreoffice,
    write_parts,
)

import fishsheets
from fishsheets import FishsheetsError
from fishsheets.evaluator import engine

SHEET = "xl/worksheets/sheet1.xml"
SHARED_FORMULAS = (
    '<row r="1" spans="1:4" x14ac:dyDescent="0.25"><c r="A1"><v>1</v></c><c r="B1"><v>10</v></c>'
    '<c r="C1"><f t="shared" ref="C1:D3" si="0">A1*$B$1+$A1+SUM(A:A)</f><v>9</v></c>'
    '<c r="D1"><f t="shared" si="0"/><v>9</v></c></row>'
    '<row r="2"><c r="A2"><v>2</v></c><c r="B2" s="0"/><c r="C2"><f t="shared" si="0"/><v>9</v></c>'
    '<c r="D2"><f t="shared" si="0"/><v>9</v></c></row>'
    '<row r="3"><c r="A3" t="b"><v>1</v></c><c r="C3"><f t="shared" si="0"/><v>9</v></c></row>'
)
EXCEL_HEAD = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'
    f'<worksheet xmlns="{MAIN}" xmlns:x14ac="http://schemas.microsoft.com/office/spreadsheetml/2009/9/ac">'
)


@pytest.mark.parametrize("engine_name", ENGINES)
def test_shared_formulas(tmp_path, engine_name):
    path = make_raw(tmp_path / "a.xlsx", SHARED_FORMULAS.replace(' t="b"', ""), head=EXCEL_HEAD)
    assert fishsheets.recalc(path, engine=engine_name)["S!C1:D2"].values.tolist() == [[15, 111], [26, 12]]


def test_a_truth_value_counts_in_arithmetic_but_not_in_a_sum(tmp_path):
    assert fishsheets.recalc(make_raw(tmp_path / "a.xlsx", SHARED_FORMULAS, head=EXCEL_HEAD))["S!C3"] == 14


@pytest.mark.parametrize("engine_name", ENGINES)
def test_names_and_quoted_sheets(tmp_path, engine_name):
    cells = {"A1": 2, "O'Brien A1 & Co!A1": 5, "O'Brien A1 & Co!B1": "=rate*2", "Føroyar!A1": 7, "Q1!A1": 3}
    cells |= {"B1": "=rate+'O''Brien A1 & Co'!A1+Føroyar!A1+'Q1'!A1", "B2": "=twice+SUM(both)"}
    names = {"rate": "S!$A$1", "O'Brien A1 & Co!rate": "'O''Brien A1 & Co'!$A$1", "both": "S!$A$1:$B$1"}
    path = make_workbook(tmp_path / "a.xlsx", cells, names | {"twice": "S!$A$1*2"})
    results = fishsheets.recalc(path, {"'O''Brien A1 & Co'!rate": 6}, engine=engine_name)
    assert [results[name] for name in ("S!B1", "O'Brien A1 & Co!B1", "S!B2", "RATE")] == [18, 12, 24, 2]


def test_a_relative_name_moves_with_the_formula(tmp_path):
    cells = {"A1": 1, "A2": 2, "B1": "=left*10", "B2": "=left*10"}
    path = make_workbook(tmp_path / "a.xlsx", cells, {"left": "S!XFD1"})
    assert fishsheets.recalc(path, get=[])["S!B1:B2"].tolist() == [10, 20]


def test_shared_and_inline_strings_errors_and_dates(tmp_path):
    rows = (
        '<row r="1"><c r="A1" t="s"><v>0</v></c>'
        '<c r="B1" t="inlineStr"><is><r><t>a&amp;</t></r><r><t>b</t></r></is></c>'
        '<c r="C1" t="e"><v>#N/A</v></c><c r="D1" t="d"><v>2024-03-01T12:00:00</v></c></row>'
        '<row r="2"><c r="A2"><f>A1&amp;&quot;|&quot;&amp;B1</f></c><c r="C2"><f>ISNA(C1)</f></c>'
        '<c r="D2"><f>D1-DATE(2024,2,28)</f></c></row>'
    )
    strings = f'<sst xmlns="{MAIN}"><si><r><t>co</t></r><r><t>d_x000A_</t></r><rPh><t>no</t></rPh></si></sst>'
    parts = read_parts(make_raw(tmp_path / "a.xlsx", rows, {"xl/sharedStrings.xml": strings}))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"
    listed = f'<Relationship Id="s" Type="{kind}" Target="sharedStrings.xml"/></Relationships>'.encode()
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", listed)
    path = write_parts(tmp_path / "a.xlsx", parts)
    assert fishsheets.recalc(path)["S!A2:D2"].dropna().tolist() == ["cod\n|a&b", True, 2.5]
    assert fishsheets.recalc(path, {"S!D1": date(2024, 2, 29)})["S!D2"] == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_prefixes_indentation_comments_and_cells_without_addresses(tmp_path, encoding):
    sheet = f"""<?xml version="1.0" encoding="{encoding}"?>
    <x:worksheet xmlns:x="{MAIN}">
      <!-- <sheetData><row r="1"><c r="A1"><v>999</v></c></row></sheetData> -->
      <x:sheetData>
        <x:row> <x:c><x:v>3</x:v></x:c> <x:c t='n' r='C1'> <x:f><![CDATA[IF(A1<4,A1*2)]]></x:f> </x:c> </x:row>
        <x:row> <x:c><x:f>C1+1</x:f></x:c> </x:row>
      </x:sheetData>
    </x:worksheet>"""
    path = make_raw(tmp_path / "a.xlsx", "", {SHEET: sheet.encode(encoding)})
    assert fishsheets.recalc(path, output=tmp_path / "b.xlsx")["S!A2"] == 7
    assert openpyxl.load_workbook(tmp_path / "b.xlsx", data_only=True).active["A2"].value == 7


def test_output_changes_only_cell_values(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in ([1, "=A1*2", '=IF(A1>1,"<big>",1/0)'], [2, "=A2>1", "text"]):
        sheet.append(row)
    sheet["B1"].font = Font(bold=True)
    chart = BarChart()
    chart.add_data(Reference(sheet, 2, 1, 2, 2))
    sheet.add_chart(chart)
    book.create_sheet("Notes")["A1"] = "untouched"
    book.save(tmp_path / "a.xlsx")

    fishsheets.recalc(tmp_path / "a.xlsx", {"Sheet!A1": 5}, output=tmp_path / "b.xlsx")

    before, after = read_parts(tmp_path / "a.xlsx"), read_parts(tmp_path / "b.xlsx")
    assert list(before) == list(after)
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    values = rb'<v ?/>|<v>[^<]*</v>| t="\w+"'
    assert re.sub(values, b"", before[SHEET]) == re.sub(values, b"", after[SHEET])
    saved = openpyxl.load_workbook(tmp_path / "b.xlsx", data_only=True).active
    assert list(saved.values) == [(5, 10, "<big>"), (2, True, "text")]


@pytest.mark.parametrize("engine_name", ENGINES)
def test_cells_that_the_file_lacks_can_be_set(tmp_path, engine_name):
    rows = '<row r="2" spans="2:4"><c r="B2"><v>1</v></c><c r="D2"><v>2</v></c></row><row r="4" ht="30"/>'
    path = make_raw(tmp_path / "a.xlsx", rows + '<row r="6"><c r="H6"><f>SUM(A1:G9)</f></c></row>')
    added = dict.fromkeys(("A1", "B1", "A2", "C2", "E2", "C3", "C4", "D4", "A6", "G9"), 10.0)
    changes = {f"S!{address}": value for address, value in added.items()} | {"S!A8": "=1+1"}
    assert fishsheets.recalc(path, changes, output=tmp_path / "b.xlsx", engine=engine_name)["S!H6"] == 103
    saved = openpyxl.load_workbook(tmp_path / "b.xlsx").active
    assert {address: saved[address].value for address in added} == added
    assert (saved["A8"].value, saved["A8"].data_type, saved.row_dimensions[4].height) == ("=1+1", "s", 30)
    assert fishsheets.recalc(tmp_path / "b.xlsx")["S!H6"] == 103


@needs_libreoffice
def test_a_workbook_saved_by_libreoffice(tmp_path):
    cells = {"A1": 2, "A2": "it's", "B1": '=A1^2&" "&A2', "B2": "=A1>1", "Two words!A1": "=SUM(S!A:A)"}
    (saved,) = saved_by_libreoffice(make_workbook(tmp_path / "a.xlsx", cells))
    results = fishsheets.recalc(saved, {"S!A1": 3})
    assert [results[name] for name in ("S!B1", "S!B2", "Two words!A1")] == ["9 it's", True, 3]


@needs_libreoffice
def test_libreoffice_computes_what_the_default_engine_refuses(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Catch", None, "=SUM(Landings[Catch])+OFFSET(A1,1,0)"], [3], [4]):
        book.active.append(row)
    book.active.add_table(Table(displayName="Landings", ref="A1:A3"))
    book.save(tmp_path / "a.xlsx")
    assert fishsheets.recalc(tmp_path / "a.xlsx", engine="libreoffice")["Sheet!C1"] == 10


def test_a_chain_far_deeper_than_pythons_stack_and_running_totals(tmp_path):
    cells = {"A1": 1} | {f"A{row}": f"=A{row - 1}+1" for row in range(2, 5001)}
    cells |= {f"B{row}": f"=SUM(A$1:A{row})" for row in range(1, 501)}
    results = fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))
    assert (results["S!A5000"], results["S!B500"]) == (5000, 500 * 501 / 2)


def test_a_far_corner_costs_no_memory_and_an_empty_workbook_is_no_error(tmp_path):
    path = make_workbook(tmp_path / "a.xlsx", {"A1": "=XFD1048576+SUM(XFD:XFD)", "XFD1048576": 4})
    assert fishsheets.recalc(path)["S!A1"] == 8
    assert fishsheets.recalc(make_workbook(tmp_path / "b.xlsx", {}), output=tmp_path / "c.xlsx")["S!A1"] is None


def test_scenarios_neither_read_nor_compile_again(tmp_path, monkeypatch):
    path = make_workbook(tmp_path / "a.xlsx", {"A1": 1, "A2": 1, "B1": "=A1*10+A2"})
    calculator = fishsheets.load(path)
    path.unlink()
    monkeypatch.delattr(engine._plan.Plan, "__init__")
    monkeypatch.delattr(engine._blocks, "parse")
    scenarios = [calculator.recalc(changes) for changes in ({"S!A1": 2}, {"S!A2": "x"}, {"S!A2": None}, {})]
    assert [results["S!B1"] for results in scenarios] == [21, "#VALUE!", 10, 11]


def test_pandas_tables_are_lined_up_by_label(blue_whiting):
    calculator = fishsheets.load(blue_whiting)
    distribution = calculator.recalc()["distribution"]
    swapped = distribution.rename(columns={"EC": "Norway", "Norway": "EC"}).iloc[::-1]
    assert calculator.recalc({"distribution": swapped})["biomass_index"]["Norway"] == pytest.approx(94679, abs=0.5)
    with pytest.raises(FishsheetsError, match="labels differ"):
        calculator.recalc({"weight": pd.Series([1.0], ["Age 99"])})
