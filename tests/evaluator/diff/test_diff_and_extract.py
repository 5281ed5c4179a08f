"""`diff`, `extract` and the rebuild, for every kind, on workbooks that an earlier release made."""

import random
import re
import tomllib

import pandas as pd
import pytest
from support import (
    EVERY_RELEASED,
    RELEASED,
    assert_same_results,
    edit_cell,
    exhaustive,
    locate,
    make_workbook,
    read_parts,
    sampled,
    write_parts,
)

import fishsheets
from fishsheets import FishsheetsError
from fishsheets.evaluator.xlsx import Workbook
from fishsheets.templates import KINDS

# With some that no key or table of the kind can hold.
EDITS = {
    "zonal": {"fishing_mortality": 0.3, "Stock!E9": 75},
    "xsa-cannibalism": {"fse": 0.7, "cannibalism": 0, "fleet_weight": [0.5, 1], "Prediction!B29": 0.3},
    "reference-points": {"curve": "Beverton-Holt", "mbal": 9000, "pair_draws": 0.5, "plus_group": 0},
    "hcl": {"chosen_set": "Set 2", "chosen_law": ["Own", "F01"], "own_kappa": 0.3},
    "hcl-haddock": {"b_limit": 1, "law_a_tac_up": 0.1, "recruitment_draws": 0.3},
}


def test_every_kind_has_a_released_workbook():
    assert {tomllib.loads(path.with_suffix(".toml").read_text("utf-8"))["kind"] for path in RELEASED.values()} == set(
        KINDS
    )


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_workbook_passes_all_five_proofs(name, all_nudges):
    report = fishsheets.check(RELEASED[name])
    assert (report.findings, report.proofs_not_run) == ((), ())


@pytest.mark.parametrize("name", EVERY_RELEASED)
def test_a_released_input_builds_the_same_results(name, small):
    assert_same_results(fishsheets.recalc(RELEASED[name]), fishsheets.recalc(small(name)))


@pytest.mark.parametrize("name", sampled(EDITS))
def test_edited_inputs_pass_are_listed_and_come_back_through_extract(name, tmp_path):
    edited = fishsheets.recalc(RELEASED[name], EDITS[name], output=tmp_path / "edited.xlsx")
    assert fishsheets.check(tmp_path / "edited.xlsx").findings == ()
    comparison = fishsheets.diff(RELEASED[name], tmp_path / "edited.xlsx")
    assert {change.sort for change in comparison.changes} <= {"input"} and comparison.effects
    assert {key for key in EDITS[name] if "!" not in key} <= {change.table for change in comparison.changes}
    again = fishsheets.build(fishsheets.extract(tmp_path / "edited.xlsx", tmp_path / "d"), tmp_path / "again.xlsx")
    assert_same_results(edited, again.results)


@pytest.mark.parametrize("name", sampled(EDITS))
def test_a_clause_that_never_wakes_is_found_in_any_formula(name, tmp_path):
    draw, workbook = random.Random(name), Workbook.open(RELEASED[name])
    sheets = [sheet for sheet in workbook.sheets if sheet.has_formula.sum() > 1]
    for sheet in draw.sample(sheets, 3):
        address = sheet.address(draw.choice(sheet.has_formula.nonzero()[0].tolist()))
        path = edit_cell(
            RELEASED[name], tmp_path / "a.xlsx", (sheet.part, address), lambda f, v: (f"IF(Cover!Z1=7,0,{f})", v)
        )
        (finding,) = fishsheets.check(path).findings
        assert finding.proof == "rebuild" and finding.cell.replace("'", "") == f"{sheet.name}!{address}"


def test_a_change_is_named_as_the_workbook_names_it(blue_whiting, tmp_path, run):
    fishsheets.recalc(blue_whiting, {"Stock!I17": 70, "Stock!H17": 0}, output=tmp_path / "a.xlsx")
    done = run("diff", blue_whiting, tmp_path / "a.xlsx")
    assert done.status == 1 and "Distribution, Age 3 quarter 2, EC: 60 to 70  (Stock!I17)" in done.out
    assert "fails a check" not in done.out
    fishsheets.recalc(blue_whiting, {"Stock!I17": 70}, output=tmp_path / "a.xlsx")
    assert re.search(
        "a.xlsx fails a check of its own.*must add to 100", run("diff", blue_whiting, tmp_path / "a.xlsx").out
    )
    fishsheets.recalc(RELEASED["xsa-cannibalism"], {"Catch!D9": 1}, output=tmp_path / "b.xlsx")
    (change,) = fishsheets.diff(RELEASED["xsa-cannibalism"], tmp_path / "b.xlsx").changes
    assert re.fullmatch(r"Catch in numbers at age, year 2015, age 3: [0-9.]+ to 1", str(change))


def test_a_result_that_is_shown_with_its_sign_can_move(tmp_path, run):
    fishsheets.recalc(RELEASED["forecast"], {"last_tac": 80000}, output=tmp_path / "edited.xlsx")
    printed = run("diff", RELEASED["forecast"], tmp_path / "edited.xlsx").out
    assert re.search(r"\+\d+% +\+\d+% +-\d+ +-\d+\n", printed)


def test_many_changes_of_one_table_share_a_cause(blue_whiting, tmp_path):
    fishsheets.recalc(blue_whiting, {"distribution": 25, "fishing_mortality": 0.1}, output=tmp_path / "a.xlsx")
    comparison = fishsheets.diff(blue_whiting, tmp_path / "a.xlsx")
    assert len(comparison.changes) > 60 and len({(change.table, change.cause) for change in comparison.changes}) == 2
    table = comparison.effects_table()
    assert (table[1] + table[2] + table.interaction).tolist() == pytest.approx((table.after - table.before).tolist())


