import numpy as np
import pytest

from ctcore.engineering.chemistry import Chemistry, Constituent
from ctcore.engineering.water import WaterPoint, WaterSystem, change_findings, evaporate
from ctcore.physics.water_balance import evaporation
from ctcore.results import InputError
from tests.engineering.towers import FLOW_T_H, HOURS, RANGE_K, RATIO, hours, readings
from tests.findings import codes

FRAME = readings().assign(heat_load_mw=FLOW_T_H * RANGE_K * 4.186 / 3600)
POINT = FRAME[["hot_water_c", "cold_water_c", "water_flow_t_h", "dry_bulb_c", "humidity_pct"]]
EVAPORATED = evaporate(hours())


def test_a_year_is_the_sum_of_its_hours():
    evaporated_m3 = evaporation(*POINT.to_numpy().T).mean() * HOURS / 0.998
    drift_m3 = FLOW_T_H * 0.0002 * HOURS / 0.998
    use = EVAPORATED.use(0.02, 4)
    assert use.m3_a_year("makeup_t_h") == pytest.approx(evaporated_m3 * 4 / 3)
    assert use.cost(2, 1) == pytest.approx(2 * evaporated_m3 * 4 / 3 + evaporated_m3 / 3 - drift_m3)
    monthly = use.hours.by_month(use.rows)["evaporation_t_h"]
    assert monthly[7] > 1.2 * monthly[1]


@pytest.mark.parametrize("lacking", ["hot_water_c", "water_flow_t_h", "heat_load_mw", "dry_bulb_c"])
def test_a_column_that_follows_from_the_others_is_not_needed(lacking):
    found = evaporate(hours(FRAME.drop(columns=lacking)))
    np.testing.assert_allclose(found.t_h, EVAPORATED.t_h, rtol=1e-5)
    assert codes(found.hours) == codes(EVAPORATED.hours)


def test_a_measured_air_flow_is_used_and_the_estimate_is_close_to_it():
    found = evaporate(hours(FRAME.assign(air_flow_t_h=FLOW_T_H / RATIO)))
    assert "evaporation_from_heat" in codes(EVAPORATED.hours) - codes(found.hours)
    assert 0 < abs(found.t_h.mean() / EVAPORATED.t_h.mean() - 1) < 0.03


def test_what_must_be_assumed_is_said():
    found = evaporate(hours(FRAME[["cold_water_c", "wet_bulb_c", "heat_load_mw"]]))
    assert {"assumed_range", "assumed_humidity"} <= codes(found.hours)
    assert found.t_h.mean() == pytest.approx(EVAPORATED.t_h.mean(), rel=0.05)


def test_a_summer_that_stands_for_a_year_is_flagged():
    assert "part_of_the_year" in codes(hours(FRAME[FRAME["time"].dt.month == 7]))
    assert "part_of_the_year" not in codes(hours())


def test_bad_hours_are_counted():
    frame = readings()
    frame.loc[:99, "cold_water_c"] = frame["hot_water_c"] + 1
    (finding,) = (f for f in evaporate(hours(frame)).hours.findings if f.code == "unusable_hours")
    assert finding.severity == "warning"
    assert finding.message.startswith(f"100 of {len(frame)} readings")


def test_readings_that_give_no_balance_are_refused():
    with pytest.raises(InputError, match="needs the heat load"):
        evaporate(hours(FRAME[["cold_water_c", "wet_bulb_c"]]))
    with pytest.raises(InputError, match="Screening leaves none"):
        hours(FRAME.head(0))
    with pytest.raises(InputError, match="warmer than the wet-bulb"):
        WaterPoint(dry_bulb_c=35, humidity_pct=90).as_hours()


def test_more_cycles_save_make_up_and_blowdown_alike():
    before, after = WaterSystem(3, 5).compare(EVAPORATED, 0.02)
    for flow in ("makeup_t_h", "blowdown_t_h"):
        assert before.mean(flow) - after.mean(flow) == pytest.approx(EVAPORATED.t_h.mean() / 4)


def test_better_eliminators_save_make_up_only_where_drift_caps_the_cycles():
    before, after = WaterSystem(3, 3, 0.001).compare(EVAPORATED, 0.02)
    assert after.mean("makeup_t_h") == before.mean("makeup_t_h")
    assert codes(change_findings(before, after)) == {"drift_becomes_blowdown"}
    before, after = WaterSystem(10, 10, 0.001).compare(EVAPORATED, 0.3)
    assert codes(before) == {"drift_caps_cycles"}
    assert before.cycles < after.cycles == pytest.approx(10)
    assert after.mean("makeup_t_h") < before.mean("makeup_t_h")


def test_the_first_constituent_to_reach_its_limit_governs():
    levels = [("Chloride", 40, 300), ("Silica", 30, 150), ("Iron", 0, 1)]
    chemistry = Chemistry(tuple(Constituent(*level) for level in levels))
    assert (chemistry.governing.name, chemistry.governing.cycles) == ("Silica", 5)
    assert not chemistry.findings(5)
    assert "Silica passes your limit" in chemistry.findings(5.1)[0].message
    assert "make-up itself" in Chemistry((Constituent("Iron", 2, 1),)).findings(3)[0].message
    assert Chemistry().governing is None
    with pytest.raises(InputError, match="limit above zero"):
        Constituent("Iron", 1, 0)
