import math

import numpy as np
import pytest
from ht.conv_tube_bank import Nu_Zukauskas_Bejan

from ctcore.physics import tube_bank
from ctcore.results import InputError


def nusselt(reynolds, layout, correlation, across=2.0, along=2.0, prandtl=0.71, **more):
    pitches = {"transverse_pitch": across, "longitudinal_pitch": along}
    return tube_bank.tube_bank_nusselt(
        reynolds, prandtl, layout=layout, correlation=correlation, **pitches, **more
    )


@pytest.mark.parametrize(
    ("correlation", "layout", "reynolds", "across", "c", "k"),
    [
        ("zukauskas", "inline", 100, 2, 0.52, 0.5),
        ("zukauskas", "inline", 999, 2, 0.52, 0.5),
        ("zukauskas", "inline", 1000, 2, 0.27, 0.63),
        ("zukauskas", "inline", 2e5, 2, 0.27, 0.63),
        ("zukauskas", "staggered", 499, 3, 1.04, 0.4),
        ("zukauskas", "staggered", 500, 3, 0.71, 0.5),
        ("zukauskas", "staggered", 5000, 3, 0.35 * 1.5**0.2, 0.6),
        ("zukauskas", "staggered", 5000, 4, 0.35 * 2**0.2, 0.6),
        ("zukauskas", "staggered", 5000, 5, 0.40, 0.6),
        ("mikheev", "inline", 500, 2, 0.56, 0.5),
        ("mikheev", "staggered", 500, 2, 0.56, 0.5),
        ("mikheev", "inline", 5000, 3, 0.22, 0.65),
        ("mikheev", "staggered", 5000, 3, 0.40, 0.6),
    ],
)
def test_every_branch_of_the_handbook(correlation, layout, reynolds, across, c, k):
    expected = c * reynolds**k * 0.71**0.36
    assert nusselt(reynolds, layout, correlation, across) == pytest.approx(expected)


# ht takes equal pitches for in-line and unequal ones for staggered.
@pytest.mark.parametrize(("layout", "across"), [("inline", 2.0), ("staggered", 3.0)])
@pytest.mark.parametrize("reynolds", [1500, 20_000, 150_000])
def test_zukauskas_agrees_with_ht(layout, across, reynolds):
    expected = Nu_Zukauskas_Bejan(reynolds, 5, 30, 2.0, across, Pr_wall=3)
    found = nusselt(reynolds, layout, "zukauskas", across, prandtl=5, wall_prandtl=3)
    assert found == pytest.approx(expected)


def test_nothing_is_extrapolated_unasked():
    with pytest.raises(InputError, match="between 10 and 200,000"):
        nusselt(3e5, "inline", "zukauskas")
    assert np.isnan(nusselt([5, 5000, 3e5], "inline", "mikheev")).tolist() == [True, False, True]
    expected = 0.27 * 3e5**0.63 * 0.71**0.36
    assert nusselt(3e5, "inline", "zukauskas", extrapolate=True) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("layout", "across", "along"),
    [("inline", 1, 2), ("inline", 2, 0.9), ("staggered", 1.2, 0.7), ("staggered", 4, 0.5)],
)
def test_tubes_that_touch_are_refused(layout, across, along):
    with pytest.raises(InputError, match="touch or overlap"):
        nusselt(5000, layout, "mikheev", across, along)


def test_staggered_rows_may_interlock():
    assert nusselt(5000, "staggered", "mikheev", 2, 0.9) == nusselt(5000, "staggered", "mikheev")


def test_unknown_names_are_refused_with_the_known_ones():
    with pytest.raises(InputError, match='"inline" or "staggered"'):
        nusselt(5000, "square", "mikheev")
    with pytest.raises(InputError, match='"zukauskas" or "mikheev"'):
        nusselt(5000, "inline", "grimison")


def test_the_narrowest_gap_may_be_the_diagonal():
    assert tube_bank.narrowest_share("inline", 3, 1.1) == pytest.approx(2 / 3)
    assert tube_bank.narrowest_share("staggered", 3, 2) == pytest.approx(2 / 3)
    diagonal = 2 * (math.sqrt(1.5**2 + 1) - 1)
    assert tube_bank.narrowest_share("staggered", 3, 1) == pytest.approx(diagonal / 3)


@pytest.mark.parametrize(
    ("layout", "correlation", "expected"),
    [
        ("inline", "zukauskas", {1: 0.70, 4: 0.90, 6: 0.935, 20: 1, 50: 1}),
        ("staggered", "zukauskas", {1: 0.64, 2: 0.76, 3: 0.84, 10: 0.97}),
        ("inline", "mikheev", {1: 0.6, 2: 0.75, 10: 0.95}),
        ("staggered", "mikheev", {1: 0.6, 2: 0.65, 10: 0.93}),
    ],
)
def test_row_factors(layout, correlation, expected):
    found = {rows: tube_bank.row_factor(rows, layout, correlation) for rows in expected}
    assert found == pytest.approx(expected)


def test_spacing_factors():
    assert tube_bank.spacing_factor("inline", "mikheev", 3, 2) == pytest.approx(2**-0.15)
    assert tube_bank.spacing_factor("staggered", "mikheev", 3, 2) == pytest.approx(1.5 ** (1 / 6))
    assert tube_bank.spacing_factor("staggered", "mikheev", 4, 2) == 1.12
    assert tube_bank.spacing_factor("staggered", "zukauskas", 3, 2) == 1
