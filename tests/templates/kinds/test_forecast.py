"""The table of catch options."""

import numpy as np
import pandas as pd
import pytest
from far_edits import survives_extraction
from hypothesis import given, settings, strategies as st
from support import ENGINES, build_from, exhaustive, judged, refusal, spoilt, tries

import fishsheets
from fishsheets.templates.methods.laws.types import LAWS

NEEDED = {"f": 0.3, "s": 0.1, "fmbal": 0.5, "fhigh": 0.4, "flow": 0.05}
POINTS = {"f01": 0.2, "fmsy": 0.3, "fmed": 0.4, "flim": 0.7, "fpa": 0.5, "blim": 1.3e5, "bpa": 2.4e5, "bmsy": 3e5}


def build(folder, at_age, **keys):
    keys = {"intermediate_year": 2030, "recruits": [0, 0], "status_quo_f": 0.3} | keys
    return build_from(folder, "forecast", {"at-age.csv": pd.DataFrame(at_age)}, at_age_file="at-age.csv", **keys)


@pytest.fixture(scope="module")
def haddock(example):
    return fishsheets.load(example("forecast"))


def test_one_year_class_by_hand(tmp_path):
    stock = {"age": [1, 2, 3], "numbers": [1000, 0, 0], "M": 0.2, "maturity": 1, "stock_weight": [1, 2, 3]}
    stock |= {"selection": 1, "landed": 0.75, "discard_weight": 1, "f_before_spawning": 0.5}
    path = build(tmp_path, stock, given_f=0.6, last_tac=500, tac_covers="landings").path
    row = {
        name: fishsheets.recalc(path)[f"option_{name}"]["Given F"]
        for name in ("landings", "discards", "next_ssb", "ssb_change", "tac_change")
    }
    start = 1000 * np.exp(-0.5)
    caught = start * 0.6 / 0.8 * (1 - np.exp(-0.8))
    assert list(row.values()) == pytest.approx(
        [1.5 * caught, 0.25 * caught, 3 * start * np.exp(-1.1), 1.5 * np.exp(-0.8) - 1, 1.5 * caught / 500 - 1]
    )


def test_options_that_set_a_catch_or_an_ssb_meet_it(haddock):
    found = haddock.recalc({"intermediate_catch": 60000})
    assert found["intermediate_total_catch"][2026] == pytest.approx(60000, rel=1e-12)
    assert found["option_catch"]["Given TAC"] == pytest.approx(72000, rel=1e-12)
    assert found["option_next_ssb"]["Target SSB"] == pytest.approx(240000, rel=1e-12)
    assert found["option_catch"]["Zero catch"] == 0
    assert haddock.recalc({"tac_covers": "Landings"})["option_landings"]["Given TAC"] == pytest.approx(72000)


@pytest.mark.parametrize(
    ("changes", "tac", "remark"),
    [
        ({}, 0.85 * 72000, "TAC held up"),
        ({"last_tac": 40000}, 46000, "TAC held down"),
        ({"law_b_ceiling": 50000}, 50000, "TAC held down"),
        ({"last_tac": 200000}, 170000, "TAC held up; SSB below Blim"),
        ({"law_b_limit_above": 1e6}, None, ""),
        ({"last_tac": 0}, None, ""),
    ],
)
def test_the_limit_on_the_change_of_the_tac(haddock, changes, tac, remark):
    found = haddock.recalc(changes)
    unlimited, limited = found["option_catch"].iloc[-2:]
    assert limited == pytest.approx(tac or unlimited) and found["option_remark"].iloc[-1] == remark


@pytest.mark.parametrize("engine", ENGINES)
def test_what_cannot_be_is_said_in_words(example, tmp_path, engine):
    impossible = {"given_tac": 1e6, "target_ssb": 1e6, "given_fmsy": None, "given_f": None}
    found = fishsheets.recalc(example("forecast"), impossible, output=tmp_path / "a.xlsx", engine=engine)
    assert {label: found["option_remark"][label] for label, f in found["option_f"].items() if f == "–"} == {
        "Fmsy": "There is no Fmsy",
        "Given F": "Not given",
        "Target SSB": "Not reached even with no catch",
        "Given TAC": "The stock cannot give this catch",
        "Law A: MSY rule": "A reference point is missing",
        "Law B: with 15% limit": "A reference point is missing",
    }
    assert fishsheets.check(tmp_path / "a.xlsx", engine=engine).findings == ()


def test_an_impossible_intermediate_catch_fails_the_check(haddock):
    found = haddock.recalc({"intermediate_catch": 1e6})
    assert found["intermediate_basis"].startswith("The stock cannot give the catch that is fixed for 2026")
    assert found["check_summary"].startswith("CHECK FAILED: The catch of the intermediate year")


