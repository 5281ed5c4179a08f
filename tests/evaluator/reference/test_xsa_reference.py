"""The numpy XSA and RCT3 against FLXSA's and rct3's results, at the tolerances of their check data."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import SHARED, needs_shared
from xsa_support import CHECKED, consumption, controls, expected, published, reference_inputs

from fishsheets.evaluator.reference.rct3 import rct3
from fishsheets.evaluator.reference.xsa import Control, mohns_rho, xsa

pytestmark = needs_shared

STOPPED = [("ple-nsea", "default"), ("her-nsea", "default"), ("had-nsea", "flat"), ("had-nsea", "power")]
CONVERGED = [("ple-nsea", "converged"), ("her-nsea", "converged")]
CONVERGED += [("had-nsea", name) for name in ("flatconverged", "powerconverged", "cannibal")]


def assess(stock, name, iterations=None):
    run = published(stock, name)
    data, fleets = reference_inputs(CHECKED / stock / run["index_file"], run["plus_group"], run.get("fleets"))
    if "consumption_file" in run:
        data = replace(data, consumption=consumption(CHECKED / stock, run, data.catch))
    return xsa(data, fleets, Control(**controls(run)), iterations=iterations or run.get("iterations"))


@pytest.mark.parametrize(("stock", "name"), [*STOPPED, *CONVERGED, ("ple-nsea", "noshrink"), ("ple-nsea", "exactvpa")])
def test_numbers_and_mortality(stock, name):
    found = assess(stock, name)
    tolerance = 1e-8 if name == "exactvpa" else 1e-9
    rate = expected(stock, name, "f")
    np.testing.assert_allclose(found.numbers, expected(stock, name, "n"), tolerance)
    np.testing.assert_allclose(found.fishing_mortality + found.cannibalism_mortality, rate * (rate > 1e-12), tolerance)
    assert found.converged or (stock, name) not in CONVERGED


@pytest.mark.parametrize("name", [f"ref{number:02}" for number in range(1, 17)])
def test_the_rounded_herring_runs(name):
    found = assess("her-nsea", name)
    np.testing.assert_allclose(found.numbers, expected("her-nsea", name, "n"), 1e-5, 0.01)
    np.testing.assert_allclose(found.fishing_mortality, expected("her-nsea", name, "f"), 0, 1e-5)


def test_cannibalism():
    found = assess("had-nsea", "cannibal")
    np.testing.assert_allclose(found.eaten[:, :-1], expected("had-nsea", "cannibal", "eaten"), 1e-9)
    np.testing.assert_allclose(found.cannibalism_mortality[:, :-1], expected("had-nsea", "cannibal", "m2"), 1e-9)


@pytest.mark.parametrize(("stock", "name"), [*STOPPED, ("ple-nsea", "noshrink")])
def test_flxsas_own_rule_stops_where_flxsa_did(stock, name):
    assert assess(stock, name, iterations="flxsa").iterations == published(stock, name)["iterations"]


@pytest.mark.parametrize(("stock", "name"), STOPPED)
def test_diagnostics(stock, name):
    found = assess(stock, name)
    assert_catchabilities_agree(found, stock, name)
    assert_residuals_agree(found, stock, name)
    assert_survivor_estimates_agree(found, stock, name)


def fits_by_fleet_and_age(found):
    return {(fit.fleet, fit.age): fit for fit in found.catchability}


def assert_catchabilities_agree(found, stock, name):
    fits = fits_by_fleet_and_age(found)
    models = expected(stock, name, "catchability", index_col=[0, 1])
    assert set(models.index) == set(fits)
    for key, row in models.iterrows():
        fit = fits[key]
        assert fit.is_power == (row.model == "power")
        ours = [fit.regression.slope, fit.regression.intercept] if fit.is_power else [fit.log_q]
        assert ours == pytest.approx(row[["log_q", "slope", "intercept"]].dropna().tolist(), rel=1e-11)


def assert_residuals_agree(found, stock, name):
    """FLXSA multiplies a power model's residuals by its slope."""
    ours = {}
    for fit in found.catchability:
        slope = fit.regression.slope if fit.is_power else 1
        for year, residual in zip(found.years.tolist(), fit.residuals, strict=True):
            if not np.isnan(residual):
                ours[fit.fleet, fit.age, year] = residual * slope
    theirs = expected(stock, name, "residuals", index_col=[0, 1, 2]).residual
    assert ours == pytest.approx(theirs.to_dict(), abs=1e-11)


