import pandas as pd
import pytest
from CoolProp.HumidAirProp import HAPropsSI

from ctcore.economics.indicators import (
    INDICATORS,
    Norms,
    TowerDescription,
    draft_of,
    norm_limits,
    operating_indicators,
    share_meeting,
)
from ctcore.results import InputError
from ctcore.store.documents import decode, encode

HOURS = pd.DataFrame(
    {
        "cold_water_c": [31.0, 26.0, 2.0],
        "hot_water_c": [35.5, 35.0, 9.0],
        "wet_bulb_c": [21.0, 21.0, 9.0],
        "water_flow_t_h": [3560 * 0.998, 3560 * 0.998, 1000],
        "air_flow_t_h": [3000.0, 3000.0, 0.0],
    },
    index=[4, 7, 9],
)


def test_indicators_of_the_worked_states():
    table = operating_indicators(HOURS, TowerDescription(area_m2=400, rated_approach_k=5))
    assert list(table.columns) == list(INDICATORS)
    assert table.loc[4].iloc[:-1].tolist() == pytest.approx(
        [10, 4.5, 100 * 4.5 / 14.5, 0.5, 4.5 / 31, 8.9, 40.05]
    )
    assert table.loc[7, "heat_removal_mcal_m2_h"] == pytest.approx(80.1)


def test_air_utilisation_against_coolprop():
    hot, wet = (HAPropsSI("H", "T", t + 273.15, "P", 101325, "R", 1) / 1000 for t in (35, 21))
    expected = 100 * 3560 * 0.998 / 3000 * 4.186 * 9 / (hot - wet)
    found = operating_indicators(HOURS).loc[7, "air_utilisation_pct"]
    assert found == pytest.approx(expected, rel=0.005)


def test_meaningless_hours_have_no_value():
    row = operating_indicators(HOURS, TowerDescription(rated_approach_k=5)).loc[9]
    without_meaning = ["efficiency_pct", "approach_ratio", "k_coefficient", "air_utilisation_pct"]
    assert row[without_meaning].isna().all()


def test_only_what_the_readings_allow_is_returned():
    assert list(operating_indicators(HOURS[["cold_water_c", "wet_bulb_c"]])) == ["approach_k"]


def test_the_approach_norm_waits_for_the_kind_of_draft():
    assert "approach_k" not in norm_limits(Norms(), draft_of(HOURS, TowerDescription()))
    assert draft_of(HOURS.assign(fan_speed_pct=50), TowerDescription()) == "fan"
    approach = operating_indicators(HOURS.iloc[:2])["approach_k"]
    assert share_meeting(approach, norm_limits(Norms(), "fan")["approach_k"]) == 50
    relaxed = Norms(approach_natural_k=10)
    assert share_meeting(approach, norm_limits(relaxed, "natural")["approach_k"]) == 100


def test_norms_and_descriptions_are_stored_and_checked():
    for value in (Norms(range_k=7), TowerDescription(area_m2=9500, draft="natural")):
        assert decode(type(value), encode(value)) == value
    with pytest.raises(InputError, match="cooling area"):
        TowerDescription(area_m2=0)
