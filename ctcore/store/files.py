"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ctcore.results import InputError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Give an empty draft beside `target`, which takes its place if the block ends well."""
    draft = target.parent / f".ctower-{secrets.token_hex(4)}.part"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{target} is a folder or a device. Name a file.")
        target.parent.mkdir(parents=True, exist_ok=True)
        # A file that only its owner could read stays so.
        draft.touch(target.stat().st_mode & 0o777 | 0o600 if target.exists() else 0o666)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror or error}. Nothing was changed."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
