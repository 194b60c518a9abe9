"""Decide what an update of one stock has to announce. Each season has its own stored state."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from jobs.alerts import questions, silence
from jobs.alerts.changes import changes
from jobs.alerts.decisions import PAST_LIMIT
from jobs.alerts.fisheries import ALWAYS_TOLD
from jobs.alerts.questions import Preface
from jobs.alerts.raising import Note, raise_alert, wanted
from jobs.alerts.watched import AlertSnapshot
from jobs.project import Project
from jobs.settings import Stock
from jobs.stocks.report import Report
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState
from jobs.store import alerts, measures
from jobs.store.alerts import State
from jobs.store.database import stamp
from jobs.store.measures import Recommended
from jobs.text import brief

TOPIC = "forecast"


@dataclass
class AlertReview:
    season: int
    day: date
    states: dict[str, State]
    notes: list[Note] = field(default_factory=list)
    context: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # for a short message
    measures: list[Recommended] = field(default_factory=list)


def announce(project: Project, state: StockState, top: Preface, news: AlertReview | None) -> None:
    """Store an update's alert and states. Call this within the transaction that issues the forecast.

    A question is announced even if there is no forecast.
    """
    stock = state.stock
    alerts.set_state(project.db, questions.TOPIC, top.announced, stock.id)
    if news:
        for topic, announced in news.states.items():
            alerts.set_state(project.db, topic, announced, stock.id, news.season)
        for recommended in news.measures:
            if recommended not in state.stored.recommended_measures[-len(news.measures) :]:
                measures.add(project.db, stock.id, recommended, state.revision)
    notes = [replace(note, topic=top.topic(note)) for note in (news.notes if news else ())]
    day, context = (news.day, news.context) if news else (state.today, [])
    cautions = [*(news.cautions if news else ()), *([brief.IN_DOUBT] if top.announced["open"] else ())]
    opened = [replace(note, brief=()) for note in top.opened]  # the title and the caution are enough
    raise_alert(project, stock, [*opened, *notes, *top.closed], day, context, top.lines, cautions)


def review(
    project: Project, state: StockState, reports: Mapping[str, Report], as_of: date | None, slot: datetime | None
) -> AlertReview | None:
    """Work out an update's news, or return None if there is nothing to announce or remember.

    `as_of` is a date that a person named. `slot` is the time of a weekly update, which brings a bulletin. Call this
    with the update job's lock held.
    """
    if not reports:
        return None
    stock, forecast = state.stock, next(iter(reports.values())).forecast
    announced = alerts.state(project.db, TOPIC, stock.id, forecast.season)
    if not _is_followed(state, forecast, as_of, announced):
        return None
    current = as_of is None and state.window.season_of(state.today) == forecast.season
    silent = alerts.state(project.db, silence.TOPIC, stock.id, forecast.season)
    news = AlertReview(forecast.season, forecast.as_of, {TOPIC: announced, silence.TOPIC: silent})
    snapshot = AlertSnapshot.of(state, reports)
    news.measures = snapshot.for_fisheries.to_remember() if snapshot.fisheries else []

    opening = _opening(stock, forecast, announced, slot if current else None)
    opening = opening and replace(opening, brief=list(snapshot.brief_bulletin()))
    changed = wanted(list(changes(snapshot, announced)), stock.alerts)
    if opening and opening.kind == "first":  # the first forecast already gives the present figures
        changed = [note for note in changed if note.topic in (PAST_LIMIT, *ALWAYS_TOLD)]
    news.notes = [*([opening] if opening else []), *changed]
    day = min(forecast.as_of, state.today)
    news.notes += silence.silence_notes(state, state.today if current else day, silent)
    if news.notes:
        in_notes = "\n".join(note.text for note in news.notes)
        figures = snapshot.bulletin() if opening else snapshot.headlines()
        news.context = [
            *(line for line in figures if line not in in_notes and _unlabelled(line) not in in_notes),
            *snapshot.cautions(),
        ]
        news.cautions = [brief.IN_DOUBT] if snapshot.counts_to_check() else []
    rehearsal = as_of is not None and as_of < state.last_day_with_data
    if rehearsal:
        news.context.append(Message("This alert is for a past date. Later counts have already been received."))
        news.cautions.append(Message("Replay of {day}.", day=as_of))
    if opening:
        announced["summarised_at"] = stamp(project.now())
    announced.update(as_of=day.isoformat(), live=announced.get("live") or not rehearsal, heard=bool(stock.notify))
    return news


def _unlabelled(line: str) -> str:
    """A fishery's state without the words that mark it as in force."""
    return line.values.get("text", line) if isinstance(line, Message) else line


def _opening(stock: Stock, forecast: Forecast, announced: State, slot: datetime | None) -> Note | None:
    """The note for a season's first forecast or a weekly bulletin, if either is due.

    The first forecast is announced again if the stock had no recipient at the time.
    """
    if "first" not in stock.alerts.off and (not announced or (stock.notify and not announced["heard"])):
        announced.clear()
        text = Message("This is the first forecast announced for the {season} season.", season=forecast.season)
        return Note("first", Message("first forecast of {season}", season=forecast.season), text)
    if slot and "bulletin" not in stock.alerts.off and announced.get("summarised_at", "") < stamp(slot):
        return Note("bulletin", Message("weekly bulletin"), Message("This is the weekly bulletin."))
    return None


def _is_followed(state: StockState, forecast: Forecast, as_of: date | None, announced: State) -> bool:
    """Whether alerts are raised for this forecast.

    They are for a named date, unless it is earlier than the last date announced. Otherwise they are for any season that
    was not already over when it was first seen.

    So a past season whose counts stop part-way is treated as live, in case it is being fed in week by week. That needs
    an earlier season, because nothing else can show that the counts stop part-way.
    """
    if as_of:
        return as_of.isoformat() >= announced.get("as_of", "")
    is_late = state.today > state.window.end(forecast.season)
    has_ended = standing_on(state, forecast.as_of).has_ended or forecast.data_through is None
    return announced.get("live") or not (forecast.closed or (is_late and (has_ended or not forecast.past_returns)))
