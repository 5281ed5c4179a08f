"""A workbook that comes back from LibreOffice: `check` and `diff` on what was done to it."""

import json
import re
import shlex

import pytest
from editing import edited_in_libreoffice
from support import PROJECT, exhaustive, needs_libreoffice

import fishsheets

pytestmark = needs_libreoffice


def append(name, row, column, text):
    return f'c = Named("{name}", {row}, {column}) : c.Formula = c.Formula & "{text}"'


# What is done, the cell that `check` must name, and the sorts of change that `diff` must report.
TAMPERINGS = {
    "typed over": ('Named("biomass_share", 1, 0).Value = 0.41', "Results!B9", "overwritten"),
    "plus": (append("biomass_fraction", 0, 1, "+0.01"), "Biomass!J33", "formula"),
    "times": (append("biomass_by_zone", 10, 1, "*1.02"), "Biomass!J17", "formula"),
    "constant": (
        'c = Named("numbers", 3, 0) : c.Formula = "=" & Replace(Str(c.Value), " ", "")',
        "Biomass!D10",
        "formula",
    ),
    "cut short": ('Named("biomass_index", 0, 3).Formula = "=SUM(L8:L31)"', "Biomass!L32", "formula"),
    "sleeper": (append("biomass", 3, 0, "+IF($Fishing.B6>25;100;0)"), "Biomass!F10", "formula"),
    "sleeping block": (
        "For n = 0 To 3 : " + append("biomass_share", "n", 0, "+IF($Fishing.B6>25;1;0)") + " : Next",
        "Results!B11",
        "formula",
    ),
    "check switched off": ('Named("check_faults", 3, 0).Formula = "=0*$Fishing.B6"', "Checks!B9", "formula"),
    "name deleted": ('Book.NamedRanges.removeByName("biomass_share")', "Results!B8", "name"),
    "decoy": (
        'For n = 0 To 3 : c = Page("Results").getCellByPosition(9, 7 + n)\n'
        'c.Formula = Named("production_gap", n, 0).Formula : Next\n'
        'Book.NamedRanges.getByName("production_gap").setContent("$Results.$J$8:$J$11")',
        "Results!E8",
        "name text",
    ),
    "cut and pasted": (
        'c = Page("Biomass").getCellByPosition(20, 40)\n'
        'Page("Biomass").moveRange(c.CellAddress, Named("survival", 4, 0).RangeAddress)',
        "Biomass!C11",
        "moved",
    ),
    "setting": ('Named("plus_group_steps", 0, 0).Value = 0', "Cover!B", "setting"),
}
HARMLESS = """
For n = 0 To Book.Sheets.Count - 1
  Book.Sheets.getByIndex(n).Rows.insertByIndex(9, 2)
  Book.Sheets.getByIndex(n).Rows.insertByIndex(0, 1)
Next
Page("Stock").getCellByPosition(0, 10).String = "we doubt the next row"
Page("Stock").Columns.insertByIndex(3, 1)
Page("Stock").Name = "Our stock's data"
Page("Cover").getCellByPosition(0, 1).String = "Our version"
Book.Sheets.insertNewByName("Notes", 0)
Page("Notes").getCellByPosition(0, 0).Formula = "=$Results.B9*100"
"""
DISGUISES = '''
Page("Stock").Rows.getByIndex(10).IsVisible = False
Page("Biomass").Columns.getByIndex(9).Width = 30
Page("Sweep").IsVisible = False
Named("biomass_share", 1, 0).NumberFormat = Book.NumberFormats.addNew("""41.0%""", Book.CharLocale)
Page("Results").getCellByPosition(1, 6).String = "<b>Agreed</b>"
'''
SEVERAL = "\n".join(
    [
        'Named("fishing_mortality", 0, 0).Value = 0.3',
        'Named("weight", 10, 0).Value = 150',
        append("biomass", 3, 0, "+IF($Fishing.B6>0.25;5000;0)"),
        append("biomass_share", 1, 0, "+0.01"),
    ]
)


@pytest.fixture(scope="module")
def returned(blue_whiting, tmp_path_factory):
    folder = tmp_path_factory.mktemp("returned")
    steps = {name: statements for name, (statements, _, _) in TAMPERINGS.items()}
    steps |= {"saved": "", "harmless": HARMLESS, "disguised": DISGUISES, "several": SEVERAL}
    steps["harmless and plus"] = TAMPERINGS["plus"][0] + HARMLESS
    paths = edited_in_libreoffice(blue_whiting, {folder / f"{n}.xlsx": text for n, text in enumerate(steps.values())})
    return dict(zip(steps, paths, strict=True))


@pytest.mark.parametrize("name", TAMPERINGS)
@pytest.mark.exhaustive
def test_each_tampering_fails_the_check_and_shows_in_the_diff(blue_whiting, returned, run, name):
    _, cell, sorts = TAMPERINGS[name]
    checked = run("check", returned[name])
    assert checked.status == 1 and f" at {cell}" in checked.out
    assert {change.sort for change in fishsheets.diff(blue_whiting, returned[name]).changes} == set(sorts.split())


@pytest.mark.exhaustive
def test_a_changed_setting_asks_for_a_rebuild_in_the_sheet_and_in_the_check(returned):
    (finding,) = fishsheets.check(returned["setting"]).findings
    assert "from 4 to 0, so a rebuild is needed" in finding.message
    assert "a rebuild is needed" in fishsheets.recalc(returned["setting"])["status_of_sheet_1"]


