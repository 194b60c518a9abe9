"""The update job: forecast each stock that is due, keep what was issued, and raise its alerts."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial

from forecasts.core.messages import Message, NotEnoughData
from jobs.alerts import upgrade
from jobs.alerts.faults import announce_faults
from jobs.alerts.questions import preface
from jobs.alerts.raising import Note
from jobs.alerts.review import announce, review
from jobs.project import Project
from jobs.project.job_runs import JobRun, run_job
from jobs.questions.question import Question
from jobs.questions.stored import store_new_questions
from jobs.settings import Stock
from jobs.setup.following import follow_settings
from jobs.stocks.issuing import as_issue
from jobs.stocks.report import Report
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.stocks.state import StockState
from jobs.store import issued, revisions
from jobs.store.database import writing
from jobs.tasks.workers import each_stock


@dataclass
class StockUpdate:
    """The result of updating one stock: for each size class, a report or the reason that there is none.

    In the first update after an upgrade, `upgrade` says what the new version of runcast has changed.
    """

    stock: Stock
    questions: tuple[Question, ...]
    reports: dict[str, Report] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    upgrade: list[Note] = field(default_factory=list)


def update_now(
    project: Project, as_of: date | None = None, stock_ids: Collection[str] = ()
) -> tuple[JobRun, list[StockUpdate]]:
    """Run an update that a person asked for. It covers stocks whether or not they are in season."""
    follow_settings(project)
    upgrade.notice_upgrade(project)
    stocks = [project.settings.stock(name) for name in stock_ids] or project.settings.active_stocks
    results: list[StockUpdate] = []

    run = run_job(project, "update", lambda run: results.extend(each_stock(run, stocks, partial(_asked_for, as_of))))
    assert run is not None  # only a scheduled or conditional run can be skipped
    announce_faults(run, [stock.id for stock in stocks])
    return run, results


def _asked_for(as_of: date | None, run: JobRun, stock: Stock) -> StockUpdate:
    return _update(run, _state_of(run.project, stock), as_of)


def update_weekly(project: Project, slot: datetime) -> JobRun | None:
    """Run the scheduled update of the stocks that are in season, which also sends their bulletins."""
    updated: list[str] = []

    def work(run: JobRun) -> None:
        stocks = project.settings.active_stocks
        candidates = [stock for stock in stocks if stock.window is None or stock.window.contains(project.today(stock))]
        updated.extend(each_stock(run, candidates, partial(_if_in_season, slot)))

    upgrade.notice_upgrade(project)
    run = run_job(project, "update", work, slot)
    announce_faults(run, updated)
    return run


def _if_in_season(slot: datetime, run: JobRun, stock: Stock) -> str | None:
    state = _state_of(run.project, stock)
    return _update(run, state, slot=slot).stock.id if state.in_season else None


def update_changed(project: Project) -> JobRun | None:
    """Update the stocks whose data, settings or runcast version changed. A stock that fails is not retried at once."""
    updated: list[str] = []

    def changed() -> list[Stock]:
        names = revisions.changed_stocks(project.db)
        return [stock for stock in project.settings.active_stocks if stock.id in names]

    upgrade.notice_upgrade(project)
    if not changed():
        return None
    run = run_job(project, "update", lambda run: updated.extend(each_stock(run, changed(), _once)), needed=changed)
    announce_faults(run, updated)
    return run


def _once(run: JobRun, stock: Stock) -> str:
    db = run.project.db
    revision = revisions.current(db, stock.id)
    try:
        return _update(run, _state_of(run.project, stock)).stock.id
    except Exception:
        revisions.mark_updated(db, stock.id, revision)
        raise


def _state_of(project: Project, stock: Stock) -> StockState:
    """Load a stock under the latest settings.

    The settings may change while the job runs, and an update under the old settings must not mark that change as seen.
    """
    while True:
        state = StockState.load(project, stock)
        if not all(question.is_stored for question in state.questions):
            store_new_questions(project.db, stock, project.now())
            state = StockState.load(project, stock)
        follow_settings(project)
        if (latest := project.settings.stocks.get(stock.id, stock)).version == stock.version:
            return state
        stock = latest


def _day_out_of_season(state: StockState) -> date | None:
    """Between seasons, return the last season's final day, so that its result is issued and not the next outlook."""
    return (
        None if state.in_season or state.last_count is None or state.default_day == state.final_day else state.final_day
    )


def _update(run: JobRun, state: StockState, as_of: date | None = None, slot: datetime | None = None) -> StockUpdate:
    project, updated = run.project, StockUpdate(state.stock, state.open_questions(as_of))
    for size_class in state.served_classes:
        try:
            report = make_report(state, size_class, as_of or _day_out_of_season(state))
            updated.reports[size_class] = with_change(project.db, state, report, unless_first=True)
        except NotEnoughData as error:
            updated.reasons[size_class] = error.message
    issues = [as_issue(state, report) for report in updated.reports.values()]
    news = None
    with run.guard(state.stock.id):  # the forecast is issued even if its alerts cannot be worked out
        news = review(project, state, updated.reports, as_of, slot)
    top = preface(project, state, is_reviewed=news is not None or as_of is None)
    follows_upgrade = as_of is None and upgrade.is_untold(project.db, state.stock.id)
    if follows_upgrade:
        with run.guard(state.stock.id):
            updated.upgrade = upgrade.upgrade_notes(project.db, state, updated.reports)
        if news:
            news.notes[:0] = updated.upgrade
        else:
            top = replace(top, closed=[*updated.upgrade, *top.closed])
    with writing(project.db):
        if follows_upgrade:
            upgrade.mark_told(project.db, state.stock.id)
        stored = [issued.add(project.db, issue, project.now()) for issue in issues]
        announce(project, state, top, news)
        if as_of is None:
            revisions.mark_updated(project.db, state.stock.id, state.revision)
    if any(new for _, new in stored):
        day = date.fromisoformat(issues[0].as_of)
        run.done.append(Message("{stock}: forecast for {day}", stock=state.stock.id, day=day))
    return updated
