"""Towers' readings in memory, shared by all visitors and given up once they are out of date."""

import threading
from collections.abc import Callable, Hashable
from weakref import WeakValueDictionary

from ctcore.caching import BoundedCache, forget_everywhere
from ctcore.store.snapshot import TowerReadings

# A page that was still computing at one import leaves entries for the next to clear.
_VERSIONS_REMEMBERED = 8

_RECENT: BoundedCache[TowerReadings] = BoundedCache(
    250_000_000, lambda tower: int(tower.frame.memory_usage().sum())
)
# A plant too large for the cache is still shared by all who have it open.
_IN_USE: WeakValueDictionary[tuple[str, str], TowerReadings] = WeakValueDictionary()
# By plant and tower, the digest and fingerprint of each version loaded, the current one last.
_VERSIONS: dict[tuple[Hashable, str], list[tuple[str, str]]] = {}
_LOCK = threading.Lock()


def loaded_tower(
    plant: Hashable, tower: str, digest: str, load: Callable[[], TowerReadings]
) -> TowerReadings:
    """The readings with that digest. What was computed from the tower's earlier ones is freed,
    or else each nightly import would push the caches closer to their limits."""
    key = (tower, digest)
    readings = _IN_USE[key] = _RECENT.get(key, lambda: _IN_USE.get(key) or load())
    current = (digest, readings.fingerprint)
    with _LOCK:
        versions = _VERSIONS.get((plant, tower), [])
        if versions[-1:] != [current]:
            earlier = [version for version in versions if version != current]
            _VERSIONS[plant, tower] = [*earlier[-_VERSIONS_REMEMBERED:], current]
            forget_everywhere({name for version in earlier for name in version} - set(current))
    return readings
