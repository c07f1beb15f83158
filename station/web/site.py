"""What the pages serve: a data folder's books, and on a station its runner."""

from dataclasses import dataclass
from datetime import date

from flask import current_app

from station.errors import Refused
from station.language import Text, say
from station.line.books import Books
from station.line.folder import Folder
from station.runner.runner import Runner
from station.runner.ways import shortcomings
from station.signals.formats import MAX_BYTES
from station.simulator.demo import Demo

MAX_FORM_BYTES = 1024 * 1024
MAX_REQUEST_BYTES = MAX_BYTES + MAX_FORM_BYTES
"""The largest upload, a recording. A view that takes more than a form says so with `@takes_up_to`."""


@dataclass(frozen=True)
class Site:
    folder: Folder
    books: Books
    runner: Runner | None = None
    demo: Demo | None = None

    @property
    def today(self) -> date:
        return self.books.clock.now().astimezone(self.folder.settings.time_zone).date()

    def shortcomings(self) -> list[Text]:
        """What the bench cannot do of the plans in force."""
        catalogue, found = self.books.catalogue, []
        for key, revision in catalogue.in_force().items() if self.runner else ():
            model = catalogue.model(revision.digest)
            checklists = [catalogue.checklist(revision.digest, entry.procedure, True) for entry in model.plan]
            for cause in shortcomings(self.runner.bench, model, checklists) if self.runner else ():
                found.append(say("{item}: {what}", item=key, what=cause))
        return found


def site() -> Site:
    served: Site = current_app.extensions["station"]
    return served


def books() -> Books:
    return site().books


def runner() -> Runner:
    if running := site().runner:
        return running
    raise Refused(say("There is no bench here"))
