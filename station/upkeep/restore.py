"""Puts a backup in place of what a folder holds. Nothing is deleted, and whatever is cut short is done again."""

import os
import shutil
from collections.abc import Iterable
from datetime import datetime
from itertools import count
from pathlib import Path

from station.errors import Refused
from station.language import say
from station.store.database import StoreFault
from station.store.migrate import version_of_file
from station.upkeep import archive, snapshot
from station.upkeep.archive import DATABASE, Manifest
from station.upkeep.locks import LOCKS

MARK = "restoring"
"""There while the folder is neither the old nor the new. It names the place of the old until all of that has moved."""
INCOMING = "incoming"
REPLACED = "replaced"
READY = "ready"
ADDRESS = "database.url"
BACKUPS = "backups"
LOGS = "logs"
# A write-ahead log that stayed would be played into the restored database.
STORE = (READY, ADDRESS, f"{DATABASE}-wal", f"{DATABASE}-shm", f"{DATABASE}-journal")
NEVER_IN_A_BACKUP = {MARK, INCOMING, REPLACED, BACKUPS, LOGS, LOCKS, "bench.lock", *STORE}


def refuse_if_cut_short(folder: Path) -> None:
    if (folder / MARK).exists():
        raise Refused(say("A restore of {folder} has not finished. Run `station restore` again.", folder=folder))


def examine(file: Path) -> Manifest:
    manifest = archive.check(file)
    if strays := {name.casefold().rstrip(". ") for name in _top_names(manifest)} & NEVER_IN_A_BACKUP:
        raise archive.unusable(file, min(strays))
    return manifest


def put_back(file: Path, manifest: Manifest, folder: Path, parts: Iterable[str], now: datetime) -> Path | None:
    """The caller is alone in the folder. `parts` go aside even if the backup has none. Returns where they went."""
    incoming, arriving = folder / INCOMING, _top_names(manifest)
    shutil.rmtree(incoming, ignore_errors=True)
    try:
        archive.need_room(folder, sum(content.size for content in manifest.files.values()))
        archive.extract(file, incoming)
        _check_database(file, manifest, incoming / DATABASE)
        aside = _set_aside(folder, {*STORE, *parts, *arriving}, now)
        for name in sorted(arriving):
            (incoming / name).rename(folder / name)
        (folder / READY).touch()
        archive.settle(folder)
        (folder / MARK).unlink()
        archive.settle(folder)
    finally:
        shutil.rmtree(incoming, ignore_errors=True)
    return aside


def _top_names(manifest: Manifest) -> set[str]:
    return {Path(name).parts[0] for name in manifest.files}


def _check_database(file: Path, manifest: Manifest, database: Path) -> None:
    try:
        snapshot.check(database)
    except StoreFault as error:
        raise archive.unusable(file, DATABASE) from error
    if not 0 < version_of_file(database) == manifest.store_format:
        raise archive.unusable(file, DATABASE)


def _set_aside(folder: Path, names: set[str], now: datetime) -> Path | None:
    """A second try goes on into the same place, so that a database is never parted from its write-ahead log."""
    mark, present = folder / MARK, sorted(name for name in names if os.path.lexists(folder / name))
    begun = mark.read_text(encoding="utf-8") if mark.exists() else ""
    unused = (name for n in count(1) if not (folder / REPLACED / (name := f"{now:%Y%m%d}-{n}")).exists())
    aside = folder / REPLACED / (begun or next(unused))
    _mark(folder, aside.name)
    for name in present:
        aside.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(aside / name)
    archive.settle(aside)
    _mark(folder, "")
    return aside if aside.exists() else None


def _mark(folder: Path, text: str) -> None:
    draft = folder / INCOMING / MARK
    with draft.open("w", encoding="utf-8") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(folder / MARK)
    archive.settle(folder)
