import logging
from uuid import uuid4

import pytest

from station.bench.wiring import Connection
from station.errors import Refused
from station.upkeep import locks, logs
from station.upkeep.places import places_of

log = logging.getLogger("station.test")


@pytest.mark.parametrize(
    "line",
    [
        "cannot reach postgresql://hub:hunter2@db/hub",
        "Authorization: Bearer hunter2",
        "form {'password': 'hunter2', 'login': 'qa'}",
        "GET /login?pin=hunter2&next=/",
        "hash scrypt:32768:8:1$hunter2$abc",
        "the known one is correct horse hunter2",
    ],
)
def test_a_secret_never_reaches_the_log_even_in_a_traceback(tmp_path, line):
    with logs.logging_to(tmp_path, 1, ["correct horse hunter2"]):
        log.error("Failed", exc_info=ValueError(line))
    text = (tmp_path / "station.log").read_text(encoding="utf-8")
    assert "ValueError" in text
    assert "hunter2" not in text


def test_the_log_rotates_within_a_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(logs, "MAX_BYTES", 500)
    with logs.logging_to(tmp_path, 1):
        for number in range(300):
            log.info("Line %s", number)
    assert len(list(tmp_path.iterdir())) == 1 + logs.OLD_FILES
    assert "Line 299" in (tmp_path / "station.log").read_text(encoding="utf-8")


def test_two_folders_cannot_share_an_instrument_however_they_spell_it():
    host = f"{uuid4().hex}.invalid"
    one, other = (
        Connection(driver="x", visa=f"TCPIP0::{at}") for at in (f"{host}::5025::SOCKET", f"{host.upper()}::INSTR")
    )
    with locks.instruments(places_of(one)), pytest.raises(Refused, match=host), locks.instruments(places_of(other)):
        pass
    with locks.instruments(places_of(other)):
        pass
