"""The zonal workbook and its reference, against Hamre (1993) and against each other."""

import csv
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example as also, given, settings, strategies as st
from support import SHARED, judged, locate, needs_libreoffice, needs_shared, saved_by_libreoffice, stored, tries

import fishsheets
from fishsheets.evaluator.reference.zonal import attachment, year_class

ZONES = ["Norway", "EC", "Faroes", "Other"]
PUBLISHED = SHARED / "zonal-attachment"


@pytest.fixture(scope="module")
def calculator(blue_whiting):
    return fishsheets.load(blue_whiting)


@pytest.fixture(scope="module")
def sheet(calculator):
    return calculator.recalc()


def reference(inputs, fishing):
    return year_class(
        inputs["weight"], duration=0.25, natural_mortality=0.2, fishing_mortality=fishing, plus_group_steps=4
    )


def test_the_papers_totals_are_stored_in_the_file(blue_whiting):
    assert np.round(stored(blue_whiting, "biomass_index")).tolist() == [71166, 94679, 54160, 57405]
    assert np.round(stored(blue_whiting, "production_index")).tolist() == [4646, 1245, 2672, 3881]


def test_the_names_that_programs_rely_on(sheet):
    assert sheet["fishing_mortality"] == 0
    assert sheet["weight"]["Age 3 quarter 2"] == 90
    assert sheet["distribution"].loc["Age 3 quarter 2", "EC"] == 60
    assert sheet["biomass_share"].round(4).to_dict() == dict(zip(ZONES, [0.2565, 0.3413, 0.1952, 0.2069], strict=True))
    assert sheet["production_share"].round(4).tolist() == [0.3734, 0.1000, 0.2147, 0.3119]


def test_both_readings_are_set_side_by_side_in_words(sheet):
    assert sheet["results_gap"] == "The gap is widest for EC: 10% by Hamre's sheet, 44% by his equation."


@needs_shared
def test_tables_1_and_2(sheet):
    printed = pd.read_csv(PUBLISHED / "tables_1_2.csv", dtype={"row": str}).dropna(subset="tol")
    ours = {(1, "N"): "numbers", (1, "deaths"): "deaths", (1, "weight_g"): "weight", (1, "biomass"): "biomass"}
    columns = {key: sheet[name].tolist() for key, name in (ours | {(2, "increment"): "increment"}).items()}
    # Hamre has no increment in the first row. Ours shows that step's deaths, which like any loss do not count.
    columns[2, "increment"][0] = sheet["production_weighted"].iloc[0]
    for table, index in ((1, "biomass"), (2, "production")):
        columns[table, "zone_sum"] = [*sheet[f"{index}_all_zones"], sheet[f"{index}_index_total"], 100]
        for zone in ZONES:
            ends = [sheet[f"{index}_index"][zone], 100 * sheet[f"{index}_share"][zone]]
            columns[table, f"zone_{zone}"] = [*sheet[f"{index}_by_zone"][zone], *ends]
            columns[table, f"pct_{zone}"] = sheet["distribution"][zone].tolist()
    rows = {"total": 26, "percent": 27}
    found = [columns[cell.table, cell.quantity][int(rows.get(cell.row, cell.row)) - 1] for cell in printed.itertuples()]
    assert printed[(printed.value - found).abs() > printed.tol].empty
    assert printed.groupby("table").size().to_dict() == {1: 202 + 87, 2: 133}


@needs_shared
def test_figures_2_and_3(sheet):
    figures = pd.read_csv(PUBLISHED / "figures_2_3.csv")
    found = [
        100 * sheet[f"{'alternative_' * (figure == 3)}sweep_{index}_share"].loc[fishing, zone]
        for figure, index, fishing, zone in figures[["figure", "index", "F", "zone"]].values
    ]
    miss = (figures.printed - found).abs().dropna()
    assert ((miss <= 0.5).sum(), len(miss)) == (82, 86)
    assert (miss[figures.tol.notna()] <= 0.5).all()
    assert found == pytest.approx(figures.computed.tolist(), rel=1e-9)


@needs_shared
def test_the_reference_gives_the_computed_options(sheet):
    options = pd.read_csv(PUBLISHED / "options_reference.csv").set_index(["option", "F"])
    for fishing in (0, 0.2, 0.4, 0.6, 0.8, 1.0):
        fish = reference(sheet, fishing)
        indices = {"biomass": fish.biomass_index, "production_sheet": fish.production_index}
        for option, index in (indices | {"production_equation": fish.production_equation_index}).items():
            found = attachment(index, sheet["distribution"])
            assert [found.by_zone.sum(), *(100 * found.share)] == pytest.approx(options.loc[option, fishing].tolist())


def test_the_plus_group_equals_300_further_ages(sheet):
    weight = sheet["weight"].to_numpy()
    written_out = year_class([*weight, *np.tile(weight[-4:], 300)], duration=0.25, natural_mortality=0.2)
    assert written_out.biomass.sum() == pytest.approx(reference(sheet, 0).biomass.sum(), rel=1e-13)


def test_splitting_a_step_in_two_does_not_change_its_weight_in_the_biomass():
    def share(duration, percent):
        fish = year_class([1] * len(duration), duration=duration, natural_mortality=0)
        return attachment(fish.biomass_index, percent).share.tolist()

    assert share([0.5, 0.25, 0.25], [[100, 0], [0, 100], [0, 100]]) == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"natural_mortality": -0.1}, "not negative"),
        ({"duration": [1, 1, 1]}, "shape"),
        ({"plus_group_steps": 2}, "span one year"),
        ({"plus_group_steps": 1, "natural_mortality": 0}, "no mortality"),
    ],
)
def test_the_reference_refuses_impossible_inputs(changes, cause):
    with pytest.raises(ValueError, match=cause):
        year_class([1, 2], **{"duration": 1, "natural_mortality": 0.2} | changes)


