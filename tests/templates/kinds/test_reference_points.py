"""The reference-points workbook and its reference."""

import re

import numpy as np
import pandas as pd
import pytest
import simulated_cod
from far_edits import survives_extraction
from hypothesis import given, settings, strategies as st
from support import ENGINES, PROJECT, SHARED, exhaustive, judged, needs_shared, tries, write_toml

import fishsheets
from fishsheets.evaluator.reference import reference_points as reference
from fishsheets.evaluator.reference.per_recruit import LifeHistory, per_recruit
from fishsheets.evaluator.reference.stock_recruit import Curve, fit_beverton_holt, fit_ricker, refit_beverton_holt

PLAICE = SHARED / "reference-points" / "north-sea-plaice"
ROWS = {"virgin": "Unfished", "msy": "Fmsy", "crash": "Fcrash", "f0.1": "F0.1", "fmax": "Fmax", "spr.30": "Fx%"}
COLUMNS = {"F": "f", "landings": "yield", "recruits": "recruits", "ssb": "ssb", "biomass": "total_biomass"}


def write_cod(folder, **keys):
    for name, text in simulated_cod.reference_point_files().items():
        (folder / name).write_text(text)
    files = {"at_age_file": "at-age.csv", "series_file": "stock-recruit.csv", "history_file": "history.csv"}
    return write_toml(folder / "cod.toml", kind="reference-points", **(files | {"replicates": 4} | keys))


@pytest.fixture(scope="module")
def plaice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plaice")
    files = {"at_age_file": PLAICE / "at-age.csv", "series_file": PLAICE / "time-series.csv"}
    source = write_toml(folder / "plaice.toml", kind="reference-points", replicates=0, **files)
    return fishsheets.build(source, folder / "plaice.xlsx").path