def test_the_precautionary_default_on_a_model_stock_of_the_1997_report(tmp_path):
    """Set 13 in its second year. The first begins at half of Bmsy, and so is not fished."""
    age = np.arange(36)
    weight = 100 * (1 - np.exp(-1.5 * age)) ** 3
    stock = {"age": age, "M": 0.2, "stock_weight": weight, "maturity": 1 * (weight >= 50), "selection": 1}
    stock["numbers"] = 929.3612328 * np.exp(-(0.2 + 0.46219755) * age)
    points = {"bmsy": 94106.597, "f01": 0.19}
    found = build(
        tmp_path, stock, plus_group=False, status_quo_f=0, recruits=[954.31, 0], reference_points=points
    ).results
    assert round(found["ssb_for_laws"], 2) == 74699.88
    assert round(found["option_f"]["Precautionary default"], 6) == 0.111636
    assert round(found["option_catch"]["Precautionary default"], 2) == 10586.74


@pytest.mark.parametrize("kinds", [list(LAWS)[:8], list(LAWS)[8:]], ids=["first", "others"])
@exhaustive
def test_every_law_follows_the_reference_and_comes_back(tmp_path, kinds):
    laws = [{"type": kind} | {key: NEEDED[key] for key in LAWS[kind].parameters if key in NEEDED} for kind in kinds]
    stock = pd.read_csv(fishsheets.new("forecast", tmp_path).with_name("at-age.csv"), comment="#")
    report = build(tmp_path, stock, recruits=[4e5, 4e5], status_quo_f=0.42, reference_points=POINTS, law=laws)
    assert fishsheets.check(report.path).findings == ()
    f = report.results["option_f"]
    assert all(isinstance(value, float) for value in f.iloc[-len(kinds) :])
    if "replacement" in kinds:
        kept = fishsheets.recalc(report.path, {"law_e_set_fraction": 1})
        assert kept["option_ssb_change"]["Law E: replacement"] == pytest.approx(0, abs=1e-12)
    again = fishsheets.build(fishsheets.extract(report.path, tmp_path / "x"), tmp_path / "again.xlsx")
    assert fishsheets.diff(report.path, again.path).same


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "forecast.toml",
            "# intermediate_catch = 70000",
            "intermediate_catch = 7e6",
            "line 23, key 'intermediate_catch': the catch of the intermediate year must be one that the stock can give",
        ),
        ("forecast.toml", 'name = "MSY rule"', "fmys = 0.3", "in law 1, unknown key; did you mean 'fmsy'?"),
        ("forecast.toml", 'name = "MSY rule"', "blim = 9\nbtrigger = 8", "Blim must not be above MSY Btrigger"),
        ("forecast.toml", "bpa =", "bap =", "key 'reference_points.bap': unknown key; did you mean 'bpa'?"),
        ("at-age.csv", ",0.45\n", ",45\n", "at-age.csv, row 4, column 'landed': 45 is out of range"),
    ],
)
def test_bad_input_is_refused_with_its_place(run, tmp_path, file, old, new, message):
    assert message in refusal(run, tmp_path, "forecast", file, old, new)


def test_reference_points_in_the_wrong_order_are_doubted(tmp_path, caplog):
    stock = {"age": [1, 2], "numbers": 1000, "M": 0.2, "maturity": 1, "stock_weight": 1, "selection": 1}
    build(tmp_path, stock, reference_points=POINTS | {"fpa": 0.8, "blim": 2.5e5})
    warnings = caplog.text
    assert "key 'reference_points.fpa': Fpa, 0.8, is above Flim, 0.7" in warnings
    assert "key 'reference_points.blim': Blim, 250,000, is above Bpa, 240,000" in warnings
    assert warnings.count("is above") == 2


def test_all_faults_in_keys_laws_and_columns_are_told_in_one_run(tmp_path):
    stock = {"age": [1, 2, 3], "numbres": 1000, "M": [0.2, -0.2, 0.2], "maturity": [0, 50, 1], "stock_weight": "1 kg"}
    with pytest.raises(fishsheets.FishsheetsError) as refused:
        build(
            tmp_path,
            stock,
            intermediate_year="2030",
            recruits=[1000],
            fbar_ages=[2, 6],
            last_tak=500,
            tac_covers="all",
            reference_points={"fmsy": -0.3, "btrigger": 5},
            law=[{"type": "ices_msy"}, {"type": "constant", "tac_down": 15}, {"type": "herring", "blim": 9, "bpa": 8}],
        )
    causes = [
        "column 'numbres': unknown column; did you mean 'numbers'?",
        "row 3, column 'M': -0.2 is negative",
        "row 3, column 'maturity': 50 is out of range",
        "row 2, column 'stock_weight': '1 kg' is not a number",
        "there is no column 'selection'",
        "key 'intermediate_year': '2030' is not allowed",
        "key 'recruits': [1000] is not allowed: it must be a list of 2",
        "key 'fbar_ages': give the youngest and the oldest age",
        "key 'last_tak': unknown key; did you mean 'last_tac'?",
        "key 'tac_covers': 'all' is not allowed",
        "key 'reference_points.fmsy': -0.3 is negative",
        "key 'reference_points.btrigger': it belongs under [[law]]",
        "in law 1, there is no type 'ices_msy'; did you mean 'ices-msy'?",
        "key 'law.f': in law 2, the key is missing",
        "in law 2, 15 is not allowed",
        "in law 3, Blim must not be above Bpa",
    ]
    assert [cause for cause in causes if cause not in str(refused.value)] == []


