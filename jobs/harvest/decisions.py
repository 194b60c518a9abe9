"""Weigh and record a manager's decision on a harvest target or a measure, and read those in force back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from forecasts.harvest.advice import Quota
from jobs.harvest.advice import MOST_FISH, Advice, advise
from jobs.harvest.decision_risk import DecisionRisk, harvest_target_risk, measure_risk
from jobs.harvest.document import advice_document, quota_document
from jobs.harvest.measures import MeasureAdvice, measure_in_force, to_remember
from jobs.harvest.risks import forecast_class
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.document import stated_chance
from jobs.stocks.issuing import as_issue, before_the_first_count
from jobs.stocks.removals import known_through, season_quotas
from jobs.stocks.since_last_week import with_change
from jobs.stocks.state import StockState
from jobs.store import decisions, issued, measures, revisions
from jobs.store.database import stamp, writing
from jobs.store.decisions import Decision

OUTCOMES = {"adopt": "adopted", "decline": "declined", "set": "set"}
LONGEST_REASON = 2000


def present_day(state: StockState) -> date:
    """The date of the forecast on which a decision would be taken now."""
    return before_the_first_count(state) or state.default_day


def targets_document(state: StockState, as_of: date | None = None) -> dict[str, Any]:
    """The harvest targets and measures in force on a day, by default now."""
    day = as_of or (present_day(state) if state.import_ids else state.today)
    return {
        "questions": [question.document() for question in state.open_questions(as_of)],
        "stock": state.stock.id,
        "simulated": state.stock.simulated,
        "season": state.window.season_of(day),
        "as_of": day.isoformat(),
        "targets": [quota_document(quota) for quota in season_quotas(state, day)],
        "measures": [
            {"fishery": fishery.id, "in_force": measure_in_force(state, fishery, day)}
            for fishery in state.stock.fisheries.values()
            if fishery.measures
        ],
    }


def history_document(project: Project, stock: Stock, season: int | None = None) -> dict[str, Any]:
    found = [one.document() for one in decisions.of_stock(project.db, stock.id) if season in (None, one.season)]
    return {"stock": stock.id, "simulated": stock.simulated, "decisions": found}


def decision_columns(found: Iterable[Mapping[str, Any]]) -> tuple[str, ...]:
    """For a table of decisions. Those of measures are left out where no decision is on one."""
    return decisions.COLUMNS if any("measure" in one for one in found) else decisions.TARGET_COLUMNS


@dataclass(frozen=True)
class Proposal:
    """A decision with its risk, not yet recorded. Its `id` and `forecast_id` are 0 until it is."""

    decision: Decision
    risk: DecisionRisk
    advice: Advice
    on_measure: MeasureAdvice | None

    def document(self) -> dict[str, Any]:
        found = self.decision.document()
        return {name: found[name] for name in found if name not in ("id", "forecast_id", "at", "confirmed")}


def propose(
    project: Project,
    stock: Stock,
    fishery: str,
    size_class: str | None,
    choice: str,
    *,
    actor: str,
    reason: str,
    target: int | None = None,
    measure: str | None = None,
    risk: float | None = None,
) -> Proposal:
    """`choice` is "adopt" or "decline" for the present recommendation, or "set" for the manager's own choice.

    It is on the fishery's measure if one is named, or if the fishery has no harvest target. With "adopt" or "decline",
    `target` or `measure` is the recommendation that the manager saw: if that has changed, it is refused.
    """
    _check(choice, reason)
    state, own = StockState(project, stock), stock.fisheries.get(fishery)
    is_on_measure = measure is not None or bool(own and own.measures and not own.targets)
    quota = None if is_on_measure else _quota(state, fishery, size_class)
    advice = advise(
        state, forecast_class(state, quota.size_class if quota else ALL), before_the_first_count(state), risk
    )
    as_of, questions = advice.as_of, advice.report.questions
    if state.is_over(as_of):
        raise InputError(Message("The season is over. Give next season's harvest targets in the settings."))
    if quota:
        on_measure, details = None, _on_harvest_target(advice, quota, choice, target)
        judged = harvest_target_risk(state, as_of, questions, quota, details["target"])
    else:
        on_measure = _measure_advice(advice, fishery, target)
        details = _on_measure(on_measure, choice, measure)
        judged = measure_risk(state, as_of, questions, on_measure.fishery, details["measure"])
    decision = Decision(
        id=0,
        season=advice.report.forecast.season,
        day=known_through(state, as_of),
        fishery=fishery,
        outcome=OUTCOMES[choice],
        actor=actor,
        at=stamp(project.now()),
        reason=reason.strip(),
        forecast_id=0,
        closes=bool(quota and quota.is_closed_by(details["target"])),
        risk_with_decision=stated_chance(judged.after),
        risk_limit=judged.limit,
        past_limit=judged.is_past_limit,
        risk_summary=judged.summary,
        **details,
    )
    return Proposal(decision, judged, advice, on_measure)


def record(project: Project, proposal: Proposal, confirm: bool | None = None) -> Decision:
    """`confirm` is the manager's answer to the risk. One past the limit is refused on False.

    None is for a program that cannot be asked: the decision is then recorded, and marked as not confirmed.
    """
    advice, state = proposal.advice, proposal.advice.state
    stock_id = state.stock.id
    if proposal.risk.is_past_limit and confirm is False:
        raise InputError(Message("{risk} It is not recorded until you confirm it.", risk=proposal.risk.summary))
    issue, document = as_issue(state, with_change(project.db, state, advice.report)), advice_document(advice)
    with writing(project.db):
        if revisions.current(project.db, stock_id) != state.revision:
            raise InputError(Message("The stock's data have just changed. Read the advice again, then decide."))
        forecast_id = issued.add(project.db, issue, project.now())[0]
        decision = replace(proposal.decision, at=stamp(project.now()), forecast_id=forecast_id, confirmed=bool(confirm))
        if proposal.on_measure:
            measures.add(project.db, stock_id, to_remember(state, proposal.on_measure, advice.risk), revision=None)
        revisions.advance(project.db, stock_id)
        return replace(decision, id=decisions.add(project.db, stock_id, decision, document))


def decide(project: Project, *arguments: Any, confirm: bool | None = None, **keywords: Any) -> Decision:
    """`propose` and `record`, in one step."""
    return record(project, propose(project, *arguments, **keywords), confirm)


def _check(choice: str, reason: str) -> None:
    if choice not in OUTCOMES:
        raise InputError(Message("A decision must be one of: {known}.", known=", ".join(OUTCOMES)))
    if not 0 < len(reason.strip()) <= LONGEST_REASON or any("\ud800" <= letter <= "\udfff" for letter in reason):
        raise InputError(
            Message("Give the reason for the decision, in at most {most:,} characters.", most=LONGEST_REASON)
        )


def _on_harvest_target(advice: Advice, quota: Quota, choice: str, target: int | None) -> dict[str, Any]:
    if (choice == "set" and target is None) or not 0 <= (target or 0) <= MOST_FISH:
        raise InputError(
            Message("Give the harvest target as a whole number of fish from 0 to {most:,}.", most=MOST_FISH)
        )
    offered = next((one for one in advice.recommendations if one.quota == quota), None)
    if choice != "set":
        if offered is None:
            raise InputError(Message("There is no recommendation, as no target is set for these fish. Set a figure."))
        if target not in (None, offered.target):
            raise InputError(
                Message("The recommendation is now {target:,} fish. Read it again, then decide.", target=offered.target)
            )
        target = offered.target if choice == "adopt" else quota.target
    return {
        "size_class": quota.size_class,
        "previous": quota.target,
        "target": target,
        "action": offered and offered.action,
        "recommended": offered and offered.target,
    }


def _measure_advice(advice: Advice, fishery: str, target: int | None) -> MeasureAdvice:
    by_fishery = {one.fishery.id: one for one in advice.for_fisheries.measures}
    if fishery not in by_fishery:
        known = ", ".join(by_fishery) or "-"
        raise UnknownName(Message("Name a fishery that has measures. They are: {known}.", known=known))
    if target is not None:
        raise InputError(Message("This decision is on a measure, which takes no number of fish."))
    return by_fishery[fishery]


def _on_measure(offered: MeasureAdvice, choice: str, named: str | None) -> dict[str, Any]:
    names = {measure.name.casefold(): measure.name for measure in offered.fishery.measures}
    measure = names.get((named or "").strip().casefold())
    if measure is None and (named or choice == "set"):
        raise InputError(Message("Name one of the fishery's measures: {known}.", known="; ".join(names.values())))
    if choice != "set":
        if offered.recommended is None:
            raise InputError(Message("No measure is recommended. Set the one that you choose."))
        if measure not in (None, offered.recommended):
            raise InputError(
                Message('The recommendation is now "{new}". Read it again, then decide.', new=offered.recommended)
            )
        measure = offered.recommended if choice == "adopt" else offered.in_force
    return {
        "previous_measure": offered.in_force,
        "measure": measure,
        "action": offered.action,
        "recommended_measure": offered.recommended,
    }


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
