import gc
import inspect
import os
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

from tests.sharing import share_set_up

TESTS = Path(__file__).resolve().parent
SHARED = Path(os.environ.get("RUNCAST_TEST_DATA", TESTS.parents[1] / "shared"))

# The slow kinds of test, which `make quick` leaves out. Each has its meaning, the files whose tests are all of that
# kind, and the words that give one test away when they appear in it or in its fixtures.
SLOW_KINDS = {
    "server": (
        "starts a server or another process",
        ["jobs/test_faults.py", "jobs/ingest/test_feeds.py", "jobs/alerts/test_delivery.py", "*/test_following.py"],
        ["running(", "subprocess.", "_processes_"],
    ),
    "browser": ("drives Chromium", [], ["need_chromium", "sync_playwright"]),
    "jax": ("fits a model with JAX", ["forecasts/assessment/abundance/*", "*/test_abundance.py"], ["numpyro"]),
    "real_data": ("reads an agency's file", [], ["def shared("]),
    "manual": ("runs the manual's examples", ["docs/test_examples.py", "docs/test_worked*", "docs/test_rules*"], []),
    "long": (
        "plays a season, goes through the pages or the assessments, or tries many generated cases",
        [
            *("test_season.py", "test_benchmarks.py", "test_version.py", "service/pages/*", "service/cli/assess/*"),
            *("*/test_laws.py", "*/test_openapi.py", "*/test_properties.py", "*/test_demo.py", "*/test_backtest.py"),
            *("forecasts/harvest/test_annual_errors.py", "*/test_recipes.py", "*/test_more_evidence.py"),
            *("jobs/questions/test_suspect_count.py", "jobs/alerts/test_review.py", "*/test_since_last_week.py"),
        ],
        ["@given", "def test_the_benchmark", "_simulated_truth", "_seldom_"],
    ),
}

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every process that a test starts compiles the source again

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: is of any of the slow kinds")
    for kind, (meaning, _, _) in SLOW_KINDS.items():
        config.addinivalue_line("markers", f"{kind}: {meaning}")


def pytest_ignore_collect(collection_path, config):
    """`make quick` does not even import the files that it would leave out whole, as some of them import JAX."""
    if config.option.markexpr == "not slow" and collection_path.is_file() and collection_path.is_relative_to(TESTS):
        return any(_is_among(collection_path, files) for _, files, _ in SLOW_KINDS.values()) or None
    return None


def _is_among(path, patterns):
    return any(fnmatch(path.relative_to(TESTS).as_posix(), pattern) for pattern in patterns)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = [definitions[-1].func for definitions in item._fixtureinfo.name2fixturedefs.values()]
        source = "".join(map(_source, [item.function, *fixtures]))
        for kind, (_, files, words) in SLOW_KINDS.items():
            if _is_among(item.path, files) or any(word in source for word in words):
                item.add_marker(kind)
        if any(item.get_closest_marker(kind) for kind in SLOW_KINDS):
            item.add_marker("slow")


@cache
def _source(function):
    return inspect.getsource(function) if function.__module__.startswith("tests") else ""


@pytest.fixture(scope="session", autouse=True)
def set_up_once():
    gc.freeze()  # the modules and the collected tests live to the end, so the collector need not keep visiting them
    gc.set_threshold(50_000)
    with pytest.MonkeyPatch.context() as patch:
        share_set_up(patch)
        yield


@pytest.fixture(scope="session")
def shared():
    """The path of an agency data file, which is read in place and never committed."""

    def locate(name):
        if not (SHARED / name).exists():
            pytest.skip(f"agency data file {name} is absent; RUNCAST_TEST_DATA names its folder")
        return SHARED / name

    return locate
