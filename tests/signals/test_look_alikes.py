import numpy as np
import pytest

from station.errors import BadInput
from station.signals.look_alikes import BEATS, look_alike


@pytest.mark.parametrize("name", BEATS)
def test_a_period_repeats_without_a_seam(name):
    uv = look_alike(name).leads["II"]
    assert np.abs([uv[0], uv[-1]]).max() < 0.5


@pytest.mark.parametrize(
    ("name", "seconds", "lowest", "highest"),
    [("CAL20002", 0.5, -2000, 2000), ("CAL20110", 1, -200, 2000), ("CAL20200", 1, -2000, 400)],
)
def test_it_has_the_rate_and_the_heights_of_its_original(name, seconds, lowest, highest):
    beat = look_alike(name)
    assert (beat.seconds, beat.leads["II"].min(), beat.leads["II"].max()) == pytest.approx((seconds, lowest, highest))


def test_an_unknown_name_is_refused():
    with pytest.raises(BadInput, match="CAL99999"):
        look_alike("CAL99999")
