"""The tuned cohort analysis, and the experiment on assessment error that is built from it."""

import numpy as np
import pandas as pd
import pytest
from far_edits import survives_extraction
from known_truth import DATA, build_known, truth
from support import SHARED, build_from, exhaustive, needs_shared, refusal, spoilt

import fishsheets
from fishsheets.evaluator.reference.tuning import Survey, tune


def build(folder, kind, catch, fleets, **keys):
    return build_known(folder, kind, catch, fleets, fbar_ages=[3, 5], oldest_f=truth("f")[1].tolist(), **keys).results


@needs_shared
@pytest.mark.parametrize("errors", ["lognormal", "gamma"])
def test_exact_data_return_the_true_stock(tmp_path, errors):
    found = build(tmp_path, "tuning", truth("catch_pulse"), {"Survey": truth("survey_exact")}, errors=errors)
    assert found["stock_numbers"].loc[:, :6].to_numpy() == pytest.approx(truth("N").to_numpy(), rel=1e-8)
    assert found["convergence"] == "Converged in 25 steps."


@needs_shared
@pytest.mark.parametrize("option", ["lognormal_q_by_age", "lognormal_q_constant", "gamma_q_constant"])
def test_noisy_data_give_the_expected_survivors(tmp_path, option):
    by_age = option.endswith("age")
    keys = {"errors": option.partition("_")[0], "catchability": "by-age" if by_age else "by-survey"}
    found = build(
        tmp_path,
        "tuning",
        truth("catch_pulse"),
        {"Survey": truth("survey_noisy") / (1 if by_age else truth("Q"))},
        **keys,
    )
    expected = pd.read_csv(SHARED / "surveys" / "tuning_expected.csv").query("option == @option")
    assert found["survivors"].tolist() == pytest.approx(expected.survivors.tolist(), rel=1e-6)


@needs_shared
def test_the_four_scenarios_of_misreporting():
    part, fleet = truth("reported_fraction"), 0.001 * truth("s") * truth("N")
    worse = fleet.mul(0.9 ** np.maximum(0, fleet.index - 1984), axis=0)
    survey, mature = truth("survey_exact"), (truth("weight") * truth("maturity")).to_numpy()
    scenarios = [[survey, fleet], [survey, fleet * part], [survey, worse], [worse]]
    for indices, row in zip(scenarios, pd.read_csv(DATA / "tuning_scenarios.csv")[1:].itertuples(), strict=True):
        ssb = []
        for years in range(15, 9, -1):
            catch, *others = (
                np.pad(table[:years], ((0, 0), (0, 1))) for table in (truth("catch_pulse") * part, *indices)
            )
            found = tune(catch, 0.2, truth("f")[1][:years], [Survey(index=index) for index in others])
            ssb.append((found.numbers[:, :-1] * mature[:years]).sum(axis=1))
        assert ssb[0][-1] / (truth("N").to_numpy() * mature)[-1].sum() == pytest.approx(row.ssb_1995_ratio, abs=1e-6)
        assert np.mean([run[-1] / ssb[0][len(run) - 1] - 1 for run in ssb[1:]]) == pytest.approx(row.rho_ssb, abs=1e-6)


@needs_shared
@exhaustive
def test_the_expected_errors_of_the_forecast(tmp_path):
    expected = pd.read_csv(DATA / "forecast_error.csv", index_col=0)
    keys = {"misreported_years": expected.index.tolist(), "replicates": 2, "steps": 18}
    found = build(tmp_path, "assessment-error", truth("catch_pulse"), {"Survey": truth("survey_exact")}, **keys)
    ratios = [found[f"error_of_{name}"] + 1 for name in ("biomass", "f", "status_quo_catch", "target_catch")]
    assert np.transpose(ratios) == pytest.approx(expected.to_numpy(), rel=1e-6)


@needs_shared
@pytest.mark.parametrize("errors", ["lognormal", "gamma"])
@exhaustive
def test_north_sea_plaice_converges_on_scipys_answer(tmp_path, errors):
    data = {"index_file": SHARED / "xsa" / "ple-nsea" / "index.txt", "fbar_ages": [2, 6]}
    report = build_from(tmp_path, "tuning", **data, oldest_f=[0.4], errors=errors)
    assert report.proofs_not_run == () and report.results["convergence"].startswith("Converged")


def test_a_survivor_at_its_limit_is_flagged_and_the_rest_still_fit(example, tmp_path):
    book = fishsheets.load(example("tuning"))
    indices = {name: book.recalc()[name].to_numpy(copy=True) for name in ("fleet_1_index", "fleet_2_index")}
    for index in indices.values():
        index[-1, 0] *= 1e4
    found = book.recalc({name: index.tolist() for name, index in indices.items()}, output=tmp_path / "a.xlsx")
    assert found["survivors_held"].tolist() == [1, 0, 0] and "is at its limit" in found["convergence"]
    assert fishsheets.check(tmp_path / "a.xlsx").findings == ()


def test_discards_raise_the_recruits_and_yearly_maturity_shows(example):
    book = fishsheets.load(example("tuning"))
    before = book.recalc()
    after = book.recalc({"discarded": [0.5] * 5, "discard_survival": 0.5, "mesh_size": 80, "selection_factor": 2.2})
    assert after["recruits"].tolist() == pytest.approx((1.5 * before["recruits"]).tolist())
    assert after["discard_f"].to_numpy() == pytest.approx(before["fishing_mortality"].to_numpy() / 3)
    assert after["half_retained_length"] == pytest.approx(17.6)
    assert before["ssb_ratio"].iloc[0] < 1 < before["ssb_ratio"].iloc[-1]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "tuning.toml",
            "steps = 25",
            "steps = 2",
            "key 'steps': the fit must converge; if it does not, allow more steps",
        ),
        ("tuning.toml", "[0.45, 0.51,", "[", "give one value, or one for each of the 10 years"),
        ("fleets.csv", "\n2024,1,", "\n#", "each year class that is still alive must be seen by a survey"),
        ("tuning.toml", "[0.5, 0.5, 0.5, ", "[", "key 'female_fraction': it needs 5 values"),
    ],
)
def test_bad_input_is_refused_by_cause(run, tmp_path, file, old, new, message):
    assert message in refusal(run, tmp_path, "tuning", file, old, new)


def test_the_faults_of_one_input_are_told_in_one_run(run, tmp_path):
    toml = spoilt(tmp_path, "tuning", "tuning.toml", '"lognormal"', '"normal"')
    text = toml.read_text().replace("[0.45, 0.51,", "[").replace("[2, 4]", "[4, 2]").replace("steps =", "step =")
    toml.write_text(text.replace('"maturity.csv"', '"gone.csv"'))
    done = run("build", toml, "-o", tmp_path / "out.xlsx")
    assert done.status == 2
    for key in ("errors", "oldest_f", "fbar_ages", "step", "files.maturity"):
        assert f"key {key!r}" in done.err


def test_a_mark_for_a_missing_value_in_a_cell_comes_back(small, tmp_path):
    calculator = fishsheets.load(small("tuning"))
    sent = calculator.recalc()
    effort = sent["fleet_1_effort"].copy()
    effort.iloc[0] = 0
    index = sent["fleet_1_index"].copy()
    index.iloc[1, 0] = -1
    assert survives_extraction(calculator, {"fleet_1_effort": effort, "fleet_1_index": index}, tmp_path / "edited")
