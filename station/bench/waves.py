"""A test signal as a generator is told it, in volts at the unit."""

from dataclasses import replace
from math import exp
from pathlib import Path

from station.bench.drivers import Output, Recording
from station.documents import read_bytes
from station.errors import Refused
from station.language import say
from station.procedure.states import Signal

SAMPLES = 2000
DIFFERENTIATOR_S = 0.05
QRS_S = 0.1


class CannotProduce(Refused):
    """The bench, as it is wired, cannot give this exactly. It never gives something near."""


def wave(signal: Signal) -> Output:
    volts, hz = float(signal.mv) / 1000, float(signal.repeat_hz)
    times = [index / SAMPLES / hz for index in range(SAMPLES)] if signal.shape in ("qrs", "differentiated") else []
    match signal.shape:
        case "sine" | "square" | "triangle":
            return Output(signal.shape, hz, volts)
        case "pulse":
            return Output("pulse", hz, volts, width_s=float(signal.width_ms) / 1000)
        case "qrs":
            beat = [max(0, 1 - abs(2 * time / QRS_S - 1)) for time in times]
            return Output("arbitrary", hz, samples=tuple(volts * level / max(beat) for level in beat))
        case "differentiated":
            spike = [volts / 2 * exp(-time / DIFFERENTIATOR_S) for time in times[: SAMPLES // 2]]
            return Output("arbitrary", hz, samples=(*spike, *(-level for level in spike)))
    raise CannotProduce(say("a generator has no sinus rhythm"))


def scaled(output: Output, factor: float) -> Output:
    samples = tuple(level * factor for level in output.samples)
    return replace(output, vpp=output.vpp * factor, offset_v=output.offset_v * factor, samples=samples)


def played_back(recording: Recording) -> Output:
    """Lead II, or the only lead, over and over."""
    if "II" not in recording.leads and len(recording.leads) > 1:
        raise CannotProduce(say("the file has no lead II"))
    lead = recording.leads.get("II", next(iter(recording.leads.values())))
    return Output("arbitrary", 1 / recording.seconds, samples=tuple((lead / 1e6).tolist()))


def plants_own(folder: Path, name: str) -> Recording:
    from station.signals.formats import MAX_BYTES, read_recording

    files = sorted(path for path in folder.glob("*") if path.stem.casefold() == name.casefold())
    if len(files) != 1:
        raise CannotProduce(say("{folder} must hold one file called {name}", folder=folder, name=name))
    return read_recording(read_bytes(files[0], MAX_BYTES), str(files[0]))
