"""Running `ctower` inside the test's process."""

from typing import NamedTuple

import pytest

from ctcore.cli import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def ctower(capfd, workspace, tmp_path, monkeypatch):
    """`ctower(*words)` runs in an empty folder, on the `workspace` fixture."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.execve", lambda *_: pytest.fail("The server was started"))
    return lambda *words: Ran(main(list(map(str, words))), *capfd.readouterr())
