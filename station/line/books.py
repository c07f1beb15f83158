"""Everything that a station or a hub has on record, in one place to pass around."""

from station.line.accounts import Accounts
from station.line.catalogue import Catalogue
from station.line.drafts import Drafts
from station.line.facts import PlanItem
from station.line.instruments import Instruments
from station.line.ledger import Ledger
from station.line.orders import Orders
from station.line.room import Room
from station.store.journal import Journal
from station.store.register import Entry, Register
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
        self.rooms = Register(journal, Room)
        self.catalogue = Catalogue(journal)
        self.drafts = Drafts(journal, self.catalogue)
        self.units = Ledger(journal)
        self.traces = Traces(journal.database)
        self.recordings = Register(journal, UsedRecording)
        self.origin = Origin.model_validate_json(journal.chain(journal.station, limit=1)[0].body)

    def station_name(self, station: str) -> str:
        origin = self.stations.get(station)
        return origin.name if origin else station
