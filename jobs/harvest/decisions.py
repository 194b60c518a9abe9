"""Record a manager's decision on a harvest target, and read the targets back."""

from dataclasses import replace
from datetime import date
from typing import Any

from forecasts.core.messages import InputError, Message
from forecasts.harvest.advice import Quota
from jobs.harvest.advice import MOST_FISH, advise, season_is_over
from jobs.harvest.document import advice_document, quota_document
from jobs.harvest.risks import forecast_class
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.issuing import as_issue, before_the_first_count
from jobs.stocks.removals import known_through, season_quotas
from jobs.stocks.state import StockState
from jobs.store import decisions, issued, revisions
from jobs.store.database import stamp, writing
from jobs.store.decisions import Decision

OUTCOMES = {"adopt": "adopted", "decline": "declined", "set": "set"}
LONGEST_REASON = 2000


def present_day(state: StockState) -> date:
    """The date of the forecast on which a decision would be taken now."""
    return before_the_first_count(state) or state.default_day


def targets_document(state: StockState, as_of: date | None = None) -> dict[str, Any]:
    """The harvest targets in force on a day, by default now."""
    day = as_of or (present_day(state) if state.import_ids else state.today)
    return {
        "questions": [question.document() for question in state.open_questions(as_of)],
        "stock": state.stock.id,
        "simulated": state.stock.simulated,
        "season": state.window.season_of(day),
        "as_of": day.isoformat(),
        "targets": [quota_document(quota) for quota in season_quotas(state, day)],
    }


def history_document(project: Project, stock: Stock, season: int | None = None) -> dict[str, Any]:
    found = [one.document() for one in decisions.of_stock(project.db, stock.id) if season in (None, one.season)]
    return {"stock": stock.id, "simulated": stock.simulated, "decisions": found}


def decide(
    project: Project,
    stock: Stock,
    fishery: str,
    size_class: str | None,
    choice: str,
    *,
    actor: str,
    reason: str,
    target: int | None = None,
    risk: float | None = None,
) -> Decision:
    """`choice` is "adopt" or "decline" for the present recommendation, or "set" for the manager's own `target`.

    With the first two, `target` is the recommendation that the manager saw: if that has changed, nothing is stored.
    """
    _check(choice, reason, target)
    state = StockState(project, stock)
    quota = _quota(state, fishery, size_class)
    advice = advise(state, forecast_class(state, quota.size_class), before_the_first_count(state), risk)
    if season_is_over(state, advice.as_of):
        raise InputError(Message("The season is over. Give next season's harvest targets in the settings."))
    offered = next((one for one in advice.recommendations if one.quota == quota), None)
    if choice != "set":
        if offered is None:
            raise InputError(Message("There is no recommendation, as no target is set for these fish. Set a figure."))
        if target not in (None, offered.target):
            raise InputError(
                Message("The recommendation is now {target:,} fish. Read it again, then decide.", target=offered.target)
            )
        target = offered.target if choice == "adopt" else quota.target
    assert target is not None
    issue, document = as_issue(state, advice.report), advice_document(advice)
    with writing(project.db):
        if revisions.current(project.db, stock.id) != state.revision:
            raise InputError(Message("The stock's data have just changed. Read the advice again, then decide."))
        decision = Decision(
            id=0,
            season=advice.report.forecast.season,
            day=known_through(state, advice.as_of),
            fishery=quota.fishery,
            size_class=quota.size_class,
            previous=quota.target,
            target=target,
            action=offered.action if offered else None,
            recommended=offered.target if offered else None,
            outcome=OUTCOMES[choice],
            actor=actor,
            at=stamp(project.now()),
            reason=reason.strip(),
            forecast_id=issued.add(project.db, issue, project.now())[0],
        )
        revisions.advance(project.db, stock.id)
        return replace(decision, id=decisions.add(project.db, stock.id, decision, document))


def _check(choice: str, reason: str, target: int | None) -> None:
    if choice not in OUTCOMES:
        raise InputError(Message("A decision must be one of: {known}.", known=", ".join(OUTCOMES)))
    if not 0 < len(reason.strip()) <= LONGEST_REASON or any("\ud800" <= letter <= "\udfff" for letter in reason):
        raise InputError(
            Message("Give the reason for the decision, in at most {most:,} characters.", most=LONGEST_REASON)
        )
    if (choice == "set" and target is None) or not 0 <= (target or 0) <= MOST_FISH:
        raise InputError(
            Message("Give the harvest target as a whole number of fish from 0 to {most:,}.", most=MOST_FISH)
        )


def _quota(state: StockState, fishery: str, size_class: str | None) -> Quota:
    quotas = season_quotas(state, present_day(state))
    found = [quota for quota in quotas if quota.fishery == fishery and size_class in (None, quota.size_class)]
    if len(found) == 1:
        return found[0]
    if not quotas:
        raise UnknownName(
            Message("{stock} has no harvest targets. Add a fishery to the settings.", stock=state.stock.id)
        )
    raise UnknownName(
        Message(
            "Name the fishery and size class of one harvest target. They are: {known}.",
            known=", ".join(f"{quota.fishery} ({quota.size_class})" for quota in quotas),
        )
    )
