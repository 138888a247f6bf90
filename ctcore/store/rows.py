"""A tower's rows in their stored form, and as Parquet.

The stored form has `time` (unless the rows have none), one float column for each quantity, and
beside each computed quantity a flag column that says which of its values were computed.
"""

import io
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ctcore.quantities import COLUMNS, DERIVED
from ctcore.results import InputError
from ctcore.store.snapshot import TowerReadings

_FLAG = "derived:"
_MAX_CELLS = 500_000_000


def flag_of(column: str) -> str:
    return _FLAG + column


def value_columns(rows: pd.DataFrame) -> list[str]:
    return [name for name in rows.columns if name != "time" and not name.startswith(_FLAG)]


def rows_by_tower(readings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Check a readings table and give each tower's rows in the stored form."""
    if readings.empty:
        raise InputError("There are no readings to store.")
    if "tower" not in readings or readings["tower"].isna().any():
        raise InputError("Every row needs the name of its tower in a column called “tower”.")
    if readings.columns.has_duplicates:
        raise InputError("Two columns of the readings have the same name. Rename one.")
    for name, column in readings.items():
        _check_column(name, column)
    derived = readings.attrs.get(DERIVED, ())
    by_tower = readings.drop(columns="tower").groupby(readings["tower"].astype(str).to_numpy())
    return {str(tower): _stored_form(str(tower), rows, derived) for tower, rows in by_tower}


def _check_column(name: object, column: "pd.Series[Any]") -> None:
    if not isinstance(name, str) or name.startswith(_FLAG):
        raise InputError(f"A column cannot be stored under the name “{name}”. Rename it.")
    if name == "tower" or column.isna().all():
        return
    if name == "time" and not pd.api.types.is_datetime64_dtype(column):
        raise InputError("The column “time” must hold the plant's clock times, without a zone.")
    if name != "time" and not pd.api.types.is_numeric_dtype(column):
        raise InputError(f"The column “{name}” is not numeric, so it cannot be stored.")


def _stored_form(tower: str, rows: pd.DataFrame, derived: tuple[str, ...]) -> pd.DataFrame:
    rows = rows.dropna(axis="columns", how="all")
    names = value_columns(rows)
    if not names:
        raise InputError(f"Tower {tower} has rows but not a single value.")
    stored = pd.DataFrame(
        {name: rows[name].to_numpy(np.float64, na_value=np.nan) for name in names}
    )
    for name in set(derived) & set(names):
        stored[flag_of(name)] = stored[name].notna()
    if "time" in rows:
        if rows["time"].isna().any():
            raise InputError(
                f"Some rows of tower {tower} have a time and some have none. Import those "
                "without one under another tower name."
            )
        stored["time"] = rows["time"].dt.as_unit("us").to_numpy()
    return tidied(stored)


def tidied(rows: pd.DataFrame) -> pd.DataFrame:
    """In time order, with the columns in a fixed order and none of them empty."""
    present = [name for name in value_columns(rows) if rows[name].notna().any()]
    names = [name for name in COLUMNS if name in present]
    names += [name for name in present if name not in COLUMNS]
    flags = {
        flag: rows[flag].eq(True)
        for flag in map(flag_of, names)
        if flag in rows and rows[flag].eq(True).any()
    }
    if "time" not in rows:
        return rows[names].assign(**flags).reset_index(drop=True)
    ordered = rows[["time", *names]].assign(**flags)
    return ordered.sort_values("time", kind="stable", ignore_index=True)


def span_of(rows: pd.DataFrame) -> tuple[str | None, str | None]:
    """The first and last time as text that sorts in time order."""
    if "time" not in rows:
        return None, None
    return str(rows["time"].iloc[0]), str(rows["time"].iloc[-1])


def as_readings(tower: str, rows: pd.DataFrame) -> TowerReadings:
    names = value_columns(rows)
    frame = rows[["time", *names] if "time" in rows else names]
    frame.insert(int("time" in rows), "tower", tower)
    frame.attrs = {DERIVED: tuple(name for name in names if flag_of(name) in rows)}
    return TowerReadings(frame)


def to_parquet(rows: pd.DataFrame) -> bytes:
    buffer = io.BytesIO()
    table = pa.table({name: column.to_numpy() for name, column in rows.items()})
    pq.write_table(table, buffer, compression="zstd", write_statistics=False, store_schema=False)
    return buffer.getvalue()


def from_parquet(content: bytes) -> pd.DataFrame:
    """The stored form again. The bytes may come from an exported plant, so they are checked."""
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        fields = file.schema_arrow
        if not 0 < file.metadata.num_rows * len(fields) <= _MAX_CELLS:
            raise ValueError("their size is impossible")
        if any(field.type != _type_of(field.name) for field in fields) or "tower" in fields.names:
            raise ValueError("a column has the wrong type")
        table = file.read(use_threads=False)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The stored readings are damaged: {error}.") from error
    return pd.DataFrame({name: table[name].to_numpy() for name in table.column_names})


def _type_of(column: str) -> Any:
    if column == "time":
        return pa.timestamp("us")
    return pa.bool_() if column.startswith(_FLAG) else pa.float64()
