"""Traces, kept by the hash of their content. The journal names the hash, so a trace cannot be swapped."""

from collections.abc import Collection, Iterator
from hashlib import sha256

from peewee import chunked

from station.language import Text, say
from station.store.database import Database
from station.store.tables import TraceRow


def trace_hash(content: bytes) -> str:
    return sha256(content).hexdigest()


class Traces:
    def __init__(self, database: Database) -> None:
        self._database = database

    def keep(self, content: bytes) -> None:
        self._database.run(TraceRow.insert(hash=trace_hash(content), content=content).on_conflict_ignore())

    def get(self, name: str) -> bytes | None:
        content = self._database.value(TraceRow.select(TraceRow.content).where(TraceRow.hash == name))
        return None if content is None else bytes(content)

    def lacking(self, names: Collection[str]) -> set[str]:
        queries = (TraceRow.select(TraceRow.hash).where(TraceRow.hash.in_(some)) for some in chunked(names, 500))
        return set(names) - {name for query in queries for (name,) in self._database.tuples(query)}

    def after(self, position: int, limit: int) -> list[tuple[int, str, bytes]]:
        """Position, hash and content, in the order in which they were kept."""
        query = TraceRow.select(TraceRow.id, TraceRow.hash, TraceRow.content).where(TraceRow.id > position)
        rows = self._database.tuples(query.order_by(TraceRow.id).limit(limit))
        return [
            (place, name, content.encode() if isinstance(content, str) else bytes(content))
            for place, name, content in rows
        ]

    def faults(self) -> Iterator[Text]:
        position = 0
        while page := self.after(position, 200):
            for _, name, content in page:
                if trace_hash(content) != name:
                    yield say("The trace {name} does not match its hash", name=name[:12])
            position = page[-1][0]
