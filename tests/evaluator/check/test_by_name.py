"""Workbooks are compared by name: any layout passes, and a name that was pointed away from its table does not."""

import re
import tomllib

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from support import EVERY_RELEASED, RELEASED, edit_cell, locate

import fishsheets
from fishsheets.builder import Cells, Grid, revised, to_xlsx, where
from fishsheets.commands import _extraction
from fishsheets.readers import input_file


def reverse(book):
    book.sheets.reverse()
    book.checks = dict(reversed(book.checks.items()))
    for sheet in book.sheets:
        sheet.blocks.reverse()
        for block in sheet.blocks:
            if isinstance(block, Grid | Cells):
                block.tables.reverse()
    return book


def reword(book):
    book.title, book.subtitle = "Another title", "Other words"
    book.checks = {f"Reworded: {rule}": check for rule, check in book.checks.items()}
    book.opens_on = "Cover"
    for number, sheet in enumerate(book.sheets):
        sheet.name, sheet.title = f"Page {number}", "A page"
        for table in sheet.tables():
            table.title += ", reworded"
    return book


@pytest.fixture
def later_release(monkeypatch):
    """Makes `check` and `diff` those of a release whose templates differ in some way."""

    def install(change):
        described = _extraction.described
        monkeypatch.setattr(_extraction, "described", lambda *arguments: change(described(*arguments)))

    return install


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_format_1_passes_all_five_proofs_against_a_reversed_and_reworded_layout(later_release, name):
    later_release(lambda book: reword(reverse(book)))
    report = fishsheets.check(RELEASED[name])
    assert (report.format_version, report.findings, report.proofs_not_run) == (1, (), ())


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_a_reversed_workbook_differs_in_layout_alone(small, monkeypatch, tmp_path, name):
    usual = small(name)
    monkeypatch.setattr(input_file, "to_xlsx", lambda book: to_xlsx(reverse(book)))
    report = fishsheets.build(RELEASED[name].with_suffix(".toml"), tmp_path / "reversed.xlsx")
    assert report.proofs_not_run == ()
    comparison = fishsheets.diff(usual, report.path)
    assert ({change.sort for change in comparison.changes}, comparison.effects) == ({"layout"}, ())


def test_across_formats_an_input_is_priced_and_an_alteration_is_named(small, tmp_path):
    old, new = RELEASED["zonal"], small("zonal")
    edited = tmp_path / "edited.xlsx"
    results = fishsheets.recalc(new, {"fishing_mortality": 0.3}, output=edited)
    comparison = fishsheets.diff(old, edited)
    assert list(map(str, comparison.changes)) == ["Fishing mortality F: 0 to 0.3", "Format version: 1 to 2"]
    effect = next(one for one in comparison.effects if (one.table, one.labels) == ("biomass_share", ("EC",)))
    assert effect.by_cause[1] == pytest.approx(results["biomass_share"]["EC"] - effect.before)
    for number, (first, second) in enumerate([(old, new), (new, old)]):
        place = locate(second, "biomass", 2)
        forged = edit_cell(second, tmp_path / f"{number}.xlsx", place, lambda f, v: (f"IF(Cover!Z1=7,0,{f})", v))
        for pair in ((first, forged), (forged, first)):
            assert [one.cell for one in fishsheets.diff(*pair).changes if one.sort == "formula"] == ["Biomass!F9"]


def test_across_formats_a_note_is_listed(small, tmp_path):
    fishsheets.recalc(small("zonal"), {"Results!B6": "As agreed in Oslo"}, output=tmp_path / "a.xlsx")
    changes = fishsheets.diff(RELEASED["zonal"], tmp_path / "a.xlsx").changes
    assert [(one.cell, one.after) for one in changes if one.sort == "text"] == [("Results!B6", "As agreed in Oslo")]


def table_of(book, name):
    return next(table for sheet in book.sheets for table in sheet.tables() if table.name == name)


def with_a_new_table(book, since):
    cells = book.sheets[0].cells()
    cells.result("twice_f", "Twice F", 2 * table_of(book, "fishing_mortality")).since = since


def with_a_new_check(book, since):
    book.check("F must be below 9.", where(table_of(book, "fishing_mortality") < 9, 0, 1), since=since)


def with_another_calculation(book, since):
    table = table_of(book, "biomass_share")
    table[()] = revised(table.rules[0].formula * 2, since=since, before=table.rules[0].formula)


@pytest.mark.parametrize("novelty", [with_a_new_table, with_a_new_check, with_another_calculation])
@pytest.mark.parametrize("since", [1, 2])
def test_what_is_new_is_asked_only_of_the_formats_that_have_it(later_release, small, novelty, since):
    newer = small("zonal")
    later_release(lambda book: novelty(book, since) or book)
    assert fishsheets.check(RELEASED["zonal"]).passed == (since == 2)
    assert not fishsheets.check(newer).passed


