import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from hypothesis import assume, given
from hypothesis import strategies as st

from ctcore.physics.moist_air import wet_bulb
from ctcore.physics.water_balance import evaporation, water_balance
from ctcore.results import InputError
from tests.physics.oracles import ALMERIA, CP, almeria_losses, humid_air, seeded

AIR = st.tuples(st.floats(1, 42), st.floats(5, 100), st.floats(80, 105))


@seeded
@given(st.floats(0.01, 2000), st.floats(1, 1e5), st.floats(0, 1), st.floats(1.01, 50))
def test_water_and_salt_both_balance(evaporated, flow, drift_pct, cycles):
    found = water_balance(evaporated, flow, drift_pct, cycles)
    purge = found.blowdown_t_h + found.drift_t_h
    assert found.makeup_t_h == pytest.approx(evaporated + purge)
    assert found.makeup_t_h == pytest.approx(found.cycles * purge)
    assert found.blowdown_t_h >= 0
    assert found.cycles <= cycles * (1 + 1e-9)
    assert found.blowdown_t_h == 0 or found.cycles == pytest.approx(cycles)


def test_a_balance_worked_by_hand():
    found = water_balance(15, 1000, 0.1, 4)
    assert (found.drift_t_h, found.blowdown_t_h, found.makeup_t_h) == pytest.approx((1, 4, 20))


def test_drift_alone_caps_the_cycles():
    found = water_balance(15, 1000, 0.5, 10)
    assert (found.blowdown_t_h, found.makeup_t_h, found.cycles) == pytest.approx((0, 20, 4))


@seeded
@given(AIR, st.floats(2, 15), st.floats(2, 15), st.floats(0.5, 2))
def test_energy_balances_with_coolprops_air(air, approach, span, ratio):
    cold = max(wet_bulb(*air), 0) + approach
    hot, air_flow = cold + span, 1000 / ratio
    evaporated = evaporation([hot], cold, 1000, *air, air_flow_t_h=air_flow)[0]
    assume(np.isfinite(evaporated))
    outlet_ratio = float(humid_air("W", *air)) + evaporated / air_flow
    # Below this the outlet is under 0 °C, where CoolProp saturates over ice.
    assume(outlet_ratio > 0.005)
    outlet = HAPropsSI("H", "W", outlet_ratio, "R", 1, "P", 1000 * air[2])
    gained = air_flow * (outlet - humid_air("H", *air)) / 1000
    lost = CP * (1000 * hot - (1000 - evaporated) * cold)
    # A small rise is the difference of two enthalpies, each good to about 0.015 kJ/kg.
    assert gained == pytest.approx(lost, rel=3e-3, abs=0.03 * air_flow)


def test_the_estimate_is_the_balance_with_air_leaving_at_the_mean_water_temperature():
    rise = humid_air("W", 30, 100, 101.325) - humid_air("W", 25, 50, 101.325)
    estimated = evaporation(35, 25, 1000, 25, 50)
    from_air = evaporation(35, 25, 1000, 25, 50, air_flow_t_h=estimated / rise)
    assert from_air == pytest.approx(estimated, rel=1e-3)


def test_less_of_the_heat_leaves_as_vapour_in_winter():
    all_latent = 1000 * CP * 10 / 2430
    winter, desert = evaporation([22, 38], [12, 28], 1000, [-5, 40], [80, 15]) / all_latent
    assert 0.45 < winter < 0.65
    assert desert > 1


def test_what_cannot_balance_is_explained():
    with pytest.raises(InputError, match="cannot carry the heat"):
        evaporation(35, 25, 1000, 25, 50, air_flow_t_h=100)
    with pytest.raises(InputError, match="warmer than the wet-bulb"):
        evaporation(35, 20, 1000, 30, 90)
    with pytest.raises(InputError, match="above 1"):
        water_balance(15, 1000, 0.1, 1)


@pytest.mark.skipif(not ALMERIA.is_dir(), reason="the Almería measurements are not distributed")
def test_the_estimate_is_within_a_tenth_of_the_water_lost_at_almeria():
    losses = almeria_losses()
    assert losses.notna().all(axis=None)
    totals = losses.groupby(level=0).sum()
    np.testing.assert_allclose(totals["estimated"], totals["measured"], rtol=0.1)
    assert (losses["estimated"] / losses["measured"]).between(0.9, 1.1).mean() > 0.9
