from dataclasses import replace

import numpy as np
import pytest

from ctcore.engineering.demand import Design, demand_curves, rate_fill, through_point
from ctcore.engineering.fill import Fill
from ctcore.engineering.fill_fit import example_fill
from ctcore.engineering.fill_points import FillPoint
from ctcore.physics.merkel import merkel_number
from ctcore.results import InputError
from tests.findings import codes

DESIGN = Design(wet_bulb_c=25, range_k=10, approach_k=5, water_air_ratio=1.3)
# Passes through the reference point 40/30/25 °C at L/G 1.3.
MATCHED = Fill("Matched", 1.5732 * 1.3**0.6, -0.6, 0.5, 2.5)


def test_a_fill_that_just_meets_the_design_has_full_capability():
    rating = rate_fill(MATCHED, DESIGN)
    assert rating.cold_water_c == pytest.approx(30, abs=0.01)
    assert rating.capability_pct == pytest.approx(100, abs=0.1)
    assert not rating.findings
    poorer = rate_fill(MATCHED.scaled(0.9), DESIGN)
    assert rating.shortfall_k == pytest.approx(poorer.cold_water_c - rating.cold_water_c)


@pytest.mark.parametrize("share", [0.8, 1.15])
def test_a_tower_that_holds_the_design_temperatures_at_another_flow_has_that_capability(share):
    tested = through_point(MATCHED, FillPoint(40, 30, 25, 1.3 * share))
    rating = rate_fill(tested, DESIGN)
    assert rating.capability_pct == pytest.approx(100 * share)
    assert (rating.cold_water_c > 30) == (share < 1)


@pytest.mark.parametrize("k", [1.3172, -2.0, 6.0])
@pytest.mark.parametrize("wet_bulb", [5, 21, 30])
def test_the_predicted_water_demands_what_the_fill_gives_at_that_water(k, wet_bulb):
    fill = replace(example_fill(), k=k, c=1.7 / 35**k)
    cold = rate_fill(fill, Design(wet_bulb, approach_k=12)).cold_water_c
    demanded = merkel_number(cold + 9, cold, wet_bulb, 1.2, berman=True)
    assert demanded == pytest.approx(float(fill.merkel(1.2, cold + 9)))


def test_a_result_beyond_the_fills_range_says_so():
    narrow = replace(MATCHED, max_water_air_ratio=1.0)
    assert codes(rate_fill(narrow, DESIGN)) == {"outside_valid_ratio"}


def test_a_fill_that_meets_the_design_at_no_flow_has_no_capability():
    assert np.isnan(rate_fill(Fill("Flat", 0.3, 0, 0.5, 2), DESIGN).capability_pct)


def test_an_impossible_design_is_explained():
    with pytest.raises(InputError, match="too little air"):
        rate_fill(MATCHED, replace(DESIGN, water_air_ratio=3))


def test_demand_rises_with_the_ratio_and_falls_with_the_approach():
    _, curves = demand_curves(rate_fill(MATCHED, DESIGN))
    assert list(curves) == [2, 4, 5, 8, 10]
    demand = np.array(list(curves.values()))
    assert np.nanmin(np.diff(demand, axis=1)) > 0 > np.nanmax(np.diff(demand, axis=0))