class Forger:
    """Moves things as cutting and pasting would, so that the names and the formulas stay in step."""

    def __init__(self, path):
        self.book = openpyxl.load_workbook(path)

    def cells(self, name):
        ((sheet, address),) = self.book.defined_names[name].destinations
        found = self.book[sheet][address.replace("$", "")]
        return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]

    def point(self, name, cells):
        ends = [f"${cell.column_letter}${cell.row}" for cell in (cells[0], cells[-1])]
        self.book.defined_names[name].attr_text = f"'{cells[0].parent.title}'!{':'.join(dict.fromkeys(ends))}"

    def copy(self, name, down=0, across=0):
        """An honest copy, at which the name is pointed. Returns the cells that people look at."""
        visible = self.cells(name)
        copies = [cell.offset(down, across) for cell in visible]
        for cell, copy in zip(visible, copies, strict=True):
            copy.value = cell.value
        self.point(name, copies)
        return visible


def copy_beside(forger, shown=0.41):
    for cell in forger.copy("production_gap", across=9):
        cell.value = shown


def copy_beside_and_text(forger):
    copy_beside(forger, " 41.0 %")


def copy_beside_and_formula(forger):
    copy_beside(forger, '="about "&41')


def copy_beside_and_padded_text(forger):
    copy_beside(forger, "in points" + " " * 60 + "41")


def source_pointed_at_a_false_figure(forger):
    visible = forger.copy("production_gap", across=9)
    for cell in visible:
        cell.value = None
    visible[1].value = "41"
    forger.point("data_source", visible[1:2])


def copy_away_from_its_labels(forger):
    for cell in forger.copy("production_gap", down=90):
        cell.value = None


def copy_with_its_labels(forger):
    forger.copy("production_gap__rows", down=90)
    for cell in forger.copy("production_gap", down=90):
        cell.value = 0.41


def labels_copied_and_swapped(forger):
    visible = forger.cells("distribution__columns")
    forger.copy("distribution__columns", down=-2)
    visible[0].value, visible[1].value = visible[1].value, visible[0].value


def headings_swapped(forger):
    first, second = (forger.cells(name)[0].offset(-1, 0) for name in ("biomass_share", "production_share"))
    first.value, second.value = f"{second.value}.", f"{first.value}."


def heading_repeated(forger):
    first, second = (forger.cells(name)[0].offset(-1, 0) for name in ("biomass_share", "production_share"))
    second.value = first.value


def total_moved_under_another_table(forger):
    for cell in forger.copy("biomass_index", across=9):
        cell.value = None
    forger.copy("biomass_index__columns", across=9)


def single_inputs_swapped(forger):
    first, second = forger.cells("fishing_mortality"), forger.cells("recruits")
    forger.point("fishing_mortality", second)
    forger.point("recruits", first)


def empty_input_pointed_at_a_far_cell(forger):
    (visible,) = forger.copy("fishing_mortality", down=500)
    visible.offset(500, -1).value = visible.offset(0, -1).value
    visible.offset(500, 0).value = 0.3
    visible.value = None


def input_pointed_at_an_added_sheet(forger):
    (visible,) = forger.cells("fishing_mortality")
    forger.point("fishing_mortality", [forger.book.create_sheet("Notes").cell(1, 2, 0.3)])
    visible.value = None


def name_shadowed_on_one_sheet(forger):
    forger.book.create_sheet("Notes")["A1"] = 0
    forger.book["Biomass"].defined_names["fishing_mortality"] = DefinedName("fishing_mortality", attr_text="Notes!$A$1")


def name_made_relative(forger):
    name = forger.book.defined_names["fishing_mortality"]
    name.attr_text = name.attr_text.replace("$", "")


