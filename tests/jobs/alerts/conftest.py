import pytest

from tests.jobs.alerts.channels import webhook


@pytest.fixture
def hook():
    with webhook() as running:
        yield running


@pytest.fixture
def other_hook():
    with webhook() as running:
        yield running
