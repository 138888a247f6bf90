"""Density, viscosity and conductivity of dry air and of water, unchecked, in SI base units.

Short fits, within 1.5 % of CoolProp from −40 to 80 °C (air) and from 0 to 80 °C (water).
"""

from dataclasses import dataclass

import numpy as np

from ctcore.physics.saturation import AIR_CP_KJ_KG_K, AIR_GAS_CONSTANT_KJ_KG_K, ZERO_CELSIUS_K
from ctcore.quantities import WATER_CP_KJ_KG_K
from ctcore.results import Floats


@dataclass(frozen=True, eq=False)
class Fluid:
    density: Floats
    viscosity: Floats
    conductivity: Floats
    heat_capacity: float

    @property
    def prandtl(self) -> Floats:
        return self.viscosity * self.heat_capacity / self.conductivity


def air_at(temperature_c: Floats, pressure_kpa: Floats) -> Fluid:
    """An ideal gas, with Sutherland's law for viscosity and conductivity."""
    kelvin = temperature_c + ZERO_CELSIUS_K
    power = kelvin * np.sqrt(kelvin)
    return Fluid(
        density=pressure_kpa / (AIR_GAS_CONSTANT_KJ_KG_K * kelvin),
        viscosity=1.494e-6 * power / (kelvin + 118.5),
        conductivity=2.348e-3 * power / (kelvin + 162.3),
        heat_capacity=1000 * AIR_CP_KJ_KG_K,
    )


def water_at(temperature_c: Floats) -> Fluid:
    return Fluid(
        density=1000.4 - temperature_c * (0.0527 + 0.00385 * temperature_c),
        viscosity=2.939e-5 * np.exp(507.88 / (temperature_c + ZERO_CELSIUS_K - 149.3)),
        conductivity=0.5574 + temperature_c * (2.21e-3 - 1.07e-5 * temperature_c),
        heat_capacity=1000 * WATER_CP_KJ_KG_K,
    )
