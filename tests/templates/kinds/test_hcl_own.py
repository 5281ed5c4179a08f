"""A stock of one's own under each law."""

import numpy as np
import pandas as pd
import pytest
from far_edits import survives_extraction
from hypothesis import given, settings, strategies as st
from support import ENGINES, SHARED, exhaustive, judged, needs_shared, sampled, tries, write_toml

import fishsheets
from fishsheets.evaluator.reference import hcl as reference
from fishsheets.templates.methods.laws.types import LAWS

AGES = """age,numbers,M,stock_weight,maturity,selection,observation_error
1,100,0.3,0.2,0,0.2,0.3
2,60,0.2,0.7,0.5,0.8,0.2
3,40,0.2,1.5,1,1.1,0.2
"""
CURVE = {"model": "ricker", "a": 2.0, "b": 0.004, "log_error": 0.5}
# Each law's parameters, and the F that it gives at an SSB of 20, 75 and 200 after an F of 0.1.
CASES = {
    "constant": ({"f": 0.3}, [0.3, 0.3, 0.3]),
    "ices": ({"blim": 50, "bpa": 100, "flim": 0.8, "s": np.log(2) / 2, "fmin": 0.02}, [0.02, 0.21, 0.4]),
    "nafo": ({"blim": 25, "btr": 100, "flim": 0.8, "s": np.log(2) / 2, "ftarget": 0.5}, [0, 0.2, 0.4]),
    "four-region": ({"blim": 50, "bpa": 100, "fpa": 0.4, "fclosure": 0.02}, [0.02, 0.155, 0.25]),
    "replacement": ({"fraction": 0.8}, None),
    "mean-of-three": ({"fmed": 0.5, "fmbal": 0.3}, [0.3, 0.3, 0.3]),
    "herring": ({"blim": 50, "bpa": 150, "fpa": 0.2}, [0, 0.05, 0.2]),
    "haddock-1": ({"threshold": 100}, [0.056, 0.21, 0.28]),
    "haddock-2": ({"threshold": 100}, [0.14, 0.14, 0.28]),
    "haddock-3": ({"threshold": 100}, [0, 0, 0.28]),
    "haddock-4": ({"threshold": 100}, [0.28, 0.28, 0.28]),
    "curved": ({"blim": 50, "bpa": 100, "fpa": 0.4, "power": 3}, [0, 0.05, 0.4]),
    "three-step": ({"mbal": 50, "bpa": 100, "fhigh": 0.4, "flow": 0.05}, [0.05, 0.2, 0.4]),
    "precautionary": ({"bmsy": 100, "f01": 0.2, "fby": 0.01}, [0.01, 0.1, 0.2]),
    "ices-msy": ({"fmsy": 0.4, "btrigger": 100, "blim": 30}, [0, 0.3, 0.4]),
}
CONSTANT = {"type": "constant", "f": 0.3}


def write_stock(folder, *laws, ages=AGES, **keys):
    (folder / "ages.csv").write_text(ages)
    usual = {"replicates": 3, "years": 8, "last_f": 0.1, "last_catch": 20, "recruitment": CURVE}
    usual["yardsticks"] = {"b_target": 125, "b_limit": 50, "f_limit": 0.5}
    return write_toml(
        folder / "stock.toml", kind="hcl", at_age_file="ages.csv", **(usual | keys), law=list(laws) or None
    )


def build(folder, *laws, **keys):
    return fishsheets.build(write_stock(folder, *laws, **keys), folder / "stock.xlsx")


def test_the_sheet_and_the_reference_know_the_same_laws():
    assert list(LAWS) == list(reference.LAWS) == list(CASES)


@pytest.mark.parametrize("name", sampled(CASES, 3))
def test_each_law_under_a_quota_and_under_effort(tmp_path, name):
    law = {"type": name, **CASES[name][0]}
    limited = law | {"tac_up": 0.2, "tac_down": 0.15, "limit_above": 70, "ceiling": 40, "misreporting": True}
    report = build(tmp_path, limited, law | {"control": "effort", "misreporting": True})
    assert report.passed
    if CASES[name][1]:
        assert report.results["law_curve"].iloc[[8, 30, 80], 0].tolist() == pytest.approx(CASES[name][1])


