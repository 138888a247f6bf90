from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctcore.engineering.dry_section import DrySection, compare_bundles, section_findings
from ctcore.engineering.hybrid import Hybrid, run_hybrid
from ctcore.physics.bundle import Bundle, duty_from_inlets
from ctcore.physics.water_balance import evaporation
from ctcore.results import InputError
from tests.engineering.towers import FLOW_T_H, HOURS, RANGE_K, hours, readings
from tests.findings import codes
from tests.physics.oracles import seeded

SECTION = DrySection()
LOAD_KW = FLOW_T_H * RANGE_K * 4.186 / 3.6


def year(frame=None, **choices):
    return run_hybrid(hours(frame), SECTION, Hybrid(**choices), drift_pct=0.02, cycles=3)


def test_both_layouts_and_correlations_stand_side_by_side():
    table = compare_bundles(SECTION, [2, 100]).set_index(["layout", "correlation", "valid"])
    assert len(table) == 8
    duty = table["duty_kw"]
    assert duty["staggered", "mikheev", True] == SECTION.duty().duty_kw
    assert duty["staggered", "zukauskas", True] == SECTION.by_other_correlation().duty().duty_kw


def test_a_layout_whose_tubes_would_touch_is_absent():
    section = replace(SECTION, bundle=Bundle(longitudinal_pitch_mm=22))
    assert set(compare_bundles(section, [2])["layout"]) == {"staggered"}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        ({"face_speed_m_s": 100}, {"reynolds_out_of_range"}),
        ({"water_flow_t_h": 5}, {"laminar_water"}),
        ({"water_flow_t_h": 900}, {"fast_water"}),
        ({"air_in_c": 40}, {"air_warmer"}),
        ({"air_in_c": -40, "water_in_c": 2}, {"tubes_freeze"}),
        ({"known": "wall", "bundle": Bundle(rows=80)}, {"air_past_wall"}),
    ],
)
def test_a_doubtful_operating_point_is_flagged(change, expected):
    assert codes(section_findings(replace(SECTION, **change))) == expected


def test_one_hour_worked_by_hand():
    hour = readings().iloc[[200]]
    hot, cold, *air = hour[["hot_water_c", "cold_water_c", "dry_bulb_c", "humidity_pct"]].iloc[0]
    one = duty_from_inlets(SECTION.bundle, 2, hot, air[0], 180)
    before, after = (evaporation(inlet, cold, FLOW_T_H, *air) for inlet in (hot, one.water_out_c))
    found = year(hour)
    assert (found.bundles, found.dry_hours, found.warming_k) == (10, 0, 0)
    assert found.dry_share_pct == pytest.approx(100 * 10 * one.duty_kw / LOAD_KW)
    assert found.makeup_saved_m3 == pytest.approx(1.5 * (before - after) * HOURS / 0.998)
    watts = 2 * 21.6 * one.air_pressure_drop_pa + 0.05 / 0.998 * one.water_pressure_drop_pa
    assert found.electricity_mwh == pytest.approx(10 * watts / 0.65 * HOURS / 1e6)


def test_enough_bundles_run_dry_in_the_cold_hours_and_then_use_no_water():
    found = year(bundles=80)
    dry, wet = (found.rows[found.rows["all_dry"] == flag] for flag in (True, False))
    assert found.dry_hours == pytest.approx(HOURS * len(dry) / len(found.rows))
    assert dry["dry_bulb_c"].mean() < wet["dry_bulb_c"].mean()
    assert (dry["new_makeup_t_h"] == 0).all()
    assert found.warming_k == 0


def test_running_dry_on_purpose_warms_the_water_until_the_bundles_carry_the_load():
    hour = readings().iloc[[20]]
    found = year(hour, bundles=20, warmest_cold_c=60)
    hot = hour["hot_water_c"].item() + found.warming_k
    one = duty_from_inlets(SECTION.bundle, 2, hot, hour["dry_bulb_c"].item(), 90)
    assert 20 * one.duty_kw == pytest.approx(LOAD_KW, rel=0.02)
    assert (found.dry_share_pct, found.makeup_saved_pct) == pytest.approx((100, 100))


@settings(seeded, max_examples=25)
@given(st.integers(1, 400), st.none() | st.floats(5, 45))
def test_no_hour_rejects_more_than_its_load_or_saves_more_than_its_water(bundles, warmest):
    found = year(bundles=bundles, warmest_cold_c=warmest)
    rows = found.rows
    assert rows["dry_share_pct"].between(0, 100 + 1e-9).all()
    assert rows["new_makeup_t_h"].between(0, rows["makeup_t_h"]).all()
    assert 0 <= found.blowdown_saved_m3 <= found.makeup_saved_m3
    assert 0 <= found.warming_k <= (warmest or 0)


def test_air_warmer_than_the_water_saves_nothing_and_costs_nothing():
    desert = {"dry_bulb_c": 44, "wet_bulb_c": 21, "cold_water_c": 27, "hot_water_c": 36}
    found = year(readings().assign(**desert))
    assert (found.dry_share_pct, found.makeup_saved_m3, found.electricity_mwh) == (0, 0, 0)


def test_hybrid_operation_needs_the_dry_bulb():
    with pytest.raises(InputError, match="needs the dry-bulb"):
        year(readings().drop(columns=["dry_bulb_c", "humidity_pct"]))


def test_wet_bulb_and_humidity_stand_in_for_the_dry_bulb():
    found = year(readings().drop(columns="dry_bulb_c"))
    assert found.makeup_saved_m3 == pytest.approx(year().makeup_saved_m3)
