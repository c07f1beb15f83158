"""Test-station software for ECG machines, patient monitors and EEG machines."""
