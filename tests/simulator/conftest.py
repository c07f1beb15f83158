import pytest

from station.clock import VirtualClock
from station.simulator.bench import VirtualBench


@pytest.fixture
def virtual():
    with VirtualBench(VirtualClock()) as virtual:
        yield virtual
