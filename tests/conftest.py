import os

import pytest
from hypothesis import HealthCheck, settings

from tests.postgres import Server, programs
from tests.shop import Shop

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture
def shop(tmp_path):
    shop = Shop(tmp_path / "data")
    yield shop
    shop.books.database.close()


@pytest.fixture(scope="session")
def postgres():
    if not programs():
        assert not os.environ.get("CI"), "CI must have PostgreSQL"
        pytest.skip("PostgreSQL is not installed")
    with Server() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    """Runs a test on both of the hub's databases. Pass it to Shop as `database_url`."""
    return request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
