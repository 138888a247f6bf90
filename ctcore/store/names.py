"""What a plant may be called."""

import unicodedata

from ctcore.results import InputError

DEMO_NAME = "Demo plant"
MAX_NAME_LENGTH = 100


def folded(name: str) -> str:
    """Names that differ only in case or spacing are one name."""
    return encodable(_tidy(name)).casefold()


def encodable(text: str) -> str:
    """A name from the system may hold bytes that are no characters, which SQLite refuses."""
    return text.encode(errors="replace").decode()


def is_demo(name: str) -> bool:
    return folded(name) == folded(DEMO_NAME)


def checked_name(name: str) -> str:
    """The name as it is stored. Any printable text will do: it never becomes a path or a query."""
    tidy = _tidy(name)
    if not tidy:
        raise InputError("The plant needs a name.")
    if len(tidy) > MAX_NAME_LENGTH:
        raise InputError(f"A plant's name can have at most {MAX_NAME_LENGTH} characters.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in tidy):
        raise InputError("A plant's name cannot hold control characters. Type it again.")
    if is_demo(tidy):
        raise InputError(f"“{DEMO_NAME}” is the built-in simulated plant. Choose another name.")
    return tidy


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())