@pytest.fixture(scope="module")
def cod(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cod")
    return fishsheets.load(fishsheets.build(write_cod(folder), folder / "cod.xlsx").path)


def published_misses(sheet, case):
    rows = pd.read_csv(PLAICE / "expected.csv").query("case == @case")
    found = [
        sheet[f"fitted_{row.quantity}"]["Ricker"]
        if row.point == "ricker"
        else sheet[f"point_{COLUMNS[row.quantity]}"][ROWS[row.point]]
        for row in rows.itertuples()
    ]
    return len(rows), rows[(found / rows.value - 1).abs() > rows.rel_tol].to_dict("records")


@needs_shared
@pytest.mark.parametrize("engine", ENGINES)
def test_flbrps_published_points_for_plaice(plaice, engine):
    book = fishsheets.load(plaice, engine=engine)
    assert published_misses(book.recalc(), "base") == (26, [])
    assert published_misses(book.recalc({"natural_mortality": [0.2] * 3 + [0.1] * 7}), "m02_ages1to3") == (24, [])


@needs_shared
def test_the_computed_values_for_plaice(plaice):
    sheet = fishsheets.recalc(plaice)
    f, b = sheet["point_f"], sheet["fitted_b"]
    found = {
        "Flow": f["Flow"],
        "Fmed": f["Fmed"],
        "Fhigh": f["Fhigh"],
        "Floss_ricker": f["Floss"],
        "Bloss": sheet["bloss"],
    }
    found |= {"B50R_ricker": sheet["b50_recruits"], "B90R90Surv": sheet["b90_recruits_90_survival"]}
    found |= {"se_Fcrash_delta": sheet["fcrash_se"], "bevholt_Bhalf": 1 / b["Beverton-Holt"]}
    found |= {"bevholt_Rmax": sheet["fitted_greatest_recruits"]["Beverton-Holt"]}
    names = {"ricker_sigma": "sigma", "se_ln_a": "log_a_se", "se_b": "b_se", "corr_ln_a_b": "correlation"}
    found |= {key: sheet[f"fitted_{name}"]["Ricker"] for key, name in names.items()}
    computed = pd.read_csv(PLAICE / "computed.csv", index_col=0).computed_value
    assert found == pytest.approx(computed[list(found)].to_dict(), rel=1e-7)


@pytest.mark.parametrize(
    ("a", "a_se", "b", "b_se", "correlation", "ssb", "error"),
    [
        (6.3863, 2.4678, 0.004648, 0.001067, 0.9879, 249.787, 27.943),
        (10.8298, 3.1132, 0.007355, 0.001147, 0.9802, 229.661, 8.131),
    ],
)
def test_the_delta_method_on_the_reports_plaice(a, a_se, b, b_se, correlation, ssb, error):
    curve, errors = Curve(True, np.array(a), np.array(b)), np.array([a_se / a, b_se])
    covariance = np.outer(errors, errors) * [[1, correlation], [correlation, 1]]
    found = [curve.equilibrium(np.array(0.5)), reference.ssb_standard_error(curve, covariance, 0.5)]
    assert found == pytest.approx([ssb, error], abs=5e-4)


@exhaustive
def test_beverton_holts_errors_in_its_other_parameters(cod):
    """From the covariance of log Rmax and K, where SSB = Rmax × SSB per recruit − K."""
    sheet = cod.recalc({"curve": "Beverton-Holt"})
    k, top, sigma = (sheet[f"fitted_{name}"]["Beverton-Holt"] for name in ("b", "greatest_recruits", "sigma"))
    slopes = np.column_stack([np.ones(len(sheet["spawners"])), -1 / (1 / k + sheet["spawners"])])
    gradient = np.array([top * sheet["point_spawners_per_recruit"]["Fmsy"], -1])
    error = sigma * np.sqrt(gradient @ np.linalg.inv(slopes.T @ slopes) @ gradient)
    assert sheet["limit_cv"]["Fmsy"] == pytest.approx(error / sheet["bmsy"])


def test_slopes_and_the_plus_group_against_plain_sums():
    def life(ages, plus_group):
        by_age = {"natural_mortality": [0.5, 0.3, 0.2], "maturity": [0, 0.5, 1], "selection": [0.1, 1, 0.7]}
        by_age |= {"stock_weight": [1, 2, 3], "catch_weight": [1.5, 2.5, 3]}
        padded = {name: np.pad(values, (0, ages - 3), "edge") for name, values in by_age.items()}
        return LifeHistory(**padded, f_before_spawning=0.3, m_before_spawning=0.6, plus_group=plus_group)

    short, around = per_recruit(life(3, True), 0.4), per_recruit(life(300, False), [0.4 - 1e-6, 0.4, 0.4 + 1e-6])
    for name in ("spawners", "catch"):
        below, at, above = getattr(around, name)
        assert [getattr(short, name), getattr(short, f"{name}_slope")] == pytest.approx([at, (above - below) / 2e-6])


def test_the_same_f_at_all_ages_loses_1_minus_exp_f(cod):
    sheet = cod.recalc({"selection": [1] * 10, "current_f": 0.3, "numbers": list(range(10))})
    assert sheet["point_exploitation"]["Current F"] == pytest.approx(1 - np.exp(-0.3))
    assert sheet["fpa"] == pytest.approx(sheet["point_f"]["Fcrash"] * np.exp(-2 * 0.2))


@pytest.mark.exhaustive
def test_the_example_is_simulated_and_its_curve_is_recovered(example):
    for file, text in simulated_cod.reference_point_files().items():
        assert (PROJECT / "workbooks" / "reference-points" / file).read_text() == text
    sheet = fishsheets.recalc(example("reference-points"))
    assert abs(np.log(sheet["fitted_a"]["Ricker"] / 1.6)) < 2 * sheet["fitted_log_a_se"]["Ricker"]
    assert abs(sheet["fitted_b"]["Ricker"] - 1.8e-6) < 2 * sheet["fitted_b_se"]["Ricker"]
    assert "Fmsy is deterministic" in sheet["cover_headline"]
    # Two estimates of one error; that of a standard deviation from 100 replicates is 7%.
    resampled = sheet["bootstrap_f_cv"].iloc[0] * sheet["bootstrap_f_mean"].iloc[0]
    assert resampled == pytest.approx(sheet["fcrash_se"], rel=0.21)


def test_a_replicates_parabola_is_near_the_exact_fit(cod):
    s, r = (cod.recalc()[name].to_numpy() for name in ("spawners", "recruits"))
    exact = fit_beverton_holt(s, r)
    assert refit_beverton_holt(s, r, s) == pytest.approx(
        np.array([exact.median.a, exact.median.b, exact.sigma]), rel=0.01
    )


MISSING = {
    "a low search range": (
        lambda s: {"f_top": 0.1},
        {"F0.1": "not reached", "Fmax": "rises", "Fmsy": "rises", "Fcrash": "not reached"},
    ),
    "fish spawn before they are caught": (
        lambda s: {"selection": [0] * 7 + [1] * 3},
        {"Fcrash": "not reached", "Fmax": "rises"},
    ),
    "nothing landed": (lambda s: {"landed": [0] * 10}, {"F0.1": "nothing", "Fmsy": "nothing"}),
    "poor survival": (lambda s: {"stock_weight": (s["stock_weight"] / 9).tolist()}, {"Flow": "no replacement"}),
    "recruits that outgrow the stock": (
        lambda s: {"recruits": (s["recruits"] * (s["spawners"] / 3e5) ** 2).tolist()},
        {"Fmsy": "never level off", "Floss": "never level off"},
    ),
    "flat recruitment": (
        lambda s: {"recruits": (s["recruits"] * 3e5 / s["spawners"]).tolist(), "curve": "Beverton-Holt"},
        {"Fcrash": "flat", "Fmsy": "flat"},
    ),
}


@pytest.mark.parametrize("case", MISSING)
@exhaustive
def test_a_point_that_does_not_exist_says_why(cod, tmp_path, case):
    edit, reasons = MISSING[case]
    sheet = cod.recalc(edit(cod.recalc()), output=tmp_path / "edited.xlsx")
    for point, reason in reasons.items():
        assert sheet["point_f"][point] == "none" and reason in sheet["point_note"][point]
    assert sheet["fpa"] == "none" or "Fcrash" not in reasons
    engine = "all" if case == "flat recruitment" else "formulas"
    assert fishsheets.check(tmp_path / "edited.xlsx", engine=engine).findings == ()


@exhaustive
def test_bad_input_is_flagged_in_the_sheet(cod):
    sheet = cod.recalc()
    assert "replace itself" in cod.recalc({"recruits": (sheet["recruits"] / 100).tolist()})["check_summary"]
    verdicts = cod.recalc({"recruits": [*sheet["recruits"].iloc[:4], *[None] * 35]})["check_verdict"]
    assert verdicts.filter(like="at least 5 stock-recruit pairs").tolist() == ["FAILED"]
    assert "picked from its list" in cod.recalc({"curve": "Hockey stick"})["check_summary"]


@pytest.mark.parametrize(
    ("keys", "change", "cause"),
    [
        ({}, ("stock-recruit.csv", r"(?s)1990,.*", ""), "row 2: too few stock-recruit pairs: 4"),
        ({}, ("stock-recruit.csv", r"1990,\d+", "1990,"), "row 8, column 'ssb': the cell is empty"),
        ({}, ("stock-recruit.csv", "1990", "1991"), "row 8, column 'year': expected 1990"),
        ({}, ("at-age.csv", r"1,0\.2", "1,4"), "key 'series_file': the stock cannot replace itself"),
        ({}, ("at-age.csv", "selection", "selektion"), "unknown column; did you mean 'selection'?"),
        ({}, ("history.csv", "maturity", "maturty"), "unknown column; did you mean 'maturity'"),
        ({}, ("history.csv", r"2017,3,.*\n", ""), "no row for age 3 in 2017"),
        ({"fbar_ages": [3, 11]}, None, "key 'fbar_ages'"),
        ({"replicates": 1}, None, "key 'replicates': a bootstrap needs at least 2"),
        ({"replicates": 10**6}, None, "key 'replicates': a workbook has at most 1,500,000 formulas"),
    ],
)
def test_bad_input_is_refused(tmp_path, run, keys, change, cause):
    source = write_cod(tmp_path, **keys)
    if change:
        (tmp_path / change[0]).write_text(re.sub(*change[1:], (tmp_path / change[0]).read_text(), count=1))
    result = run("build", source, "-o", tmp_path / "cod.xlsx")
    assert result.status == 2 and cause in result.err, result.err
    assert not (tmp_path / "cod.xlsx").exists()


def test_faults_in_the_keys_and_in_all_three_files_are_told_in_one_run(tmp_path):
    source = write_cod(tmp_path, curve="Hockey stick", replicates=1, f_top=9)
    for file, old, new in [
        ("at-age.csv", r"1,0\.2", "1,-0.2"),
        ("stock-recruit.csv", r"1990,\d+", "1990,none"),
        ("stock-recruit.csv", r"(1995,\d+),\d+", r"\1,-5"),
        ("history.csv", "maturity", "maturty"),
        ("history.csv", "2017,3,", "2017,2,"),
    ]:
        (tmp_path / file).write_text(re.sub(old, new, (tmp_path / file).read_text(), count=1))
    with pytest.raises(fishsheets.FishsheetsError) as refused:
        fishsheets.build(source, tmp_path / "cod.xlsx")
    causes = [
        "key 'curve'",
        "key 'replicates'",
        "key 'f_top'",
        "column 'natural_mortality': -0.2 is negative",
        "column 'ssb': 'none' is not a number",
        "column 'recruits': -5 is negative",
        "did you mean 'maturity'?",
        "this year and age have a row already",
    ]
    assert [cause for cause in causes if cause not in str(refused.value)] == []


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"blim_basis": "MBAL"}, "key 'blim': MBAL is a judgement"),
        ({"landed": [0] * 10}, "there is no yield"),
        ({"log_error": 6, "error_multiplier": 11, "mbal": 1e19}, ""),
    ],
)
def test_what_the_cells_allow_survives_extraction(cod, tmp_path, caplog, changes, warning):
    assert survives_extraction(cod, changes, tmp_path / "edited")
    assert warning in caplog.text


