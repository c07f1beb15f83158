"""One validation: what was validated, when, and every check."""

import platform
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version

from station.clock import Clock
from station.errors import BadInput
from station.language import Text, say
from station.procedure.checklist import Checklist
from station.procedure.expand import expand
from station.procedure.library import load_procedure
from station.validation.boundaries import boundary_checks
from station.validation.checks import Check
from station.validation.statement import PROCEDURES


@dataclass(frozen=True)
class Validation:
    version: str
    system: str
    time: datetime
    quick: bool
    digests: Mapping[str, str]
    checklists: Mapping[str, Checklist]
    """Of the procedures that could be read."""
    checks: Sequence[Check]

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    @property
    def conclusion(self) -> Text:
        return say("Checks made: {count}. Failed: {failed}.", count=len(self.checks), failed=len(self.failures))


def validate(
    quick: bool, procedures: Iterable[str] = PROCEDURES, on_unit: Callable[[Check], None] = lambda _: None
) -> Validation:
    """`quick` leaves out the virtual units."""
    digests, checklists = {}, {}
    checks: list[Check] = []
    for key in procedures:
        try:
            procedure = load_procedure(key)
            digests[key], checklists[key] = procedure.digest, expand(procedure, steps=False)
        except BadInput as error:
            checks.append(Check(key, "", say("Faults in the procedure's files"), say("none"), error.text))
        else:
            checks += boundary_checks(checklists[key])
    if not quick:
        from station.validation.units import SPECIMENS, unit_check

        for check in map(unit_check, SPECIMENS):
            checks.append(check)
            on_unit(check)
    system = f"{platform.platform()}, Python {platform.python_version()}"
    return Validation(version("ecg-station"), system, Clock().now().astimezone(), quick, digests, checklists, checks)
