"""Backing up and restoring."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from ctcore.results import InputError
from ctcore.store.backups import back_up, restore
from ctcore.store.imports import add_readings, list_imports
from ctcore.store.workspace import Workspace
from tests.plants import EDITOR, contents, hours, store_plant


@pytest.fixture
def backup(workspace, tmp_path):
    store_plant(workspace, "North", hours())
    back_up(workspace, tmp_path / "copies" / "workspace.sqlite")
    return tmp_path / "copies" / "workspace.sqlite"


def damage(path):
    """Overwrite a page in the middle, which leaves the header as it was."""
    with path.open("rb+") as file:
        file.seek(3 * 4096)
        file.write(b"\xff" * 4096)


def test_a_backup_is_itself_a_workspace(workspace, backup):
    assert contents(Workspace(backup.parent)) == contents(workspace)
    assert list(backup.parent.iterdir()) == [backup]


def test_backups_taken_during_imports_hold_whole_imports(workspace, backup):
    def import_days():
        for days in range(3, 13):
            add_readings(workspace, "North", hours(24 * days), by=EDITOR)

    copy, finished = Workspace(backup.parent), False
    with ThreadPoolExecutor(1) as pool:
        importing = pool.submit(import_days)
        while not finished:
            finished = importing.done()
            back_up(workspace, backup)
            assert copy.plants()[0].rows == 48 * (1 + len(list_imports(copy, "North")))
    assert copy.plants()[0].rows == 48 * 12


def test_a_restore_keeps_what_it_replaces(workspace, backup):
    store_plant(workspace, "South", hours())
    original = backup.read_bytes()
    kept = restore(workspace, backup, by=EDITOR)
    assert [plant.name for plant in workspace.plants()] == ["North"]
    assert workspace.log("North")[0].change == "Restored the workspace from workspace.sqlite"
    assert backup.read_bytes() == original
    restore(workspace, kept, by=EDITOR)
    assert [plant.name for plant in workspace.plants()] == ["North", "South"]


def test_a_restore_makes_a_new_workspace(backup, tmp_path):
    fresh = Workspace(tmp_path / "new" / "folder")
    assert restore(fresh, backup, by=EDITOR) is None
    assert fresh.plants()[0].rows == 96


@pytest.mark.parametrize("spoil", [damage, lambda path: path.write_bytes(b"rubbish" * 999)])
def test_a_damaged_workspace_never_replaces_its_backup_and_is_mended_by_it(
    workspace, backup, spoil
):
    good = backup.read_bytes()
    spoil(workspace.path)
    damaged = workspace.path.read_bytes()
    with pytest.raises(InputError, match=r"workspace\.sqlite is damaged"):
        back_up(workspace, backup)
    assert backup.read_bytes() == good
    assert restore(workspace, backup, by=EDITOR).read_bytes() == damaged
    assert workspace.plants()[0].rows == 96


def newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (damage, "damaged"),
        (newer, "newer release"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(b""), "not a backup"),
        (lambda path: path.unlink(), "cannot be opened"),
    ],
)
def test_a_bad_backup_is_not_restored(workspace, backup, spoil, cause):
    before = workspace.path.read_bytes()
    spoil(backup)
    with pytest.raises(InputError, match=cause):
        restore(workspace, backup, by=EDITOR)
    assert workspace.path.read_bytes() == before


def test_a_backup_replaces_only_a_backup(workspace, backup, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    for target, cause in [
        (notes, "is not a backup"),
        (notes / "inside", "cannot be written"),
        (workspace.path, "the workspace itself"),
        (tmp_path, "is a folder"),
    ]:
        with pytest.raises(InputError, match=cause):
            back_up(workspace, target)
    with pytest.raises(InputError, match="There is no workspace"):
        back_up(Workspace(tmp_path / "mistyped"), backup)
    assert notes.read_text() == "mine"
    assert not list(tmp_path.rglob("*.part"))
