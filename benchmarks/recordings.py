"""How long the live link and the CSV reader take. Run: python -m benchmarks.recordings"""

import time

import numpy as np

from station.bench.drivers import Identity, Recording
from station.bench.drivers.serial_link import SerialLink
from station.bench.drivers.transports import SerialTransport
from station.clock import VirtualClock
from station.signals.formats import csv_recording, edf_recording, read_recording
from station.simulator.instruments import LoopbackServer, VirtualLink

LEADS = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"]
SIGNAL = Recording(1000, {lead: 2.5 * np.rint(400 * np.sin(np.arange(600_000) / 16)) for lead in LEADS}, step_uv=2.5)


class Unit:
    identity = Identity("ECG-12", "E0001")

    def record(self, seconds):
        return SIGNAL.cut(0, seconds)


def timed(label, work):
    wall, processor = time.perf_counter(), time.process_time()
    work()
    print(f"{label}: {time.perf_counter() - wall:.2f} s ({time.process_time() - processor:.2f} s of processor)")


def main():
    with LoopbackServer(VirtualLink(Unit())) as server:
        link = SerialLink(SerialTransport(f"socket://127.0.0.1:{server.port}"), VirtualClock())
        link.open()
        timed("link, 400 requests of 9 s", lambda: [link.record(9, lambda: None).samples for _ in range(400)])
        link.close()
    for name, content in {"CSV": csv_recording(SIGNAL), "EDF": edf_recording(SIGNAL)}.items():
        timed(f"{name}, 600 s, {len(content) / 2**20:.0f} MB", lambda content=content: read_recording(content, ""))


if __name__ == "__main__":
    main()
