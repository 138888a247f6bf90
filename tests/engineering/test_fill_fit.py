import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from ctcore.engineering.fill import Fill, published_fills, rank_fills
from ctcore.engineering.fill_fit import example_fill, example_tests, fit_fill, fitted_band
from ctcore.engineering.fill_points import FillPoint, ratio_from_traverse, reduce_tests
from ctcore.physics.merkel import cold_water_for
from ctcore.results import InputError
from tests.findings import codes
from tests.physics.oracles import humid_air

pytestmark = pytest.mark.filterwarnings("error")


def test_the_published_tests_give_the_reference_characteristic():
    fit = fit_fill(example_tests())
    assert (round(fit.c, 5), round(fit.n, 4), round(fit.k, 4)) == (0.01567, -0.2206, 1.3172)
    assert round(fit.largest_error_pct, 1) == 2.6
    assert not fit.findings


@pytest.mark.parametrize(("hot", "c"), [(32, 1.508), (35, 1.694), (38, 1.890)])
def test_the_curve_rises_with_the_hot_water_unlike_in_the_papers_text(hot, c):
    tests = example_tests()
    fit = fit_fill(tests[tests["hot_water_c"].round() == hot])
    assert (fit.c, fit.k) == (pytest.approx(c, abs=5e-4), 0)
    assert codes(fit) == {"no_hot_water_term"}


@pytest.mark.parametrize("terms", [["water_air_ratio"], ["water_air_ratio", "hot_water_c"]])
def test_intervals_and_errors_are_those_of_statsmodels(terms):
    tests = example_tests()
    oracle = sm.OLS(np.log(tests["merkel_number"]), sm.add_constant(np.log(tests[terms]))).fit()
    fit = fit_fill(tests, with_hot_water=len(terms) == 2)
    limits = np.array([(found.low, found.high) for found in fit.intervals.values()])
    limits[0] = np.log(limits[0])
    np.testing.assert_allclose(limits, oracle.conf_int())
    errors = 100 * (np.exp(oracle.fittedvalues) / tests["merkel_number"] - 1)
    np.testing.assert_allclose(fit.runs["error_pct"], errors)
    band = oracle.get_prediction([1, np.log(1.5), np.log(33)][: len(terms) + 1]).conf_int()
    np.testing.assert_allclose(np.ravel(fitted_band(fit, np.array([1.5]), 33)), np.exp(band[0]))


def test_a_planted_fill_is_recovered_from_temperatures_and_flows():
    ratio, hot = np.linspace(0.6, 2, 9), np.tile([33.0, 41, 37], 3)
    cold = cold_water_for(1.7 * ratio**-0.6, hot, 20, ratio, 95)
    temperatures = {"hot_water_c": hot, "cold_water_c": cold, "wet_bulb_c": 20}
    flows = {"water_flow_t_h": 5 * ratio, "air_flow_t_h": 5, "pressure_kpa": 95}
    fit = fit_fill(pd.DataFrame(temperatures | flows))
    assert (fit.c, fit.n, fit.k) == pytest.approx((1.7, -0.6, 0), abs=1e-4)


def test_bad_rows_are_left_out_and_named():
    tests = example_tests().astype(object).set_axis([7] * 21)
    tests.iloc[[1, 4, 8], 3] = ["Bad", -1, np.inf]
    fit = fit_fill(tests)
    assert fit.n == pytest.approx(fit_fill(example_tests().drop([1, 4, 8])).n)
    assert "3 of 21 rows were left out (rows 2, 5 and 9)" in fit.findings[0].message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (example_tests().head(3), "at least 4"),
        (example_tests().head(0), "at least 4"),
        (example_tests().drop(columns="merkel_number"), 'no column "merkel_number"'),
        (example_tests().assign(water_air_ratio=1.0), "same L/G"),
        (example_tests().assign(merkel_number=1.0), "same Merkel number"),
        (example_tests().assign(merkel_number="n/a"), "holds no numbers"),
        (example_tests().eval("hot_water_c = hot_water_c * 1.8 + 32"), "Check its unit"),
        ("tests.csv", "must be a pandas DataFrame"),
    ],
)
def test_a_table_that_gives_no_curve_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        fit_fill(table)


def test_doubtful_tests_are_flagged():
    tests = example_tests()
    assert "slope_not_negative" in codes(
        fit_fill(tests.eval("water_air_ratio = 1/water_air_ratio"))
    )
    assert "collinear" in codes(fit_fill(tests.eval("hot_water_c = 30 + 5 * water_air_ratio")))
    tests.loc[3, "merkel_number"] *= 1.3
    assert "poor_runs" in codes(fit_fill(tests))


def test_a_table_of_points_keeps_going_past_an_impossible_one():
    columns = ["hot_water_c", "cold_water_c", "wet_bulb_c", "water_air_ratio", "pressure_kpa"]
    rows = [(40, 30, 25, 1.3, None), (40, 30, 25, 2.16, 101.325), (40, 30, 25, 1.3, 101.325)]
    reduced = reduce_tests(pd.DataFrame(rows, columns=columns), pressure_kpa=96.1)
    np.testing.assert_allclose(reduced["merkel_number"], [1.4418, np.nan, 1.5732], rtol=1e-3)
    assert reduced["problem"].str.contains("too little air").tolist() == [False, True, False]
    figures = reduced.loc[0, ["range_k", "approach_k", "efficiency_pct"]].tolist()
    assert figures == pytest.approx([10, 5, 200 / 3])


def test_a_traverse_gives_the_flow_of_dry_air():
    point = FillPoint(wet_bulb_c=float(humid_air("B", 30, 60, 101.325)) - 273.15)
    air_t_h = 130 * 2.5 * 3.6 / humid_air("V", 30, 60, 101.325)
    assert ratio_from_traverse(point, 1780, 130, 2.5, 30) == pytest.approx(1780 / air_t_h, rel=1e-3)


def test_a_fill_is_ranked_only_within_its_range():
    ranked = rank_fills([example_fill(), *published_fills()], 3.2, 35).set_index("name")
    merkel = ranked["merkel_number"]
    assert merkel["Literature curve with offset"] == pytest.approx(0.07 + 1.62 * 3.2**-0.62)
    assert merkel.isna().tolist() == [False] * 6 + [True] * 4
    assert merkel.dropna().is_monotonic_decreasing


def test_the_hot_water_is_held_within_the_tested_range():
    fill = example_fill()
    assert fill.merkel(1, 60) == fill.merkel(1, 38.1)
    assert codes(fill.hot_water_findings(60)) == {"outside_tested_hot_water"}
    assert not fill.hot_water_findings(35)


@pytest.mark.parametrize(
    "fields", [(" ", 1, -1, 1, 2), ("A", 0, -1, 1, 2), ("A", 1, np.nan, 1, 2), ("A", 1, -1, 2, 1)]
)
def test_a_senseless_fill_is_refused(fields):
    with pytest.raises(InputError):
        Fill(*fields)
