import struct
import zlib
from contextlib import contextmanager
from random import Random

import numpy as np
import pytest

from station.bench.drivers import BenchFault, Identity, Recording
from station.bench.drivers.serial_link import SerialLink
from station.bench.drivers.transports import SerialTransport
from station.clock import VirtualClock
from station.simulator.instruments import LoopbackServer, VirtualLink


class Unit:
    """Its samples count up, so that each one shows when it was taken."""

    identity = Identity("心电-12", "E0001", "1.2")

    def __init__(self):
        self.state = {"gain": 10, "mains_filter": False}
        self.taken = 0

    def configure(self, settings):
        if settings.get("gain") == 7:
            raise ValueError("no such gain")
        self.state |= {name: value for name, value in settings.items() if name != "speed"}

    def settings(self):
        return self.state

    def record(self, seconds):
        ramp = 2.5 * np.arange(self.taken, self.taken + round(seconds * 1000))
        self.taken += len(ramp)
        return Recording(1000, {"I": ramp, "II": -ramp, "AVR": 0 * ramp}, frozenset({"AVR"}), 2.5, (-1e6, 1e6))


class Firmware(VirtualLink):
    """With hooks on the frames that it sends for a recording, and on the bytes of every reply."""

    def __init__(self):
        super().__init__(Unit())
        self.frames = self.wire = lambda same: same
        self.heard = []

    def obey(self, kind, payload):
        self.heard.append(kind)
        frames = super().obey(kind, payload)
        return self.frames(frames) if kind == b"R" else frames

    def answer(self, received):
        return self.wire(super().answer(received))


class Cable:
    """A transport straight into a device, so that silence costs no time-out."""

    def __init__(self, device):
        self.device = device
        self.unread = b""

    def open(self):
        pass

    def close(self):
        self.unread = b""

    def write(self, data):
        self.unread += self.device.answer(bytearray(data))

    def read(self, count):
        data, self.unread = self.unread[:count], self.unread[count:]
        return data


def carry_on():
    pass


def cabled(firmware):
    link = SerialLink(Cable(firmware), VirtualClock())
    link.open()
    return link


@contextmanager
def linked(firmware):
    with LoopbackServer(firmware) as server:
        link = SerialLink(SerialTransport(f"socket://127.0.0.1:{server.port}", timeout_s=5), VirtualClock())
        assert link.open() == Unit.identity
        yield link
        link.close()


def test_each_request_gives_the_next_samples_in_either_width():
    with linked(Firmware()) as link:
        narrow, wide = link.record(30, carry_on), link.record(30, carry_on)
    assert np.array_equal(np.r_[narrow.leads["II"], wide.leads["II"]], -2.5 * np.arange(60_000))
    assert (wide.rate_hz, wide.step_uv, wide.range_uv, wide.derived) == (1000, 2.5, (-1e6, 1e6), {"aVR"})


def test_an_abort_stops_the_unit_and_leaves_nothing_for_the_next_request():
    firmware, calls = Firmware(), iter([1, 1, 0])
    with linked(firmware) as link:
        with pytest.raises(ZeroDivisionError):
            link.record(60, lambda: 1 / next(calls))
        assert firmware.heard[-1] == b"X"
        assert link.record(1, carry_on).leads["I"][0] == 2.5 * 60_000


def test_settings_are_set_and_read_back():
    firmware = Firmware()
    link = cabled(firmware)
    link.configure({"gain": 20, "mains_filter": True, "mode": "diagnostic", "time_constant": 0.3})
    assert firmware.unit.state == {"gain": 20, "mains_filter": True, "mode": "diagnostic", "time_constant": 0.3}
    with pytest.raises(BenchFault, match="refuses: no such gain"):
        link.configure({"gain": 7})
    with pytest.raises(BenchFault, match="speed reads -, not 25"):
        link.configure({"speed": 25})
    firmware.unit.state["speed"] = True
    with pytest.raises(BenchFault, match="speed reads True, not 1"):
        link.configure({"speed": 1})


def layout_with(old, new):
    return lambda frames: [(b"R", frames[0][1].replace(old, new)), *frames[1:]]


@pytest.mark.parametrize(
    ("frames", "cause"),
    [
        (lambda f: f[:2] + f[3:], "lost or repeated"),
        (lambda f: f[:2] + f[1:], "lost or repeated"),
        (lambda f: [f[0], f[2], f[1], *f[3:]], "lost or repeated"),
        (lambda f: f[:-2] + f[-1:], "lost or repeated"),
        (lambda f: f[:-1] + f[-2:], "lost or repeated"),
        (lambda f: f[:-1], "No answer"),
        (lambda f: [*f[:2], (b"!", b"overrun")], "overrun"),
        (layout_with(b"30000", b"20000"), "wrong length"),
        (layout_with(b"2.5", b"NaN"), "cannot be understood"),
        (layout_with(b'"II"', b'"I"'), "cannot be understood"),
    ],
)
def test_a_stream_that_is_not_whole_is_a_fault_and_the_unit_is_stopped(frames, cause):
    firmware = Firmware()
    firmware.frames = frames
    with pytest.raises(BenchFault, match=cause):
        cabled(firmware).record(30, carry_on)
    assert firmware.heard[-1] == b"X"


def test_the_answer_to_an_earlier_request_is_a_fault():
    firmware, replies = Firmware(), []
    link = cabled(firmware)
    firmware.wire = lambda reply: replies.append(reply) or replies[0]
    link.record(1, carry_on)
    with pytest.raises(BenchFault, match="earlier request"):
        link.record(1, carry_on)


def test_any_flipped_bit_is_a_fault():
    random = Random(1)

    def flip(reply):
        data = bytearray(reply)
        data[random.randrange(len(data))] ^= 1 << random.randrange(8)
        return bytes(data)

    for _ in range(500):
        firmware = Firmware()
        link = cabled(firmware)
        firmware.wire = flip
        with pytest.raises(BenchFault):
            link.record(0.02, carry_on)


def test_a_real_unit_cannot_send_samples_sooner_than_it_could_take_them():
    firmware = Firmware()
    obey = firmware.obey
    firmware.obey = lambda *request: [(kind, body.replace(b"true", b"false")) for kind, body in obey(*request)]
    link = cabled(firmware)
    assert link.record(30, lambda: link.clock.skip(11)).seconds == 30
    with pytest.raises(BenchFault, match="before the request"):
        link.record(30, carry_on)


def test_opening_finds_a_unit_that_is_in_mid_frame():
    cable = Cable(Firmware())
    cable.unread = Random(1).randbytes(500) + b"ELELX"
    assert SerialLink(cable, VirtualClock()).open() == Unit.identity


def test_the_virtual_end_skips_noise_and_waits_for_a_whole_frame():
    head = b"ELX" + struct.pack("<IH", 1, 0)
    stop = head + struct.pack("<I", zlib.crc32(head))
    device, received = VirtualLink(Unit()), bytearray(b"noise" + stop[:-2])
    assert device.answer(received) == b""
    received += stop[-2:]
    assert device.answer(received) == stop
