"""The named structures: the thesis's a to d, and those for plants that measure other things."""

_WET_BULB = ("wet_bulb_c", "wet_bulb_c^2")
FLOW, LOAD, HOT, FAN = "water_flow_t_h", "heat_load_mw", "hot_water_c", "fan_speed_pct"

STRUCTURES: dict[str, tuple[str, ...]] = {
    "a": (*_WET_BULB, FLOW, f"{FLOW}^2", LOAD, f"{LOAD}^2"),
    "b": (*_WET_BULB, FLOW, f"{FLOW}^2", LOAD),
    "c": (*_WET_BULB, FLOW, LOAD, f"{LOAD}^2"),
    "d": (*_WET_BULB, FLOW, LOAD),
    "wet_bulb": _WET_BULB,
    "flow": (*_WET_BULB, FLOW),
    "load": (*_WET_BULB, LOAD),
    "fan": (*_WET_BULB, FLOW, LOAD, FAN),
    "dry_bulb": (*_WET_BULB, FLOW, LOAD, "dry_bulb_c"),
    "wind": (*_WET_BULB, FLOW, LOAD, "wind_m_s"),
    "hot_water": (*_WET_BULB, FLOW, HOT),
    "hot_water_fan": (*_WET_BULB, FLOW, HOT, f"ln({FAN})"),
}
MERKEL = "merkel"
CUSTOM = "custom"

_TITLES = {
    "wet_bulb": "Wet-bulb only",
    "flow": "Wet-bulb and flow",
    "load": "Wet-bulb and load",
    "fan": "d with fan speed",
    "dry_bulb": "d with dry-bulb",
    "wind": "d with wind",
    "hot_water": "Hot water",
    "hot_water_fan": "Hot water and fan speed",
    MERKEL: "Merkel (physical)",
    CUSTOM: "Own terms",
}


def structure_title(structure: str) -> str:
    return _TITLES.get(structure, f"Structure {structure}")


def structure_named(terms: tuple[str, ...]) -> str:
    return next((name for name, own in STRUCTURES.items() if set(own) == set(terms)), CUSTOM)