def random_stock(folder, draw):
    ages, count = np.arange(draw.integers(2, 14)) + draw.integers(3), draw.integers(8, 25)
    size = len(ages)
    at_age = {"natural_mortality": draw.uniform(0.05, 0.8, size), "maturity": np.sort(draw.random(size))}
    at_age |= {
        "stock_weight": np.sort(draw.lognormal(0, 1, size)),
        "selection": draw.random(size) * (ages >= draw.choice(ages)),
    }
    at_age |= {name: draw.random(size) for name in ("landed", "f_before_spawning", "m_before_spawning")}
    pd.DataFrame(at_age, pd.Index(ages, name="age")).to_csv(folder / "ages.csv")
    s = draw.lognormal(10, 0.6, count)
    r = draw.uniform(2, 30) * s / (1 + s / 2e4) * draw.lognormal(0, 0.4, count)
    pd.DataFrame({"ssb": s, "recruits": np.roll(r, ages[0])}, pd.Index(range(count), name="year")).to_csv(
        folder / "series.csv"
    )
    flags = {name: bool(draw.integers(2)) for name in ("plus_group", "mean_recruitment", "floss_from_observed")}
    files = {"at_age_file": "ages.csv", "series_file": "series.csv"}
    curve = ["Ricker", "Beverton-Holt"][draw.integers(2)]
    return write_toml(folder / "stock.toml", kind="reference-points", curve=curve, replicates=5, **files, **flags)


@settings(max_examples=tries(5))
@given(st.integers(0, 10_000))
def test_a_random_stock_follows_the_reference(tmp_path_factory, seed):
    folder = tmp_path_factory.mktemp("random")
    try:
        judged(fishsheets.build(random_stock(folder, np.random.default_rng(seed)), folder / "stock.xlsx"))
    except fishsheets.FishsheetsError as error:
        assert "cannot replace itself" in str(error)


def test_the_reference_refuses_too_few_pairs():
    with pytest.raises(ValueError, match="at least three pairs"):
        fit_ricker([1, 2], [1, 2])
