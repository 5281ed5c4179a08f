"""The keys, tonnes and proposals of a zonal workbook."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from far_edits import survives_extraction
from hypothesis import example as also, given, settings, strategies as st
from support import ENGINES, PROJECT, SHARED, build_from, judged, needs_shared, tries, write_toml

import fishsheets
from fishsheets.evaluator.reference import sharing
from fishsheets.readers.input_file import InputFile

DATA = SHARED / "zonal-attachment"
HAMRE = PROJECT / "workbooks" / "zonal" / "blue-whiting.csv"


def build(folder, tables=(), **keys):
    return build_from(folder, "zonal", tables, **keys)


@pytest.fixture(scope="module")
def hake(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hake")
    catch = pd.read_csv(DATA / "pacific_hake_catch.csv").iloc[:, :3].set_axis(["year", "USA", "Canada"], axis=1)
    return build(
        folder,
        {"catch.csv": catch.to_csv(index=False)},
        survey_file=DATA / "pacific_hake_survey.csv",
        catch_file="catch.csv",
        catch_period=[2005, 2023],
        tac=400000,
        current_shares={"USA": 73.88, "Canada": 26.12},
    ).path


@needs_shared
@pytest.mark.parametrize("engine", ENGINES)
def test_pacific_hake_shares(hake, engine):
    assert fishsheets.check(hake, engine=engine).findings == ()
    book = fishsheets.load(hake, engine=engine)
    pooled, yearly = book.recalc(), book.recalc({"averaging": "Mean of years"})
    assert (100 * pooled["key_shares"].loc["Canada"]).round(2).tolist() == [18.07, 21.02, 26.12]
    assert (100 * yearly["key_shares"].loc["Canada"]).round(2).tolist() == [17.93, 21.07, 26.12]
    assert [round(100 * pooled[f"survey_{end}_share"]["Canada"], 2) for end in ("lowest", "highest")] == [2.43, 48.60]
    by_age = pooled["survey_share_by_age"]["Canada"]
    assert (round(100 * by_age[3]), round(100 * by_age[6]), by_age[19]) == (3, 40, "–")


@needs_shared
def test_pacific_hake_quotas_are_the_agreed_ones_to_the_tonne(hake):
    book, agreed = fishsheets.load(hake), pd.read_csv(DATA / "pacific_hake_catch.csv", index_col="year")
    for year in (*range(2005, 2020), *range(2022, 2026)):
        quotas = book.recalc({"tac": agreed.tac_t[year]})["current_quota"]
        assert quotas.tolist() == agreed.loc[year, ["quota_USA_t", "quota_Canada_t"]].round().tolist(), year


@needs_shared
@pytest.mark.parametrize("engine", ENGINES)
def test_the_rounding_cases(tmp_path, engine):
    for _, case in pd.read_csv(DATA / "quota_rounding_cases.csv").groupby("case"):
        catch = f"year,{','.join(f'P{n}' for n in case.party)}\n2020,{','.join(map(str, case.key))}\n"
        path = build(tmp_path, {"c.csv": catch}, catch_file="c.csv", tac=int(case.tac_t.iloc[0])).path
        assert fishsheets.recalc(path, engine=engine)["quota"].tolist() == case.quota_t.tolist()
        assert sharing.quotas(case.tac_t.iloc[0], case.key).tolist() == case.quota_t.tolist()


@needs_shared
def test_every_option_of_the_attachment(tmp_path):
    table = pd.read_csv(HAMRE, dtype=str)
    table["own_stage"] = (table.quarter == "1").astype(int)
    book = fishsheets.load(build(tmp_path, {"t.csv": table.to_csv(index=False)}, table_file="t.csv").path)
    options = {
        "biomass": {},
        "biomass_mean_in_step": {"index": "Mean biomass"},
        "numbers": {"index": "Numbers"},
        "biomass_age3plus": {"first_age": 3},
        "biomass_age3plus_quarter1": {"first_age": 3, "stage": "Own"},
        "biomass_K_EC_2": {"zone_weights": [1, 2, 1, 1]},
        "production_sheet": {"index": "Production"},
        "production_equation": {"index": "Production (eq.)"},
    }
    for _, row in pd.read_csv(DATA / "options_reference.csv").iterrows():
        results = book.recalc({"fishing_mortality": row.F, **options[row.option]})
        assert (100 * results["party_share"]).tolist() == pytest.approx(row.iloc[3:].tolist(), rel=1e-8, abs=1e-12)
        if "K_EC" not in row.option:
            assert results["case_attachment_total"].iloc[0] == pytest.approx(row.index_total, rel=1e-8)


@settings(max_examples=200)
@given(
    st.lists(st.integers(0, 1000), min_size=1, max_size=12).filter(any), st.integers(0, 10**7), st.sampled_from([1, 50])
)
def test_quotas_add_up_and_stay_within_a_unit(key, units, unit):
    quotas = sharing.quotas(units * unit, key, unit)
    assert quotas.sum() == units * unit
    assert (abs(quotas - units * unit * np.array(key) / sum(key)) < unit).all()
    assert not quotas[np.array(key) == 0].any()


def test_a_small_input_gets_no_further_sheet(blue_whiting):
    assert not {"Basis", "Shares", "Cases"} & set(openpyxl.load_workbook(blue_whiting).sheetnames)


def test_each_sheet_is_there_only_with_its_data(tmp_path):
    path = build(tmp_path, {"c.csv": "year,A,B\n2020,1,3\n"}, catch_file="c.csv").path
    expected = "Cover, Shares, Catch shares, Basis, Catches, Cases, Keys by case, Catch by case, Checks, Names"
    assert ", ".join(openpyxl.load_workbook(path).sheetnames) == expected


@pytest.mark.parametrize(("second", "share", "counts"), [("", 0.25, "No: surveyed in part"), ("0", 11 / 14, "Yes")])
def test_unsurveyed_is_not_zero(tmp_path, second, share, counts):
    results = build(tmp_path, {"s.csv": f"year,A,B\n2020,1,3\n2021,10,{second}\n"}, survey_file="s.csv").results
    assert results["party_share"]["A"] == pytest.approx(share)
    assert results["survey_year_counts"][2021] == counts
    assert results["survey_share_by_year"].loc[2021, "B"] == ("unsurveyed" if second == "" else 0)


def test_high_seas_stay_visible_when_they_are_shared_out(tmp_path):
    tables = {"c.csv": "year,N,S,Open\n2020,30,20,50\n", "p.csv": "zone,A,B,High seas\nN,100,,\nS,50,50,\nOpen,,,100\n"}
    path = build(
        tmp_path, tables, catch_file="c.csv", catch_by="zone", parties_file="p.csv", shared_out=["high seas"]
    ).path
    results = fishsheets.recalc(path)
    assert results["catch_credited_share"].tolist() == pytest.approx([0.4, 0.1, 0.5])
    assert results["party_share"].tolist() == pytest.approx([0.8, 0.2, 0])
    assert fishsheets.recalc(path, {"share_fate": "Keeps it"})["party_share"].tolist() == pytest.approx([0.4, 0.1, 0.5])


def test_the_sliding_scale_and_the_phase_in(tmp_path):
    keys = {"sliding_scale": {"file": "s.csv", "spawning_stock": 0}, "current_shares": {"A": 100, "B": 0}}
    keys["phase_in"] = {"start": 2020, "years": 4, "year": 2024}
    text = write_toml(tmp_path / "in.toml", kind="zonal", **keys).read_text() + "weights = { current = 5 }\n"
    (tmp_path / "in.toml").write_text(text)
    (tmp_path / "s.csv").write_text("ssb,A,B\n100,80,20\n200,60,40\n400,20,80\n")
    book = fishsheets.load(fishsheets.build(tmp_path / "in.toml", tmp_path / "a.xlsx").path)

    def share(**changes):
        return round(book.recalc(changes)["party_share"]["A"], 12)

    assert [share(scale_spawning_stock=s) for s in (0, 100, 150, 200, 350, 900)] == [0.8, 0.8, 0.7, 0.6, 0.3, 0.2]
    assert [share(scale_spawning_stock=s, scale_method="Step") for s in (0, 199, 200, 399, 400)] == [
        0.8,
        0.8,
        0.6,
        0.6,
        0.2,
    ]
    assert [share(phase_in_year=year) for year in (2019, 2020, 2021, 2024, 2030)] == [1, 1, 0.95, 0.8, 0.8]


def test_a_proposal_gives_what_its_assumptions_give_as_the_basis(example):
    book = fishsheets.load(example("zonal-negotiation"))
    sent = book.recalc()
    own = {"fishing_mortality": 0.4, "index": "Production", "catch_from": 2006, "catch_to": 2015}
    as_basis = book.recalc(own | {"key_weights": [1, 0, 1, 0, 0]})
    assert sent["proposal_share"]["Proposal of Norway"].tolist() == pytest.approx(as_basis["party_share"].tolist())
    assert sent["claimed_quota"]["Norway"] == as_basis["quota"]["Norway"]
    assert sent["proposal_quota"].sum().tolist() == [600_000] * 6
    assert sent["excess_quota"] == sent["claimed_quota"].sum() - 600_000 > 0
    move = 100 * (book.recalc({"index": "Production"})["party_share"] - sent["party_share"])["EC"]
    assert sent["largest_move"].loc["Index", "EC"] == pytest.approx(move)
    assert abs(move) == pytest.approx(sent["largest_move"]["EC"].abs().max())
    assert (sent["strongest_assumption"]["EC"], sent["strongest_proposer"]["EC"]) == ("Index", "Norway")


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"current_shares": [50, 34, 19, 11, 0, 0]}, "current shares"),
        ({"zone_credit_to_party": 50}, "credit of each zone"),
        ({"scale_breakpoints": [3, 2, 1]}, "must rise"),
        ({"set_asides": 400_000}, "must not exceed the TAC"),
        ({"quota_unit": 7}, "whole number"),
        ({"catch_from": 2030, "catch_to": 2031}, "keys that have data"),
        ({"proposed_survey_from": 2024, "proposed_survey_to": 2017}, "must not be after"),
        ({"key_weights": 0}, "weight to some key"),
    ],
)
def test_the_sheet_says_what_is_wrong(example, changes, rule):
    assert rule in fishsheets.recalc(example("zonal-negotiation"), changes)["check_summary"]


CATCH = "year,A,B\n2020,1,3\n"


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (CATCH, {"catch_period": [2022, 2020]}, "the first, 2022, is after the last; write [2020, 2022]"),
        (CATCH, {"catch_period": [1990, 1999]}, "line 3, key 'catch_period': [1990, 1999] lies outside the data"),
        (CATCH, {"weights": {"survey": 1}}, "no key with data 'survey'"),
        (CATCH, {"current_shares": {"A": 0.5, "B": 0.5}}, "not fractions"),
        (CATCH, {"current_shares": {"A": 50, "C": 50}}, "no party 'C'"),
        (CATCH, {"tac": 10.5}, "not a whole number"),
        (CATCH, {"tac": 10, "set_asides": {"Research": 12}}, "2 tonnes more than the TAC"),
        (CATCH, {"stage": "Spawners"}, "no meaning without table_file"),
        (CATCH, {"shared_out": ["A"]}, "no meaning without parties_file"),
        (CATCH, {"proposal": [{"party": "A"}, {"party": "a"}]}, "line 6, key 'proposal.party': A has made a proposal"),
        (CATCH + "2020,1,1\n", {}, "t.csv, row 3: it repeats row 2"),
        (CATCH + "2021,-1,1\n", {}, "t.csv, row 3, column 'A': -1 is negative"),
        ("year,A,B\n2020,1,\n", {"survey_file": "t.csv"}, "the zone 'B' was never surveyed"),
        ("year,Norwey\n2020,1\n", {"table_file": HAMRE}, "did you mean 'Norway'"),
        ("year,A,B\n2020,0,0\n", {}, "no year of the period has anything to share by"),
    ],
)
def test_bad_input_is_refused_by_place_and_cause(tmp_path, run, table, keys, message):
    (tmp_path / "t.csv").write_text(table)
    done = run(
        "build", write_toml(tmp_path / "in.toml", kind="zonal", catch_file="t.csv", **keys), "-o", tmp_path / "a.xlsx"
    )
    assert (done.status, (tmp_path / "a.xlsx").exists()) == (2, False)
    assert message in done.err


MACKEREL = """kind = "zonal"
stock = "Mackerel"
survey_file = "survey.csv"
catch_file = "catch.csv"
parties_file = "parties.csv"
shared_out = ["High sea"]
current_shares = { Norway = 0.3, UK = 0.7 }
tac = "576958"
weights = { survey = 1, catches = 1 }
averaging = "mean"
survey_periode = [2020, 2021]

