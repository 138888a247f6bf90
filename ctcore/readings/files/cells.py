"""A file as columns of text. They stay in Arrow, where large files are cheap to work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ctcore.results import Flags, Integers

_PADDING = " \t\r\n\u00a0\u202f\u200b\u200e\u200f\ufeff"
_SAMPLE = 300


def flags(condition: Any) -> Flags:
    return np.asarray(condition.fill_null(False).to_numpy(zero_copy_only=False), dtype=bool)


@dataclass(frozen=True, eq=False)
class Cells:
    """One column, "" where empty. `typed` marks the cells stored as numbers or dates, which
    are written here with a decimal point or in ISO form."""

    text: Any
    typed: Flags | None = None

    @classmethod
    def of(cls, text: Any, typed: Flags | None = None) -> "Cells":
        if isinstance(text, pa.ChunkedArray):
            text = text.combine_chunks()
        elif not isinstance(text, pa.Array):
            text = pa.array(text, pa.string())
        return cls(pc.utf8_trim(text.fill_null(""), _PADDING), typed)

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, row: int) -> str:
        return str(self.text[int(row)].as_py())

    @cached_property
    def filled(self) -> Flags:
        return np.asarray(pc.binary_length(self.text).to_numpy() > 0)

    @cached_property
    def distinct(self) -> tuple[Any, Integers]:
        """The different texts as an Arrow array, and each cell's position in it."""
        encoded = pc.dictionary_encode(self.text)
        return encoded.dictionary, encoded.indices.to_numpy().astype(np.int64)

    @cached_property
    def sample_rows(self) -> Integers:
        rows = np.flatnonzero(self.filled)
        if len(rows) <= _SAMPLE:
            return rows
        # Steps of the golden ratio do not lock on to one tag or one hour of the day.
        return rows[np.sort((np.arange(_SAMPLE) * 0.6180339887 % 1 * len(rows)).astype(np.int64))]

    @cached_property
    def sample(self) -> list[str]:
        """Some hundreds of the filled cells, from the whole column."""
        return list(self.text.take(self.sample_rows).to_pylist())

    def take(self, rows: Integers) -> "Cells":
        """The cells of these rows, which are in rising order."""
        typed = None if self.typed is None else self.typed[rows]
        if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
            return Cells(self.text.slice(rows[0], len(rows)), typed)
        return Cells(self.text.take(rows), typed)

    def filled_down(self) -> "Cells":
        """With each empty cell repeating the one above, as under a merged cell."""
        above = np.maximum.accumulate(np.where(self.filled, np.arange(len(self)), 0))
        return Cells(self.text.take(above), None if self.typed is None else self.typed[above])

    def starts_like_a_number(self) -> Flags:
        """Read from the bytes, since a regular expression would double the time of a clean file."""
        _, offsets, data = self.text.buffers()
        if data is None or not data.size:
            return np.zeros(len(self), bool)
        starts = np.frombuffer(offsets, np.int32)[self.text.offset : self.text.offset + len(self)]
        first = np.frombuffer(data, np.uint8).take(starts, mode="clip")
        second = np.frombuffer(data, np.uint8).take(starts + 1, mode="clip")
        signed = (first >= ord("'")) & (first <= ord(".")) & (second - ord("0") < 10)
        return np.asarray(self.filled & ((first - ord("0") < 10) | signed))


@dataclass(frozen=True, eq=False)
class Grid:
    """A text file or one sheet, with its titles and footers still in it.

    Text files also give their `separator` and each row's number of cells, `widths`.
    """

    file: str
    sheet: str
    columns: Sequence[Cells]
    separator: str = ""
    widths: Integers | None = None

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]
