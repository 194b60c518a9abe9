"""`runcast.backtest`"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any

import pandas as pd

from forecasts.backtest import Backtest, Replayed, quantile_table, score_table, summarise
from forecasts.core.distribution import REPORTED_LEVELS
from forecasts.core.messages import Message, NotEnoughData
from jobs.questions.question import Question
from jobs.reading.base.doubts import option
from jobs.text.forecast import SIMULATED, sites_added
from service.figures import picture_path
from service.library import arguments
from service.library.evidence import load_tables
from service.library.keywords import keywords_in_errors
from service.library.tables import TableSource, warn

PAST_ONLY = "Each forecast used only what was known on its date."
LEAVE_ONE_OUT = (
    "Leave-one-out: each forecast also used later seasons, which a real forecast cannot do. Expect real forecasts to "
    "be less accurate."
)


@dataclass(frozen=True, eq=False)
class BacktestResult:
    """The outcome of a backtest.

    `quantiles` is a `quantile_table`, and `cautions` say why its scores do not measure the accuracy of real forecasts.
    """

    quantiles: pd.DataFrame
    cautions: list[str]
    not_scored: dict[int, str]  # the reason, by season
    questions: tuple[Question, ...]
    unused_sites: dict[str, list[int]]  # for each reason, the seasons in which a site was not used

    def unused_lines(self) -> list[str]:
        return [f"In {', '.join(map(str, seasons))}: {reason}" for reason, seasons in self.unused_sites.items()]

    def not_scored_lines(self) -> list[str]:
        by_reason: dict[str, list[str]] = {}
        for season, reason in self.not_scored.items():
            by_reason.setdefault(reason, []).append(str(season))
        return [f"Not scored, {', '.join(seasons)}: {reason}" for reason, seasons in by_reason.items()]

    @property
    def method(self) -> str:
        return "\n".join(self.cautions if LEAVE_ONE_OUT in self.cautions else [*self.cautions, PAST_ONLY])

    def rows(self) -> pd.DataFrame:
        by_level = self.quantiles.set_index(["season", "date", "model"])[list(REPORTED_LEVELS)]
        rows = by_level.rename_axis(columns="quantile").stack().round(2).rename("value").reset_index()
        return rows.astype({"date": "datetime64[s]", "quantile": float})

    def scores(self) -> pd.DataFrame:
        scores = score_table(self.quantiles)
        if scores.empty:
            refusal = Message(
                "None of the replayed seasons has known returns to score against. Try an earlier {from_season}, or use "
                "{zero} if the file lists only days with fish.{reasons}",
                from_season=option("from_season"),
                zero=option("absent_days", "zero"),
                reasons="".join(f"\n{line}" for line in self.not_scored_lines()),
            )
            raise NotEnoughData(refusal.coded("nothing_to_score"))
        return scores


def backtest(
    counts: TableSource,
    *,
    dates: str | Iterable[str] | None = None,
    from_season: int | None = None,
    leave_one_out: bool = False,
    target: float | None = None,
    scores: bool = False,
    plot: str | PathLike[str] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Forecast past seasons from what was known on each date, like `runcast backtest`.

    Parameters
    ----------
    counts, **options
        As for `forecast`.
    dates
        The days to forecast on, such as `["07-01", "07-15"]`. By default, each week of the run.
    from_season
        The first season to replay. By default, the last 20 seasons are replayed.
    leave_one_out
        Let each forecast also use later seasons. Many papers do this, but a real forecast cannot.
    target
        With `scores`: also score the chance that the returns reach this many fish.
    scores
        Return the mean scores by date and model in place of the quantiles.
    plot
        Save a figure of the scores in this .png, .svg or .pdf file.

    Returns
    -------
    pandas.DataFrame
        The rows of `runcast backtest --csv`: `season`, `date`, `model`, `quantile` and `value`.

    Examples
    --------
    >>> rows = runcast.backtest("simulated-counts.csv", dates="07-15", from_season=2022)
    >>> rows.query("model == 'ensemble' and quantile == 0.5")["season"].tolist()
    [2022, 2023, 2024]
    """
    with keywords_in_errors():
        result = run_backtest(counts, dates, from_season, leave_one_out, target, plot, **options)
        warn([*result.cautions, *result.unused_lines(), *(result.not_scored_lines() if scores else ())])
        return summarise(result.scores(), ["day", "model"]) if scores else result.rows()


def run_backtest(
    counts: TableSource,
    dates: str | Iterable[str] | None,
    from_season: int | None,
    leave_one_out: bool,
    target: float | None,
    plot: str | PathLike[str] | None,
    progress: Callable[[Backtest], Iterable[Replayed]] = iter,
    **options: Any,
) -> BacktestResult:
    """Run a backtest for `backtest` and for the command, which shows its `progress` and has more forms of output."""
    days, level = arguments.month_days(dates), arguments.target(target)
    first = None if from_season is None else arguments.whole_number("from_season", from_season)
    destination = None if plot is None else picture_path(plot)
    stock = load_tables(counts, None, **options)
    replay = Backtest(stock.evidence, stock.size_class, days, first, leave_one_out)
    quantiles = quantile_table(list(progress(replay)), level)
    cautions = [text for text, holds in ((SIMULATED, stock.simulated), (LEAVE_ONE_OUT, leave_one_out)) if holds]
    if len(stock.census_sites) > 1:
        warn([sites_added(stock.census_sites)])
    not_scored = dict(sorted(replay.not_scored.items()))
    result = BacktestResult(quantiles, cautions, not_scored, stock.questions, replay.unused_sites)
    if destination:
        from service.figures.backtest import draw

        draw(result.quantiles, result.scores(), result.method, destination)
    return result
