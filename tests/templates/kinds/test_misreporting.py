"""The estimates of the true catch, and the effect of misreporting on XSA."""

import numpy as np
import pandas as pd
import pytest
from known_truth import DATA, build_known, truth
from support import exhaustive, needs_shared, refusal

import fishsheets
from fishsheets.evaluator.reference import misreporting

SUSPECT = [1993, 1994, 1995]


def build(folder, catch, survey, **keys):
    known = {"catchability": truth("Q").iloc[0].tolist(), "selection": truth("s").iloc[0].tolist()}
    return build_known(
        folder, "misreporting", catch, {"Survey": survey}, reference_age=3, suspect_years=SUSPECT, **known, **keys
    ).results


@needs_shared
def test_exact_data_return_the_true_stock(tmp_path):
    f, last = truth("f")[1], (truth("N") * np.exp(-truth("F") - 0.2)).iloc[-1]
    own = {"reference_f": f.tolist(), "survivors": last.tolist()[:-1]}
    found = build(tmp_path, truth("catch"), truth("survey_exact"), smoothing=0, leave_out=["sampling"], steps=3, **own)
    for method in ("Survey, linear", "Survey, full"):
        assert found["reference_age_f"][method].tolist()[:-1] == pytest.approx(f.tolist()[:-1], abs=1e-8)
    assert found["vpa_numbers"].to_numpy() == pytest.approx(truth("N").to_numpy(), rel=1e-8)
    survey = misreporting.Survey(index=truth("survey_exact").to_numpy(), natural_mortality=truth("M").to_numpy())
    catch, weight = truth("catch").to_numpy(), truth("weight").to_numpy()
    sampled = misreporting.with_catch_sampling(survey, catch, weight, 2, landings_error=0.05, f_change=1e9)
    assert sampled.numbers == pytest.approx(truth("N").to_numpy(), rel=1e-7)


@needs_shared
@exhaustive
def test_noisy_data_give_the_expected_fits(tmp_path):
    landings = (truth("catch") * truth("weight")).sum(axis=1) * np.where(truth("f").index.isin(SUSPECT), 0.4, 1)
    catch = truth("prop_noisy").mul(landings / (truth("prop_noisy") * truth("weight")).sum(axis=1), axis=0)
    found, expected = (
        build(tmp_path, catch, truth("survey_noisy"), steps=10, leave_out=[]),
        pd.read_csv(DATA / "separable_expected.csv"),
    )
    methods = {"linear": "Survey, linear", "full": "Survey, full", "catch_sampling": "With sampling"}
    tables = {"f": "reference_age_f", "s": "fitted_selection", "recruits": "recruits", "yield": "true_landings"}
    for row in expected.itertuples():
        ours = found[tables[row.quantity]][methods[row.model]][row.year_or_age]
        scale = found["scale"][methods[row.model]] if row.quantity == "recruits" else 1
        assert ours / scale == pytest.approx(row.value, rel=1e-5), row
    assert (1 / found["fraction_reported"]["With sampling"][SUSPECT]).round(2).tolist() == [2.49, 2.48, 2.50]
    assert found["sampling_convergence"] == "With sampling: Converged in 10 steps."


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "misreporting.toml",
            'fleets = ["Survey"]',
            "",
            "the models take one survey; name one of 'Survey', 'Trawlers'",
        ),
        ("misreporting.toml", "[2022, ", f"[{str(list(range(2015, 2023)))[1:-1]}, ", "some year must be trusted"),
        ("misreporting.toml", "reference_age = 3", "reference_age = 4", "it must be one of the ages 1 to 3"),
        ("fleets.csv", "\n2024,1,", "\n#", "the survey never sees the year class of 2023"),
        ("misreporting.toml", "steps = 10", "steps = 2", 'the method "With sampling" must converge'),
    ],
)
def test_thin_data_are_refused_by_cause(run, tmp_path, file, old, new, message):
    assert message in refusal(run, tmp_path, "misreporting", file, old, new)


@pytest.mark.exhaustive
def test_misreporting_biases_xsa_in_the_directions_that_the_report_gives(example):
    book = fishsheets.load(example("misreporting-effect"))
    cut, honest, halved = book.recalc(), book.recalc({"catch_reported": 1}), book.recalc({"catch_reported": 0.5})
    assert honest["ssb_ratio"].tolist() == pytest.approx([1] * 10) and halved["ssb_ratio"].tolist() == pytest.approx(
        [0.5] * 10
    )
    assert cut["fbar_ratio"][2024] < 0.6 and cut["fbar_ratio"][2019] > 1 and (cut["ssb_ratio"] < 1).all()
    assert cut["mohns_rho_ssb"] > max(0, honest["mohns_rho_ssb"])
    part = cut["catch_reported"].to_numpy()
    rho = [book.recalc({"fleet_reported": np.c_[part**0, part**power].tolist()})["mohns_rho_ssb"] for power in (1, 2)]
    assert cut["mohns_rho_ssb"] > rho[0] > 0 > rho[1]
