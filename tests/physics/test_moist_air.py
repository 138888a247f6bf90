import numpy as np
import psychrolib
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from ctcore.physics import moist_air
from ctcore.physics.moist_air import wet_bulb
from ctcore.physics.transport import air_at, water_at
from ctcore.results import InputError
from tests.physics.oracles import air_samples, humid_air, seeded

pytestmark = pytest.mark.filterwarnings("error")


def test_wet_bulb_is_within_three_hundredths_of_coolprop_from_80_to_105_kpa():
    *air, expected = air_samples(400)
    np.testing.assert_allclose(wet_bulb(*air), expected, atol=0.03)


def test_wet_bulb_agrees_with_psychrolib():
    psychrolib.SetUnitSystem(psychrolib.SI)
    dry, humidity, pressure, wet = air_samples(200)
    expected = np.vectorize(psychrolib.GetTWetBulbFromRelHum)(dry, humidity / 100, 1000 * pressure)
    # PsychroLib has no enhancement factor, and near freezing may find the ice-bulb.
    found = wet_bulb(dry, humidity, pressure)
    np.testing.assert_allclose(found[wet > 1], expected[wet > 1], atol=0.05)


def test_the_other_properties_agree_with_coolprop():
    *air, _ = air_samples(100)
    np.testing.assert_allclose(moist_air.dry_air_density(*air), 1 / humid_air("V", *air), rtol=2e-3)
    np.testing.assert_allclose(moist_air.humidity_ratio(*air), humid_air("W", *air), rtol=1e-3)
    dry, humidity, pressure = air
    # The datum of CoolProp's real air moves by 0.06 kJ/kg over these pressures.
    expected = humid_air("H", dry, 100, pressure) / 1000
    found = moist_air.saturated_enthalpy(dry, pressure)
    np.testing.assert_allclose(found, expected, rtol=1e-3, atol=0.07)
    dew = humid_air("D", dry, humidity, 101.325) - 273.15
    found = moist_air.humidity_from_dew_point(dry, dew)
    np.testing.assert_allclose(found[dew > 0], humidity[dew > 0], atol=0.05)


@pytest.mark.parametrize("humidity", [10, 50, 90])
def test_wet_bulb_is_smooth_through_freezing(humidity):
    steps = np.diff(wet_bulb(np.linspace(-15, 15, 3001), humidity))
    assert steps.min() > 0
    assert np.abs(np.diff(steps)).max() < 1e-5


@seeded
@given(st.floats(-50, 80), st.floats(0, 100), st.floats(50, 120))
def test_wet_bulb_leads_back_to_its_air(dry, humidity, pressure):
    wet = wet_bulb(dry, humidity, pressure)
    assert wet <= dry
    back = moist_air.humidity_from_wet_bulb(dry, wet, pressure)
    assert back == pytest.approx(humidity, abs=1e-3)
    assert moist_air.dry_bulb_from_wet_bulb(wet, humidity, pressure) == pytest.approx(dry, abs=1e-3)


def test_saturated_air_has_its_own_temperature_as_wet_bulb():
    dry = np.linspace(-60, 80, 29)
    np.testing.assert_allclose(wet_bulb(dry, 100), dry, atol=1e-9)


def test_pressure_follows_the_standard_atmosphere():
    found = moist_air.pressure_at_altitude([0, 1000, 2000])
    np.testing.assert_allclose(found, [101.325, 89.875, 79.495], atol=2e-3)


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (wet_bulb, (30, 120), "humidity is 120.0 %"),
        (wet_bulb, (303, 50), "air temperature is 303"),
        (wet_bulb, (30, 50, 101_325), "air pressure is 101,325"),
        (moist_air.humidity_from_wet_bulb, (20, 25), "swapped"),
        (moist_air.humidity_from_wet_bulb, (45, 5), "dry enough"),
    ],
)
def test_impossible_air_is_explained(function, arguments, words):
    with pytest.raises(InputError, match=words):
        function(*arguments)


@pytest.mark.parametrize(("name", "lowest_c"), [("Air", -40), ("Water", 0.1)])
def test_transport_properties_are_within_one_and_a_half_percent_of_coolprop(name, lowest_c):
    celsius = np.linspace(lowest_c, 80, 17)
    fluid = air_at(celsius, 101.325) if name == "Air" else water_at(celsius)
    for output, found in (("D", fluid.density), ("V", fluid.viscosity), ("L", fluid.conductivity)):
        expected = PropsSI(output, "T", celsius + 273.15, "P", 101_325, name)
        np.testing.assert_allclose(found, expected, rtol=0.015)
