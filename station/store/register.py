"""A register keeps entries by key. Each change is a journal event, so every earlier entry stays on record."""

from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from station.errors import Refused
from station.language import say
from station.store.journal import Event, Journal
from station.store.tables import RecordRow

SAVED = "saved"
HUB = "hub"
"""The setting that holds the address of the hub that a station has joined."""


class Stored(BaseModel):
    """Fields may be added in a later release, with a default, and never taken away."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Entry(Stored):
    register_name: ClassVar[str]
    central: ClassVar[bool] = False
    """Once a station has joined a hub, it is edited there."""

    key: str


E = TypeVar("E", bound=Entry)


class Register(Generic[E]):
    def __init__(self, journal: Journal, entry: type[E]) -> None:
        self.journal = journal
        self.entry = entry
        self.name = entry.register_name

    def get(self, key: str) -> E | None:
        query = RecordRow.select(RecordRow.body).where(RecordRow.register == self.name, RecordRow.key == key)
        body = self.journal.database.value(query)
        return None if body is None else self.entry.model_validate_json(body)

    def all(self) -> list[E]:
        query = RecordRow.select(RecordRow.body).where(RecordRow.register == self.name).order_by(RecordRow.key)
        return [self.entry.model_validate_json(body) for (body,) in self.journal.database.tuples(query)]

    def save(self, entry: E, person: str) -> E:
        with self.journal.database.transaction():
            if entry.central and (hub := self.journal.database.setting(HUB)):
                raise Refused(say("This station has joined a hub. Make the change there: {hub}", hub=hub))
            subject = f"{self.name}:{entry.key}"
            event = self.journal.append(subject, f"{self.name}.{SAVED}", entry.model_dump_json(), person)
            self.journal.database.put(RecordRow, [record_row([event])])
        return entry


def record_row(events: Sequence[Event]) -> dict[str, str]:
    """The row that one entry's events come to."""
    register, _, key = events[-1].subject.partition(":")
    return {"register": register, "key": key, "body": events[-1].body}
