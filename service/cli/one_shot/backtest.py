"""`runcast backtest`"""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
import pandas as pd

from forecasts.backtest import ENSEMBLE, Backtest, Replayed, summarise
from forecasts.core.messages import InputError
from service.cli.base.terminal import print_csv, print_json, print_table, say
from service.cli.one_shot.options import forecasting_options, notes_to_stderr
from service.library.backtest import run_backtest
from service.library.questions import question_lines

KEY = (
    "Score: the quantile score on log returns. Error: of the median (MAPE). In 80%, in 95%: how often the range held\n"
    "the returns. Brier: of the chance of beating last year, or of meeting the target.\n"
    "Lower scores are better; a Brier of 0.25 is a coin toss."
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


@click.command("backtest")
@forecasting_options
@click.option("--dates", metavar="MM-DD,...", help="The days to forecast on.  [default: each week of the run]")
@click.option("--from-season", type=int, metavar="YEAR", help="The first season to replay.  [default: the last 20]")
@click.option("--leave-one-out", is_flag=True, help="Also learn from later seasons, to compare with papers.")
@click.option("--target", type=click.FloatRange(0), metavar="N", help="Score the chance that returns reach this.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every forecast's quantiles.")
@click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the scores: .png, .svg or .pdf.")
def command(file: Path, as_csv: bool, as_json: bool, **keywords: Any) -> None:
    """Replay past seasons, and score the forecasts that would have been made."""
    if as_csv and as_json:
        raise InputError("Choose either --csv or --json.")
    with notes_to_stderr(questions_too=as_csv or as_json):
        result = run_backtest(file, progress=_with_progress, **keywords)
    if not (as_csv or as_json):
        for line in question_lines(result.questions):
            say(line)
        _print_scores(result.scores(), "\n".join([result.method, *result.not_scored_lines()]))
        return
    for caution in (*result.cautions, *result.not_scored_lines()):
        say(f"Note: {caution}", err=True)
    if as_csv:
        print_csv(result.rows().to_csv(index=False, lineterminator="\n"))
    else:
        asked = {name: keywords[name] for name in ("size_class", "leave_one_out", "target")}
        not_scored = [{"season": season, "reason": reason} for season, reason in result.not_scored.items()]
        questions = [question.document() for question in result.questions]
        print_json({"questions": questions, **asked, **_document(result.scores()), "not_scored": not_scored})


def _with_progress(backtest: Backtest) -> Iterable[Replayed]:
    """A bar on a terminal; elsewhere, one line."""
    with click.progressbar(length=len(backtest.days), label="Replaying past seasons", file=sys.stderr) as bar:
        for replayed in backtest:
            bar.update(backtest.days.index(replayed.forecast.as_of) + 1 - bar.pos)
            yield replayed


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
    if scores["day"].nunique() > 1:
        say("All dates together:")
        table(summarise(scores, ["model"]), ["model"])
    served = scores[scores["model"] == ENSEMBLE]
    say(f"{KEY}\n")
    say(
        f"Over {served['season'].nunique()} seasons ({served['season'].min()} to {served['season'].max()}), the "
        f"ensemble was off by {served['mape'].mean():.0f}% on average,\nand its 80% range held the "
        f"returns {served['coverage_80'].mean():.0%} of the time."
    )
    say(method)
