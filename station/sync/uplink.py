"""The station's half of the exchange. Every step can be repeated, so whatever is cut short is simply done again."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from station.clock import Clock
from station.errors import Refused
from station.language import Text, say
from station.line.books import SYSTEM, Books
from station.line.folder import Folder
from station.line.gate import State
from station.store.journal import Event, Head
from station.store.register import ENTRIES, HUB, MASTER, project_entry
from station.store.tables import ElsewhereRow, RecordRow
from station.sync import protocol
from station.sync.protocol import Cursor, Events, Refusals
from station.sync.wire import BRIEF_S, PATIENT_S, Offline, Wire

# A unit that may be brought to any station next is fetched whole, so that it can be reworked there offline.
ON_THE_MOVE = (State.HELD, State.IN_REWORK)


class Standing(NamedTuple):
    online: bool
    backlog: int
    """Events that the hub has not acknowledged."""
    refusal: Text | None


def standing(books: Books) -> Standing | None:
    uplink = books.units.hub
    return Standing(uplink.online, uplink.backlog, uplink.refusal) if isinstance(uplink, Uplink) else None


def open_books(folder: Folder, clock: Clock | None = None) -> Books:
    """The folder's books, tied to its hub if it has joined one."""
    books = folder.open(clock)
    tie(books)
    return books


def tie(books: Books) -> "Uplink | None":
    setting = books.database.setting
    address = setting(HUB)
    uplink = Uplink(books, Wire(address, setting("hub-token") or "", setting("hub-ca") or "")) if address else None
    books.units.hub = uplink
    return uplink


def join(books: Books, address: str, token: str, authority: str = "") -> "Uplink":
    """Nothing is changed here unless the hub has taken the token."""
    if books.enrolments.all():
        raise Refused(say("A station that has joined a hub cannot be one"))
    uplink = Uplink(books, Wire(address, token.strip(), authority))
    database = books.database
    welcome = uplink.hello(BRIEF_S)
    with database.transaction():
        for name, value in ((HUB, uplink.wire.address), ("hub-token", token.strip()), ("hub-ca", authority)):
            database.set(name, value)
        if books.station_name(books.journal.station) != welcome.name:
            books.stations.save(books.origin.model_copy(update={"name": welcome.name}), SYSTEM)
    books.units.hub = uplink
    return uplink


