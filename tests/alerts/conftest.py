import pytest

from tests.alerts.channels import webhook


@pytest.fixture
def hook():
    with webhook() as running:
        yield running


@pytest.fixture
def other_hook():
    with webhook() as running:
        yield running
