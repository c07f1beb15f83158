"""The store on PostgreSQL, for a hub with several workers."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import ClassVar
from urllib.parse import urlsplit

import peewee

from station.errors import BadInput
from station.language import say
from station.store.database import Database, StoreFault

WRITERS_LOCK = 0x45434721
# A worker whose machine dies leaves its connection open, and must not keep the lock from the others.
_TAKE_THE_LOCK = (
    f"SELECT set_config('idle_in_transaction_session_timeout', '120s', true), pg_advisory_xact_lock({WRITERS_LOCK})"
)


class Postgres(Database):
    column_types: ClassVar[dict[str, str]] = {"serial_key": "BIGSERIAL PRIMARY KEY", "blob": "BYTEA"}

    def __init__(self, url: str) -> None:
        if urlsplit(url).scheme not in ("postgresql", "postgres"):
            raise BadInput(say("A database address looks like postgresql://user:password@host/name"))
        url = "postgresql" + url[url.index(":") :]
        super().__init__(peewee.PostgresqlDatabase(url, prefer_psycopg3=True, connect_timeout=10))

    @contextmanager
    def _begin(self, writing: bool) -> Iterator[None]:
        """One writer at a time, as on SQLite. So ids are committed in order, and a cursor over them misses none."""
        with self.engine.transaction():
            if writing:
                self.engine.execute_sql(_TAKE_THE_LOCK)
            else:
                self.engine.execute_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield

    def wake(self) -> None:
        if not self.engine.is_closed():
            with suppress(StoreFault), self.faults():
                self.engine.execute_sql("SELECT 1")

    @contextmanager
    def faults(self) -> Iterator[None]:
        try:
            # The driver's errors in fetching rows do not pass through peewee by themselves.
            with super().faults(), peewee.__exception_wrapper__:  # type: ignore[attr-defined]
                yield
        except StoreFault:
            # The server may have been restarted, and the next query should connect afresh.
            if not self.engine.in_transaction():
                with suppress(peewee.PeeweeException):
                    self.engine.close()
            raise
