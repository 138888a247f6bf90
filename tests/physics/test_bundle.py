import math
from dataclasses import replace

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from ctcore.physics.bundle import Bundle, duty_from_inlets, duty_from_wall
from ctcore.results import InputError
from tests.physics.oracles import seeded

BUNDLE = Bundle()


def properties(fluid, celsius):
    """Density, viscosity, conductivity and Prandtl number."""
    return PropsSI(["D", "V", "L", "Prandtl"], "T", celsius + 273.15, "P", 101_325, fluid)


def air_rate_kw_k(bundle, speed, air_c):
    return speed * bundle.face_m2 * 101.325 / (0.287042 * (air_c + 273.15)) * 1.006


def test_duty_from_the_wall_as_worked_by_hand():
    density, viscosity, conductivity, prandtl = properties("Air", 16)
    reynolds = 2 * 50 / (50 - 25) * 0.025 * density / viscosity
    deep_row = 0.4 * reynolds**0.6 * prandtl**0.36 * (prandtl / properties("Air", 33)[3]) ** 0.25
    coefficient = deep_row * (0.6 + 0.7 + 10) / 12 * (50 / 45) ** (1 / 6) * conductivity / 0.025
    duty = duty_from_wall(BUNDLE, 2, 33, 16)
    assert duty.reynolds == pytest.approx(reynolds, rel=5e-3)
    assert duty.air_coefficient_w_m2_k == pytest.approx(coefficient, rel=5e-3)
    watts = coefficient * math.pi * 0.025 * 48 * 12 * 9 * (33 - 16)
    assert duty.duty_kw == pytest.approx(watts / 1000, rel=5e-3)


def test_each_factor_can_be_left_out():
    bare = replace(BUNDLE, with_row_factor=False, with_spacing_factor=False)
    share = duty_from_wall(BUNDLE, 2, 33, 16).duty_kw / duty_from_wall(bare, 2, 33, 16).duty_kw
    assert share == pytest.approx(11.3 / 12 * (50 / 45) ** (1 / 6))


def test_the_water_side_and_the_wall_are_in_series_with_the_air():
    duty = duty_from_inlets(replace(BUNDLE, wall_conductivity_w_m_k=0.4), 2, 35, 10, 180)
    _, viscosity, conductivity, prandtl = properties("Water", (35 + duty.water_out_c) / 2)
    reynolds = 4 * (50 / 144) / (math.pi * 0.021 * viscosity)
    friction = (0.79 * math.log(reynolds) - 1.64) ** -2
    inside = ht.turbulent_Gnielinski(reynolds, prandtl, friction) * conductivity / 0.021
    assert duty.water_coefficient_w_m2_k == pytest.approx(inside, rel=0.015)
    wall = ht.R_cylinder(0.021, 0.025, 0.4, 1) * math.pi * 0.025
    resistance = 1 / duty.air_coefficient_w_m2_k + wall + 25 / 21 / inside
    assert duty.overall_coefficient_w_m2_k == pytest.approx(1 / resistance, rel=1e-3)


@pytest.mark.parametrize(
    ("passes", "subtype", "tolerance"), [(1, "crossflow, mixed 2", 1e-9), (12, "counterflow", 2e-3)]
)
@pytest.mark.parametrize("flow", [20, 180])
def test_effectiveness_agrees_with_ht(passes, subtype, tolerance, flow):
    duty = duty_from_inlets(replace(BUNDLE, water_passes=passes), 2, 35, 10, flow)
    air = air_rate_kw_k(BUNDLE, 2, 10)
    units = duty.overall_coefficient_w_m2_k * BUNDLE.surface_m2 / 1000 / air
    expected = ht.temperature_effectiveness_basic(air / (flow / 3.6 * 4.186), units, subtype)
    assert (duty.air_out_c - 10) / 25 == pytest.approx(expected, rel=tolerance)


def test_the_air_pressure_drop_is_near_zukauskas_chart():
    duty = duty_from_wall(BUNDLE, 2, 33, 16)
    chart = ht.dP_Zukauskas(duty.reynolds, 12, 0.05, 0.045, 0.025, 1.22, duty.gap_speed_m_s)
    # Two empirical methods, each good to about 15 %.
    assert duty.air_pressure_drop_pa == pytest.approx(chart, rel=0.2)


@seeded
@given(
    st.sampled_from(["inline", "staggered"]),
    st.integers(1, 12),
    st.floats(0.05, 15),
    st.floats(1, 80),
    st.floats(-40, 50),
    st.floats(0.5, 2000),
)
def test_the_air_gains_what_the_water_loses(layout, passes, speed, water_c, air_c, flow):
    bundle = replace(BUNDLE, layout=layout, water_passes=passes)
    duty = duty_from_inlets(bundle, speed, water_c, air_c, flow)
    gained = air_rate_kw_k(bundle, speed, air_c) * (duty.air_out_c - air_c)
    lost = flow / 3.6 * 4.186 * (water_c - duty.water_out_c)
    assert [gained, lost] == pytest.approx([duty.duty_kw] * 2, abs=1e-6)
    for outlet in (duty.air_out_c, duty.water_out_c):
        assert min(water_c, air_c) - 1e-6 <= outlet <= max(water_c, air_c) + 1e-6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"transverse_pitch_mm": 25}, "touch or overlap"),
        ({"layout": "inline", "longitudinal_pitch_mm": 20}, "touch or overlap"),
        ({"wall_mm": 12.5}, "no bore"),
        ({"rows": 2.5}, "whole number"),
        ({"rows": 3}, "fewer passes"),
        ({"length_m": math.nan}, "length must be above zero"),
    ],
)
def test_a_bundle_that_cannot_be_built_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        replace(BUNDLE, **change)
