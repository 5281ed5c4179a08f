"""The forms on which Excel and every engine agree: single cells, empty cells and numbers in sentences."""

import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from support import (
    ENGINES,
    EVERY_EXAMPLE,
    EVERY_RELEASED,
    RELEASED,
    exhaustive,
    make_workbook,
    needs_gnumeric,
    needs_libreoffice,
    read_parts,
    saved_by_libreoffice,
    stored,
)

import fishsheets
from fishsheets import CellError
from fishsheets.builder import Allowed, Axis, Book, amount, figure, join, pick, to_xlsx, where
from fishsheets.commands._extraction import described
from fishsheets.evaluator.compare import values_agree
from fishsheets.evaluator.engine import Formulas
from fishsheets.evaluator.named import as_numbers, read_table
from fishsheets.evaluator.programs import choose_engines, start_engine
from fishsheets.evaluator.xlsx import Workbook, read_area
from fishsheets.readers.edits import numeric_inputs
from fishsheets.templates import kind_named


@pytest.mark.parametrize("engine", ["formulas", pytest.param("gnumeric", marks=needs_gnumeric)])
def test_in_other_peoples_files_a_lone_empty_cell_spoils_sumproduct_as_in_excel(tmp_path, engine):
    formulas = {
        "=SUMPRODUCT(A1,B1)+SUMPRODUCT(A2,B2)": CellError("#VALUE!"),
        "=SUMPRODUCT(A2,B2)": 20,
        "=SUMPRODUCT(A1:A2,B1:B2)": 20,
        "=SUMPRODUCT(A1*B1)": 0,
        "=INDEX(A2:B2,2)+INDEX(B1,1)": 8,
    }
    cells = {"B1": 3, "A2": 4, "B2": 5} | {f"H{row}": formula for row, formula in enumerate(formulas, start=1)}
    found = fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells), engine=engine)["S!H1:H5"]
    assert found.tolist() == list(formulas.values())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("size", [1, 2])
def test_sums_and_picks_give_the_same_for_one_label_as_for_many(tmp_path, engine, size):
    book = Book("Title", "", "test", 1)
    sheet, zones = book.sheet("Work", "Work", ""), Axis("Zone", "ab"[:size])
    grid, cells = sheet.grid(zones), sheet.cells()
    empty = grid.input("empty", "Empty", [np.nan] * size, Allowed(blank=True))
    full = grid.input("full", "Full", [3, 0][:size], Allowed())
    words = grid.working("words", "Words", where(full > 9, full, "none"))
    across = sheet.grid(Axis("Line", [1])).working("across", "Across", full * 2)
    place = cells.input("place", "Place", 1, Allowed())
    answers = {
        "with_empty": (12 / (1 + (empty * full).sum(zones)), 12),
        "with_words": ((words * full).sum(zones), 0),
        "divided": (18 / (full * full).sum(zones), 2),
        "counted": ((full > 0).sum(zones), 1),
        "picked": (pick(full, zones, place) + pick(across[across.rows[0][0]], zones, place), 9),
    }
    for name, (formula, _) in answers.items():
        cells.result(name, name, formula)
    (tmp_path / "a.xlsx").write_bytes(to_xlsx(book))
    found = fishsheets.recalc(tmp_path / "a.xlsx", engine=engine)
    assert {name: found[name] for name in answers} == {name: value for name, (_, value) in answers.items()}


@pytest.mark.parametrize("engine", ENGINES)
def test_an_input_may_have_the_name_of_a_function_or_a_column(tmp_path, engine):
    book, names = Book("Title", "", "test", 1), ["rate", "year", "pi", "sum", "n", "e", "k", "tac", "a1_b", "e5x"]
    cells = book.sheet("Work", "Work", "").cells()
    inputs = [cells.input(name, name, 2**number, Allowed()) for number, name in enumerate(names)]
    cells.result("total", "Total", sum(inputs))
    (tmp_path / "a.xlsx").write_bytes(to_xlsx(book))
    found = fishsheets.recalc(tmp_path / "a.xlsx", engine=engine)
    assert (found["total"], found["check_summary"]) == (2 ** len(names) - 1, "All checks pass.")


SENTENCES = {
    0: "0 | 0 | 0",
    0.01: "0.01 | 0 | 0.01",
    -1.256: "-1.26 | -1 | -1.256",
    999.9996: "1000 | 1 000 | 1 000",
    1000.05: "1000.05 | 1 000 | 1 000.05",
    218602.4: "218602.4 | 218 602 | 218 602.4",
    1002003: "1002003 | 1 002 003 | 1 002 003",
    123456789012345: "123456789012345 | 123 456 789 012 345 | 123 456 789 012 345",
}


@pytest.fixture
def sentences(tmp_path):
    book = Book("Title", "", "test", 1)
    grid = book.sheet("Work", "Work", "").grid(Axis("Case", range(len(SENTENCES))))
    number = grid.input("number", "Number", list(SENTENCES), Allowed())
    grid.result("sentence", "Sentence", join(figure(number, 2), " | ", amount(number), " | ", amount(number, 3)))
    (tmp_path / "a.xlsx").write_bytes(to_xlsx(book))
    return tmp_path / "a.xlsx"


@pytest.mark.parametrize("engine", ENGINES)
def test_numbers_in_sentences(sentences, engine):
    assert fishsheets.recalc(sentences, engine=engine)["sentence"].tolist() == list(SENTENCES.values())


@needs_libreoffice
def test_they_are_the_same_in_german(sentences):
    assert stored(*saved_by_libreoffice(sentences, locale="de-DE"), "sentence") == list(SENTENCES.values())


def test_a_cover_shows_tonnes_with_the_thousands_set_apart(small):
    assert fishsheets.recalc(small("advice"), {"agreed_tac": 1218602})["cover_headline"].endswith(" 1 218 602 t.")


