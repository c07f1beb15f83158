"""A connection to the store, with short, exclusive, durable write transactions."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import peewee

from station.errors import StationError
from station.language import say
from station.store.tables import Setting, Table

Row = dict[str, Any]


class StoreFault(StationError):
    """The database could not be read or written. Whatever was being stored was not."""


class Database:
    column_types: ClassVar[dict[str, str]] = {"serial_key": "INTEGER PRIMARY KEY", "blob": "BLOB"}

    def __init__(self, engine: peewee.Database) -> None:
        self.engine = engine

    @classmethod
    def sqlite(cls, path: Path) -> "Database":
        return cls(peewee.SqliteDatabase(str(path), pragmas={"journal_mode": "wal", "synchronous": "full"}, timeout=30))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """One writer at a time, from the first read on, so that a check and the write that it allows are one."""
        with self._exclusively(writing=True):
            yield

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Reads that see one state of the store, whatever is written meanwhile."""
        with self._exclusively(writing=False):
            yield

    @contextmanager
    def _exclusively(self, writing: bool) -> Iterator[None]:
        if self.engine.in_transaction():
            yield
            return
        with self.faults(), self._begin(writing):
            yield

    def _begin(self, writing: bool) -> Any:
        return self.engine.transaction("IMMEDIATE" if writing else "DEFERRED")

    @contextmanager
    def faults(self) -> Iterator[None]:
        try:
            yield
        except (peewee.DatabaseError, peewee.InterfaceError, sqlite3.Error) as error:
            # A full disk ends the transaction itself, and the failed rollback would hide the cause.
            cause = error.__context__ if "rollback" in str(error) and error.__context__ else error
            raise StoreFault(say("The record could not be read or stored: {cause}", cause=cause)) from error

    def run(self, query: Any) -> None:
        with self.faults():
            self.engine.execute(query)

    def tuples(self, query: Any) -> list[Any]:
        """The rows as the driver gives them."""
        with self.faults():
            return list(self.engine.execute(query).fetchall())

    def rows(self, query: Any) -> list[Row]:
        with self.faults():
            return list(query.dicts().execute(self.engine))

    def value(self, query: Any) -> Any:
        return next((row[0] for row in self.tuples(query)), None)

    def put(self, table: type[Table], rows: Sequence[Mapping[str, Any]]) -> None:
        """Inserts the rows, or replaces those with the same key."""
        meta = table._meta
        keys = meta.get_primary_keys()
        others = [field for field in meta.sorted_fields if field.name not in {key.name for key in keys}]
        for batch in peewee.chunked(rows, 500):
            self.run(table.insert_many(batch).on_conflict(conflict_target=keys, preserve=others))

    def setting(self, name: str) -> str | None:
        value: str | None = self.value(Setting.select(Setting.value).where(Setting.name == name))
        return value

    def set(self, name: str, value: object) -> None:
        self.put(Setting, [{"name": name, "value": str(value)}])

    def close(self) -> None:
        """Closes this thread's connection. The next query opens another."""
        self.engine.close()
