"""The duty of one bundle of plain tubes, with water inside and air across."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ctcore.physics import tube_bank
from ctcore.physics.arrays import FloatOrArray, Rows, require_choice
from ctcore.physics.merkel import WATER_TEMPERATURES
from ctcore.physics.saturation import PRESSURES, TEMPERATURES
from ctcore.physics.transport import Fluid, air_at, water_at
from ctcore.physics.tube_bank import Correlation, Layout
from ctcore.quantities import STANDARD_PRESSURE_KPA
from ctcore.results import Floats, InputError

LAMINAR_WATER_REYNOLDS = 2300.0
_TURBULENT_WATER_REYNOLDS = 1e4
_LAMINAR_NUSSELT = 3.66
_VELOCITY_HEADS_PER_PASS = 2.5
_LARGEST_COUNT = 2000


@dataclass(frozen=True)
class Bundle:
    """The geometry, and how its air side is computed. The defaults are the worked example."""

    layout: Layout = "staggered"
    diameter_mm: float = 25.0
    wall_mm: float = 2.0
    transverse_pitch_mm: float = 50.0
    longitudinal_pitch_mm: float = 45.0
    tubes_per_row: int = 48
    rows: int = 12
    length_m: float = 9.0
    water_passes: int = 4
    wall_conductivity_w_m_k: float = 50.0
    correlation: Correlation = "mikheev"
    with_row_factor: bool = True
    with_spacing_factor: bool = True

    def __post_init__(self) -> None:
        require_choice("layout", self.layout, Layout)
        require_choice("correlation", self.correlation, Correlation)
        sizes = {
            "tube's diameter": self.diameter_mm,
            "wall's thickness": self.wall_mm,
            "tube's length": self.length_m,
            "wall's conductivity": self.wall_conductivity_w_m_k,
        }
        for name, size in sizes.items():
            if not 0 < size < math.inf:
                raise InputError(f"The {name} must be above zero.")
        counts = {"tubes in a row": self.tubes_per_row, "rows": self.rows}
        for name, count in (counts | {"water passes": self.water_passes}).items():
            if count not in range(1, _LARGEST_COUNT + 1):
                raise InputError(f"The {name} must be a whole number from 1 to {_LARGEST_COUNT:,}.")
        if 2 * self.wall_mm >= self.diameter_mm:
            raise InputError("The wall leaves no bore. Make it thinner than the tube's radius.")
        if self.water_passes > self.rows:
            raise InputError("Each water pass needs a row of its own. Use fewer passes.")
        pitches = Rows(*self.pitches)
        tube_bank.require_clearance(pitches, self.layout, *pitches.columns)

    @property
    def pitches(self) -> tuple[float, float]:
        """Transverse and longitudinal, in diameters."""
        return (
            self.transverse_pitch_mm / self.diameter_mm,
            self.longitudinal_pitch_mm / self.diameter_mm,
        )

    @property
    def surface_m2(self) -> float:
        return math.pi * self.diameter_mm / 1000 * self.tubes_per_row * self.rows * self.length_m

    @property
    def face_m2(self) -> float:
        return self.tubes_per_row * self.transverse_pitch_mm / 1000 * self.length_m

    @property
    def row_factor(self) -> float:
        found = tube_bank.row_factor(int(self.rows), self.layout, self.correlation)
        return found if self.with_row_factor else 1.0

    @property
    def spacing_factor(self) -> float:
        found = tube_bank.spacing_factor(self.layout, self.correlation, *self.pitches)
        return found if self.with_spacing_factor else 1.0


@dataclass(frozen=True, eq=False)
class BundleDuty:
    """The air side. Outside `tube_bank.VALID_REYNOLDS` the figures are extrapolated."""

    duty_kw: FloatOrArray
    air_out_c: FloatOrArray
    gap_speed_m_s: FloatOrArray
    reynolds: FloatOrArray
    nusselt: FloatOrArray
    air_coefficient_w_m2_k: FloatOrArray
    air_pressure_drop_pa: FloatOrArray


@dataclass(frozen=True, eq=False)
class ExchangerDuty(BundleDuty):
    """Both sides. The overall coefficient is on the outer surface."""

    water_out_c: FloatOrArray
    water_speed_m_s: FloatOrArray
    water_reynolds: FloatOrArray
    water_coefficient_w_m2_k: FloatOrArray
    water_pressure_drop_pa: FloatOrArray
    overall_coefficient_w_m2_k: FloatOrArray
    # Duty per kelvin between the two inlets.
    conductance_kw_k: FloatOrArray


def duty_from_wall(
    bundle: Bundle,
    face_speed_m_s: ArrayLike,
    wall_c: ArrayLike,
    mean_air_c: ArrayLike,
    pressure_kpa: ArrayLike = STANDARD_PRESSURE_KPA,
) -> BundleDuty:
    """Duty = α · surface · (wall − mean air). The face speed is that at the mean air's density."""
    rows = _checked("The wall temperature", face_speed_m_s, wall_c, mean_air_c, pressure_kpa)
    speed, wall, mean_air, pressure = rows.kept()
    air = air_at(mean_air, pressure)
    flux = air.density * speed
    side = _air_side(bundle, flux, air, air_at(wall, pressure))
    duty = side["air_coefficient_w_m2_k"] * bundle.surface_m2 * (wall - mean_air)
    air_out = mean_air + duty / (2 * flux * bundle.face_m2 * air.heat_capacity)
    found = side | {"duty_kw": duty / 1000, "air_out_c": air_out}
    return BundleDuty(**{name: rows.result(values) for name, values in found.items()})


