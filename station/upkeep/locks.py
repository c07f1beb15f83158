"""Who is using a folder or an instrument. The system drops a lock with its process, so a crash leaves none behind."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from station.errors import Refused
from station.language import Text, say

LOCKS = "locks"
DOOR_WAIT_S = 30


@contextmanager
def holding(file: Path, otherwise: Text, wait_s: float = 0, mode: int = 0o644) -> Iterator[None]:
    try:
        held = FileLock(file, timeout=wait_s, mode=mode).acquire()
    except Timeout as error:
        raise Refused(otherwise) from error
    with held:
        yield


def in_use(folder: Path) -> Text:
    return say("Another station process is using {folder}. Stop it first.", folder=folder)


def lock_file(folder: Path, name: str) -> Path:
    (folder / LOCKS).mkdir(exist_ok=True)
    return folder / LOCKS / f"{name}.lock"


@contextmanager
def seat(folder: Path) -> Iterator[int]:
    """A hub's workers share a folder, so each takes the lowest free seat. Yields its number, from 1."""
    with ExitStack() as held:
        with holding(lock_file(folder, "door"), in_use(folder), DOOR_WAIT_S):
            for number in count(1):
                with suppress(Refused):
                    held.enter_context(holding(lock_file(folder, f"seat-{number}"), in_use(folder)))
                    break
        yield number


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Refused while any seat is taken. Nobody takes one meanwhile."""
    with holding(lock_file(folder, "door"), in_use(folder), wait_s=2):
        for taken in (folder / LOCKS).glob("seat-*.lock"):
            with holding(taken, in_use(folder)):
                pass
        yield


@contextmanager
def instruments(places: Iterable[str]) -> Iterator[None]:
    """Against every process on this computer, whatever its folder or its user."""
    with ExitStack() as held:
        for place in sorted(set(places)):
            words = say("A station with another data folder is using the instrument at {at}. Stop it first.", at=place)
            file = _everybodys_folder() / f"{sha256(place.encode()).hexdigest()[:24]}.lock"
            held.enter_context(holding(file, words, mode=0o666))
        yield


def _everybodys_folder() -> Path:
    """The temporary folder comes last, since Windows gives one to each user and systemd to each service."""
    parents = [Path(parent) for parent in (os.environ.get("PROGRAMDATA"), "/run/lock") if parent]
    parent = next((one for one in parents if os.access(one, os.W_OK)), Path(tempfile.gettempdir()))
    folder = parent / "ecg-station-instruments"
    with suppress(FileExistsError):
        folder.mkdir()
        folder.chmod(0o777)
    return folder
