from dataclasses import replace

import numpy as np
import pytest

from ctcore.engineering.fill import Fill
from ctcore.engineering.fill_swap import FillSwap, swap_fill
from ctcore.physics.merkel import merkel_number
from ctcore.results import InputError
from tests.engineering.towers import FLOW_T_H, MERKEL, RANGE_K, RATIO, hours, readings
from tests.findings import codes

OLD = Fill("Old", MERKEL * RATIO**0.6, -0.6, 0.5, 2.5)
LIBRARY = {
    "Old": OLD,
    "Better": OLD.scaled(1.5),
    "Old, by Berman": replace(OLD.scaled(1 / 0.96), berman=True),
    "Sparse": replace(OLD, max_water_air_ratio=0.8),
}
TRUE_GAIN = readings()["cold_water_c"] - readings(1.5 * MERKEL)["cold_water_c"]


def swapped(frame=None, fill="Better", **choices):
    return swap_fill(hours(frame), FillSwap(fill, **choices), LIBRARY)


@pytest.mark.parametrize(
    "choices", [{}, {"present": "Old"}, {"fill": "Old", "depth_factor": 1.5}], ids=str
)
def test_the_gain_of_a_planted_fill_is_recovered_hour_by_hour(choices):
    outcome = swapped(water_air_ratio=RATIO, **choices)
    np.testing.assert_allclose(outcome.rows["gain_k"], TRUE_GAIN, atol=1e-4)
    assert 0 < outcome.gain_k.low < outcome.gain_k.value < outcome.gain_k.high
    assert outcome.break_even_depth == pytest.approx(choices.get("depth_factor", 1) / 1.5)


def test_the_same_fill_gains_nothing_however_it_was_reduced():
    assert swapped(fill="Old", present="Old").gain_k.value == pytest.approx(0, abs=1e-6)
    # Berman's factor is 0.96 at 23 °C; mixed conventions would make up a gain of 0.4 K.
    for pair in (("Old", "Old, by Berman"), ("Old, by Berman", "Old")):
        assert abs(swapped(fill=pair[0], present=pair[1]).gain_k.value) < 0.05


@pytest.mark.parametrize("guess", [0.9 * RATIO, 1.1 * RATIO])
def test_the_interval_holds_the_truth_when_the_ratio_is_off_within_its_doubt(guess):
    gain = swapped(water_air_ratio=guess, fill_uncertainty_pct=0).gain_k
    assert gain.low < TRUE_GAIN.mean() < gain.high


def test_a_fill_that_depends_on_the_hot_water_is_taken_at_the_new_hot_water():
    fill = replace(OLD, c=1.5 * OLD.c / 30**1.3, k=1.3)
    rows = swap_fill(hours(), FillSwap("New", "Old"), LIBRARY | {"New": fill}).rows
    cold = rows["new_cold_water_c"]
    demanded = merkel_number(cold + RANGE_K, cold, rows["wet_bulb_c"], RATIO)
    np.testing.assert_allclose(demanded, fill.merkel(RATIO, cold + RANGE_K), rtol=2e-3)


def test_an_example_ratio_widens_the_interval_and_a_wild_gain_is_doubted():
    assert swapped().gain_k.half_width > swapped(water_air_ratio=RATIO).gain_k.half_width
    assert "implausible_gain" in codes(swapped(readings(0.6))) - codes(swapped())


def test_it_says_where_the_ratio_comes_from():
    assert "example_ratio" in codes(swapped())
    assert "entered_ratio" in codes(swapped(water_air_ratio=1.2))
    measured = swapped(readings().assign(air_flow_t_h=FLOW_T_H / RATIO), water_air_ratio=2.4)
    assert "measured_ratio" in codes(measured)
    assert measured.gain_k.value == pytest.approx(TRUE_GAIN.mean())


def test_bad_hours_are_counted_and_a_moving_fan_is_flagged():
    frame = readings()
    frame.loc[:9, "hot_water_c"] = np.nan
    frame["fan_speed_pct"] = 90 + 10 * np.sin(frame.index)
    outcome = swapped(frame)
    assert len(outcome.rows) == len(frame) - 10
    assert {"unusable_hours", "controlled_fan"} <= codes(outcome)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"frame": readings().drop(columns="hot_water_c")}, "needs the hot water"),
        ({"fill": "Sparse"}, "holds for L/G from 0.5 to 0.8"),
        ({"fill": "Gone"}, "no longer holds"),
        ({"frame": readings(3), "water_air_ratio": 2.4}, "too little air"),
        ({"depth_factor": 0}, "above zero"),
    ],
)
def test_a_swap_that_cannot_be_judged_is_refused(choices, words):
    with pytest.raises(InputError, match=words):
        swapped(**choices)
