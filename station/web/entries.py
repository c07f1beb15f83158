"""Dates as they are typed into forms, in the plant's time zone."""

from datetime import date, datetime, time

from station.errors import BadInput
from station.language import say
from station.tables import excerpt
from station.web.site import site


def day(typed: str) -> date:
    try:
        found = date.fromisoformat(typed.strip())
    except ValueError:
        found = date.min
    if not 1990 <= found.year <= 2200:
        raise BadInput(say("“{text}” is not a date such as 2027-03-31", text=excerpt(typed)))
    return found


def start_of(given: date) -> datetime:
    return datetime.combine(given, time(), site().folder.settings.time_zone)
