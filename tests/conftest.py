import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED = Path(os.environ.get("RUNCAST_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The path of an agency data file, which is read in place and never committed."""

    def locate(name):
        if not (SHARED / name).exists():
            pytest.skip(f"agency data file {name} is absent; RUNCAST_TEST_DATA names its folder")
        return SHARED / name

    return locate
