"""`runcast backtest`"""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click
import pandas as pd

from forecasts.backtest import ENSEMBLE, Backtest, Replayed, summarise
from forecasts.core.messages import InputError
from service.cli.base.terminal import print_csv, print_json, print_table, say
from service.cli.one_shot.options import forecasting_options, notes_to_stderr
from service.library.backtest import BacktestResult, run_backtest
from service.library.questions import question_lines
from service.library.verdict import verdict

KEY = (
    "Score is the quantile score on log returns. Error is the average error of the median (MAPE).\n"
    "In 80% and in 95% show how often each range contained the actual returns.\n"
    "Brier scores the forecast chance of beating last year, or of meeting the target.\n"
    "Lower scores are better. A Brier score of 0.25 is no better than tossing a coin."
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
BRIEF_COLUMNS = {name: COLUMNS[name] for name in ("mape", "coverage_80", "brier_target")} | {
    "forecasts": ("seasons", "d")
}


@click.command("backtest")
@forecasting_options
@click.option("--dates", metavar="MM-DD,...", help="The days to forecast on.  [default: each week of the run]")
@click.option("--from-season", type=int, metavar="YEAR", help="The first season to replay.  [default: the last 20]")
@click.option("--leave-one-out", is_flag=True, help="Let each forecast also use later seasons, as many papers do.")
@click.option(
    "--target", type=click.FloatRange(0), metavar="N", help="Also score the forecast chance that returns reach N fish."
)
@click.option("--tables", is_flag=True, help="Also print every model's scores, by date and over all dates.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every forecast's quantiles as CSV.")
@click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
@click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Save a chart of the scores as .png, .svg or .pdf."
)
def command(file: Path, tables: bool, as_csv: bool, as_json: bool, **keywords: Any) -> None:
    """Replay past seasons, and say how good the forecasts would have been."""
    if as_csv and as_json:
        raise InputError("Choose either --csv or --json.")
    with notes_to_stderr(questions_too=as_csv or as_json):
        result = run_backtest(file, progress=_with_progress, **keywords)
    if not (as_csv or as_json):
        _print_scores(result, every_model=tables)
        return
    for caution in (*result.cautions, *result.unused_lines(), *result.not_scored_lines()):
        say(f"Note: {caution}", err=True)
    if as_csv:
        print_csv(result.rows().to_csv(index=False, lineterminator="\n"))
    else:
        asked = {name: keywords[name] for name in ("size_class", "leave_one_out", "target")}
        not_scored = [{"season": season, "reason": reason} for season, reason in result.not_scored.items()]
        questions = [question.document() for question in result.questions]
        unused = [{"seasons": seasons, "reason": reason} for reason, seasons in result.unused_sites.items()]
        scores = _document(result.scores())
        print_json({"questions": questions, **asked, **scores, "not_scored": not_scored, "unused_sites": unused})


def _with_progress(backtest: Backtest) -> Iterable[Replayed]:
    """Run the backtest, and show a progress bar on a terminal or a single line anywhere else."""
    with click.progressbar(length=len(backtest.days), label="Replaying past seasons", file=sys.stderr) as bar:
        for replayed in backtest:
            bar.update(backtest.days.index(replayed.forecast.as_of) + 1 - bar.pos)
            yield replayed


def _document(scores: pd.DataFrame) -> dict[str, object]:
    tables = {"by_date": summarise(scores, ["day", "model"]), "by_model": summarise(scores, ["model"])}
    rows = {name: json.loads(table.to_json(orient="records", double_precision=4)) for name, table in tables.items()}
    return {"seasons": scores["season"].unique().tolist(), **rows}


def _print_scores(result: BacktestResult, every_model: bool) -> None:
    scores, left_out = result.scores(), [*result.unused_lines(), *result.not_scored_lines()]
    for line in [*question_lines(result.questions), *verdict(scores), result.method, *left_out, ""]:
        say(line)
    by_date = summarise(scores, ["day", "model"])
    if not every_model:
        _print_table(by_date[by_date["model"] == ENSEMBLE], ["day"], BRIEF_COLUMNS)
        say("Add --tables to see every model's scores.")
        return
    _print_table(by_date.assign(day=by_date["day"].mask(by_date["day"].duplicated(), "")), ["day", "model"], COLUMNS)
    if scores["day"].nunique() > 1:
        say("All dates together:")
        _print_table(summarise(scores, ["model"]), ["model"], COLUMNS)
    say(KEY)


def _print_table(rows: pd.DataFrame, labels: list[str], columns: Mapping[str, tuple[str, str]]) -> None:
    shown = {name: column for name, column in columns.items() if rows[name].notna().any()}
    cells = [
        [*(row[label] for label in labels)]
        + ["" if pd.isna(row[name]) else format(row[name], spec) for name, (_, spec) in shown.items()]
        for row in rows.to_dict("records")
    ]
    print_table([*labels, *(heading for heading, _ in shown.values())], cells, numbers_from=len(labels))
    say()
