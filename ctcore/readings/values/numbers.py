"""Numbers as every country writes them, and what historians write in their place."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import starmap

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ctcore.readings.files.cells import Cells, flags
from ctcore.readings.files.sections import Section
from ctcore.readings.headers.header import parse_header
from ctcore.readings.headers.units import unit_name
from ctcore.readings.mapping import AmbiguityError, Choices, Question
from ctcore.results import Flags, Floats, Integers

_GAP = "[ '’\u00a0\u202f\u2009]"
_PARTS = (
    rf"^['=\"]*(?P<sign>[-+−–(]?) ?(?P<digits>[.,]?\d(?:[\d.,]|{_GAP}\d\d\d)*)"
    r"(?P<power>[eE][-+]?\d{1,3})?(?P<rest>.*)$"
)
_EITHER = r"^[1-9]\d{0,2}[.,]\d{3}$"
_POINT = r"^(\d*\.\d*|\d{1,3}(,\d{2,3})*,\d{3}\.\d*|\d{1,3}(,\d{2,3})+,\d{3})$"
_COMMA = r"^(\d*,\d*|\d{1,3}(\.\d{3})+,\d*|\d{1,3}(\.\d{3}){2,})$"
_THOUSANDS_GAP = re.compile(rf"(?<=\d){_GAP}(?=\d{{3}})")
_ENOUGH_VOTES = 25
_HARMLESS_ENDING = re.compile(r"(?i)\s*(\{ok\}( @ \w+)?|[\"°])\s*$")
_LEADING_NUMBER = re.compile(r"[-+−]?([\d.,]+)[^\d:/-]*(?:\d?/\w+|[eE][-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class Numbers:
    """`present` marks the cells that held anything. `units` are those written inside cells,
    each with the cells that carry it."""

    values: Floats
    present: Flags
    units: Mapping[str, Flags] = field(default_factory=dict)

    def take(self, rows: Integers) -> "Numbers":
        units = {name: where[rows] for name, where in self.units.items() if where[rows].any()}
        return Numbers(self.values[rows], self.present[rows], units)


class NumberReader:
    """Reads one table's columns. "1.234" follows its column, and failing that its table."""

    def __init__(self, section: Section, choices: Choices) -> None:
        self._section = section
        self._choices = choices

    @cached_property
    def _table_votes(self) -> Counter[str]:
        return sum(starmap(_votes, self._section.columns.items()), Counter[str]())

    def read(self, name: str) -> Numbers:
        cells = self._section.columns[name]
        mark = self._mark(name)
        if mark == "." and (plain := _plain(cells)) is not None:
            return Numbers(plain, cells.filled)
        texts, codes = cells.distinct
        as_point, as_comma, endings = _parse(texts, name)
        point, comma = as_point[codes], as_comma[codes]
        if cells.typed is not None:
            comma = np.where(cells.typed, point, comma)
        if mark is None:
            mark = self._settle(name, point, comma)
        units = {unit: where[codes] for unit, where in endings.items()}
        return Numbers(point if mark == "." else comma, cells.filled, units)

    def _mark(self, name: str) -> str | None:
        votes = _votes(name, self._section.columns[name])
        if not votes and self._choices.given.decimal:
            return self._choices.given.decimal
        votes = votes or self._table_votes
        return votes.most_common(1)[0][0] if votes else self._choices.saved.decimal

    def _settle(self, name: str, point: Floats, comma: Floats) -> str:
        """Nothing else in the table shows its decimal mark."""
        open_ = np.isfinite(point) & (point != comma)
        clear = np.abs(point[np.isfinite(point) & ~open_])
        if not open_.any():
            return "."
        row = int(np.argmax(open_))
        example = self._section.columns[name][row]
        if self._section.separator == ",":
            return "."
        if clear.size >= 3 and (usual := np.median(clear)) > 0:
            distance = [abs(np.log(np.median(np.abs(v[open_])) / usual)) for v in (point, comma)]
            return "." if distance[0] <= distance[1] else ","
        readings = {f"{point[row]:g}": ".", f"{comma[row]:g}": ","}
        text = (
            f"{self._section.place}, row {self._section.lines[row]:,}: is “{example}” under "
            f"“{name}” {' or '.join(readings)}? Nothing in the file shows its decimal mark."
        )
        remedy = 'Pass decimal="." or decimal="," (--decimal).'
        raise AmbiguityError(Question("decimal", text, readings), remedy)