def test_a_fixed_catch_that_is_too_large_is_told_along_with_other_faults(tmp_path):
    stock = {"age": [1, 2], "numbers": 1000, "M": 0.2, "maturity": 1, "stock_weight": 1, "selection": 1}
    with pytest.raises(fishsheets.FishsheetsError, match=r"(?s)'intermediate_catch'.*it gives 1616\.72.*'given_f'"):
        build(tmp_path, stock, intermediate_catch=5000, given_f=-1)


def test_the_selections_of_landings_and_discards_stand_for_selection_and_landed(tmp_path):
    stock = {"age": [1, 2, 3], "numbers": 1000, "M": 0.2, "mat": 1, "stock_wt": 1}
    stock |= {"landings_sel": [0, 0.1, 0.6], "discards_sel": [0, 0.1, 0]}
    found = fishsheets.recalc(build(tmp_path, stock, fbar_ages=[2, 3]).path)
    assert found["selection"].tolist() == pytest.approx([0, 0.5, 1.5])
    assert found["landed"].tolist() == [1, 0.5, 1]
    with pytest.raises(fishsheets.FishsheetsError, match=r"column 'selection': .* give one pair or the other"):
        build(tmp_path, stock | {"selection": 1})
    with pytest.raises(fishsheets.FishsheetsError, match="row 2, column 'landings_sel': with discards_sel"):
        build(tmp_path, stock | {"landings_sel": 3, "discards_sel": 3})


@pytest.mark.parametrize(
    ("name", "value", "warning"),
    [("maturity", 0, "there is no spawning stock"), ("landed", 0, "there is no yield")],
)
def test_a_barren_stock_gets_a_warning_and_survives_extraction(haddock, tmp_path, caplog, name, value, warning):
    ages = len(haddock.recalc()[name])
    assert survives_extraction(haddock, {name: [value] * ages}, tmp_path / "edited")
    assert warning in caplog.text


def test_a_law_whose_biomasses_are_out_of_order_survives_extraction(haddock, tmp_path):
    assert survives_extraction(haddock, {"law_a_set_blim": 9, "law_a_set_btrigger": 8}, tmp_path / "edited")


@settings(max_examples=tries(5))
@given(st.integers(2, 25), st.booleans(), st.integers(0, 10**6))
def test_a_random_stock_follows_the_reference(tmp_path_factory, ages, plus_group, seed):
    draw = np.random.default_rng(seed)
    fractions = ("maturity", "landed", "f_before_spawning", "m_before_spawning", "selection", "stock_weight", "M")
    stock = {name: draw.uniform(0.01, 1, ages) for name in fractions}
    stock |= {"age": np.arange(ages) + seed % 3, "numbers": 10 ** draw.uniform(3, 6, ages)}
    biomass = stock["numbers"] @ stock["stock_weight"]
    report = build(
        tmp_path_factory.mktemp("random"),
        stock,
        plus_group=plus_group,
        recruits=list(10 ** draw.uniform(3, 6, 2)),
        **{key: biomass * draw.uniform(0, 0.3) for key in ("given_tac", "target_ssb", "last_tac")},
        reference_points=POINTS,
        law=[{"type": "four-region", "tac_up": 0.2, "tac_down": 0.2}],
    )
    assert judged(report).proofs_not_run == ()


def test_a_limit_on_the_tac_that_looks_like_a_percentage_is_warned_of(run, tmp_path):
    toml = spoilt(tmp_path, "forecast", "forecast.toml", "tac_up = 0.15", "tac_up = 20")
    done = run("build", toml, "-o", tmp_path / "out.xlsx")
    assert done.status == 0
    assert "key 'law.tac_up': 20 lets the TAC rise by 2,000% in a year; if it is a percentage, write 0.2" in done.err


def test_a_law_without_its_reference_point_is_warned_of(tmp_path, caplog):
    stock = {"age": [1, 2], "numbers": 1000, "M": 0.2, "maturity": 1, "stock_weight": 1, "selection": 1}
    laws = [{"type": "ices-msy", "fmsy": 0.3}, {"type": "ices", "s": 0.2, "blim": 100}]
    build(tmp_path, stock, reference_points={"bpa": 500}, law=laws)
    (warning,) = caplog.messages
    assert "key 'law.flim': law B (ices) gives no catch, since it has no Flim" in warning
