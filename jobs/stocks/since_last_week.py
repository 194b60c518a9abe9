"""Why a stock's forecast has moved since last week: new counts, corrections, or anything else."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from sqlite_utils import Database

from forecasts.closing import forecast_or_result
from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from forecasts.version import __version__
from jobs.stocks.change import WEEK, ForecastChange, causes_in_time, counts_through
from jobs.stocks.document import forecast_summary
from jobs.stocks.issuing import settings_used
from jobs.stocks.report import Report
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from jobs.store import counts, imports, issued, spans
from jobs.store.spans import ID, LAST
from jobs.text.summary import ForecastSummary

OLDEST = timedelta(16)  # a judgement: half-monthly counts have no forecast more recent than this to compare with
SHAPE_THE_RETURNS = ("season", "sites", "forecast", "catch_in_run", "timing_from")  # among the stored settings

Issued = dict[str, Any]


def with_change(db: Database, state: StockState, report: Report, unless_first: bool = False) -> Report:
    """Add the `change` to a report, if its season had a forecast a week earlier.

    The report is compared with the forecast that was issued then. If none was, that forecast is worked out now, which
    doubles the work. `unless_first` skips this for a season with no other issued forecast.
    """
    forecast = report.forecast
    size_class = state.served_classes[-1] if forecast.size_class == ALL else forecast.size_class
    seen = issued.to_compare_with(db, state.stock.id, size_class, forecast.season, forecast.as_of, WEEK)
    is_first = seen is None or (seen["as_of"], seen["imports"]) == (forecast.as_of.isoformat(), state.import_ids)
    if unless_first and is_first:
        return report
    try:
        return replace(report, change=_change(db, state, report, seen))
    except RuncastError:  # the data of a week ago support no forecast
        return report


def _change(db: Database, state: StockState, report: Report, seen: Issued | None) -> ForecastChange | None:
    forecast = report.forecast
    size_class, today = forecast.size_class, forecast.as_of
    as_issued = seen if seen and WEEK <= today - date.fromisoformat(seen["as_of"]) <= OLDEST else None
    day = date.fromisoformat(as_issued["as_of"]) if as_issued else today - WEEK
    if state.window.season_of(day) != forecast.season:
        return None

    uncorrected = corrected = state
    in_time = causes_in_time(state.evidence, forecast)
    causes = list(_changed_since(db, state, as_issued)) if as_issued else []
    if seen and counts.changed_since(db, state.stock.id, seen["imports"], day):
        uncorrected, corrected, has_history = _before_and_after_corrections(db, state, seen, day)
        causes += ["history"] * (has_history and as_issued is not None)
    earlier = (
        ForecastSummary.of(as_issued["document"])
        if as_issued
        else forecast_summary(make_report(uncorrected, size_class, day))
    )

    def median(version: StockState, on: date = today) -> float:
        evidence = counts_through(version.evidence, day)
        return forecast_or_result(evidence, size_class, on, state.season_on(today).assessed_from).distribution.median

    without_counts = median(uncorrected) if causes or in_time else earlier.returns.middle
    if not causes or (in_time and round(median(uncorrected, day)) != round(without_counts)):
        causes += in_time  # beside another cause, they are named only if they moved the forecast
    return ForecastChange(
        earlier=earlier,
        issued=as_issued["id"] if as_issued else None,
        without_counts=without_counts,
        corrected=without_counts if corrected is uncorrected else median(corrected),
        other_causes=tuple(dict.fromkeys(causes)),
    )


def _changed_since(db: Database, state: StockState, seen: Issued) -> Iterator[str]:
    """Yield each kind of input, other than counts, that has changed since a forecast was issued."""
    then, now = seen["settings"], json.loads(settings_used(state))
    day = date.fromisoformat(seen["as_of"])
    was_open = {question["id"] for question in seen["document"].get("questions", ())}
    for question in state.questions:
        answer = question.answer and question.answer.choice
        is_as_it_was = answer == then.get("answers", {}).get(str(question.id)) and (answer or question.id in was_open)
        if question.bears_on(day) and not is_as_it_was:
            yield "questions"
            if site := then["sites"].get(question.subject.site):  # an answer can stand for a setting
                site["absent_days"] = now["sites"][question.subject.site]["absent_days"]
    if any(then.get(key) != now.get(key) for key in SHAPE_THE_RETURNS):
        yield "settings"
    yield from imports.kinds(db, set(seen["imports"]) ^ set(state.import_ids)) & {"annual", "covariates"}
    if seen["version"] != __version__:
        yield "version"


def _before_and_after_corrections(
    db: Database, state: StockState, seen: Issued, day: date
) -> tuple[StockState, StockState, bool]:
    """Return the stock with its earlier counts, the stock with those counts corrected, and whether history was added.

    A later count that replaces nothing is left out of both if it is for this season, since it is a new count. If it is
    for an earlier season, it is included in both.
    """
    opening, last = ((end - counts.day(0)).days for end in (state.window.start(state.window.season_of(day)), day))
    before, after, is_corrected, has_history = {}, {}, False, False
    for series, (then, now) in counts.then_and_now(db, state.stock.id, seen["imports"]).items():
        if series[0] in state.stock.sites:
            gone = ~np.isin(then[:, ID], now[:, ID]) & ~np.isnan(spans.fish(then)) & (then[:, LAST] <= last)
            come = now[~np.isin(now[:, ID], then[:, ID])]
            replaces = spans.touches(come, then[gone])
            history = come[~replaces & (come[:, LAST] < opening)]
            before[series] = np.concatenate([history, then])
            after[series] = np.concatenate([history, then[~gone], come[replaces]])
            is_corrected, has_history = is_corrected or bool(gone.any()), has_history or len(history) > 0
    # A question that a correction has closed held its count back only if it had been asked by then.
    asked = {question["id"] for question in seen["document"].get("questions", ())}
    asked |= set(map(int, seen["settings"].get("answers", ())))
    uncorrected = state.with_counts(counts.frame(before), asked)
    return uncorrected, state.with_counts(counts.frame(after), asked) if is_corrected else uncorrected, has_history
