"""Numbered migrations. A released one never changes, and each runs whole or not at all."""

from collections.abc import Callable
from pathlib import Path

from station.errors import Refused
from station.language import say
from station.store.database import Database

MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))


def version(database: Database) -> int:
    with database.faults():
        return int(database.setting("version") or 0) if database.engine.table_exists("setting") else 0


def migrate(database: Database, back_up: Callable[[int], object] = lambda _: None) -> None:
    """`back_up` is called first, with the version found, when a store that holds data is about to change."""
    found = version(database)
    if found > len(MIGRATIONS):
        raise Refused(
            say(
                "This data was written by a newer ecg-station (format {found}; this one reads up to {known}). "
                "It has not been touched. Upgrade this installation.",
                found=found,
                known=len(MIGRATIONS),
            )
        )
    if 0 < found < len(MIGRATIONS):
        back_up(found)
    for number, script in enumerate(MIGRATIONS[found:], found + 1):
        with database.transaction():
            if version(database) >= number:  # Another process got there first.
                continue
            for statement in script.read_text(encoding="utf-8").format_map(database.column_types).split(";"):
                if statement.strip():
                    database.engine.execute_sql(statement)
            database.set("version", number)