def test_stage_weights_pick_out_the_spawners(calculator, sheet):
    spawning = [float(bool(re.fullmatch(r"Age [3-6]\+? quarter 1", step))) for step in sheet["weight"].index]
    assert calculator.recalc({"stage_weight": spawning})["biomass_share"].tolist() == pytest.approx(
        [0.05, 0.85, 0.1, 0]
    )


def test_without_growth_the_production_share_is_undefined_in_words(calculator, tmp_path):
    results = calculator.recalc({"fishing_mortality": 1.32}, output=tmp_path / "a.xlsx")
    assert set(results["production_share"]) == {"undefined"}
    assert "no step counts as a gain" in results["results_gap"]
    assert fishsheets.check(tmp_path / "a.xlsx").findings == ()


@pytest.mark.exhaustive
@needs_libreoffice
def test_libreoffice_follows_edits_made_in_the_file(blue_whiting, sheet, tmp_path):
    book = openpyxl.load_workbook(blue_whiting)  # which also drops every stored value
    book["Fishing"][locate(blue_whiting, "fishing_mortality")[1]] = 0.35
    for name, row, column, value in (("weight", 11, 0, 145), ("distribution", 10, 0, 0), ("distribution", 10, 1, 70)):
        book["Stock"][locate(blue_whiting, name, row, column)[1]] = value
    book.save(tmp_path / "edited.xlsx")
    (saved,) = saved_by_libreoffice(tmp_path / "edited.xlsx")

    weight, percent = sheet["weight"].to_numpy(copy=True), sheet["distribution"].to_numpy(copy=True)
    weight[11], percent[10, :2] = 145, (0, 70)
    fish = reference({"weight": weight}, 0.35)
    assert stored(saved, "biomass_share") == pytest.approx(attachment(fish.biomass_index, percent).share, rel=1e-12)
    assert stored(saved, "production_share") == pytest.approx(
        attachment(fish.production_index, percent).share, rel=1e-12
    )
    assert fishsheets.check(saved).findings == ()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("distribution", 55, "Each row of the distribution (sheet Stock) must add to 100."),
        ("distribution", "fifty", "Distribution (sheet Stock) must be a number"),
        ("natural_mortality", -0.2, "Natural mortality M (sheet Stock) must be a number, 0 or more."),
        ("fishing_mortality", -1, "Fishing mortality F (sheet Fishing) must be a number, 0 or more."),
        ("weight", "50", "Weight (sheet Stock) must be a number"),
        ("weight", None, "Weight (sheet Stock) must be a number"),
    ],
)
def test_a_mistake_typed_into_the_sheet_shows_in_words_on_every_page(blue_whiting, calculator, name, value, words):
    home = "Fishing" if name == "fishing_mortality" else "Stock"
    results = calculator.recalc({f"{home}!{locate(blue_whiting, name)[1]}": value})
    for page in ("Cover", "Results", home, "Checks"):
        assert results[f"{page}!A3"].startswith(f"CHECK FAILED: {words}")


@settings(max_examples=tries(12))
@given(
    zones=st.integers(1, 12),
    seasons=st.integers(1, 12),
    ages=st.integers(1, 5),
    has_plus_group=st.booleans(),
    equal_steps=st.booleans(),
    seed=st.integers(0, 10**6),
)
@also(zones=1, seasons=1, ages=1, has_plus_group=True, equal_steps=True, seed=1)
@also(zones=12, seasons=12, ages=3, has_plus_group=True, equal_steps=False, seed=2)
@also(zones=2, seasons=4, ages=1, has_plus_group=True, equal_steps=True, seed=3)
def test_a_random_stock_follows_the_reference(
    tmp_path_factory, zones, seasons, ages, has_plus_group, equal_steps, seed
):
    random, folder, steps = np.random.default_rng(seed), tmp_path_factory.mktemp("stock"), ages * seasons
    present = random.random((steps, zones)) < 0.7
    present[np.arange(steps), random.integers(zones, size=steps)] = True
    percent = random.uniform(1, 9, (steps, zones)) * present
    percent *= 100 / percent.sum(axis=1, keepdims=True)
    duration = np.tile(np.ones(seasons) / seasons if equal_steps else random.dirichlet([5] * seasons), ages).clip(max=1)
    weight, natural, selection, k = random.uniform([5, 0.05, 0, 0], [900, 1, 1, 3], (steps, 4)).T
    fishing = random.uniform(0, 1.5)
    with (folder / "stock.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["age", "season", "weight", "M", "selection", "K", *(f"Z{n}" for n in range(zones)), "duration"]
        )
        for step in range(steps):
            age = f"{step // seasons}{'+' * (has_plus_group and step >= steps - seasons)}"
            numbers = [weight[step], natural[step], selection[step], k[step], *(p or "" for p in percent[step])]
            writer.writerow([age, step % seasons + 1, *numbers, duration[step]])
    toml = f'kind = "zonal"\ntable_file = "stock.csv"\nfishing_mortality = {fishing}\nsweep = [0, 0.5]'
    (folder / "stock.toml").write_text(toml)

    results = judged(fishsheets.build(folder / "stock.toml", folder / "stock.xlsx")).results

    fish = year_class(
        weight,
        duration=duration,
        natural_mortality=natural,
        fishing_mortality=fishing,
        selection=selection,
        plus_group_steps=seasons * has_plus_group,
    )
    for name in ("biomass", "production", "production_equation"):
        shares = pd.to_numeric(results[f"{name}_share"], errors="coerce").tolist()
        assert shares == pytest.approx(
            attachment(getattr(fish, f"{name}_index"), percent, k).share, rel=1e-9, nan_ok=True
        )
