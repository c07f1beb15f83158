"""OpenHTF's side of `beside_openhtf`, run in its own environment: PLAN.json UNITS. Prints CPU seconds a unit."""

import json
import sys
import time
from pathlib import Path

import openhtf as htf
from openhtf.output.callbacks import json_factory


def phase(name, readings):
    def take(test):
        for key, value, _, _ in readings:
            test.measurements[key] = value

    measurements = [
        htf.Measurement(key) if low is None and high is None else htf.Measurement(key).in_range(low, high)
        for key, _, low, high in readings
    ]
    return htf.PhaseOptions(name=name)(htf.measures(*measurements)(take))


plan, units = Path(sys.argv[1]), int(sys.argv[2])
del sys.argv[1:]
test = htf.Test(*(phase(name, readings) for name, readings in json.loads(plan.read_text())))
test.add_output_callbacks(json_factory.OutputToJSON(str(plan.parent / "{dut_id}.json")))
times = []
for number in range(units):
    began = time.process_time()
    assert test.execute(test_start=lambda number=number: f"E{number}")
    times.append(time.process_time() - began)
print(sorted(times)[units // 2])
