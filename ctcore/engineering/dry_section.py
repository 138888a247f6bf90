"""One dry bundle at an operating point: both layouts and both correlations side by side."""

from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ctcore.display import format_number
from ctcore.physics.bundle import (
    LAMINAR_WATER_REYNOLDS,
    Bundle,
    BundleDuty,
    ExchangerDuty,
    duty_from_inlets,
    duty_from_wall,
)
from ctcore.physics.tube_bank import CORRELATION_NAMES, LAYOUT_NAMES, VALID_REYNOLDS
from ctcore.quantities import STANDARD_PRESSURE_KPA
from ctcore.results import Finding, Flags, InputError

_FASTEST_WATER_M_S = 3.0


@dataclass(frozen=True)
class DrySection:
    """A bundle and its operating point. The defaults are the worked example.

    `known` says which pair of temperatures is given: the two inlets, or wall and mean air.
    """

    KIND: ClassVar[str] = "dry_section"

    bundle: Bundle = Bundle()  # noqa: RUF009
    known: Literal["inlets", "wall"] = "inlets"
    face_speed_m_s: float = 2.0
    water_in_c: float = 35.0
    air_in_c: float = 10.0
    water_flow_t_h: float = 180.0
    wall_c: float = 33.0
    mean_air_c: float = 16.0
    pressure_kpa: float = STANDARD_PRESSURE_KPA

    def duty(self, face_speed_m_s: ArrayLike | None = None) -> BundleDuty:
        speed = self.face_speed_m_s if face_speed_m_s is None else face_speed_m_s
        if self.known == "wall":
            known = (self.wall_c, self.mean_air_c)
            return duty_from_wall(self.bundle, speed, *known, self.pressure_kpa)
        inlets = (self.water_in_c, self.air_in_c, self.water_flow_t_h)
        return duty_from_inlets(self.bundle, speed, *inlets, self.pressure_kpa)

    def by_other_correlation(self) -> "DrySection":
        """A second opinion: how far the two differ is the least doubt in either."""
        other = next(name for name in CORRELATION_NAMES if name != self.bundle.correlation)
        return replace(self, bundle=replace(self.bundle, correlation=other))


def within_validity(reynolds: ArrayLike) -> Flags:
    values = np.asarray(reynolds, float)
    return (values >= VALID_REYNOLDS.low) & (values <= VALID_REYNOLDS.high)


def compare_bundles(section: DrySection, face_speeds_m_s: ArrayLike) -> pd.DataFrame:
    """A row for each layout, correlation and speed. A layout whose tubes would touch is absent."""
    tables = []
    for layout, correlation in product(LAYOUT_NAMES, CORRELATION_NAMES):
        try:
            bundle = replace(section.bundle, layout=layout, correlation=correlation)
        except InputError:
            continue
        duty = replace(section, bundle=bundle).duty(face_speeds_m_s)
        tables.append(
            pd.DataFrame(vars(duty)).assign(
                layout=layout,
                correlation=correlation,
                face_speed_m_s=np.asarray(face_speeds_m_s, float),
                row_factor=bundle.row_factor,
                spacing_factor=bundle.spacing_factor,
                valid=within_validity(duty.reynolds),
            )
        )
    return pd.concat(tables, ignore_index=True)


def sweep_speeds(section: DrySection) -> pd.DataFrame:
    """`compare_bundles` from a twentieth of the section's air speed to four times it."""
    return compare_bundles(section, section.face_speed_m_s * np.geomspace(0.05, 4, 120))


def duty_findings(duty: BundleDuty) -> list[Finding]:
    """What makes a duty doubtful; for one point, or for the typical one of many."""
    findings = []
    if not within_validity(duty.reynolds).all():
        low, high = (format_number(end, 0) for end in (VALID_REYNOLDS.low, VALID_REYNOLDS.high))
        message = (
            f"The air's Reynolds number is {format_number(float(np.median(duty.reynolds)))}, and "
            f"the correlations hold from {low} to {high}. These figures are extrapolated."
        )
        findings.append(Finding("reynolds_out_of_range", "warning", message))
    if not isinstance(duty, ExchangerDuty):
        return findings
    if np.median(duty.water_reynolds) < LAMINAR_WATER_REYNOLDS:
        message = (
            "The water flows too slowly in the tubes to be turbulent, which costs much of the "
            "duty. Use more passes or more flow."
        )
        findings.append(Finding("laminar_water", "warning", message))
    if np.median(duty.water_speed_m_s) > _FASTEST_WATER_M_S:
        message = (
            "The water flows fast enough in the tubes to erode them, "
            "and costs pumping. Use fewer passes or less flow."
        )
        findings.append(Finding("fast_water", "warning", message))
    return findings


def section_findings(section: DrySection) -> list[Finding]:
    duty = section.duty()
    findings = duty_findings(duty)
    problems = {
        "air_warmer": (
            duty.duty_kw < 0,
            "The air is warmer than the tubes, so it heats the water.",
        ),
        "air_past_wall": (
            section.known == "wall" and duty.duty_kw > 0 and duty.air_out_c > section.wall_c,
            "This duty would heat the air beyond the wall's own temperature, which cannot be. "
            "Raise the mean air temperature, or work from the inlet temperatures.",
        ),
        "tubes_freeze": (
            isinstance(duty, ExchangerDuty) and duty.water_out_c <= 0,
            "The water would freeze in the tubes. Use more water or less air.",
        ),
    }
    return findings + [
        Finding(code, "warning", text) for code, (is_so, text) in problems.items() if is_so
    ]
