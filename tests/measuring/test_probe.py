import numpy as np
import pytest

from station.measuring import PROBE_S, Unusable, cut_up, silent_leads
from station.signals.recording import Recording
from tests.signals.waveforms.formulas import digitised, sine, times

T = times(PROBE_S, 500)


def probed(**gains):
    gains = {"I": 1, "II": 1, "V1": 1, "V2": 1} | gains
    leads = {name: digitised(gain * sine(T, 7, 1000), seed=at) for at, (name, gain) in enumerate(gains.items())}
    return Recording(500, leads).with_limb_leads()


@pytest.mark.parametrize(
    ("gains", "leads", "silent"),
    [
        ({}, ["I", "III", "aVL", "V1", "X"], []),
        ({"V1": 0.5}, ["V1"], []),
        ({"V1": 0.02, "V2": 9}, ["II", "V1", "V2"], ["V1", "V2"]),
        ({"I": 0}, ["III", "aVR"], ["I"]),
        ({"aVL": 0, "aVF": 0.5}, ["aVL", "aVF"], ["aVL"]),
        ({"V2": 0}, ["Y"], ["V2"]),
        ({"ch1": 1}, ["ch1", "ch2"], ["ch2"]),
    ],
)
def test_a_lead_is_alive_where_it_and_its_sources_show_the_probe(gains, leads, silent):
    assert silent_leads(probed(**gains), leads) == silent


def test_another_signal_is_no_probe():
    assert silent_leads(Recording(500, {"II": digitised(sine(T, 10, 1000))}), ["II"]) == ["II"]


def whole_item(pace=1.0, markers=(0, 100), rate=500):
    """Lead I is dead. V1 holds the station's time, so that a piece tells where it was cut."""
    t = times(112 * pace, rate) / pace - 4.321
    uv = sine(t, 10, 3200) * ((t > 3) & (t < 50)) + sine(t, 6.25, 1000) * ((t > 60) & (t < 62)) + sine(t, 50, 200)
    uv += 5000 * (t > 98) * np.exp(-np.abs(t - 98) / 3)
    for start in markers:
        uv += sine(t, 7, 1000, phase=start) * ((t >= start) & (t < start + PROBE_S))
    return Recording(rate, {"I": digitised(0 * t), "II": digitised(uv), "V1": t})


@pytest.mark.parametrize("rate", [250, 1000])
@pytest.mark.parametrize("pace", [0.99, 1, 1.01])
def test_windows_are_cut_by_the_stations_time_whatever_the_units_clock(pace, rate):
    pieces = cut_up(whole_item(pace, rate=rate), 100, [(5, 15), (90, 6)])
    ends = [at for piece in pieces for at in piece.leads["V1"][[0, -1]]]
    assert ends == pytest.approx([5, 20, 90, 96], abs=0.02)
    assert [piece.seconds for piece in pieces] == pytest.approx([15, 6], abs=1 / rate)


@pytest.mark.parametrize(
    ("markers", "reason"), [((), "holds 0 of"), ((100,), "holds 1 of"), ((0, 103), "103.0 s apart, not 100.0")]
)
def test_a_recording_without_both_markers_in_their_places_is_refused(markers, reason):
    with pytest.raises(Unusable, match=reason):
        cut_up(whole_item(markers=markers), 100, [(5, 15)])
