"""Tables as files for spreadsheets, in which users' text stays text."""

import re

import pandas as pd

_FORMULA_START = re.compile(r"^\s*[=+\-@]|^[\t\r]")
_SIGNED_FIGURE = re.compile(r"^[+-]?\d+(\.\d+)?( ± \d+(\.\d+)?)?$")


def inert_cell(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and _FORMULA_START.match(value) and not _SIGNED_FIGURE.match(value):
        return f"'{value}"
    return value


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to recognise it."""
    safe = table.copy()
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind not in "biufM":
            safe.isetitem(position, table.iloc[:, position].map(inert_cell).to_numpy())
    safe.columns = pd.Index([inert_cell(name) for name in table.columns])
    return safe.to_csv(index=False).encode("utf-8-sig")


def file_name(stem: str, ending: str, *, simulated: bool = False) -> str:
    """A name that is safe on every system, whatever the user's text held."""
    safe = re.sub(r"[^\w]+", "-", "simulated " * simulated + stem).strip("-_")[:80] or "download"
    if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", safe):
        safe += "-file"
    return f"{safe}.{ending}"