def duty_from_inlets(
    bundle: Bundle,
    face_speed_m_s: ArrayLike,
    water_in_c: ArrayLike,
    air_in_c: ArrayLike,
    water_flow_t_h: ArrayLike,
    pressure_kpa: ArrayLike = STANDARD_PRESSURE_KPA,
) -> ExchangerDuty:
    """Duty through air film, clean wall and water film, by effectiveness and transfer units.

    The duty is negative where the air is the warmer. The face speed is that of the inlet air.
    """
    rows = _checked(
        "The inlet water", face_speed_m_s, water_in_c, air_in_c, pressure_kpa, water_flow_t_h
    )
    rows.require_positive("The water flow", rows.columns[4], "water_flow")
    speed, water_in, air_in, pressure, flow = rows.kept()
    flux = air_at(air_in, pressure).density * speed
    outer = bundle.diameter_mm / 1000
    bore = outer - 2 * bundle.wall_mm / 1000
    wall_resistance = outer * math.log(outer / bore) / (2 * bundle.wall_conductivity_w_m_k)
    air_out, water_out = air_in, water_in
    for _ in range(3):  # Properties belong at the mean temperatures, which follow from the duty.
        mean_water = np.maximum((water_in + water_out) / 2, 0)
        air, water = air_at((air_in + air_out) / 2, pressure), water_at(mean_water)
        found = _air_side(bundle, flux, air, air_at(mean_water, pressure))
        found |= _water_side(bundle, flow / 3.6, water, bore)
        overall = 1 / (
            1 / found["air_coefficient_w_m2_k"]
            + wall_resistance
            + outer / bore / found["water_coefficient_w_m2_k"]
        )
        air_rate = flux * bundle.face_m2 * air.heat_capacity
        water_rate = flow / 3.6 * water.heat_capacity
        conductance = air_rate * _air_effectiveness(
            overall * bundle.surface_m2 / air_rate, air_rate / water_rate, bundle.water_passes
        )
        duty = conductance * (water_in - air_in)
        air_out, water_out = air_in + duty / air_rate, water_in - duty / water_rate
    found |= {
        "duty_kw": duty / 1000,
        "air_out_c": air_out,
        "water_out_c": water_out,
        "overall_coefficient_w_m2_k": overall,
        "conductance_kw_k": conductance / 1000,
    }
    return ExchangerDuty(**{name: rows.result(values) for name, values in found.items()})


