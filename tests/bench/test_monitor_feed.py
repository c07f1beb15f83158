import re
import socket
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from station.bench.monitor_feed import MAX_CONNECTIONS, MAX_MESSAGE_BYTES, MonitorFeed
from station.clock import VirtualClock
from station.errors import BenchFault
from station.signals.numerics import Numeric
from station.simulator.instruments.monitor_sender import oru_message, send_message, send_numerics

NOON = datetime(2001, 1, 1, 12, tzinfo=UTC)  # a monitor whose clock was never set


@pytest.fixture
def clock():
    return VirtualClock()


@pytest.fixture
def feed(clock):
    with MonitorFeed(clock=clock) as feed:
        yield feed


def value(feed, quantity="heart_rate"):
    numeric = feed.since_mark(quantity)
    return numeric and numeric.value


def cuff(feed, systolic, measured_s, sent_s, **options):
    """Sends an NIBP, and returns the one that the feed then gives. `sent_s` None leaves the message undated."""
    measured, sent = (NOON + timedelta(seconds=seconds or 0) for seconds in (measured_s, sent_s))
    message = oru_message({"systolic": systolic, "diastolic": 80}, measured, sent=sent, **options)
    send_message(feed.port, message if sent_s is not None else re.sub(rb"[^|]+(?=\|\|ORU)", b"", message))
    return value(feed, "systolic")


def connect(feed):
    return socket.create_connection(("127.0.0.1", feed.port), 5)


def framed(rate):
    return b"\x0b" + oru_message({"heart_rate": rate}) + b"\x1c\r"


def test_only_the_latest_value_after_the_mark_is_given(feed):
    send_numerics(feed.port, {"heart_rate": 60})
    assert value(feed) is None
    feed.mark()
    for numbers in ({"heart_rate": 70}, {"heart_rate": 80}, {"spo2": 97}):
        send_numerics(feed.port, numbers)
    assert feed.since_mark("heart_rate") == Numeric(80, "/min", "VIRTUAL_MONITOR@127.0.0.1")
    feed.mark()
    assert value(feed) is None


@pytest.mark.parametrize(
    "later", [oru_message({"heart_rate": None}), oru_message({"spo2": 98}, demo=True)], ids=["X", "DEMO"]
)
def test_no_reading_or_demo_withdraws_a_value(feed, later):
    feed.mark()
    send_numerics(feed.port, {"heart_rate": 60})
    send_message(feed.port, later)
    assert value(feed) is None


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("heard_before_mark", [True, False])
def test_a_repeated_nibp_is_never_given_and_the_next_is(feed, clock, dated, heard_before_mark):
    if heard_before_mark:
        cuff(feed, 120, 0, 300 if dated else None)
    feed.mark()
    clock.skip(40)
    assert cuff(feed, 120, 0, 340 if dated else None) is None
    assert cuff(feed, 120, 0, 340 if dated else None) is None
    assert cuff(feed, 150, 339, 340 if dated else None) == 150
    assert cuff(feed, 120, 0, 340 if dated else None) == 150
    feed.mark()
    assert cuff(feed, 150, 339, 340 if dated else None) is None


def test_a_first_message_counts_only_if_its_age_proves_it_newer_than_the_mark(feed, clock):
    feed.mark()
    clock.skip(40)
    assert cuff(feed, 120, 0, 5) == 120


def test_an_nibp_from_before_the_mark_is_old_even_if_first_reported_after_it(feed):
    cuff(feed, 120, 0, 100)
    feed.mark()
    assert cuff(feed, 130, 110, 200) is None


def test_the_last_unit_on_the_bench_does_not_vouch_for_this_one(feed, clock):
    cuff(feed, 120, 0, None)
    clock.skip(600)
    feed.mark()
    assert cuff(feed, 130, 50, None) is None


def test_a_demo_nibp_stays_refused_when_the_flag_goes(feed, clock):
    feed.mark()
    clock.skip(40)
    assert cuff(feed, 120, 0, 1, demo=True) is None
    assert cuff(feed, 120, 0, 2) is None


def test_an_nibp_needs_a_time_and_both_halves_share_it(feed, clock):
    feed.mark()
    clock.skip(40)
    send_numerics(feed.port, {"systolic": 110})
    assert value(feed, "systolic") is None
    assert cuff(feed, 120, 0, 1) == 120
    send_numerics(feed.port, {"diastolic": 90}, datetime.now(UTC))
    assert (value(feed, "systolic"), value(feed, "diastolic")) == (None, 90)


def test_two_senders_are_a_fault_until_the_next_mark(feed):
    feed.mark()
    send_message(feed.port, oru_message({"heart_rate": 60}, sender="A"))
    send_message(feed.port, oru_message({"spo2": 97}, sender="B"))
    with pytest.raises(BenchFault, match=r"A@.*B@"):
        value(feed)
    feed.mark()
    send_message(feed.port, oru_message({"heart_rate": 61}, sender="B"))
    assert value(feed) == 61


def test_a_message_begun_before_the_mark_does_not_count(feed):
    with connect(feed) as monitor:
        split = framed(61)
        monitor.sendall(framed(60) + split[:-1])
        assert b"MSA|AA|" in monitor.recv(4096)
        feed.mark()
        monitor.sendall(split[-1:])
        assert b"MSA|AA|" in monitor.recv(4096)
        assert value(feed) is None
        monitor.sendall(framed(62))
        monitor.recv(4096)
        assert value(feed) == 62


def test_garbage_is_rejected_and_the_feed_goes_on(feed):
    feed.mark()
    with pytest.raises(ConnectionError):
        send_message(feed.port, b"hello")
    for garbage in (Random(1).randbytes(100_000), framed(99)[:-20]):
        with connect(feed) as monitor:
            monitor.sendall(garbage)
    send_numerics(feed.port, {"heart_rate": 60})
    assert value(feed) == 60


def test_an_oversized_message_ends_its_connection_unread(feed):
    feed.mark()
    with pytest.raises(ConnectionError):
        send_message(feed.port, oru_message({"heart_rate": 99}) + b"x" * MAX_MESSAGE_BYTES)
    assert value(feed) is None


def test_dead_connections_do_not_lock_a_monitor_out(feed):
    feed.mark()
    with ExitStack() as stack:
        dead = [stack.enter_context(connect(feed)) for _ in range(MAX_CONNECTIONS)]
        send_numerics(feed.port, {"heart_rate": 60})
        with suppress(ConnectionError):
            assert dead[0].recv(1) == b""
    assert value(feed) == 60


def test_a_port_in_use_is_a_fault_and_closing_frees_it(feed):
    other = MonitorFeed(port=feed.port)
    with pytest.raises(BenchFault, match="Cannot listen"):
        other.open()
    feed.close()
    with other:
        other.mark()
        send_numerics(other.port, {"heart_rate": 60})
        assert value(other) == 60
