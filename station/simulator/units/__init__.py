"""Virtual units: an ECG machine, a monitor and an EEG machine, as physics (docs/simulator.md)."""

from station.simulator.units.parameters import DEFECTS, MODELS, Parameters, parameters_of
from station.simulator.units.unit import VirtualUnit

__all__ = ["DEFECTS", "MODELS", "Parameters", "VirtualUnit", "parameters_of"]
