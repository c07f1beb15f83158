"""A data folder holds everything that a station or a hub stores."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

from filelock import FileLock, Timeout
from pydantic import Field

from station import shipping
from station.clock import Clock
from station.documents import Strict, load
from station.errors import BadInput, Refused
from station.language import say
from station.line.books import SYSTEM, Books, Origin
from station.line.labelling import PrinterSettings
from station.line.scans import ScannerSettings
from station.store.database import Database
from station.store.journal import Journal
from station.store.migrate import migrate
from station.store.postgres import Postgres
from station.store.register import HUB, Register


class Settings(Strict):
    time_zone: ZoneInfo = Field(default_factory=lambda: ZoneInfo("Asia/Shanghai"))
    host: str = "127.0.0.1"
    port: int = Field(8080, ge=0, le=65535)
    room_valid_minutes: int = Field(240, gt=0)
    behind_proxy: bool = False
    idle_minutes: int = Field(30, gt=0)
    printer: PrinterSettings = Field(default_factory=PrinterSettings)
    scanner: ScannerSettings = Field(default_factory=ScannerSettings)

    @property
    def room_valid(self) -> timedelta:
        return timedelta(minutes=self.room_valid_minutes)


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.database_file = path / "station.db"
        self.settings_file = path / "station.toml"
        self.bench_file = path / "bench.toml"
        self.ready_file = path / "ready"
        self.address_file = path / "database.url"
        """Only on a hub whose database is PostgreSQL."""
        self.models = path / "models"
        self.procedures = path / "procedures"
        self.labels = path / "labels"

    @property
    def is_set_up(self) -> bool:
        """The mark is written last, so a set-up that was cut short is simply done again."""
        return self.ready_file.exists()

    @cached_property
    def settings(self) -> Settings:
        return load(Settings, self.settings_file)

    def set_up(self, name: str, simulated: bool, database_url: str | None = None) -> Books:
        """Makes an empty folder ready, all but the mark of `finish_set_up`."""
        if self.is_set_up:
            raise Refused(say("{folder} is already set up", folder=self.path))
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.models.mkdir(exist_ok=True)
        self.address_file.unlink(missing_ok=True)
        if database_url:
            self._remember(database_url)
        for target, example in ((self.settings_file, "station.toml"), (self.bench_file, "bench-manual.toml")):
            if not target.exists():
                shutil.copyfile(shipping.CONFIG / example, target)
        database = self._database()
        migrate(database)
        with database.transaction():
            if database.setting("station") is None:
                station = secrets.token_hex(4).upper()
                database.set("station", station)
                database.set("secret", secrets.token_hex(32))  # In the database, so that a hub's workers share it.
                origin = Origin(key=station, name=name or station, simulated=simulated)
                Register(Journal(database, station, Clock()), Origin).save(origin, SYSTEM)
        books = self._books(database, Clock())
        if books.origin.simulated != simulated:
            raise Refused(say("A demo folder and a production folder can never become each other"))
        return books

    def finish_set_up(self) -> None:
        self.ready_file.touch()

    @contextmanager
    def bench_lock(self) -> Iterator[None]:
        """The system drops the lock with its process, so a crash leaves none behind."""
        lock = FileLock(self.path / "bench.lock", timeout=0)
        try:
            held = lock.acquire()
        except Timeout as error:
            raise Refused(say("Another station process is using {folder}. Stop it first.", folder=self.path)) from error
        with held:
            yield

    def open(self, clock: Clock | None = None) -> Books:
        if not (self.is_set_up and (self.database_file.exists() or self.address_file.exists())):
            raise BadInput(say("{folder} is not a data folder. Set it up with `station init`.", folder=self.path))
        database = self._database()
        migrate(database)
        return self._books(database, clock or Clock())

    def move_to(self, database_url: str) -> None:
        """Makes PostgreSQL this folder's database. An empty one gets a copy of all that the folder has stored."""
        source, target = self.open().database, Postgres(database_url)
        migrate(target)
        with target.transaction():
            if target.setting("station") is None:
                source.copy_into(target)
            elif target.setting("station") != source.setting("station"):
                raise Refused(say("That database belongs to another hub. Use its folder, or an empty database."))
        self._remember(database_url)

    def _remember(self, database_url: str) -> None:
        draft = self.address_file.with_suffix(f".{secrets.token_hex(4)}")
        draft.touch(mode=0o600)
        draft.write_text(database_url, encoding="utf-8")
        draft.replace(self.address_file)

    def _database(self) -> Database:
        if self.address_file.exists():
            return Postgres(self.address_file.read_text(encoding="utf-8").strip())
        return Database.sqlite(self.database_file)

    def _books(self, database: Database, clock: Clock) -> Books:
        try:
            return Books(Journal(database, database.setting("station") or "", clock))
        except (IndexError, ValueError) as error:
            raise Refused(
                say("The journal's first event is damaged. Restore {folder} from a backup.", folder=self.path)
            ) from error

    def adopt_models(self, books: Books) -> list[str]:
        """Takes what has changed in each model file into that model's draft, for QA to approve. Names those models."""
        if books.database.setting(HUB):
            return []
        drafted = []
        for path in sorted(self.models.glob("*.yaml")):
            with books.database.transaction():
                model = books.catalogue.read_model_file(path, self.procedures, SYSTEM)
                last = books.database.setting(f"model-file:{model.key}")
                if last != model.digest:
                    books.database.set(f"model-file:{model.key}", books.catalogue.keep(model, SYSTEM))
                    if books.drafts.adopt(books.catalogue.model(last) if last else None, model, SYSTEM):
                        drafted.append(model.key)
        return drafted