@pytest.mark.parametrize("engine", ENGINES)
@exhaustive
def test_every_engine_takes_the_harder_laws(tmp_path, engine):
    laws = [{"type": name, **CASES[name][0]} for name in ("four-region", "replacement", "haddock-3", "curved", "nafo")]
    laws[0] |= {"control": "effort", "misreporting": True}
    laws[2] |= {"tac_down": 0.2, "limit_above": 90}
    assert fishsheets.check(build(tmp_path, *laws, errors_by_age=True).path, engine=engine).findings == ()


def test_without_error_or_limit_the_true_f_is_the_laws(tmp_path):
    exact = {"observation_error": [0, 0, 0]}
    path = build(tmp_path, CONSTANT, CONSTANT | {"control": "effort"}, {"type": "replacement", "fraction": 1}).path
    sheet = fishsheets.recalc(path, exact)
    np.testing.assert_allclose([sheet["law_a_f"], sheet["law_b_f"]], 0.3, 1e-12)
    f = sheet["law_c_intended_f"].to_numpy().reshape(3, 8)[:, :-1]
    fished = (f > 0) & (f < 1.5)  # not held at either end
    assert fished.any()
    np.testing.assert_allclose(np.diff(sheet["law_c_ssb"])[fished], 0, atol=1e-9)


def test_the_limit_on_the_tac_the_ceiling_and_misreporting(tmp_path):
    closed = CONSTANT | {"f": 0}
    laws = [CONSTANT | {"f": 1, "tac_up": 0.1}, closed | {"tac_down": 0.25}, closed | {"misreporting": True}]
    laws += [closed | {"tac_down": 0.25, "limit_above": 1e6}, CONSTANT | {"ceiling": 2, "tac_down": 0}]
    laws += [closed | {"control": "effort", "misreporting": True}]
    report, years = build(tmp_path, *laws, last_catch=5), np.arange(1, 9)
    for letter, catch in zip(
        "abcde", (5 * 1.1**years, 5 * 0.75**years, 5 * 0.5**years, 0 * years, 2 + 0 * years), strict=True
    ):
        np.testing.assert_allclose(report.results[f"law_{letter}_catch"].iloc[0], catch, 1e-12)
    np.testing.assert_allclose(report.results["law_f_f"].iloc[0], 0.1 * 0.5**years)
    reopened = fishsheets.recalc(report.path, {"last_catch": 0})
    assert (reopened["law_a_catch"].iloc[:, 0] > 20).all()


def test_the_reports_one_age_equation_for_the_true_f(tmp_path):
    """Perceived 30% too high or too low, at M = 0.15 and an intended F of 0.15."""
    ages = "age,numbers,M,stock_weight,maturity,selection,observation_error\n1,9,0.15,1,1,1,1\n2,9,0.15,1,1,1,1\n"
    path = build(tmp_path, CONSTANT | {"f": 0.15}, ages=ages, replicates=2).path
    draws = np.repeat(np.log([1.3, 0.7]) + 0.5, 8).tolist()
    assert fishsheets.recalc(path, {"observation_draws": draws})["law_a_f"][1].round(6).tolist() == [0.199632, 0.102655]


@needs_shared
def test_the_medium_term_projection_of_herring(tmp_path):
    stock, expected = (pd.read_csv(SHARED / "surveys" / f"projection_{name}.csv") for name in ("stock", "expected"))
    stock = stock.rename(columns={"N_billions": "numbers", "weight_kg": "stock_weight"}).assign(
        start_error=0.3 * (stock.age > 3)
    )
    curve = {"model": "beverton-holt", "rmax": 66.96, "k": 1.83, "log_error": 1.54}
    law = CONSTANT | {"f": 0.15, "ceiling": 1.5}
    path = build(tmp_path, law, ages=stock.to_csv(index=False), recruitment=curve, replicates=5, years=10).path
    sheet = fishsheets.recalc(
        path, {"start_draws": expected.z_start[::10].tolist(), "recruitment_draws": expected.z_recruit.tolist()}
    )
    for name, column in (("ssb", "ssb_Mt"), ("f", "F"), ("catch", "catch_Mt")):
        np.testing.assert_allclose(sheet[f"law_a_{name}"].to_numpy().ravel(), expected[column], 1e-8)


