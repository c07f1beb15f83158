"""A product model: which serials are its own, and the plan that each unit goes through."""

import re
from hashlib import sha256
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from station.documents import Strict
from station.procedure.fields import Words
from station.procedure.schema import OptionValue


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"not a regular expression: {error}") from error
    return pattern


SerialPattern = Annotated[str, Field(max_length=200), AfterValidator(_compiles)]


Way = Literal["operator", "link", "file", "long_file", "hl7"]
"""How readings come in: typed, by the live link, from a file a step or a file an item, or from a monitor's HL7."""


class PlanEntry(Strict):
    procedure: str
    digest: str = ""
    """The exact revision of the procedure. The station fills it in."""
    kind: str = "initial"
    options: dict[str, OptionValue] = {}
    readings_by: Way = "operator"
    item_readings_by: dict[str, Way] = {}

    def way(self, item: str) -> Way:
        """What cannot be taken this way, such as a length on paper, is still the operator's."""
        return self.item_readings_by.get(item, self.readings_by)


class Model(Strict):
    key: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,39}$")
    name: Words
    maker: str = ""
    serial_pattern: SerialPattern
    device_id: str = ""
    """The device identifier in its UDI."""
    plan: tuple[PlanEntry, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _lists_each_procedure_once(self) -> Self:
        if len({entry.procedure for entry in self.plan}) < len(self.plan):
            raise ValueError("the plan lists a procedure twice")
        return self

    @property
    def digest(self) -> str:
        return sha256(self.model_dump_json().encode()).hexdigest()

    def entry(self, procedure: str) -> PlanEntry:
        return {entry.procedure: entry for entry in self.plan}[procedure]