@pytest.mark.parametrize(
    ("change", "sort", "words"),
    [
        (lambda formula, value: (formula, 0.41), "stored", "the file shows 0.41, but its formula gives 0.3412"),
        (lambda formula, value: ("B9", value), "formula", "became =B9"),
    ],
)
def test_an_altered_stored_value_and_a_formula_that_cannot_be_computed(blue_whiting, tmp_path, change, sort, words):
    path = edit_cell(blue_whiting, tmp_path / "a.xlsx", locate(blue_whiting, "biomass_share", 1), change)
    comparison = fishsheets.diff(blue_whiting, path)
    assert [(one.sort, words in one.message) for one in comparison.changes] == [(sort, True)]
    assert bool(comparison.notes) == (sort == "formula")


def test_an_input_typed_as_a_formula_is_listed(blue_whiting, tmp_path):
    path = edit_cell(blue_whiting, tmp_path / "a.xlsx", locate(blue_whiting, "weight"), lambda _, v: ("100/2", v))
    assert [one.message for one in fishsheets.diff(blue_whiting, path).changes] == ["still 50, by the formula =100/2"]


def test_a_zone_added_through_extract(blue_whiting, tmp_path):
    toml = fishsheets.extract(blue_whiting, tmp_path)
    table = pd.read_csv(tmp_path / "life.csv")
    table.assign(Iceland=table.Other / 2, Other=table.Other / 2).to_csv(tmp_path / "life.csv", index=False)
    report = fishsheets.build(toml, tmp_path / "a.xlsx")
    assert report.results["biomass_index"].round().tolist() == [71166, 94679, 54160, 28703, 28703]
    comparison = fishsheets.diff(blue_whiting, report.path)
    assert {change.sort for change in comparison.changes} == {"input", "structure"}
    assert "Distribution: Iceland added" in map(str, comparison.changes)
    forged = edit_cell(
        report.path, tmp_path / "b.xlsx", locate(report.path, "biomass", 2), lambda f, v: (f + "*1.02", v)
    )
    assert [one.cell for one in fishsheets.diff(blue_whiting, forged).changes if one.sort == "formula"] == [
        "Biomass!F9"
    ]


@exhaustive
def test_extract_takes_a_setting_as_changed_on_the_cover(tmp_path):
    built = fishsheets.build(RELEASED["xsa-cannibalism"].with_suffix(".toml"), tmp_path / "a.xlsx").path
    fishsheets.recalc(built, {"qage": 4}, output=built)
    assert "a rebuild is needed" in str(fishsheets.check(built).findings[0])
    again = fishsheets.build(fishsheets.extract(built, tmp_path / "d"), tmp_path / "b.xlsx")
    assert again.results["qage"] == 4 and fishsheets.check(again.path).passed


def test_extract_overwrites_nothing_and_drops_nothing(blue_whiting, tmp_path, run):
    (tmp_path / "life.csv").write_text("mine")
    assert run("extract", blue_whiting, tmp_path).status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["life.csv"]
    assert run("extract", blue_whiting, tmp_path, "--force").status == 0
    fishsheets.recalc(blue_whiting, {"Stock!E9": "heavy"}, output=tmp_path / "a.xlsx")
    with pytest.raises(FishsheetsError, match=r"Stock!E9 \(weight\): it holds 'heavy'"):
        fishsheets.extract(tmp_path / "a.xlsx", tmp_path / "d")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("wieght,,,1", "did you mean 'weight'"),
        ("weight,Age 9,,1", "no label 'Age 9'"),
        ("recruits,,,-1", "is negative"),
    ],
)
def test_a_bad_edited_cell_is_refused(tmp_path, row, message):
    toml = fishsheets.new("zonal", tmp_path)
    toml.write_text(toml.read_text("utf-8") + 'edits_file = "e.csv"\n', "utf-8")
    (tmp_path / "e.csv").write_text(f"name,row,column,value\n{row}\n")
    with pytest.raises(FishsheetsError, match=f"e.csv, row 2.*{message}"):
        fishsheets.build(toml, tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", sampled(EDITS))
def test_no_name_can_be_deleted_or_pointed_elsewhere_unnoticed(name, tmp_path, run):
    parts, draw = read_parts(RELEASED[name]), random.Random(name)
    listing = parts["xl/workbook.xml"].decode()
    names = re.findall(r'<definedName name="([a-z][^"]*)">([^<]*)</definedName>', listing)
    for (own, cells), other in zip([*names[:2], *draw.sample(names, 2)], (None, names[-1][1]) * 2, strict=True):
        changed = "" if other is None else f'<definedName name="{own}">{other}</definedName>'
        parts["xl/workbook.xml"] = listing.replace(f'<definedName name="{own}">{cells}</definedName>', changed)
        path = write_parts(tmp_path / "a.xlsx", parts)
        assert (run("check", path).status, run("diff", RELEASED[name], path).status) == (1, 1), own
        assert run("extract", path, tmp_path / own).status in (0, 2)


def test_what_cannot_be_compared_is_refused(blue_whiting, tmp_path, run):
    other = make_workbook(tmp_path / "a.xlsx", {"A1": 1})
    assert "not a fishsheets workbook" in run("diff", blue_whiting, other).err
    assert "its kind is hcl" in run("diff", blue_whiting, RELEASED["hcl"]).err
    done = run("diff", blue_whiting, blue_whiting, "-o", other)
    assert done.status == 2 and "must end in .html" in done.err
