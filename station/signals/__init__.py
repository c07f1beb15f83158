"""Recordings of a unit's signal: their file formats, and the waveforms in them."""