@pytest.mark.parametrize(
    ("threshold", "recruits"),
    [(0, {1, 2, 3, 70, 80}), (45, {1, 2, 3, 70, 80}), (1e6, {1, 2, 3, 70, 80}), (1000, {1, 2, 3})],
)
def test_recruits_come_from_the_pool_of_their_parents(tmp_path, threshold, recruits):
    (tmp_path / "past.csv").write_text("ssb,recruits\n5000,70\n30,3\n10,1\n6000,80\n20,2\n")
    past = {"model": "resampled", "history_file": "past.csv", "threshold": threshold}
    numbers = build(tmp_path, CONSTANT | {"f": 0.1}, recruitment=past, replicates=20).results["law_a_numbers"]
    drawn = set(numbers[1]) - {100}
    assert drawn == ({70, 80} if threshold == 45 else recruits)


def test_simulate_gives_the_workbooks_measures_and_keeps_names_as_text(tmp_path):
    report = build(tmp_path, CONSTANT | {"name": "O'Brien & <Co>"}, stock="=1+1")
    table = fishsheets.simulate(tmp_path / "stock.toml", tmp_path / "out.csv")
    np.testing.assert_allclose(table.value, report.results["measures"]["A: O'Brien & <Co>"], 1e-9)
    assert set(pd.read_csv(tmp_path / "out.csv").dataset) == {"'=1+1"}


def test_bad_input_is_flagged_in_the_sheet(tmp_path):
    book = fishsheets.load(build(tmp_path, {"type": "ices", **CASES["ices"][0]}).path)
    assert "Blim must not be above Bpa in law A" in book.recalc({"law_a_set_blim": 101})["check_summary"]
    assert "replace itself" in book.recalc({"curve_a": 0.01})["check_summary"]
    assert "limit (sheet Settings) must not be above" in book.recalc({"b_limit": 200})["check_summary"]


@pytest.mark.parametrize(
    ("law", "keys", "cause"),
    [
        (
            {"type": "herring", "blim": 3, "bpa": 2, "fpa": 0.1},
            {},
            "line 21, key 'law.blim': in law 2, Blim must not be above Bpa",
        ),
        ({"type": "nafo", **CASES["nafo"][0], "btr": 40}, {}, "Bbuf, which is Blim × exp(2s), must not be above Btr"),
        ({"type": "herring", "blim": 1, "bpa": 2}, {}, "key 'law.fpa': in law 2, the key is missing"),
        ({"type": "hering"}, {}, "there is no type 'hering'"),
        (CONSTANT | {"celing": 1}, {}, "did you mean 'ceiling'"),
        (CONSTANT | {"f": "high"}, {}, "'high' is not allowed"),
        (CONSTANT | {"tac_down": 15}, {}, "line 22, key 'law.tac_down'"),
        (CONSTANT | {"control": "effort", "ceiling": 1}, {}, "no quota to limit"),
        (CONSTANT, {"recruitment": CURVE | {"a": 0.01}}, "cannot replace itself"),
        (CONSTANT, {"recruitment": {"model": "ricker", "a": 1}}, "give a and b"),
        (
            CONSTANT,
            {"recruitment": {"model": "resampled", "history_file": "past.csv"}},
            "too few stock-recruit pairs: 2",
        ),
        (CONSTANT, {"recruitment": None}, "key 'recruitment': it is missing"),
        (
            CONSTANT,
            {"ages": AGES.replace("\n1,100,0.3,0.2,0,", "\n0,1,1,1,1,1,1\n1,100,0.3,0.2,0,")},
            "row 2, column 'maturity': fish of age 0",
        ),
        (CONSTANT, {"replicates": 10**6}, "fishsheets simulate"),
        (CONSTANT, {"sets": [1]}, "belongs to the report's model stocks"),
    ],
)
def test_bad_input_is_refused(tmp_path, run, law, keys, cause):
    (tmp_path / "past.csv").write_text("ssb,recruits\n1,1\n2,2\n")
    result = run("build", write_stock(tmp_path, CONSTANT, law, **keys), "-o", tmp_path / "stock.xlsx")
    assert result.status == 2 and cause in result.err, result.err
    assert not (tmp_path / "stock.xlsx").exists()


