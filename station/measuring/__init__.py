"""Takes a step's readings from a recording, or says why the recording cannot give them."""

from station.measuring.probe import PROBE, PROBE_S, cut_up, silent_leads
from station.measuring.readings import Measured, can_measure, measure
from station.measuring.refusals import Silent, Unusable

__all__ = ["PROBE", "PROBE_S", "Measured", "Silent", "Unusable", "can_measure", "cut_up", "measure", "silent_leads"]
