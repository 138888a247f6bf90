"""Every function of the physics takes scalars, arrays and Series alike."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from ctcore.physics import merkel, moist_air, tube_bank, water_balance
from ctcore.physics.arrays import solve_rising
from ctcore.results import InputError

BANK = {"transverse_pitch": 2, "longitudinal_pitch": 2}
nusselt = partial(tube_bank.tube_bank_nusselt, layout="inline", correlation="mikheev", **BANK)
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(
    params=[
        (moist_air.wet_bulb, 30, 50),
        (merkel.merkel_number, 40, 30, 25, 1.3),
        (partial(merkel.merkel_number, rule="exact"), 40, 30, 25, 1.3),
        (merkel.cold_water_for, 2, 40, 25, 1.3),
        (merkel.cold_water_at_range, 2, 10, 25, 1.3),
        (nusselt, 5000, 0.7),
        (water_balance.evaporation, 35, 25, 1000, 25, 50),
    ],
    ids=["wet-bulb", "merkel", "exact", "cold water", "at range", "nusselt", "evaporation"],
)
def call(request):
    """A function of its first argument alone, and a sound value for that."""
    function, first, *others = request.param
    return (lambda value: function(value, *others)), first


def test_a_scalar_gives_a_float_and_an_array_its_own_shape(call):
    function, value = call
    one = function(value)
    assert type(one) is float
    assert function(np.float32(value)) == one
    assert function([value]).shape == (1,)
    assert function([]).shape == (0,)
    np.testing.assert_allclose(function(np.full((2, 3), value)), np.full((2, 3), one), strict=True)


def test_a_series_keeps_its_index(call):
    function, value = call
    given = pd.Series([value, None, value], index=[9, 4, 9], dtype="Float64")
    expected = pd.Series([function(value), np.nan, function(value)], index=[9, 4, 9])
    pd.testing.assert_series_equal(function(given), expected)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, -999, None, pd.NA, "Bad"])
def test_a_bad_row_is_nan_and_a_bad_scalar_is_explained(call, bad):
    function, value = call
    np.testing.assert_allclose(function([value, bad]), [function(value), np.nan])
    with pytest.raises(InputError):
        function(bad)


def test_all_rows_may_be_bad(call):
    assert np.isnan(call[0]([np.nan, -999])).all()


def test_a_masked_row_is_missing(call):
    function, value = call
    found = function(np.ma.array([value, value], mask=[False, True]))
    assert np.isnan(found).tolist() == [False, True]


def test_the_arguments_are_left_as_they_were(call):
    function, value = call
    given = np.array([value, -999.0])
    function(given)
    assert given.tolist() == [value, -999]


@pytest.mark.parametrize(
    "given", [["warm", "hot"], 1j, True, {"a": 1}, pd.to_datetime(["2024-01-01"]), [[1], [1, 2]]]
)
def test_what_holds_no_numbers_is_refused(given):
    with pytest.raises(InputError, match=r"not a number|same length"):
        moist_air.wet_bulb(given, 50)


def test_rows_that_do_not_belong_together_are_refused():
    with pytest.raises(InputError, match=r"differ in length \(2 and 3\)"):
        moist_air.wet_bulb([20, 30], [40, 50, 60])
    with pytest.raises(InputError, match="different indexes"):
        moist_air.wet_bulb(pd.Series([20, 30]), pd.Series([40, 50], index=[1, 0]))


def test_the_solver_stays_in_its_bracket_where_newton_would_diverge():
    def residual(x, root):
        return np.arctan(x - root), 1 / (1 + (x - root) ** 2)

    roots, ends = np.array([-7.0, 0.3, 9.0, 50.0]), np.full(4, 10.0)
    found = solve_rising(residual, [roots], start=np.full(4, 4.0), low=-ends, high=ends)
    np.testing.assert_allclose(found, [-7, 0.3, 9, 10], atol=1e-6)
