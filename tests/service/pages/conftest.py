import pytest
import time_machine

from tests.service.pages.visitor import managed_river


@pytest.fixture
def mid_season():
    """The day after the test river's last count."""
    with time_machine.travel("2024-07-16 15:00 +0000"):
        yield


@pytest.fixture
def river(tmp_path, mid_season):
    return managed_river(tmp_path)