def test_one_run_tells_every_fault(tmp_path, run):
    laws = [{"type": "herring", "blim": -1, "bpa": 2}, CONSTANT | {"control": "effort", "ceiling": 1, "tac_up": 1}]
    keys = {"years": 3, "recruitment": CURVE | {"a": 0, "k": 1}, "ages": AGES.replace("0.7,0.5", "-0.7,50")}
    keys["yardsticks"] = {"b_target": 1, "b_limit": 2, "f_limit": 0.5}
    result = run("build", write_stock(tmp_path, *laws, **keys), "-o", tmp_path / "stock.xlsx")
    assert result.status == 2 and "10 things are wrong" in result.err, result.err
    for key in ("years", "recruitment.a", "recruitment.k", "yardsticks.b_limit", "law.blim", "law.tac_up"):
        assert f"key '{key}'" in result.err
    assert "row 3, column 'stock_weight'" in result.err and "row 3, column 'maturity'" in result.err


@pytest.mark.first_cases(1)
@pytest.mark.parametrize(
    "changes",
    [{"last_f": 11}, {"b_target": 1e19}, {"selection": [0, 0, 0]}, {"selection": [0.2, 0.8, 3]}],
    ids=["high last F", "huge target", "nothing selected", "needs more steps by default"],
)
def test_a_far_edit_passes_check_and_survives_extraction(tmp_path, changes):
    book = fishsheets.load(build(tmp_path, CONSTANT).path)
    assert survives_extraction(book, changes, tmp_path / "edited")


def random_stock(folder, draw):
    ages = pd.Index(np.arange(draw.integers(2, 10)) + draw.integers(4), name="age")
    size = len(ages)
    table = {
        "numbers": draw.uniform(5, 60, size),
        "M": draw.uniform(0.05, 0.9, size),
        "stock_weight": draw.uniform(0.3, 2, size),
    }
    table |= {
        "maturity": draw.uniform(0.2, 1, size) * (ages > 0),
        "selection": draw.uniform(0, 2, size) * (ages >= draw.choice(ages)),
    }
    table |= {name: draw.uniform(0, 0.6, size) for name in ("start_error", "observation_error")}
    laws = []
    for name in draw.choice(list(CASES), 2).tolist():
        rules = {"tac_up": 0.2, "tac_down": 0.1, "limit_above": 60, "ceiling": 30}
        rules = (
            {key: value for key, value in rules.items() if draw.random() < 0.4}
            if draw.random() < 0.7
            else {"control": "effort"}
        )
        laws.append({"type": name, **CASES[name][0], **rules, "misreporting": bool(draw.integers(2))})
    curve = {"model": ["ricker", "beverton-holt"][draw.integers(2)], "a": 6.0, "b": 0.02, "log_error": 0.8}
    flags = {name: bool(draw.integers(2)) for name in ("plus_group", "errors_by_age")}
    return write_stock(
        folder,
        *laws,
        ages=pd.DataFrame(table, ages).to_csv(),
        recruitment=curve,
        years=int(draw.integers(6, 40)),
        **flags,
    )


@settings(max_examples=tries(6))
@given(st.integers(0, 10_000))
def test_a_random_stock_follows_the_reference(tmp_path_factory, seed):
    folder = tmp_path_factory.mktemp("random")
    try:
        judged(fishsheets.build(random_stock(folder, np.random.default_rng(seed)), folder / "stock.xlsx"))
    except fishsheets.FishsheetsError as error:
        assert "cannot replace itself" in str(error)
