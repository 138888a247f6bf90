import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ctcore.physics.merkel import (
    cold_water_at_range,
    cold_water_for,
    impossible_points,
    merkel_number,
)
from ctcore.physics.moist_air import saturated_enthalpy
from ctcore.results import InputError
from tests.physics.oracles import CP, coolprop_merkel, merkel_samples, seeded

pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def points(draw):
    wet = draw(st.floats(-25, 35))
    cold = max(wet, 0) + draw(st.floats(0.2, 20))
    hot = cold + draw(st.floats(0.2, 24))
    return hot, cold, wet, draw(st.floats(0.1, 4)), draw(st.floats(60, 110))


@pytest.mark.parametrize(
    ("point", "expected"),
    [
        ((40, 30, 25, 1.3, 101.325), 1.5732),
        ((40, 30, 25, 1.3, 96.1), 1.4418),
        ((35, 26, 18, 1.0, 101.325), 1.1295),
        ((32, 20, 10, 1.1, 98.0), 1.9136),
    ],
)
def test_reference_values(point, expected):
    # Tighter than the 0.5 % by which ideal-gas formulas miss them.
    assert merkel_number(*point) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("rule", "count"), [("four_point", 200), ("exact", 30)])
def test_within_three_tenths_of_a_percent_of_coolprop_from_80_to_105_kpa(rule, count):
    sample = merkel_samples(count)
    expected = [coolprop_merkel(*point, exact=rule == "exact") for point in sample]
    np.testing.assert_allclose(merkel_number(*sample.T, rule=rule), expected, rtol=3e-3)


def test_bermans_factor():
    factor = 1 - 4.186 * 30 / (2500.8 - 2.343488 * 35)
    plain = merkel_number(40, 30, 25, 1.3)
    assert merkel_number(40, 30, 25, 1.3, berman=True) == pytest.approx(plain / factor)


def test_an_impossible_hot_end_is_found_although_the_four_points_are_positive():
    water = 30 + 10 * np.array([0.1, 0.4, 0.6, 0.9])
    assert (saturated_enthalpy(water) > saturated_enthalpy(25) + 2.16 * CP * (water - 30)).all()
    with pytest.raises(InputError, match=r"too little air.*40\.0"):
        merkel_number(40, 30, 25, 2.16)
    assert np.isnan(merkel_number(40, 30, 25, [1.3, 2.16])).tolist() == [False, True]


@seeded
@given(points())
def test_a_point_is_possible_exactly_when_its_driving_force_is_positive_throughout(point):
    hot, cold, wet, ratio, pressure = point
    water = np.linspace(cold, hot, 2000)
    air = saturated_enthalpy(wet, pressure) + ratio * CP * (water - cold)
    least = (saturated_enthalpy(water, pressure) - air).min()
    assume(abs(least) > 1e-3)
    assert np.isfinite(merkel_number([hot], *point[1:])[0]) == (least > 0)


@seeded
@given(points(), st.booleans())
def test_cold_water_to_merkel_number_and_back(point, berman):
    hot, cold, *air = point
    number = merkel_number([hot], cold, *air, berman=berman)[0]
    assume(np.isfinite(number))
    assert cold_water_for(number, hot, *air, berman=berman) == pytest.approx(cold, abs=1e-4)
    at_range = cold_water_at_range(number, hot - cold, *air, berman=berman)
    assert at_range == pytest.approx(cold, abs=1e-4)


@pytest.mark.parametrize("ratio", [0.3, 1.3, 3.0])
def test_more_fill_cools_more_but_never_past_saturation(ratio):
    numbers = np.geomspace(0.3, 1000, 40)
    for cold, hot in (
        (cold_water_for(numbers, 40, 25, ratio), 40),
        (at_range := cold_water_at_range(numbers, 10, 25, ratio), at_range + 10),
    ):
        assert (np.diff(cold) < 1e-6).all()
        assert np.isfinite(merkel_number(hot + 0.01, cold + 0.01, 25, ratio)).all()


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((30, 40, 25, 1.3, 101), "hot water .* must be warmer than the cold water"),
        ((30, 30, 25, 1.3, 101), "hot water .* must be warmer than the cold water"),
        ((40, 25, 25, 1.3, 101), "cold water .* must be warmer than the wet-bulb"),
        ((104, 86, 78, 1.3, 101), "hot water is 104"),
        ((40, 30, 25, 0, 101), "L/G is 0; it must be above zero"),
        ((40, 30, 25, 1.3, 1.01), "air pressure"),
        ((40, 30, np.nan, 1.3, 101), "wet-bulb is missing"),
    ],
)
def test_an_impossible_point_is_explained_alone_and_in_a_table(point, words):
    with pytest.raises(InputError, match=words) as refusal:
        merkel_number(*point)
    table = np.array([(40, 30, 25, 1.3, 101), point]).T
    assert impossible_points(*table) == {1: str(refusal.value)}


def test_what_no_tower_can_do_is_refused():
    with pytest.raises(InputError, match="freeze"):
        cold_water_for(3, 8, -20, 0.5)
    with pytest.raises(InputError, match="too small"):
        cold_water_at_range(0.01, 20, 25, 2)
    with pytest.raises(InputError, match='"four_point" or "exact"'):
        merkel_number(40, 30, 25, 1.3, rule="simpson")
