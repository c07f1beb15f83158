"""The unit's end of the serial link (docs/link.md). It lives in virtual time, so it answers at once."""

import json
import struct
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Protocol

import numpy as np

from station.bench.drivers.interfaces import Identity
from station.signals.recording import Recording
from station.simulator.instruments.loopback import Device

HEAD_BYTES, CRC_BYTES = 9, 4
BLOCK_BYTES = 65_531
FINEST_STEP_UV = 0.01

Frame = tuple[bytes, bytes]
"""Its kind and its payload."""


class LinkedUnit(Protocol):
    @property
    def identity(self) -> Identity: ...

    def configure(self, settings: Mapping[str, float | bool | str]) -> None:
        """Raises ValueError to refuse."""

    def settings(self) -> Mapping[str, float | bool | str]: ...

    def record(self, seconds: float) -> Recording: ...


class VirtualLink(Device):
    def __init__(self, unit: LinkedUnit) -> None:
        self.unit = unit

    def answer(self, received: bytearray) -> bytes:
        replies: list[bytes] = []
        for kind, request, payload in take_frames(received):
            try:
                frames = self.obey(kind, payload)
            except (ValueError, KeyError, TypeError) as refusal:
                frames = [(b"!", str(refusal).encode()[:200])]
            for reply, body in frames:
                head = b"EL" + struct.pack("<cIH", reply, request, len(body))
                replies += head, body, struct.pack("<I", zlib.crc32(body, zlib.crc32(head)))
        return b"".join(replies)

    def obey(self, kind: bytes, payload: bytes) -> list[Frame]:
        match kind:
            case b"X":
                return [(kind, b"")]
            case b"I":
                return [(kind, as_json(protocol=1, virtual=True, **asdict(self.unit.identity)))]
            case b"S":
                self.unit.configure(dict(json.loads(payload)["settings"]))
                return [(kind, as_json())]
            case b"G":
                return [(kind, as_json(settings=dict(self.unit.settings())))]
            case b"R":
                seconds = float(json.loads(payload)["seconds"])
                if not 0 < seconds <= 3600:
                    raise ValueError("seconds out of range")
                return list(stream(self.unit.record(seconds)))
        raise ValueError("unknown request")


def as_json(**fields: object) -> bytes:
    return json.dumps(fields, default=float).encode()


def take_frames(received: bytearray) -> Iterator[tuple[bytes, int, bytes]]:
    """Takes each whole frame out of `received`, and drops what is no frame."""
    while len(received) >= HEAD_BYTES:
        sync, kind, request, length = struct.unpack_from("<2scIH", received)
        end = HEAD_BYTES + length
        if sync == b"EL" and len(received) < end + CRC_BYTES:
            return
        if sync == b"EL" and received[end : end + CRC_BYTES] == struct.pack("<I", zlib.crc32(received[:end])):
            payload = bytes(received[HEAD_BYTES:end])
            del received[: end + CRC_BYTES]
            yield kind, request, payload
        else:
            del received[0]


def stream(recording: Recording) -> Iterator[Frame]:
    step = recording.step_uv or FINEST_STEP_UV
    digits = np.array(list(recording.leads.values()), np.float64)
    digits /= step
    np.rint(digits, out=digits)
    peak = max(digits.max(), -digits.min())
    if not peak < 2**31:  # NaN fails this too
        raise ValueError("samples out of range")
    width = 2 if peak < 2**15 else 4
    layout = as_json(
        rate_hz=recording.rate_hz,
        samples=recording.samples,
        width=width,
        step_uv=step,
        range_uv=recording.range_uv or (-step * 2**31, step * (2**31 - 1)),
        leads=list(recording.leads),
        derived=sorted(recording.derived),
    )
    yield b"R", layout
    rows = digits.T.astype(f"<i{width}", order="C")
    rows_a_block = BLOCK_BYTES // (width * len(recording.leads))
    starts = range(0, len(rows), rows_a_block)
    for number, start in enumerate(starts):
        yield b"B", struct.pack("<I", number) + rows[start : start + rows_a_block].tobytes()
    yield b"E", struct.pack("<I", len(starts))