def _checked(warm_name: str, *arguments: ArrayLike) -> Rows:
    rows = Rows(*arguments)
    speed, warm, air, pressure = rows.columns[:4]
    rows.require_positive("The air speed", speed, "air_speed")
    rows.require_within(warm_name, warm, WATER_TEMPERATURES)
    rows.require_within("The air temperature", air, TEMPERATURES)
    rows.require_within("The air pressure", pressure, PRESSURES)
    return rows


def _air_side(bundle: Bundle, flux: Floats, air: Fluid, at_wall: Fluid) -> dict[str, Floats]:
    across, along = bundle.pitches
    diameter = bundle.diameter_mm / 1000
    gap_speed = flux / air.density / tube_bank.narrowest_share(bundle.layout, across, along)
    reynolds = gap_speed * diameter * air.density / air.viscosity
    deep_row = tube_bank.tube_bank_nusselt(
        reynolds,
        air.prandtl,
        layout=bundle.layout,
        correlation=bundle.correlation,
        transverse_pitch=across,
        longitudinal_pitch=along,
        wall_prandtl=at_wall.prandtl,
        extrapolate=True,
    )
    nusselt = deep_row * bundle.row_factor * bundle.spacing_factor
    heads = bundle.rows * tube_bank.row_pressure_loss(reynolds, bundle.layout, across, along)
    return {
        "gap_speed_m_s": gap_speed,
        "reynolds": reynolds,
        "nusselt": nusselt,
        "air_coefficient_w_m2_k": nusselt * air.conductivity / diameter,
        "air_pressure_drop_pa": heads * air.density * gap_speed**2 / 2,
    }


def _water_side(bundle: Bundle, flow_kg_s: Floats, water: Fluid, bore: float) -> dict[str, Floats]:
    """Gnielinski's equation when turbulent, blended linearly into the laminar value below."""
    tubes = bundle.tubes_per_row * bundle.rows / bundle.water_passes
    speed = flow_kg_s / (water.density * tubes * math.pi * bore**2 / 4)
    reynolds = speed * bore * water.density / water.viscosity
    turbulent, prandtl = np.maximum(reynolds, _TURBULENT_WATER_REYNOLDS), water.prandtl
    eighth = (0.79 * np.log(turbulent) - 1.64) ** -2 / 8
    developed = eighth * (turbulent - 1000) * prandtl
    developed /= 1 + 12.7 * np.sqrt(eighth) * (prandtl ** (2 / 3) - 1)
    share = np.interp(reynolds, (LAMINAR_WATER_REYNOLDS, _TURBULENT_WATER_REYNOLDS), (0, 1))
    nusselt = _LAMINAR_NUSSELT + share * (developed - _LAMINAR_NUSSELT)
    friction = np.maximum(64 / reynolds, 0.3164 * reynolds**-0.25)
    heads = bundle.water_passes * (friction * bundle.length_m / bore + _VELOCITY_HEADS_PER_PASS)
    return {
        "water_speed_m_s": speed,
        "water_reynolds": reynolds,
        "water_coefficient_w_m2_k": nusselt * water.conductivity / bore,
        "water_pressure_drop_pa": heads * water.density * speed**2 / 2,
    }


def _air_effectiveness(units: Floats, rate_ratio: Floats, passes: int) -> Floats:
    """The air's rise over the inlet difference; `rate_ratio` is the air's rate over the water's.

    Each pass is a cross flow with the water mixed, and the passes run counter to the air.
    """
    one = -np.expm1(rate_ratio * np.expm1(-units / passes)) / rate_ratio
    total = one
    for _ in range(int(passes) - 1):
        both = total * one
        total = (total + one - both * (1 + rate_ratio)) / np.maximum(1 - rate_ratio * both, 1e-300)
    return np.asarray(total)
