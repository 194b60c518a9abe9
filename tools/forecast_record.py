"""Record what this version forecasts on simulated rivers, so that a test can notice when forecasts change.

python -m tools.forecast_record [--unreleased]

Each issued forecast carries its version, and users are told what an upgrade moved only if the version differs. So a
change of the forecasts needs a new number in forecasts/version.py.
"""

import json
from importlib.resources import files
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import pandas as pd

import runcast
from forecasts.version import __version__
from jobs.demo import build_demo
from service.server.app import create_app

RECORD = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / "forecasts.json"
DAYS = ("05-25", "06-24", "07-15")  # before the run, early in it, and near its peak
FIGURES = ("quantiles", "probabilities")

Figures = dict[str, float]


def current_figures() -> Figures:
    """The quantiles and chances of each case, by a name that says what each is."""
    documents = _of_the_sample() | _of_the_demo()
    return {
        f"{case}: {name}": round(value, 4)
        for case, document in documents.items()
        for group in FIGURES
        for name, value in document[group].items()
        if value is not None
    }


def _of_the_sample() -> dict[str, dict]:
    """Daily counts at one fence: as they are, with a short history, with gaps, and with other evidence."""
    counts = pd.read_csv(str(files("service.cli.one_shot") / "simulated-counts.csv"))
    cases = {"daily": (counts, {}), "short": (counts, {"history": 4}), "gaps": (counts[counts.index % 30 > 4], {})}
    return {
        f"{name} on {day}": runcast.forecast(table, as_of=f"2024-{day}", **options).to_dict()
        for name, (table, options) in cases.items()
        for day in DAYS
    }


def _of_the_demo() -> dict[str, dict]:
    """Weekly counts of two size classes, with spawning targets: a census, and a river that has only indices."""
    documents = {}
    with TemporaryDirectory() as folder:
        project = build_demo(Path(folder))
        client = create_app(project).test_client()
        for stock in project.settings.stocks.values():
            for size_class in ("large", "small", "all"):
                for day in DAYS:
                    query = {"size_class": size_class, "as_of": f"{project.today(stock).year}-{day}"}
                    reply = client.get(f"/api/v1/stocks/{stock.id}/forecast", query_string=query)
                    documents[f"{stock.id} {size_class} on {day}"] = reply.json
        project.close()
    return documents


def changed(recorded: Figures, current: Figures) -> list[str]:
    """The figures that differ by more than two machines' arithmetic can: a thousandth, or one fish."""

    def is_same(name: str) -> bool:
        rounding = 0.002 if "exceeds" in name else 1
        return name in current and isclose(recorded[name], current[name], rel_tol=0.001, abs_tol=rounding)

    return [f"{name} was {value}, and is {current.get(name)}" for name, value in recorded.items() if not is_same(name)]


@click.command(help=__doc__)
@click.option("--unreleased", is_flag=True, help="Record this version again, because nobody has installed it yet.")
def main(unreleased: bool) -> None:
    figures = current_figures()
    if RECORD.exists() and not unreleased:
        record = json.loads(RECORD.read_text(encoding="utf-8"))
        if record["version"] == __version__ and changed(record["figures"], figures):
            raise click.ClickException(f"The forecasts of {__version__} have changed. Raise the version first.")
    RECORD.write_text(json.dumps({"version": __version__, "figures": figures}, indent=0) + "\n", encoding="utf-8")
    click.echo(f"Recorded {len(figures)} figures for version {__version__}.")


if __name__ == "__main__":
    main()
