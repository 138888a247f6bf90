"""A bounded cache keyed by content and settings, shared by all visitors of a server."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Hashable
from typing import Any, Generic, TypeVar
from weakref import WeakSet

import numpy as np
import pandas as pd

_Value = TypeVar("_Value")
_CACHES: WeakSet["BoundedCache[Any]"] = WeakSet()


def fingerprint(frame: pd.DataFrame) -> str:
    """A digest of a table's column names and values. The index does not count."""
    digest = hashlib.sha256()
    for name in sorted(frame.columns, key=str):
        column = frame[name]
        digest.update(f"{name}\0".encode())
        if pd.api.types.is_datetime64_any_dtype(column):
            digest.update(column.dt.as_unit("us").array.view("i8").tobytes())
        elif pd.api.types.is_numeric_dtype(column):
            digest.update(column.to_numpy(dtype=np.float64, na_value=np.nan).tobytes())
        else:
            codes, values = pd.factorize(column)
            digest.update(codes.astype(np.int64).tobytes() + repr(list(values)).encode())
    return digest.hexdigest()[:16]


class BoundedCache(Generic[_Value]):
    """Keeps the most recently used values up to a total weight; each weighs 1 by default.

    Visitors who ask for the same key at once wait for one computation. Values are shared, so
    callers must not change them.
    """

    def __init__(self, capacity: int, weigh: Callable[[_Value], int] = lambda _: 1) -> None:
        self._capacity = capacity
        self._weigh = weigh
        self._entries: OrderedDict[Hashable, tuple[_Value, int]] = OrderedDict()
        self._computing: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()
        _CACHES.add(self)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        with self._lock:
            turn = self._computing.setdefault(key, threading.Lock())
        try:
            with turn:
                with self._lock:
                    if key in self._entries:
                        self._entries.move_to_end(key)
                        return self._entries[key][0]
                value = compute()
                self._keep(key, value)
                return value
        finally:
            with self._lock:
                self._computing.pop(key, None)

    def forget(self, fingerprints: Collection[str]) -> None:
        with self._lock:
            for key in [key for key in self._entries if _mentions(key, fingerprints)]:
                del self._entries[key]

    def _keep(self, key: Hashable, value: _Value) -> None:
        with self._lock:
            self._entries[key] = (value, self._weigh(value))
            total = sum(weight for _, weight in self._entries.values())
            while total > self._capacity and len(self._entries) > 1:
                total -= self._entries.popitem(last=False)[1][1]


def forget_everywhere(fingerprints: Collection[str]) -> None:
    """Free all that was computed from these readings: each entry with one of them in its key."""
    for cache in list(_CACHES):
        cache.forget(fingerprints)


def _mentions(key: Hashable, fingerprints: Collection[str]) -> bool:
    if isinstance(key, tuple):
        return any(_mentions(part, fingerprints) for part in key)
    return isinstance(key, str) and key in fingerprints