[sliding_scale]
file = "scale.csv"

[[proposal]]
party = "Norwey"
catch_period = [2020]

[[proposal]]
party = "UK"
stage = "Spawners"
weight = { catch = 1 }
weights = { survey = -1 }
"""


def test_the_faults_of_all_keys_and_all_files_are_told_in_one_run(tmp_path, run):
    files = {
        "in.toml": MACKEREL,
        "survey.csv": "year,North,West,Open\n2020,1,x,3\n2021,-1,2,3\n",
        "catch.csv": "year,Norway,UK\n2020,1,2\n2020,1,many\n",
        "parties.csv": "zone,Norway,UK,High seas\nNorth,100,,\nWets,,90,\nOpen,,,100\n",
        "scale.csv": "ssb,Norway,Britain\n200,50,50\n100,50,40\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    faults = [
        "key 'survey_periode': unknown key; did you mean 'survey_period'?",
        "key 'catch_file': say how the catches are listed",
        "key 'shared_out': there is no party 'High sea'; did you mean 'High seas'?",
        "key 'current_shares': the current shares must add to 100; they add to 1, not 100; give percentages",
        "line 8, key 'tac': '576958' is not allowed",
        "line 9, key 'weights': there is no key with data 'catches'; did you mean 'catch'?",
        "key 'averaging': there is no averaging 'mean'",
        "key 'sliding_scale.spawning_stock': the key is missing",
        "line 17, key 'proposal.party': there is no party 'Norwey'; did you mean 'Norway'?",
        "line 18, key 'proposal.catch_period': [2020] is not allowed",
        "line 22, key 'proposal.stage': it has no meaning without table_file",
        "line 23, key 'proposal.weight': unknown key; did you mean 'weights'?",
        "line 24, key 'proposal.weights': for 'survey', -1 is negative",
        "survey.csv, row 2, column 'West': 'x' is not a number",
        "survey.csv, row 3, column 'North': -1 is negative",
        "catch.csv, row 3: it repeats row 2",
        "catch.csv, row 3, column 'UK': 'many' is not a number",
        "parties.csv, row 3: the percentages of the parties (Norway, UK, High seas) add to 90",
        "parties.csv, row 3, column 'zone': there is no zone 'Wets'; did you mean 'West'?",
        "scale.csv, row 1, column 'Britain': there is no such party",
        "scale.csv, row 3, column 'ssb': the spawning stock must rise",
        "scale.csv, row 3: the percentages of the parties (Norway, Britain) add to 90",
    ]
    done = run("build", tmp_path / "in.toml", "-o", tmp_path / "a.xlsx")
    assert [fault for fault in faults if fault not in done.err] == []
    assert done.status == 2 and f"{len(faults)} things are wrong" in done.err


@pytest.fixture(scope="module")
def three_keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("three keys")
    (folder / "t.csv").write_text("year,A,B\n2020,1,3\n2021,2,2\n")
    keys = {"survey_file": "t.csv", "catch_file": "t.csv", "current_shares": {"A": 40, "B": 60}, "tac": 1000}
    keys["proposal"] = [{"party": "A"}]
    keys["phase_in"] = {"start": 2020, "years": 4, "year": 2022}
    text = write_toml(folder / "in.toml", kind="zonal", **keys).read_text() + "weights = { current = 1 }\n"
    (folder / "in.toml").write_text(text)
    return fishsheets.load(fishsheets.build(folder / "in.toml", folder / "a.xlsx").path)


@pytest.mark.first_cases(2)
@pytest.mark.parametrize(
    "changes",
    [
        {"key_weights": [1, 0, 0], "catch_from": 2030, "catch_to": 2031},
        {"key_weights": [1, 0, 0], "catch_by_flag": 0},
        {"key_weights": [0, 1, 0], "survey_by_zone": [[1, None], [2, None]]},
        {"key_weights": [0, 1, 0], "survey_from": 2020.2, "survey_to": 2020.8},
        {"phase_in_years": 2.5, "phase_in_year": 2020.5},
        {"proposed_key_weights": [[None, 3, None]]},
        {"proposed_survey_from": 2021, "proposed_catch_to": 2020},
        {"phase_in_years": 7},
        {"phase_in_years": 2000},
        {"tac": 2e12, "quota_unit": 2e9},
    ],
)
def test_what_the_cells_allow_a_file_may_hold(three_keys, changes, tmp_path):
    assert survives_extraction(three_keys, changes, tmp_path / "edited")


@pytest.mark.exhaustive
@settings(max_examples=tries(8))
@given(st.integers(1, 4), st.integers(1, 3), st.integers(0, 2**32 - 1))
@also(1, 1, 1)
def test_any_mixture_of_keys_builds_and_comes_back(tmp_path_factory, zones, years, seed):
    folder, random = tmp_path_factory.mktemp("mixture"), np.random.default_rng(seed)
    names = ["=1+1", "#2", "a;b", "Føroyar"][:zones]

    def table(labels, values):
        return pd.DataFrame(labels).join(pd.DataFrame(values, columns=names)).to_csv(index=False)

    def percent(count):
        return 100 * random.dirichlet(np.ones(zones), count)

    life = {"age": [1, 2, "3+"], "weight": [1, 3, 4], "M": 0.2, "maturity": [0, 0.5, 1]}
    by_age = {"year": np.repeat(range(2000, 2000 + years), 2), "age": [1, 2] * years}
    tables = {
        "table_file": table(life, percent(3)),
        "zone_weights_file": table({"age": life["age"]}, random.random((3, zones))),
        "survey_file": table(by_age, random.random((2 * years, zones)))
        if seed % 2
        else table({"year": [2000]}, percent(1)),
        "catch_file": table({"year": range(1990, 1990 + years)}, random.random((years, zones))),
    }
    chosen = [("table_file", "zone_weights_file"), ("survey_file",), ("catch_file",)]
    keys = {key: f"{key}.csv" for group in random.permutation(3)[: random.integers(1, 4)] for key in chosen[group]}
    others = {"tac": 1001 if seed % 3 else None, "proposal": [{"party": names[-1]}] if seed % 5 else None}
    built = build(folder, {file: tables[key] for key, file in keys.items()}, **keys, **others)
    judged(built)
    again = fishsheets.build(fishsheets.extract(built.path, folder / "again"), folder / "again.xlsx")
    assert again.results["party_share"].to_dict() == pytest.approx(built.results["party_share"].to_dict())
    assert list(again.results["party_share"].index) == names


@pytest.fixture(scope="module")
def two_parties(tmp_path_factory):
    tables = {"t.csv": "year,A,B\n2020,1,3\n2021,3,1\n2022,1,1\n", "p.csv": "zone,A,B\nA,100,\nB,,100\n"}
    keys = {"catch_file": "t.csv", "catch_by": "zone", "parties_file": "p.csv", "proposal": [{"party": "B"}]}
    report = build(tmp_path_factory.mktemp("two"), tables, tac=576958, set_asides={"Research": 1200}, **keys)
    return fishsheets.load(report.path)


def test_an_edited_cell_cannot_hide_a_change_to_the_extracted_input(two_parties, tmp_path, run):
    two_parties.recalc({"proposed_catch_from": 2021}, output=tmp_path / "a.xlsx")
    toml = fishsheets.extract(tmp_path / "a.xlsx", tmp_path)
    edits = tmp_path / "edited-cells.csv"
    assert edits.read_text() == "name,row,column,value,instead_of\nproposed_catch_to,B,,,2022\n"
    assert "# Each row of edited-cells.csv overrides a cell" in toml.read_text()
    as_extracted = InputFile(toml).to_xlsx()

    basis, heading, proposal = toml.read_text().partition("[[proposal]]")
    toml.write_text(basis + heading + proposal.replace("2022", "2021"))
    line = basis.count("\n") + 3
    done = run("build", toml, "-o", tmp_path / "b.xlsx")
    assert done.status == 2 and "edited-cells.csv, row 2 overrides that with an empty cell" in done.err
    assert f"line {line}, key 'proposal.catch_period': the input gives 2021 for proposed_catch_to [B]" in done.err

    for without_a_record in (",instead_of\nproposed_catch_to,B,,,", "\nproposed_catch_to,B,,"):
        edits.write_text(f"name,row,column,value{without_a_record}\n")
        assert InputFile(toml).to_xlsx() == as_extracted


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tac": 576958.5}, "the TAC less any set-asides is 575,758.5 tonnes"),
        ({"zone_credit_to_party": [[100, 0], [0, 90]]}, "the credit of the zone 'B' adds to 90, not 100"),
        ({"proposed_catch_from": 2030, "proposed_catch_to": 2031}, "the proposal of B gives weight to the catch key"),
    ],
)
def test_check_names_what_is_wrong_with_an_edit(two_parties, tmp_path, changes, message):
    two_parties.recalc(changes, output=tmp_path / "a.xlsx")
    assert any(message in finding.message for finding in fishsheets.check(tmp_path / "a.xlsx").findings)


def test_an_emptied_set_aside_is_named_by_its_cell(two_parties, tmp_path, run):
    two_parties.recalc({"set_asides": None}, output=tmp_path / "a.xlsx")
    assert re.search(r"set_asides.* at Basis![A-Z]+[0-9]+: it is empty", run("check", tmp_path / "a.xlsx").out)
    assert re.search(
        r"Basis![A-Z]+[0-9]+ \(set_asides\): it is empty", run("extract", tmp_path / "a.xlsx", tmp_path).err
    )