@pytest.mark.exhaustive
def test_a_file_that_was_only_saved_is_the_same(blue_whiting, returned, run):
    done = run("diff", blue_whiting, returned["saved"])
    assert done.status == 0 and "No differences" in done.out
    assert fishsheets.diff(returned["saved"], blue_whiting).same


@pytest.mark.exhaustive
def test_inserted_lines_notes_and_renamed_sheets_do_no_harm(blue_whiting, returned, tmp_path):
    assert fishsheets.check(returned["harmless"]).findings == ()
    comparison = fishsheets.diff(blue_whiting, returned["harmless"])
    assert {change.sort for change in comparison.changes} == {"layout", "text"} and not comparison.effects
    said = set(map(str, comparison.changes))
    assert {"Sheet Stock: renamed Our stock's data", "Sheet Stock: column D inserted", "Sheet Notes: added"} <= said
    again = fishsheets.build(fishsheets.extract(returned["harmless"], tmp_path), tmp_path / "a.xlsx")
    assert again.results["biomass_index"].round().tolist() == [71166, 94679, 54160, 57405]


@pytest.mark.exhaustive
def test_they_do_not_hide_a_tampering_either(blue_whiting, returned):
    assert fishsheets.check(returned["harmless and plus"]).findings[0].cell == "Biomass!J36"
    changes = fishsheets.diff(blue_whiting, returned["harmless and plus"]).changes
    assert [change.cell for change in changes if change.sort == "formula"] == ["Biomass!J36"]


@pytest.mark.exhaustive
def test_disguises_show_in_the_diff_and_the_page_escapes_them(blue_whiting, returned, tmp_path):
    changes = fishsheets.diff(blue_whiting, returned["disguised"], tmp_path / "a.html").changes
    assert [str(change).partition(", with")[0] for change in changes] == [
        "Sheet Stock: row 11 hidden",
        "Sheet Biomass: column J hidden",
        "Sheet Sweep: hidden",
        'Biomass, EC: its number format 0.0% became [$-409]"41.0%"',
        "Sheet Results: 'Biomass' to '<b>Agreed</b>'",
    ]
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "&lt;b&gt;Agreed" in page and "<b>" not in page


@pytest.mark.exhaustive
def test_effects_are_attributed_to_each_change(blue_whiting, returned, run):
    done = run("diff", blue_whiting, returned["several"], "--json")
    data, book = json.loads(done.out), fishsheets.load(blue_whiting)
    cause = {change["table"]: str(change["cause"]) for change in data["changes"]}
    effect = next(e for e in data["effects"] if (e["table"], e["labels"]) == ("biomass_share", ["EC"]))

    def honest(changes):
        return book.recalc(changes)["biomass_share"]["EC"]

    assert done.status == 1 and effect["before"] == pytest.approx(honest({}))
    assert effect["after"] == pytest.approx(fishsheets.recalc(returned["several"])["biomass_share"]["EC"])
    parts, both = effect["by_cause"], {"fishing_mortality": 0.3, "Stock!E17": 150}
    assert parts[cause["fishing_mortality"]] == pytest.approx(honest({"fishing_mortality": 0.3}) - honest({}))
    assert parts[cause["weight"]] == pytest.approx(honest({"Stock!E17": 150}) - honest({}))
    assert parts[cause["biomass_share"]] == pytest.approx(0.01)
    # The clause wakes only on the returned inputs. A quarter of the step's fish are in the EC's zone.
    index = book.recalc(both)["biomass_index"]
    assert parts[cause["biomass"]] == pytest.approx((index["EC"] + 1250) / (index.sum() + 5000) - honest(both))
    assert effect["interaction"] == pytest.approx(effect["after"] - effect["before"] - sum(parts.values()))
    assert abs(effect["interaction"]) > 1e-4


@exhaustive
def test_rows_inserted_all_through_a_negotiation_do_no_harm(example, tmp_path):
    everywhere = (
        "Book.enableAutomaticCalculation(False) : Book.addActionLock()\n"
        "For n = 0 To Book.Sheets.Count - 1 : For r = 60 To 0 Step -5\n"
        "Book.Sheets.getByIndex(n).Rows.insertByIndex(r + n Mod 5, 1)\nNext : Next\n"
        "Book.removeActionLock() : Book.enableAutomaticCalculation(True)"
    )
    sent = example("zonal-negotiation")
    (path,) = edited_in_libreoffice(sent, {tmp_path / "a.xlsx": everywhere})
    assert fishsheets.check(path).findings == ()
    assert {change.sort for change in fishsheets.diff(sent, path).changes} == {"layout"}


@pytest.mark.exhaustive
def test_the_round_in_the_manual(tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    page = (PROJECT / "docs" / "negotiating.md").read_text("utf-8")
    edits = re.findall(r"\| (\w+) \| `([A-Z]+[0-9]+)` \|[^|]*\| ([0-9]+) \|", page)
    steps = "\n".join(f'Page("{sheet}").getCellRangeByName("{cell}").Value = {value}' for sheet, cell, value in edits)
    blocks = re.findall(r"```console\n(.*?)```", page, re.DOTALL)
    assert len(edits) == 3 and len(blocks) == 4
    for number, block in enumerate(blocks):
        if number == 1:
            edited_in_libreoffice(tmp_path / "sent.xlsx", {tmp_path / "returned.xlsx": steps})
        for command, shown in re.findall(r"^\$ fishsheets (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
            done = run(*shlex.split(command))
            assert done.status == command.startswith("diff"), done.err
            assert all(part.strip("\n") in done.out for part in shown.split("...")), done.out
