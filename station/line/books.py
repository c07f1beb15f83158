"""Everything that a station or a hub has on record, in one place to pass around."""

from typing import Literal

from station.line.accounts import Accounts
from station.line.catalogue import Catalogue
from station.line.drafts import Drafts
from station.line.facts import PlanItem
from station.line.instruments import Instruments
from station.line.ledger import Ledger
from station.line.orders import Orders
from station.line.room import Room
from station.store.journal import Journal
from station.store.register import HUB, Entry, Register
from station.store.traces import Traces

SYSTEM = "(system)"
"""The person named on what no person did. No login can be spelt so."""


class Origin(Entry):
    """The first event of every chain, so a demo folder is marked for good. Its key is the station."""

    register_name = "station"

    name: str
    simulated: bool


class UsedRecording(Entry):
    """Its key is the digest of the samples, so that no export serves twice, under any name or header."""

    register_name = "recording"

    serial: str


class Enrolment(Entry):
    """At a hub: who may call it. Its key is the name of the station, or of the plant's own system."""

    register_name = "enrolment"
    central = True

    purpose: Literal["station", "api"]
    token_hash: str
    revoked: bool = False
    station: str = ""
    """The one chain that it may write. Set when it joins."""
    joined_at: int = 0
    """The length of that chain then."""


class RepairCode(Entry):
    register_name = "repair_code"
    central = True

    name: str
    retest: tuple[PlanItem, ...] | None = None
    """What such a repair could affect. None is every performance item."""
    active: bool = True


class Books:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.database = journal.database
        self.clock = journal.clock
        self.stations = Register(journal, Origin)
        self.accounts = Accounts(journal)
        self.orders = Orders(journal)
        self.instruments = Instruments(journal)
        self.repair_codes = Register(journal, RepairCode)
        self.enrolments = Register(journal, Enrolment)
        self.rooms = Register(journal, Room)
        self.catalogue = Catalogue(journal)
        self.drafts = Drafts(journal, self.catalogue)
        self.units = Ledger(journal)
        self.traces = Traces(journal.database)
        self.recordings = Register(journal, UsedRecording)
        self.origin = Origin.model_validate_json(journal.chain(journal.station, limit=1)[0].body)

    @property
    def joined(self) -> bool:
        return self.database.setting(HUB) is not None

    def station_name(self, station: str) -> str:
        origin = self.stations.get(station)
        return origin.name if origin else station