def assert_survivor_estimates_agree(found, stock, name):
    survivors = expected(stock, name, "survivors").survivors
    totals = {line.age: line.survivors for line in found.survivor_estimates if line.source == "Weighted prediction"}
    assert totals == pytest.approx(survivors.to_dict(), rel=1e-11)

    fits = fits_by_fleet_and_age(found)
    years = found.years.tolist()
    lines = {(years[-1] - line.age, line.source): line for line in found.survivor_estimates}
    for year_class, row in expected(stock, name, "estimates").iterrows():
        is_shrinkage = np.isnan(row.year)
        if is_shrinkage:
            line = lines[year_class, row.source]
            ours = line.internal_se**-2, np.log(line.survivors)
        else:
            fit = fits[row.source, row.age]
            year = years.index(row.year)
            ours = fit.weights[year], fit.log_survivors[year]
        assert ours == pytest.approx((row.weight, row.log_survivors), rel=1e-11)


def test_cohorts_without_any_estimate_are_warned_of():
    assert "year classes 1948 to" in assess("ple-nsea", "noshrink").warnings[0]


@pytest.mark.parametrize("name", ["saithe", "twelve_surveys"])
def test_rct3(name):
    folder = CHECKED / "rct3"
    run = next(run for run in tomllib.loads((folder / "settings.toml").read_text())["run"] if run["name"] == name)
    data = pd.read_csv(folder / run["data_file"], index_col=0)
    options = {key: run[key] for key in ("log_offset", "taper_power", "taper_range", "min_se", "shrink")}

    def agrees(ours, theirs, digits=4):
        if name == "saithe":  # only its printed digits are known
            return float(f"{ours:.{digits}g}") == theirs
        return ours == pytest.approx(theirs, rel=1e-9)

    for year_class, summary in expected("rct3", name, "summary").iterrows():
        found = rct3(data.iloc[:, 0], data.iloc[:, 1:], data.index.get_loc(year_class), **options)
        assert agrees(found.recruits, summary.WAP, 5) and agrees(found.log_recruits, summary.logWAP)
        sources = [*data.columns[1:], "VPA Mean"]
        estimates = dict(zip(sources, [*found.surveys, found.mean], strict=True))
        weights = dict(zip(sources, found.weights, strict=True))
        detail = expected("rct3", name, "detail").loc[year_class].set_index("index").dropna(subset="prediction")
        assert set(detail.index) == {source for source in sources if not np.isnan(estimates[source].prediction)}
        internal_se = sum(estimates[source].prediction_se ** -2 for source in detail.index) ** -0.5
        assert agrees(internal_se, summary["int.se"], 3)
        for source, row in detail.iterrows():
            estimate = estimates[source]
            ours = {
                "slope": estimate.slope,
                "intercept": estimate.intercept,
                "se": estimate.standard_error,
                "n": estimate.points,
                "prediction": estimate.prediction,
                "se.pred": estimate.prediction_se,
                "WAP.weights": weights[source],
            }
            assert all(agrees(ours[column], value) for column, value in row[list(ours)].dropna().items())
            assert estimate.r_squared == pytest.approx(row.rsquare, abs=0.01, nan_ok=True)


def test_mohns_rho():
    runs = [run for _, run in pd.read_csv(SHARED / "surveys" / "retrospective_example.csv").groupby("peel")]
    found = [mohns_rho(runs[0][column], [run[column] for run in runs[1:]]) for column in ("ssb", "F_3_5")]
    assert np.round(found, 6).tolist() == [0.309767, -0.348466]