def another_sheet_takes_the_name(forger):
    forger.book["Results"].title = "Old"
    for name in forger.book.defined_names.values():
        name.attr_text = name.attr_text.replace("Results!", "Old!")
    for cell in (cell for sheet in forger.book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.value = cell.value.replace("Results!", "Old!")
    forger.book.create_sheet("Results ", 1)["B9"] = 0.41


def status_line_typed_over(forger):
    forger.cells("status_of_sheet_2")[0].value = "All checks pass."
    del forger.book.defined_names["status_of_sheet_2"]


BOTH_FORMATS = {
    copy_beside: "Results!E8: 0.41 stands outside",
    copy_beside_and_text: "Results!E8: ' 41.0 %' stands outside",
    copy_beside_and_formula: 'Results!E8: ="about "&41 stands outside',
    copy_beside_and_padded_text: "production_gap at Results!E7: its heading stands here",
    copy_away_from_its_labels: "production_gap at Results!E98: it or its labels",
    copy_with_its_labels: "Results!E8: 0.41 stands outside",
    labels_copied_and_swapped: "distribution at Stock!H6: 'EC' stands as a label where the table has 'Norway'",
    headings_swapped: "biomass_share at Results!B7: it has the heading",
    heading_repeated: "production_share at Results!C7: it has the heading",
    total_moved_under_another_table: "it belongs under biomass_by_zone",
    another_sheet_takes_the_name: "'Results '!B9: 0.41 stands outside",
    status_line_typed_over: "on a sheet without the line of the checks",
}
# Formulas follow these names, so the numbers stay in step with the reference.
FORMAT_2 = {
    single_inputs_swapped: "fishing_mortality at Fishing!A7: it has the heading",
    empty_input_pointed_at_a_far_cell: "fishing_mortality at Fishing!A6: its heading stands here",
    input_pointed_at_an_added_sheet: "fishing_mortality at Notes!B1: it stands on a sheet without",
    name_shadowed_on_one_sheet: "the sheet Biomass has a name of its own",
    source_pointed_at_a_false_figure: "data_source at Results!E9: its defined name was pointed among",
    name_made_relative: "shifts with the cell that uses it",
}


@pytest.mark.first_cases(6)
@pytest.mark.parametrize(
    ("version", "forgery"), [*((1, each) for each in BOTH_FORMATS), *((2, each) for each in BOTH_FORMATS | FORMAT_2)]
)
def test_a_name_that_parts_from_what_people_see_fails(small, tmp_path, version, forgery):
    sent, path = RELEASED["zonal"] if version == 1 else small("zonal"), tmp_path / "forged.xlsx"
    forger = Forger(sent)
    forgery(forger)
    forger.book.save(path)
    fishsheets.recalc(path, get=[], output=path)
    said = [str(finding) for finding in fishsheets.check(path).findings if finding.proof == "rebuild"]
    assert any((BOTH_FORMATS | FORMAT_2)[forgery] in words for words in said), said
    assert not fishsheets.diff(sent, path).same


def test_words_beside_the_tables_and_other_headings_do_no_harm(small, tmp_path):
    notes = {"Results!H8": "See the minutes of 3 May", "Results!H9": "EC", "Results!B7": "By weight", "Fishing!A6": "F"}
    fishsheets.recalc(small("zonal"), notes, output=tmp_path / "a.xlsx")
    assert fishsheets.check(tmp_path / "a.xlsx").findings == ()


def test_our_own_words_may_look_like_figures(tmp_path):
    toml = fishsheets.new("migration", tmp_path)
    keys = re.sub(r'(?ms)^(stock|number_unit|data_source) = (""".*?"""|"[^\n]*)$', "", toml.read_text("utf-8"))
    toml.write_text('stock = "27.4"\nnumber_unit = "1000"\ndata_source = "2024"\n' + keys, "utf-8")
    report = fishsheets.build(toml, tmp_path / "a.xlsx")
    assert [report.results[name] for name in ("stock_name", "number_unit", "data_source")] == ["27.4", "1000", "2024"]


def test_format_2_is_read_back_from_named_cells_whatever_its_headings_say(small, tmp_path):
    path = tmp_path / "a.xlsx"
    results = fishsheets.recalc(small("forecast"), {"Cover!A1": "Ours", "data_source": "Our survey"}, output=path)
    assert fishsheets.check(path).passed
    keys = tomllib.loads(fishsheets.extract(path, tmp_path / "d").read_text("utf-8"))
    assert (keys["stock"], keys["data_source"]) == (results["stock_name"], "Our survey")


def test_a_unit_changed_on_the_cover_asks_for_a_rebuild(small, tmp_path):
    path = tmp_path / "a.xlsx"
    assert (
        "a rebuild is needed" in fishsheets.recalc(small("zonal"), {"weight_unit": "kg"}, output=path)["check_summary"]
    )
    (finding,) = fishsheets.check(path).findings
    assert "from 'g' to 'kg', so a rebuild is needed" in finding.message
    assert 'weight_unit = "kg"' in fishsheets.extract(path, tmp_path / "d").read_text("utf-8")


@pytest.mark.first_cases(1)
@pytest.mark.parametrize(
    ("hide", "warning"),
    [
        (lambda sheet: setattr(sheet, "sheet_state", "veryHidden"), "the sheet Results is hidden"),
        (
            lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True),
            "production_share is hidden at Results!C8",
        ),
        (lambda sheet: setattr(sheet.row_dimensions[9], "height", 1), "is hidden at Results!B9"),
        (lambda sheet: sheet.merged_cells.add("B8:B9"), "biomass_share is hidden at Results!B9"),
    ],
)
def test_a_table_that_readers_are_not_shown_gets_a_warning(small, tmp_path, run, hide, warning):
    book, path = openpyxl.load_workbook(small("zonal")), tmp_path / "a.xlsx"
    hide(book["Results"])
    book.save(path)
    fishsheets.recalc(path, output=path)
    for done in (run("check", path), run("upgrade", path, "-o", tmp_path / "b.xlsx")):
        assert done.status == 0 and warning in done.err
    assert [change.sort for change in fishsheets.diff(small("zonal"), path).changes] == ["hidden"]
    assert fishsheets.diff(path, path).same


def test_build_runs_the_rebuild_too(later_release, tmp_path, run):
    later_release(lambda book: with_another_calculation(book, 1) or book)
    done = run("build", RELEASED["zonal"].with_suffix(".toml"), "-o", tmp_path / "a.xlsx")
    assert done.status == 1 and "where a rebuild has" in done.err and not (tmp_path / "a.xlsx").exists()
