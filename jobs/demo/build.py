"""Build the demo's project. Its data are imported in the same way as any other project's."""

from importlib.resources import files
from pathlib import Path

import numpy as np

from jobs.demo.rivers import DemoRiver, nepisiguit, restigouche
from jobs.ingest import import_file, save_annual
from jobs.project import Project
from jobs.reading.base.formula_escape import write_csv
from jobs.settings import load_settings


def demo_rivers() -> list[DemoRiver]:
    return [make(np.random.default_rng(0)) for make in (nepisiguit, restigouche)]


def build_demo(folder: Path) -> Project:
    """Build the demo in a folder. Each river stops part-way through its last season, which has no annual figures."""
    settings = folder / "runcast.toml"
    settings.write_bytes(files("jobs.demo").joinpath("runcast.toml").read_bytes())
    project = Project(load_settings(settings))
    for river in demo_rivers():
        annual, method = river.assessment.annual(), river.assessment.method
        save_annual(project, river.stock, annual[annual["year"] < river.today.year], method=method, source=river.stock)
        for kind, rows, day in (("counts", river.counts, "end"), ("removals", river.removals, "date")):
            data = write_csv(rows[rows[day] <= river.today]).encode()
            import_file(project, river.stock, data, source=f"simulated-{kind}.csv", actor="demo")
    return project
