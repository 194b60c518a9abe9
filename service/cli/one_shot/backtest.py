"""`runcast backtest`"""

import json
import math
import sys
from collections.abc import Iterable
from pathlib import Path

import click
import pandas as pd

from forecasts.backtest import ENSEMBLE, Backtest, Replayed, quantile_table, score_table, summarise
from forecasts.core.calendar import parse_month_day
from forecasts.core.distribution import REPORTED_LEVELS
from forecasts.core.evidence import Evidence
from forecasts.core.messages import InputError, NotEnoughData
from service.cli.base.terminal import print_csv, print_json, print_table, say
from service.cli.one_shot.evidence_options import evidence_options

PAST_ONLY = "Each forecast used only what was known on its date."
LEAVE_ONE_OUT = "Leave-one-out: each forecast also used later seasons, as no real forecast can. Expect worse in use."
KEY = (
    "Score: the quantile score on log returns. Error: of the median (MAPE). In 80%, in 95%: how often the range held\n"
    "the returns. Brier: of the chance of exceeding. Lower scores are better; a Brier of 0.25 is a coin toss."
)
COLUMNS = {
    "weight": ("weight", ".2f"),
    "quantile_score": ("score", ".3f"),
    "mape": ("error %", ".1f"),
    "coverage_80": ("in 80%", ".0%"),
    "coverage_95": ("in 95%", ".0%"),
    "brier_last_year": ("Brier last year", ".3f"),
    "brier_target": ("Brier target", ".3f"),
    "forecasts": ("n", "d"),
}
PICTURES = (".png", ".svg", ".pdf")


@click.command("backtest")
@evidence_options
@click.option("--dates", metavar="MM-DD,...", help="The days to forecast on.  [default: each week of the run]")
@click.option("--from-season", type=int, metavar="YEAR", help="The first season to replay.  [default: the last 20]")
@click.option("--leave-one-out", is_flag=True, help="Also learn from later seasons, to compare with papers.")
@click.option("--target", type=click.FloatRange(0), metavar="N", help="Score the chance that returns exceed this.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every forecast's quantiles.")
@click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the result: .png, .svg or .pdf.")
def command(
    evidence: Evidence,
    size_class: str,
    dates: str | None,
    from_season: int | None,
    leave_one_out: bool,
    target: float | None,
    as_csv: bool,
    as_json: bool,
    plot: Path | None,
) -> None:
    """Replay past seasons, and score the forecasts that would have been made."""
    _check(target, as_csv and as_json, plot)
    days = [] if dates is None else [parse_month_day(text) for text in dates.split(",")]
    backtest = Backtest(evidence, size_class, days, from_season, leave_one_out)
    quantiles = quantile_table(list(_with_progress(backtest)), target)
    scores, method = score_table(quantiles), LEAVE_ONE_OUT if leave_one_out else PAST_ONLY
    if scores.empty and (plot or not as_csv):
        raise NotEnoughData("None of the seasons replayed has known returns to score. Try an earlier --from-season.")
    if plot:
        from service.figures.backtest import draw

        draw(quantiles, scores, method, plot)
    if leave_one_out and (as_csv or as_json):
        say(f"Note: {method}", err=True)
    if as_csv:
        _print_quantiles(quantiles)
    elif as_json:
        print_json({"size_class": size_class, "leave_one_out": leave_one_out, "target": target, **_document(scores)})
    else:
        _print_scores(scores, method)


def _check(target: float | None, two_formats: bool, plot: Path | None) -> None:
    if target is not None and not math.isfinite(target):
        raise InputError("--target must be a number of fish.")
    if two_formats:
        raise InputError("Choose either --csv or --json.")
    if plot and plot.suffix.lower() not in PICTURES:
        raise InputError(f"--plot draws {', '.join(PICTURES)} files. End the name with one of those.")
    if plot and not plot.parent.is_dir():
        raise InputError(f"There is no folder {plot.parent} to draw in. Make it, or choose another.")


def _with_progress(backtest: Backtest) -> Iterable[Replayed]:
    """A bar on a terminal; elsewhere, one line."""
    with click.progressbar(length=len(backtest.days), label="Replaying past seasons", file=sys.stderr) as bar:
        for replayed in backtest:
            bar.update(backtest.days.index(replayed.forecast.as_of) + 1 - bar.pos)
            yield replayed


def _print_quantiles(quantiles: pd.DataFrame) -> None:
    rows = quantiles.set_index(["season", "date", "model"])[list(REPORTED_LEVELS)].rename_axis(columns="quantile")
    print_csv(rows.stack().round(2).rename("value").to_csv(lineterminator="\n"))


def _document(scores: pd.DataFrame) -> dict[str, object]:
    tables = {"by_date": summarise(scores, ["day", "model"]), "by_model": summarise(scores, ["model"])}
    rows = {name: json.loads(table.to_json(orient="records", double_precision=4)) for name, table in tables.items()}
    return {"seasons": scores["season"].unique().tolist(), **rows}


def _print_scores(scores: pd.DataFrame, method: str) -> None:
    shown = {name: column for name, column in COLUMNS.items() if name == "forecasts" or scores[name].notna().any()}

    def table(rows: pd.DataFrame, labels: list[str]) -> None:
        cells = [
            [*(row[label] for label in labels)]
            + ["" if pd.isna(row[name]) else format(row[name], spec) for name, (_, spec) in shown.items()]
            for row in rows.to_dict("records")
        ]
        print_table([*labels, *(heading for heading, _ in shown.values())], cells, numbers_from=len(labels))
        say()

    by_date = summarise(scores, ["day", "model"])
    table(by_date.assign(day=by_date["day"].mask(by_date["day"].duplicated(), "")), ["day", "model"])
    say("All dates together:")
    table(summarise(scores, ["model"]), ["model"])
    served = scores[scores["model"] == ENSEMBLE]
    say(f"{KEY}\n")
    say(
        f"Over {served['season'].nunique()} seasons ({served['season'].min()} to {served['season'].max()}), the served "
        f"forecast (the ensemble) was off by {served['mape'].mean():.0f}% on average,\nand its 80% range held the "
        f"returns {served['coverage_80'].mean():.0%} of the time."
    )
    say(method)