class Uplink:
    def __init__(self, books: Books, wire: Wire) -> None:
        self.wire = wire
        self.online = False
        self.refusal: Text | None = None
        """Why the hub, though it answers, did not take everything."""
        self._books = books
        self._journal = books.journal
        self._database = books.database

    @property
    def backlog(self) -> int:
        return max(0, self._journal.head.sequence - int(self._database.setting("hub-has") or 0))

    def exchange(self) -> None:
        """Sends what is new and fetches what is new. A refused event holds up only what this station wrote after it."""
        try:
            welcome = self.hello()
            self.online = True
            refusal = self._send_events(welcome, PATIENT_S)
            self._fetch_news(welcome.hub)
            self._send_traces()
            self.hello()  # So that the hub's list shows how things stand now.
            if refusal:
                raise Refused(refusal)
        except Refused as error:
            self.online, self.refusal = (False, None) if isinstance(error, Offline) else (True, error.text)
            raise
        self.refusal = None

    def hello(self, wait_s: float = PATIENT_S) -> protocol.Welcome:
        books = self._books
        hello = protocol.Hello(
            station=self._journal.station,
            simulated=books.origin.simulated,
            sequence=self._journal.head.sequence,
            clock=books.clock.now(),
            revisions={model: revision.number for model, revision in books.catalogue.in_force().items()},
        )
        welcome = self.wire.call("hello", hello, protocol.Welcome, wait_s)
        if self._database.setting(MASTER) not in (None, welcome.hub):
            raise Refused(say("That is not the hub that this station has joined"))
        return welcome

    def fetch(self, serial: str) -> None:
        self._catch_up()
        self._fetch_unit(serial, BRIEF_S)

    def release(self, reviewed: Mapping[str, str], login: str, password: str) -> list[Text]:
        self._catch_up()
        signature = protocol.Signature(reviewed=dict(reviewed), login=login, password=password[:200])
        refusals = self.wire.call("release", signature, Refusals, PATIENT_S).reasons
        for serial in reviewed:
            self._fetch_unit(serial, BRIEF_S)
        return refusals

    def trace(self, name: str) -> bytes | None:
        with suppress(Refused):
            wanted = protocol.TracesWanted(names=[name[:64]])
            return next(iter(self.wire.call("trace", wanted, protocol.TraceBatch, BRIEF_S).contents), None)
        return None

    def _catch_up(self) -> None:
        """The hub must know all that this station does before it speaks for a unit."""
        welcome = self.hello(BRIEF_S)
        if refusal := self._send_events(welcome, PATIENT_S):
            raise Refused(refusal)
        self._fetch_news(welcome.hub)

    def _send_events(self, welcome: protocol.Welcome, wait_s: float) -> Text | None:
        sequence, end = welcome.sequence, welcome.hash
        while True:
            if sequence and self._own_hash(sequence) != end:
                self._take_back(sequence)
            self._database.set("hub-has", sequence)
            if not (events := protocol.within_a_batch(self._journal.chain(self._journal.station, sequence))):
                return None
            receipt = self.wire.call("push", Events(events=events), protocol.Receipt, wait_s)
            sequence, end = receipt.sequence, receipt.hash
            if receipt.refusal and (not sequence or self._own_hash(sequence) == end):
                self._database.set("hub-has", sequence)
                number, reason = receipt.refusal.event.sequence, receipt.refusal.reason
                return say("The hub refuses event {number}: {reason}. It is kept here.", number=number, reason=reason)

    def _own_hash(self, sequence: int) -> str | None:
        found = self._journal.chain(self._journal.station, sequence - 1, limit=1)
        return found[0].hash if found else None

    def _hubs_page(self, after: int, limit: int) -> list[Event]:
        return self.wire.call("chain", protocol.ChainPage(after=after, limit=limit), Events).events

    def _take_back(self, length: int) -> None:
        """The hub has events of this station that it has not, so it was restored from a backup. They are put back."""

        def differs(sequence: int) -> bool:
            return [event.hash for event in self._hubs_page(sequence - 1, 1)] != [self._own_hash(sequence)]

        shared = bisect_left(range(1, min(length, self._journal.head.sequence) + 1), True, key=differs)
        while shared < length and (lost := self._hubs_page(shared, protocol.BATCH_EVENTS)):
            # What it wrote then may build on what it had fetched of other stations, which is lost too.
            others = [
                event
                for subject in _subjects(lost)
                if subject.startswith("unit:")
                for event in self._of_others(subject[5:], PATIENT_S)
            ]
            with self._database.transaction():
                since = self._journal.chain(self._journal.station, shared, limit=2**31)
                head = Head(shared, hash=self._own_hash(shared) or "")
                if any(event.sealed() != event for event in (*since, *lost)) or head.fault(lost[0]):
                    raise Refused(say("The journal here has been altered. Run `station verify`, and restore a backup."))
                self._journal.quote(others)
                self._journal.splice(shared, lost)
                self._project(_subjects([*lost, *since]), partly=lost[-1].sequence < length)
            shared = lost[-1].sequence

    def _fetch_news(self, hub: str) -> None:
        database = self._database
        while True:
            cursor = Cursor.model_validate_json(database.setting("hub-cursor") or "{}")
            news = self.wire.call("news", cursor, protocol.News)
            elsewhere = [summary for summary in news.units if not self._keep_up_with(summary)]
            if news.cursor == cursor and database.setting(MASTER):
                return
            with database.transaction():
                self._project(_subjects(self._journal.quote(_sealed(news.entries))))
                absent = [summary for summary in elsewhere if not self._journal.count(f"unit:{summary.serial}")]
                database.put(ElsewhereRow, [summary.model_dump(exclude={"others_events"}) for summary in absent])
                database.set("hub-cursor", news.cursor.model_dump_json())
                if not news.more and database.setting(MASTER) is None and not self.backlog:
                    self._defer_to(hub)
            if not news.more:
                return

    def _keep_up_with(self, summary: protocol.Summary) -> bool:
        """Fetches the unit where this station needs it whole, and says whether it does."""
        events = self._journal.about(f"unit:{summary.serial}")
        if not events and summary.state not in ON_THE_MOVE:
            return False
        if sum(event.station != self._journal.station for event in events) != summary.others_events:
            self._fetch_unit(summary.serial, PATIENT_S)
        return True

    def _of_others(self, serial: str, wait_s: float) -> list[Event]:
        known = {event.station: event.sequence for event in self._journal.about(f"unit:{serial}")}
        return _sealed(self.wire.call("unit", protocol.UnitWanted(serial=serial, known=known), Events, wait_s).events)

    def _fetch_unit(self, serial: str, wait_s: float) -> None:
        if events := self._of_others(serial, wait_s):
            with self._database.transaction():
                self._project(_subjects(self._journal.quote(events)))

    def _defer_to(self, hub: str) -> None:
        """From now on the central registers are the hub's, whatever this station had in them."""
        self._database.set(MASTER, hub)
        subjects = [subject for subject in self._journal.subjects() if subject.partition(":")[0] in ENTRIES]
        self._database.run(RecordRow.delete())
        self._project(subjects)

    def _project(self, subjects: Iterable[str], partly: bool = False) -> None:
        """With `partly`, more of the chain is to come, and a unit that cannot be read without it waits for that."""
        for subject in subjects:
            sort, _, key = subject.partition(":")
            if sort == "unit":
                with suppress(*((KeyError, ValueError) if partly else ())):
                    self._books.units.project(key)
            elif sort in ENTRIES:
                project_entry(self._journal, subject)

    def _send_traces(self) -> None:
        batch = protocol.TraceBatch()
        while names := self.wire.call("traces", batch, protocol.TracesWanted).names:
            contents: list[bytes] = []
            for name in names:
                contents += filter(None, [self._books.traces.get(name)])
                batch = protocol.TraceBatch(after=name)
                if sum(map(len, contents)) > protocol.BATCH_BYTES:
                    break
            batch = protocol.TraceBatch(contents=contents, after=batch.after)


def _subjects(events: Iterable[Event]) -> list[str]:
    return list(dict.fromkeys(event.subject for event in events))


def _sealed(events: list[Event]) -> list[Event]:
    if any(event.sealed() != event for event in events):
        raise Refused(say("An event from the hub does not match its hash. Run `station verify` at the hub."))
    return events
