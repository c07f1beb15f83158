"""Rigol DG1000Z two-channel waveform generators."""

import math
from collections.abc import Sequence

from station.bench.drivers.interfaces import Output
from station.bench.drivers.scpi import (
    HIGH_Z,
    Check,
    Near,
    Recipe,
    ScpiGenerator,
    dac_codes,
    number,
    pulse_refusal,
    swing,
)
from station.language import Text

FUNCTIONS = {"sine": "SIN", "square": "SQU", "triangle": "RAMP"}
SYMMETRIES = {"square": "FUNC:SQU:DCYC", "triangle": "FUNC:RAMP:SYMM"}
FULL_SCALE = 16383
MOST_SAMPLES = 16_384
SLOWEST_PACER_EDGE_S = 100e-6

# A message that follows a setting too closely can keep that setting from the output, although it reads back right.
SETTLE_S = 0.1
RESET_S = 2


class RigolDG1000Z(ScpiGenerator):
    models = ("DG1022Z", "DG1032Z", "DG1062Z")
    most_samples = MOST_SAMPLES
    off_on = ("OFF", "ON")

    def refusal(self, channel: int, output: Output) -> Text | None:
        if refusal := super().refusal(channel, output):
            return refusal
        if output.shape == "pulse":
            # An edge can take a whole sample. A pacer pulse bounds that outright; a long pulse, by 1 % of its width.
            wide = samples_in_width(output)
            if not wide or output.width_s / wide >= max(SLOWEST_PACER_EDGE_S, output.width_s / 100):
                return pulse_refusal(output)
            if len(set(sampled_pulse(output))) == 1:
                return pulse_refusal(output)
        return None

    def _recipe(self, channel: int, output: Output) -> Recipe:
        source = f":SOUR{channel}"
        shape = self._shape(source, output)
        return Recipe(
            [f":OUTP{channel}:IMP INF", f"{source}:VOLT:UNIT VPP", *shape.commands],
            [Check(f":OUTP{channel}:IMP?", Near(HIGH_Z)), Check(f"{source}:VOLT:UNIT?", "VPP"), *shape.checks],
        )

    def _shape(self, source: str, output: Output) -> Recipe:
        vpp, offset = (Near(volts, digits=4, step=1e-4) for volts in swing(output))
        applied = f"{source}:APPL?"
        if output.shape == "dc":
            return Recipe([f"{source}:APPL:DC 1,1,{offset}"], [Check(applied, "DC", None, None, offset, None)])
        if output.shape in FUNCTIONS:
            function = FUNCTIONS[output.shape]
            commands = [f"{source}:APPL:{function} {number(output.hz)},{vpp},{offset},0"]
            checks = [Check(applied, function, Near(output.hz), vpp, offset, None)]
            if symmetry := SYMMETRIES.get(output.shape):
                commands.append(f"{source}:{symmetry} 50")
                checks.append(Check(f"{source}:{symmetry}?", Near(50)))
            return Recipe(commands, checks)
        samples = sampled_pulse(output) if output.shape == "pulse" else output.samples
        rate = Near(output.hz * len(samples))
        return Recipe(
            [
                f"{source}:APPL:ARB {rate},{vpp},{offset}",  # first, as in frequency mode an upload is resampled
                f"{source}:DATA:DAC VOLATILE,{dac_codes(samples, 0, FULL_SCALE)}",
            ],
            [
                Check(applied, "USER", None, vpp, offset, None),
                Check(f"{source}:FUNC:ARB:SRAT?", rate),
                Check(f"{source}:FUNC:ARB:MODE?", "SRATE"),
                Check(f"{source}:DATA:POIN? VOLATILE", Near(len(samples))),
            ],
        )

    def _send(self, commands: Sequence[str]) -> None:
        for command in commands:  # two in one message can hang it
            self._write(command)
            self.clock.wait(RESET_S if command == "*RST" else SETTLE_S)

    def _ask(self, queries: Sequence[str]) -> list[str]:
        return [self._query(query) for query in queries]


def samples_in_width(pulse: Output) -> int:
    return math.floor(MOST_SAMPLES * pulse.width_s * pulse.hz)


def sampled_pulse(pulse: Output) -> tuple[float, ...]:
    """One period, at a rate that makes the width a whole number of samples.

    The built-in pulse is drawn in steps of 1/8192 of its period, which is most of a 0.1 ms pacer pulse.
    """
    wide = samples_in_width(pulse)
    period = round(wide / (pulse.width_s * pulse.hz))
    return (pulse.vpp,) * wide + (0.0,) * (period - wide)