def _votes(name: str, cells: Cells) -> Counter[str]:
    """How many of the sampled cells show each decimal mark beyond doubt."""
    # No thermometer or hygrometer reads in thousands.
    small = parse_header(name).meaning.endswith(("_c", "_pct"))
    votes: Counter[str] = Counter()
    for row, text in zip(cells.sample_rows, cells.sample, strict=True):
        if votes.total() >= _ENOUGH_VOTES and len(votes) == 1:
            break
        marked = "." in text or "," in text
        number = marked and _LEADING_NUMBER.fullmatch(_THOUSANDS_GAP.sub("0", text))
        if not number or (cells.typed is not None and cells.typed[row]):
            continue
        digits = number.group(1)
        if re.match(_EITHER, digits):
            votes.update(digits[-4] * small)
        elif re.match(_POINT, digits):
            votes["."] += 1
        elif re.match(_COMMA, digits):
            votes[","] += 1
    return votes


def _plain(cells: Cells) -> Floats | None:
    text = cells.text if cells.filled.all() else pc.if_else(cells.filled, cells.text, None)
    try:
        # A cast that fails takes long over each cell, so a few go first.
        text.take(cells.sample_rows).cast(pa.float64())
        values = np.asarray(text.cast(pa.float64()).to_numpy(zero_copy_only=False), np.float64)
    except pa.ArrowInvalid:
        return None
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def _parse(texts: pa.Array, header: str) -> tuple[Floats, Floats, dict[str, Flags]]:
    """Each text's value if a doubtful mark is read the English way, and if the other way."""
    parts = pc.extract_regex(pc.utf8_normalize(texts, "NFKC"), _PARTS)
    sign, digits, power, rest = (
        pc.struct_field(parts, name).fill_null("") for name in ("sign", "digits", "power", "rest")
    )
    bare = pc.replace_substring_regex(digits, _GAP, "")
    either, point, comma, whole = (
        flags(pc.match_substring_regex(digits if pattern is _EITHER else bare, pattern))
        for pattern in (_EITHER, _POINT, _COMMA, r"^\d+$")
    )
    english = pc.replace_substring(bare, ",", "")
    continental = pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", ".")
    as_point = _to_float(english, power, point | whole | either)
    as_comma = _to_float(continental, power, comma | either)

    endings, codes = Cells.of(rest).distinct
    closed = flags(pc.equal(sign, "("))
    factor = np.where(flags(pc.is_in(sign, pa.array(["", "+"]))), 1.0, -1.0)
    understood = np.zeros(len(endings), bool)
    units: dict[str, Flags] = {}
    for position, ending in enumerate(endings.to_pylist()[:200]):
        ending = _HARMLESS_ENDING.sub("", ending)
        if header.endswith(f"_{ending.strip()}"):
            # It repeats the end of a name such as "flow_t_h".
            ending = ""
        if unit := unit_name(ending):
            units[unit] = units.get(unit, False) | (codes == position)
        elif ending == "-":
            factor[codes == position] *= -1
        understood[position] = bool(unit) or ending in ("", "-", ")")
    factor[~understood[codes] | (closed != flags(pc.equal(rest, ")")))] = np.nan
    first = np.where(np.isnan(as_point), as_comma, as_point) * factor
    second = np.where(np.isnan(as_comma), as_point, as_comma) * factor
    return first, second, units


def _to_float(digits: pa.Array, power: pa.Array, valid: Flags) -> Floats:
    text = pc.if_else(valid, pc.binary_join_element_wise(digits, power, ""), None)
    values = np.asarray(text.cast(pa.float64()).to_numpy(zero_copy_only=False), dtype=np.float64)
    return np.where(np.isinf(values), np.nan, values)
