"""A Fluke ProSim 8, which is strict about how its arguments are spelt."""

import re
from typing import Literal

from station.bench.drivers.interfaces import Patient
from station.simulator.instruments.loopback import Device, take_lines

SWITCH = "TRUE|FALSE"
RATE = r"0[1-9]\d|[12]\d\d|3[0-5]\d|360"
PRESSURE = r"(?:[0-3]\d\d|400)"
SLOW_WAVE = r"0\.125|2\.0|2\.5"
ARGUMENTS = {
    "ECGRUN": SWITCH,
    "NSRA": RATE,
    "SINE": r"0\.05|0\.5|1|2|5|10|25|30|40|50|60|100|150",
    "SQUARE": SLOW_WAVE,
    "TRI": SLOW_WAVE,
    "ECGAMPL": r"0\.(?:05|[1-4][05]|50|75)|[1-4]\.(?:00|25|50|75)|5\.00",
    "RESPRUN": SWITCH,
    "SAT": r"0\d\d|100",
    "PERF": r"(?!00\.00)[01]\d\.\d\d|20\.00",
    "SPO2TYPE": "NELCR|MASIM|MASIMR|NONIN|OHMED|PHIL|NIHON|MINDR|BCI",
    "NIBPP": f"{PRESSURE},{PRESSURE}",
    "NIBPV": r"0\.[1-9]\d|1\.[01]\d|1\.2[0-5]",
    "NIBPES": r"[+-](?:0\d|10)",
    "NIBPRUN": SWITCH,
    "PST": PRESSURE,
    "PS": SWITCH,
}
WAVES: dict[str, Literal["sinus", "sine", "square", "triangle"]] = {
    "NSRA": "sinus",
    "SINE": "sine",
    "SQUARE": "square",
    "TRI": "triangle",
}
AT_POWER_ON = {
    "ECGRUN": "TRUE",
    "NSRA": "060",
    "ECGAMPL": "1.00",
    "SAT": "097",
    "PERF": "02.00",
    "SPO2TYPE": "NELCR",
    "NIBPP": "120,080",
    "NIBPRUN": "FALSE",
    "PST": "200",
    "PS": "FALSE",
}
FAINTEST_PULSE_PCT = 0.02


class VirtualProSim(Device):
    def __init__(self) -> None:
        self.remote = False
        self._settings = dict(AT_POWER_ON)
        self._wave = "NSRA"

    @property
    def patient(self) -> Patient:
        """What a unit connected to it would find."""
        settings, wave = dict(self._settings), self._wave
        ecg = WAVES[wave] if settings["ECGRUN"] == "TRUE" else None
        perfused = float(settings["PERF"]) >= FAINTEST_PULSE_PCT
        cuff = settings["NIBPRUN"] == "TRUE"
        systolic, diastolic = map(int, settings["NIBPP"].split(","))
        return Patient(
            ecg=ecg,
            ecg_mv=float(settings["ECGAMPL"]) if ecg else 0,
            ecg_hz=float(settings[wave]) if ecg and ecg != "sinus" else 0,
            rate_bpm=int(settings["NSRA"]) if wave == "NSRA" and (ecg or perfused or cuff) else None,
            spo2_pct=int(settings["SAT"]) if perfused else None,
            r_curve=settings["SPO2TYPE"] if perfused else None,
            nibp_mmhg=(systolic, diastolic) if cuff else None,
            pressure_mmhg=int(settings["PST"]) if settings["PS"] == "TRUE" else None,
        )

    def answer(self, received: bytearray) -> bytes:
        # Escape drops what was typed before it.
        commands = [line.rpartition("\x1b")[2].strip() for line in take_lines(received, b"\r")]
        return "".join(f"{self._reply(command)}\r\n" for command in commands).encode()

    def _reply(self, command: str) -> str:
        mode = "RMAIN" if self.remote else "LOCAL"
        queries = {"": "!", "IDENT": "PROSIM8,2.08.03", "SN": "SIMULATED", "QMODE": mode}
        if command in queries:
            return queries[command]
        if command in ("REMOTE", "LOCAL"):
            if command == "REMOTE" and self.remote:
                return "!02 Illegal command"
            self.remote = command == "REMOTE"
            return "RMAIN" if self.remote else "LOCAL"
        name, _, argument = command.partition("=")
        if name not in ARGUMENTS:
            return "!01 Unknown command"
        if not self.remote:
            return "!02 Illegal command"
        if not re.fullmatch(ARGUMENTS[name], argument):
            return "!03 Illegal parameter"
        self._settings[name] = argument
        if name in WAVES:
            self._wave = name
        return "*"
