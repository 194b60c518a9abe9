"""Small projects for tests. The counts made here are simulated."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import date, timedelta

import numpy as np
import requests
from click.testing import CliRunner

from jobs.ingest import import_file
from jobs.project import Project
from jobs.settings import load_settings
from jobs.store import tokens
from service.cli import main

RIVER = """
[stocks.river]
name = "Test River"
season = ["06-01", "08-31"]

[stocks.river.sites.fence]
kind = "fence"
"""
RUNCAST = [sys.executable, "-m", "service"]
ENVIRONMENT = os.environ | {"PYTHONPATH": os.path.dirname(os.path.dirname(os.path.abspath(__file__)))}


def make_project(folder, settings=RIVER):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "runcast.toml").write_text(settings, encoding="utf-8")
    return Project(load_settings(folder / "runcast.toml"))


def send(project, text, stock="river", source="counts.csv", **options):
    return import_file(project, stock, text.encode(), source=source, actor="test", **options)


def simulated_counts(years=range(2010, 2025), through=date(2024, 7, 15), sizes=None, seed=1):
    """Daily counts from June to August, as CSV. `sizes` gives each size class's usual total."""
    rng, lines = np.random.default_rng(seed), ["date,size_class,count"]
    for year in years:
        shape = np.exp(-0.5 * ((np.arange(92) - rng.normal(44, 3)) / 11) ** 2)
        for size_class, total in (sizes or {"all": 1000}).items():
            fish = rng.poisson(total * rng.lognormal(0, 0.3) * shape / shape.sum())
            days = [date(year, 6, 1) + timedelta(n) for n in range(92)]
            lines += [f"{day},{size_class},{n}" for day, n in zip(days, fish, strict=True) if day <= through]
    return "\n".join(lines) + "\n"


def bearer(project, role="field", stocks=(), name=None):
    return {"Authorization": f"Bearer {tokens.create(project.db, name or role, role, list(stocks), project.now())}"}


def cli(project, *arguments):
    return CliRunner().invoke(main, ["--config", str(project.settings.path), *map(str, arguments)])


def wait_for(condition, seconds=90):
    """Poll until the condition gives something true. The limit only stops a hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.1)
    return result


@contextmanager
def running(folder, *arguments, command=RUNCAST):
    """A real `runcast serve` or `runcast demo` on a free loopback port. Yields its address."""
    log = folder / f"server-{time.monotonic_ns()}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, *arguments, "--port", "0"], cwd=folder, env=ENVIRONMENT, stdout=output, stderr=subprocess.STDOUT
        )
    try:
        address = wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", log.read_text()) or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        assert requests.get(f"{address[0]}/healthz", timeout=30).ok
        yield address[0]
    finally:
        process.terminate()
        try:
            process.wait(60)
        finally:
            process.kill()
