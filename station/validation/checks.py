"""One thing that was tried, what should have come of it, and what did."""

from dataclasses import dataclass

from station.language import Text


@dataclass(frozen=True)
class Check:
    procedure: str
    item: str
    """Empty for a check of a whole procedure or unit."""
    case: Text
    expected: Text
    found: Text
    point: str = ""
    result: str = ""
    limit: str = ""

    @property
    def passed(self) -> bool:
        return self.expected == self.found
