"""Independent truth for the physics, and the samples on which it is compared."""

import numpy as np
import pandas as pd
from CoolProp.HumidAirProp import HAPropsSI
from hypothesis import settings
from scipy import integrate

from ctcore.physics.merkel import merkel_number
from ctcore.physics.water_balance import evaporation
from ctcore.quantities import WATER_DENSITY_T_M3
from ctcore.resources import DASHBOARD_DIR

ALMERIA = DASHBOARD_DIR.parent / "shared" / "measured" / "almeria"
CP = 4.186
seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@np.vectorize
def humid_air(output, dry_bulb_c, humidity_pct, pressure_kpa):
    """One of CoolProp's properties, in its SI base units."""
    state = ("T", dry_bulb_c + 273.15, "R", humidity_pct / 100, "P", 1000 * pressure_kpa)
    return HAPropsSI(str(output), *state)


def air_samples(count):
    """Dry-bulb, humidity, pressure, and CoolProp's wet-bulb, where that is above freezing."""
    generator = np.random.default_rng(1)
    air = generator.uniform((0, 1, 80), (55, 100, 105), (count, 3)).T
    wet = humid_air("B", *air) - 273.15
    return (*air[:, wet > 0], wet[wet > 0])


def merkel_samples(count):
    """Rows of hot water, cold water, wet-bulb, L/G and pressure with a KaV/L below 10."""
    generator = np.random.default_rng(2)
    ends = ((3, 2, 0.5, 0.4, 80), (20, 15, 30, 2.2, 105))
    span, approach, wet, ratio, pressure = generator.uniform(*ends, (count, 5)).T
    points = np.column_stack([wet + approach + span, wet + approach, wet, ratio, pressure])
    return points[merkel_number(*points.T) < 10]


def coolprop_merkel(hot, cold, wet, ratio, pressure, *, exact=False):
    inlet = humid_air("H", wet, 100, pressure) / 1000

    def integrand(water):
        saturated = humid_air("H", water, 100, pressure) / 1000
        return CP / (saturated - inlet - ratio * CP * (water - cold))

    if exact:
        return integrate.quad(integrand, cold, hot, epsrel=1e-6)[0]
    return (hot - cold) * integrand(cold + (hot - cold) * np.array([0.1, 0.4, 0.6, 0.9])).mean()


def almeria_losses():
    """By campaign and point, the `measured` water loss and the `estimated` evaporation, in L/h."""
    files = {number: ALMERIA / f"wct_exp{number}_exp.csv" for number in (1, 2)}
    points = pd.concat({number: pd.read_csv(path) for number, path in files.items()})
    water = (points["Tin"], points["Tout"], points["q"] * WATER_DENSITY_T_M3)
    tonnes = evaporation(*water, points["Tamb"], points["HR"], 95.5)
    return pd.DataFrame(
        {"measured": points["m_w_lost"], "estimated": 1000 * tonnes / WATER_DENSITY_T_M3}
    )
