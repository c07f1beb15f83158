"""From two scans to a unit on the bench, or to the reason why not."""

import re

from station.errors import Refused
from station.language import say
from station.line.accounts import Account, Right
from station.line.books import Books
from station.line.facts import Registered
from station.line.gate import State
from station.line.orders import WorkOrder, code
from station.line.unit import Unit


def scan_order(books: Books, scanned: str) -> WorkOrder:
    order = books.orders.load(code(scanned))
    _must_be_open(order)
    books.catalogue.revision_of(order.model)
    return order


def scan_unit(books: Books, order: WorkOrder, scanned: str, operator: Account) -> Unit:
    """The unit with that serial; a new one is entered in the order."""
    operator.must(Right.TEST)
    serial = code(scanned)
    with books.database.transaction():
        order = books.orders.load(order.key)
        if unit := books.units.find(serial):
            if (other := unit.registration.order) != order.key:
                raise Refused(say("{serial} belongs to work order {order}", serial=serial, order=other))
            return unit
        _must_be_open(order)
        if books.orders.get(serial):
            raise Refused(say("{serial} is a work order. Scan the serial number on the unit.", serial=serial))
        model = books.catalogue.model_in_force(order.model)
        if not re.fullmatch(order.serial_pattern or model.serial_pattern, serial, re.IGNORECASE):
            raise Refused(say("{serial} is not a serial number of the model {model}", serial=serial, model=model.key))
        progress = books.orders.progress(order.key)
        if sum(progress.values()) - progress.get(State.SCRAPPED, 0) >= order.quantity:
            raise Refused(
                say("Work order {order} is full: all {count} units are in", order=order.key, count=order.quantity)
            )
        registration = Registered(
            order=order.key, model=model.key, simulated=books.origin.simulated, ordinal=sum(progress.values()) + 1
        )
        return books.units.register(serial, registration, operator.key)


def _must_be_open(order: WorkOrder) -> None:
    if order.closed:
        raise Refused(say("Work order {order} is closed", order=order.key))
