"""The formulas of moist air on plain arrays, unchecked. `moist_air` is their guarded face.

Written here because PsychroLib and CoolProp take one point at a time. Saturation is over liquid
water at every temperature. Enthalpies are per kg of dry air, from dry air and water at 0 °C.
"""

import numpy as np

from ctcore.physics.arrays import Limits, solve_rising
from ctcore.quantities import WATER_CP_KJ_KG_K
from ctcore.results import Floats

# Water does not boil anywhere inside these limits.
TEMPERATURES = Limits(-60.0, 80.0, "temperature")
PRESSURES = Limits(50.0, 120.0, "pressure")
ZERO_CELSIUS_K = 273.15
AIR_CP_KJ_KG_K = 1.006
AIR_GAS_CONSTANT_KJ_KG_K = 0.287042
MOLAR_MASS_RATIO = 0.621945

# Vapour in air is not quite ideal. These three are fitted to CoolProp's humid air, 0 to 60 °C.
_VAPOUR_AT_ZERO_KJ_KG = 2499.06
_VAPOUR_CP_KJ_KG_K = 1.899
_VAPOUR_KJ_KG_PER_KPA = -0.24


def saturation_pressure(temperature_c: Floats, pressure_kpa: Floats) -> tuple[Floats, Floats]:
    """Partial pressure of vapour in saturated air (kPa), and its relative rise per kelvin.

    Hyland and Wexler's equation for pure water, times an enhancement factor fitted to CoolProp's.
    """
    kelvin = temperature_c + ZERO_CELSIUS_K
    inverse = 1 / kelvin
    polynomial = kelvin * (-4.8640239e-2 + kelvin * (4.1764768e-5 - 1.4452093e-8 * kelvin))
    pure = np.exp(-5.5162560 - 5800.2206 * inverse + polynomial + 6.5459673 * np.log(kelvin))
    enhancement = (
        1.001157 + 3.106e-5 * pressure_kpa + temperature_c * (7e-7 * temperature_c - 1.307e-5)
    )
    rise = (
        inverse * (5800.2206 * inverse + 6.5459673)
        + kelvin * (8.3529536e-5 - 4.3356279e-8 * kelvin)
        - 4.8640239e-2
    )
    return pure * enhancement, rise


def vapour_pressure(dry_bulb_c: Floats, humidity_pct: Floats, pressure_kpa: Floats) -> Floats:
    return humidity_pct / 100 * saturation_pressure(dry_bulb_c, pressure_kpa)[0]


def ratio_from_vapour(vapour_kpa: Floats, pressure_kpa: Floats) -> Floats:
    """Humidity ratio: kg of vapour per kg of dry air."""
    return MOLAR_MASS_RATIO * vapour_kpa / (pressure_kpa - vapour_kpa)


def vapour_enthalpy(temperature_c: Floats, vapour_kpa: Floats) -> Floats:
    """kJ per kg of vapour."""
    return (
        _VAPOUR_AT_ZERO_KJ_KG
        + _VAPOUR_CP_KJ_KG_K * temperature_c
        + _VAPOUR_KJ_KG_PER_KPA * vapour_kpa
    )


def air_enthalpy(temperature_c: Floats, vapour_kpa: Floats, pressure_kpa: Floats) -> Floats:
    ratio = ratio_from_vapour(vapour_kpa, pressure_kpa)
    return AIR_CP_KJ_KG_K * temperature_c + ratio * vapour_enthalpy(temperature_c, vapour_kpa)


def saturation_curve(temperature_c: Floats, pressure_kpa: Floats) -> tuple[Floats, Floats]:
    """Enthalpy of saturated air (kJ/kg) and, to within 0.1 %, its slope per kelvin."""
    vapour, rise = saturation_pressure(temperature_c, pressure_kpa)
    per_dry = 1 / (pressure_kpa - vapour)
    ratio = MOLAR_MASS_RATIO * vapour * per_dry
    latent = ratio * vapour_enthalpy(temperature_c, vapour)
    slope = AIR_CP_KJ_KG_K + _VAPOUR_CP_KJ_KG_K * ratio + latent * rise * pressure_kpa * per_dry
    return AIR_CP_KJ_KG_K * temperature_c + latent, slope


def saturation_temperature(enthalpy_kj_kg: Floats, pressure_kpa: Floats) -> Floats:
    """Where saturated air has this enthalpy, held inside `TEMPERATURES`."""

    def residual(temperature: Floats, enthalpy: Floats, pressure: Floats) -> tuple[Floats, Floats]:
        found, slope = saturation_curve(temperature, pressure)
        return found - enthalpy, slope

    return solve_rising(
        residual,
        (enthalpy_kj_kg, pressure_kpa),
        start=25 * np.log(np.maximum(enthalpy_kj_kg + 30, 10) / 39),
        low=np.full_like(enthalpy_kj_kg, TEMPERATURES.low),
        high=np.full_like(enthalpy_kj_kg, TEMPERATURES.high),
    )


def heat_to_saturate(
    outlet_c: Floats, water_c: Floats, enthalpy_kj_kg: Floats, ratio: Floats, pressure_kpa: Floats
) -> tuple[Floats, Floats, Floats]:
    """What it takes to saturate air of this enthalpy and humidity ratio at `outlet_c`.

    Per kg of dry air: the heat beyond that which the evaporating water brings at `water_c`, the
    slope of that heat in `outlet_c`, and the water evaporated.
    """
    saturated, slope = saturation_curve(outlet_c, pressure_kpa)
    vapour, rise = saturation_pressure(outlet_c, pressure_kpa)
    outlet_ratio = ratio_from_vapour(vapour, pressure_kpa)
    ratio_slope = outlet_ratio * rise * pressure_kpa / (pressure_kpa - vapour)
    liquid, evaporated = WATER_CP_KJ_KG_K * water_c, outlet_ratio - ratio
    heat = saturated - enthalpy_kj_kg - evaporated * liquid
    return heat, slope - ratio_slope * liquid, evaporated
