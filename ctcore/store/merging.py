"""Laying new rows over a tower's stored rows, value by value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ctcore.results import InputError, Integers
from ctcore.store.rows import flag_of, tidied, value_columns

# Far below any sensor's resolution, far above the rounding of a unit conversion or an average.
_SAME = 1e-6


@dataclass(frozen=True, eq=False)
class Merged:
    """`differences` has a row for each value that disagrees: time, column, stored, offered."""

    rows: pd.DataFrame
    rows_added: int
    values_filled: int
    differences: pd.DataFrame


def merge(tower: str, stored: pd.DataFrame, offered: pd.DataFrame, *, replace: bool) -> Merged:
    """Add new rows and fill gaps. Where values disagree the stored stay, unless `replace`."""
    if stored.empty:
        return Merged(offered, len(offered), 0, pd.DataFrame())
    _check_same_kind(tower, stored, offered)
    target = _positions(stored, offered)
    is_new = target < 0
    added = int(is_new.sum())
    target[is_new] = len(stored) + np.arange(added)
    rows = stored.reindex(pd.RangeIndex(len(stored) + added))
    if "time" in stored:
        rows["time"] = np.concatenate([stored["time"], offered["time"][is_new]])

    filled, differences = 0, []
    for name in value_columns(offered):
        values = rows[name].to_numpy(copy=True) if name in rows else np.full(len(rows), np.nan)
        held, given = values[target], offered[name].to_numpy()
        fills = np.isnan(held) & ~np.isnan(given)
        differs = ~np.isnan(held) & ~np.isnan(given) & ~np.isclose(held, given, _SAME, _SAME)
        taken = fills | differs if replace else fills
        values[target[taken]] = given[taken]
        flags = _flags(rows, name)
        flags[target[taken]] = _flags(offered, name)[taken]
        rows = rows.assign(**{name: values, flag_of(name): flags})
        filled += int((fills & ~is_new).sum())
        if differs.any() and "time" in offered:
            found = {"column": name, "stored": held[differs], "offered": given[differs]}
            differences.append(pd.DataFrame({"time": offered["time"][differs], **found}))
    return Merged(
        tidied(rows), added, filled, pd.concat(differences) if differences else pd.DataFrame()
    )


def _flags(rows: pd.DataFrame, name: str) -> np.ndarray:
    if flag_of(name) not in rows:
        return np.zeros(len(rows), dtype=bool)
    return rows[flag_of(name)].eq(True).to_numpy(copy=True)


def _check_same_kind(tower: str, stored: pd.DataFrame, offered: pd.DataFrame) -> None:
    if ("time" in stored) != ("time" in offered):
        old, new = ("with", "without") if "time" in stored else ("without", "with")
        raise InputError(
            f"Tower {tower} holds readings {old} times, and these come {new}. Nothing was "
            "imported. Check the time column, or use another tower name or another plant."
        )


def _positions(stored: pd.DataFrame, offered: pd.DataFrame) -> Integers:
    """Where each offered row is among the stored ones, or -1.

    A row is known by its time or, without one, by its values in the columns that both sides
    have. Repeats (a clock change, a test point run twice) pair off in order.
    """
    shared = [name for name in value_columns(stored) if name in offered]
    identity = ["time"] if "time" in stored else shared
    if not identity:
        return np.full(len(offered), -1)
    found = _keys(stored[identity]).get_indexer(_keys(offered[identity]))
    return found.astype(np.int64)


def _keys(identity: pd.DataFrame) -> pd.MultiIndex:
    if "time" not in identity:
        # Adding zero turns -0.0 into 0.0, which would otherwise hash differently.
        identity = identity.round(6) + 0.0
    hashes = pd.util.hash_pandas_object(identity, index=False)
    return pd.MultiIndex.from_arrays([hashes, hashes.groupby(hashes).cumcount()])
