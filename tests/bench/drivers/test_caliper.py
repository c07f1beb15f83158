from decimal import Decimal

import pytest

from station.bench.drivers.caliper import DigimaticCaliper
from station.errors import BenchFault


@pytest.fixture
def caliper(script):
    script.unread = b"01A+00099.00\r"  # measured before anyone asked
    caliper = DigimaticCaliper(script, script)
    caliper.open()
    return caliper


def test_lengths_come_oldest_first_and_only_once(caliper, script):
    script.unread = b"01A+00032.05\r02A+0000.123\r\n"
    assert caliper.poll() == [Decimal("32.05"), Decimal("0.123")]
    assert caliper.poll() == []


def test_half_a_frame_waits_for_the_rest(caliper, script):
    script.unread = b"01A+00032.0"
    assert caliper.poll() == []
    script.unread = b"5\r"
    assert caliper.poll() == [Decimal("32.05")]


@pytest.mark.parametrize(
    ("frame", "advice"),
    [
        (b"01A+00.12345\r", "inches"),
        (b"01A+001.2615\r", "inches"),
        (b"01A-00010.00\r", "zero it"),
        (b"911\r", "no reading"),
        (b"01A+0002.05\r", "understood"),
        (b"01A+00003205\r", "understood"),
        (b"01A+00032.0501A+", "understood"),
    ],
)
def test_a_doubtful_frame_is_not_a_length(caliper, script, frame, advice):
    script.unread = frame
    with pytest.raises(BenchFault, match=advice):
        caliper.poll()
    assert caliper.poll() == []
