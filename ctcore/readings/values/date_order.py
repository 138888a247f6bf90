"""Day first or month first, decided on a whole column."""

from collections.abc import Callable

import numpy as np

from ctcore.results import Flags, Floats, Integers

# Where year, month and day stand among a date's three numbers.
ORDERS = {"day": (2, 1, 0), "month": (2, 0, 1), "year": (0, 1, 2)}
_YEARS = (1950, 2100)


def day_numbers(year: Integers, month: Integers, day: Integers) -> Floats:
    """Days since 1970, NaN where there is no such date."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    valid = (year >= _YEARS[0]) & (year <= _YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    first, following = (m.astype("datetime64[D]").astype(np.int64) for m in (months, months + 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def days_in_order(numbers: Integers, order: str) -> Floats:
    year, month, day = (numbers[:, position] for position in ORDERS[order])
    return day_numbers(year, month, day)


def possible_orders(numbers: Integers) -> list[str]:
    """The orders under which most of these different dates exist."""
    valid = {order: int(np.isfinite(days_in_order(numbers, order)).sum()) for order in ORDERS}
    if (numbers[:, 2] >= 100).any():
        del valid["year"]
    return [order for order, count in valid.items() if count == max(valid.values())]


def natural_order_of(numbers: Integers, orders: list[str], *, many_a_day: bool) -> str | None:
    """The one order that makes a sensible record of dates, given as the file has them."""
    days = {order: days_in_order(numbers, order) for order in orders}
    steps = {order: np.diff(d[np.isfinite(d)]) for order, d in days.items()}
    gaps = {order: np.diff(np.unique(d[np.isfinite(d)])) for order, d in days.items()}
    if not all(gap.size for gap in gaps.values()):
        return None
    tests: tuple[Callable[[str], object], ...] = (
        lambda order: many_a_day and np.median(gaps[order]) == 1,
        lambda order: len(numbers) > 12 and gaps[order].max() <= 4 * np.median(gaps[order]),
        lambda order: len(numbers) > 4 and abs(np.sign(steps[order]).sum()) == len(steps[order]),
    )
    for test in tests:
        if len(passed := [order for order in orders if test(order)]) == 1:
            return passed[0]
    return None


def with_day_and_month_swapped(days: Floats) -> tuple[Floats, Flags]:
    """The dates with the two exchanged wherever that is possible, and where it is."""
    dates = days.astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    day = (dates - months).astype(np.int64) + 1
    year, month = np.divmod(months.astype(np.int64), 12)
    return np.where(day <= 12, day_numbers(year + 1970, day, month + 1), days), day <= 12


def excel_swapped(days: Floats, typed: Flags | None, *, many_a_day: bool) -> bool:
    """Whether a spreadsheet read days 1 to 12 as months and left the later days alone.

    `days` are in the file's order. The true dates advance; the damaged ones leap about the year.
    """
    swapped, early = with_day_and_month_swapped(days)
    if early.all() or not (swapped != days).any():
        return False
    written, mended = (np.abs(np.diff(d)).sum() for d in (days, swapped))
    if typed is not None and np.array_equal(typed, early):
        return bool(mended < 1.2 * written)
    distinct = np.unique(swapped)
    dense = np.median(np.diff(distinct)) == 1 and (many_a_day or len(distinct) > 20)
    in_sequence = len(distinct) > 8 and mended == np.ptp(swapped)
    return bool((dense or in_sequence) and mended < written / 2)