def test_a_small_catch_is_not_shown_as_0(small):
    book = fishsheets.load(small("forecast"))
    whole = book.recalc()
    tiny = book.recalc({name: whole[name] / 1e6 for name in ("numbers", "recruits")})
    assert f" is {round(tiny['option_catch']['Status quo F'], 3)} " in tiny["cover_headline"]


def input_cells(workbook, kind, may_be_empty):
    for table in numeric_inputs(described(workbook, workbook, kind)).values():
        if table.allowed.blank or not may_be_empty:
            found = read_table(workbook, workbook, table.name)
            yield from (found.cell(*place) for place in np.ndindex(found.values.shape))


def kind_of(workbook):
    return read_table(workbook, workbook, "fishsheets_kind").values[0, 0]


@exhaustive
@needs_gnumeric
@needs_libreoffice
@pytest.mark.parametrize("name", RELEASED)
def test_every_engine_agrees_with_the_inputs_that_may_be_empty_left_empty(small, name):
    workbook, draw = Workbook.open(small(name)), np.random.default_rng(1)
    formulas, drift = Formulas(workbook), kind_named(kind_of(workbook)).drift
    cells = list(input_cells(workbook, kind_of(workbook), may_be_empty=True))
    scenarios = [dict.fromkeys(cells), dict.fromkeys(cell for cell in cells if draw.random() < 0.2)]
    first, *others = choose_engines("all")[0]
    ours = list(start_engine(first, formulas).compute(scenarios))
    for engine in others:
        for expected, found in zip(ours, start_engine(engine, formulas).compute(scenarios), strict=True):
            for number, sheet in enumerate(workbook.sheets):
                rows, columns = sheet.computed_cells
                right, theirs = expected.at(number, rows, columns), found.at(number, rows, columns)
                margin = 1e-12 * np.nanmax(np.abs(as_numbers(right)), initial=1)
                differing = [
                    (engine, sheet.name, rows[index], columns[index], right[index], theirs[index])
                    for index in np.flatnonzero(~values_agree(theirs, right, margin, drift))
                    # With two errors in a formula, programs differ on which comes out.
                    if not (isinstance(right[index], CellError) and isinstance(theirs[index], CellError))
                ]
                assert differing[:3] == []


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_no_sentence_takes_a_bare_number_with_decimals(small, name):
    """With a fraction in every input, an engine that computes with a decimal comma gives the same text."""
    workbook = Workbook.open(small(name))
    cells = input_cells(workbook, kind_of(workbook), may_be_empty=False)
    whole = {"base_year"}  # a live check holds these to whole numbers
    kept = {read_table(workbook, workbook, each).cell(0, 0) for each in whole if workbook.defined(each)}
    changes = {cell: (workbook.value_at(cell) or 0.25) * 1.0001 for cell in cells if cell not in kept}
    engine = start_engine("formulas", Formulas(workbook))

    def texts():
        found = []
        for values in engine.compute([{}, changes]):
            for number, sheet in enumerate(workbook.sheets):
                found += [value for value in values.at(number, *sheet.computed_cells) if type(value) is str]
        return found

    with_points = texts()
    engine._verdicts.decimal_mark = ","
    assert [
        text for text, other in zip(texts(), with_points, strict=True) if text != other and "CHECK" not in text + other
    ] == []


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_formulas_call_single_inputs_by_name(small, name):
    workbook = Workbook.open(small(name))
    singles = [
        table for table in numeric_inputs(described(workbook, workbook, kind_of(workbook))).values() if not table.axes
    ]
    formulas = {sheet.name: " ".join(filter(None, sheet.formula_texts)) for sheet in workbook.sheets}
    for table in singles:
        sheet, address = workbook.defined(table.name).formula.rsplit("!", 1)
        assert any(re.search(rf"\b{table.name}\b", text) for text in formulas.values())
        assert not any(re.search(re.escape(f"{sheet}!{address}") + r"(?![0-9:])", text) for text in formulas.values())


def charts_points(path):
    """For each reference of each chart: the cells that it names, and the points that it carries."""
    for part, xml in read_parts(path).items():
        if part.startswith("xl/charts/"):
            for reference in (each for each in ElementTree.fromstring(xml).iter() if each.tag.endswith("Ref")):
                points = {int(point.get("idx")): point[0].text for point in reference.iterfind(".//{*}pt")}
                count = int(reference.find(".//{*}ptCount").get("val"))
                yield (
                    reference.findtext("{*}f"),
                    reference.tag.endswith("numRef"),
                    [points.get(n) for n in range(count)],
                )


def assert_charts_carry_their_points(path):
    workbook, series = Workbook.open(path), list(charts_points(path))
    assert series
    for cells, is_numbers, points in series:
        values = read_area(workbook, workbook.area(cells)).ravel().tolist()
        assert [
            point and (float(point) if type(value) is float else point)
            for point, value in zip(points, values, strict=True)
        ] == [value if type(value) is float or (value and not is_numbers) else None for value in values]


@pytest.mark.parametrize("name", EVERY_EXAMPLE)
def test_charts_carry_their_points(example, name):
    assert_charts_carry_their_points(example(name))


def test_the_points_follow_a_recalculation_and_text_stays_text(blue_whiting, tmp_path):
    changes = {"fishing_mortality": 0.4, "Results!A8": "<Føroyar> & co"}
    fishsheets.recalc(blue_whiting, changes, output=tmp_path / "a.xlsx")
    assert_charts_carry_their_points(tmp_path / "a.xlsx")
    assert list(charts_points(tmp_path / "a.xlsx")) != list(charts_points(blue_whiting))
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Results"]._charts
