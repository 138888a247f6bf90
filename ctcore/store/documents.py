"""Choices stored with a plant: frozen dataclasses, kept as JSON under a kind and a key.

A stored field is never renamed or removed without a migration, and a new one has a default.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Protocol, TypeVar

from pydantic import TypeAdapter, ValidationError

from ctcore.results import InputError


class Storable(Protocol):
    KIND: ClassVar[str]


Stored = TypeVar("Stored", bound=Storable)


@dataclass(frozen=True)
class Document:
    """One stored choice. `revision` rises with each save; 0 stands for "not stored"."""

    body: str
    revision: int = 0
    changed_by: str = ""
    changed_at: str = ""


@cache
def _adapter(cls: type) -> TypeAdapter[Any]:
    return TypeAdapter(cls)


def encode(value: Storable) -> str:
    cls: type = type(value)
    body = _adapter(cls).dump_json(value, warnings=False).decode()
    # What could not be read back (a NaN, say) must never be stored.
    decode(type(value), body)
    return body


def decode(cls: type[Stored], body: str) -> Stored:
    plain: type = cls
    try:
        value: Stored = _adapter(plain).validate_json(body)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"])) or "its content"
        raise InputError(f"The {cls.KIND} is not valid at {place}: {problem['msg']}.") from error
    return value
