"""Weigh and record a manager's decision on a fishery: on one harvest target, on its measure, or on all of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from forecasts.harvest.advice import Recommendation
from forecasts.harvest.plan import Plan, Quota
from jobs.harvest.advice import MOST_FISH, Advice, advise
from jobs.harvest.decision_risk import DecisionRisk, decision_risk
from jobs.harvest.document import advice_document
from jobs.harvest.recommendations import FisheryAdvice, recommendations_on
from jobs.harvest.risks import forecast_class
from jobs.project import Project
from jobs.records.decision import Decision, DecisionsRecord
from jobs.records.fields import stated_chance
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.in_force import season_quotas
from jobs.stocks.issuing import as_issue
from jobs.stocks.since_last_week import with_change
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState
from jobs.store import decisions, issued, measures, revisions
from jobs.store.database import stamp, writing

OUTCOMES = {"adopt": "adopted", "decline": "declined", "set": "set"}
LONGEST_REASON = 2000


def decision_history(project: Project, stock: Stock, season: int | None = None) -> DecisionsRecord:
    in_season = [decision for decision in decisions.of_stock(project.db, stock.id) if season in (None, decision.season)]
    return DecisionsRecord(stock=stock.id, simulated=stock.simulated, decisions=in_season)


def decision_columns(listed: Iterable[Decision]) -> tuple[str, ...]:
    """The columns for a table of these decisions. The measure columns are included only if they are needed."""
    return decisions.COLUMNS if any(decision.is_on_measure for decision in listed) else decisions.TARGET_COLUMNS


@dataclass(frozen=True)
class Proposal:
    """A decision that is not yet recorded, with a part for each harvest target or measure that it covers.

    `risk` is the risk of the riskiest part.
    """

    parts: Sequence[Decision]
    risk: DecisionRisk
    advice: Advice
    offered: FisheryAdvice

    @property
    def left_undecided(self) -> bool:
        """Whether the fishery's recommendation has a change that this decision does not cover."""
        return bool(set(_changed_parts(self.offered)) - {part.size_class for part in self.parts})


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
    whole: bool = False,
) -> Proposal:
    """Work out a decision and its risk, without recording it.

    `choice` is "adopt" or "decline" for the present recommendation, or "set" for the manager's own choice. With "adopt"
    or "decline", `target` or `measure` is what the manager saw, and the decision is refused if that has changed.

    The decision covers the whole recommendation if `whole` is set, or if the fishery has several harvest targets and
    none is named. It covers the measure if one is named or there is no harvest target. Otherwise it covers the harvest
    target.
    """
    _check(choice, reason)
    state, settings = StockState.load(project, stock), stock.fisheries.get(fishery)
    names_a_part = (size_class, target, measure) != (None, None, None)
    if whole and (names_a_part or choice == "set"):
        raise InputError(
            Message(
                "A whole recommendation can only be adopted or declined. Leave out the harvest target, size class and "
                "measure."
            )
        )
    whole = settings is not None and (whole or (len(settings.targets) > 1 and not names_a_part and choice != "set"))
    is_on_measure = measure is not None or bool(settings and settings.measures and not settings.targets)
    quota = None if whole or is_on_measure else _quota(state, fishery, size_class)
    advice = advise(state, forecast_class(state, quota.size_class if quota else ALL), None, risk)
    if advice.standing.has_ended and (choice != "set" or _is_closed_to_decisions(state)):
        raise InputError(Message("The season is over. Give next season's harvest targets in the settings."))
    if is_on_measure and not whole:
        _check_measure(stock, fishery, target)
    offered = advice.for_fisheries.of(fishery)
    new = offered.now
    if whole:
        new, classes = _whole(offered, choice)
    elif quota:
        new, classes = new.with_quota(_chosen_target(offered, quota, choice, target)), [quota.size_class]
    else:
        new, classes = new.under(_chosen_measure(offered, choice, measure)), [None]
    at_own_risk, day = recommendations_on(state), state.known_through(advice.as_of)
    risks = [decision_risk(at_own_risk, at_own_risk.of(fishery), new, name) for name in classes]
    parts = [
        Decision(
            season=advice.standing.season,
            day=day,
            fishery=fishery,
            outcome=OUTCOMES[choice],
            actor=actor,
            reason=reason.strip(),
            risk_with_decision=stated_chance(judged.after),
            risk_limit=judged.limit,
            past_limit=judged.is_past_limit,
            risk_summary=judged.summary,
            **_details(offered, new, name),
        )
        for name, judged in zip(classes, risks, strict=True)
    ]
    return Proposal(parts, max(risks, key=lambda judged: (judged.is_past_limit, judged.after or 0)), advice, offered)


def record(project: Project, proposal: Proposal, confirm: bool | None = None) -> list[Decision]:
    """Store a proposed decision, and return its parts.

    A decision outside the rules is refused if `confirm` is False. A program that cannot be asked passes None, and the
    decision is then recorded and marked as not confirmed.
    """
    advice, state, db = proposal.advice, proposal.advice.state, project.db
    stock_id = state.stock.id
    if proposal.risk.is_past_limit and confirm is False:
        raise InputError(
            Message("{risk} The decision is not recorded until you confirm it.", risk=proposal.risk.summary)
        )
    issue, document = as_issue(state, with_change(db, state, advice.report)), advice_document(advice)
    with writing(db):
        if revisions.current(db, stock_id) != state.revision:
            raise InputError(Message("The stock's data have just changed. Read the advice again, then decide."))
        forecast_id = issued.add(db, issue, project.now())[0]
        for recommended in advice.for_fisheries.to_remember():
            measures.add(db, stock_id, recommended, revision=None)
        revisions.advance(db, stock_id)
        stamped = {"at": stamp(project.now()), "forecast_id": forecast_id, "confirmed": bool(confirm)}
        parts = [replace(part, **stamped) for part in proposal.parts]  # type: ignore[arg-type]
        return [replace(part, id=decisions.add(db, stock_id, part, document)) for part in parts]


def decide(project: Project, *arguments: Any, confirm: bool | None = None, **keywords: Any) -> Decision:
    """Propose and record a decision in one step, and return its first part."""
    return record(project, propose(project, *arguments, **keywords), confirm)[0]


def _is_closed_to_decisions(state: StockState) -> bool:
    """Whether the season is assessed or counted to its last day. Until then, a manager can still set a figure."""
    last = state.last_count or state.default_day
    return state.phase(state.final_day) == "assessed" or last >= state.window.end(state.window.season_of(last))


def _check(choice: str, reason: str) -> None:
    if choice not in OUTCOMES:
        raise InputError(Message("A decision must be one of: {known}.", known=", ".join(OUTCOMES)))
    if not 0 < len(reason.strip()) <= LONGEST_REASON or any("\ud800" <= letter <= "\udfff" for letter in reason):
        raise InputError(
            Message("Give the reason for the decision, in at most {most:,} characters.", most=LONGEST_REASON)
        )


def _changed_parts(offered: FisheryAdvice) -> list[str | None]:
    """The size classes whose harvest targets are recommended to change, and None if the measure is."""
    classes = [target.quota.size_class for target in offered.targets if target.action != "hold"]
    return [*classes, None] if offered.changes_measure else [*classes]


def _whole(offered: FisheryAdvice, choice: str) -> tuple[Plan, list[str | None]]:
    """Return the plan after a decision on the whole recommendation, and the parts that the decision covers.

    These are the parts that are recommended to change, or all the parts if none is.
    """
    everything = [*offered.fishery.targets, *[None] * bool(offered.measures)]
    if not everything:
        raise InputError(Message("This fishery has no harvest target or measure to decide on."))
    return offered.new if choice == "adopt" else offered.now, _changed_parts(offered) or everything


def _details(offered: FisheryAdvice, new: Plan, size_class: str | None) -> dict[str, Any]:
    if size_class is None:
        return {
            "previous_measure": offered.now.measure,
            "measure": new.measure,
            "action": "change" if offered.changes_measure else "hold",
            "recommended_measure": offered.new.measure,
            "closes": new.rule.closes and not offered.now.rule.closes,
        }
    in_force = offered.now.quota(size_class)
    target = offered.target(size_class) or Recommendation(in_force, in_force)
    quota, is_offered = new.quota(size_class), target.chance is not None or target.closes
    return {
        "size_class": size_class,
        "previous": target.quota.target,
        "target": quota.target,
        "action": target.action if is_offered else None,
        "recommended": target.target if is_offered else None,
        "closes": quota.is_closed and not target.quota.is_closed,
    }


def _chosen_target(offered: FisheryAdvice, quota: Quota, choice: str, target: int | None) -> Quota:
    if (choice == "set" and target is None) or not 0 <= (target or 0) <= MOST_FISH:
        raise InputError(
            Message("Give the harvest target as a whole number of fish from 0 to {most:,}.", most=MOST_FISH)
        )
    if choice == "set":
        return quota.set_to(target or 0)
    advice = offered.target(quota.size_class)
    if advice is None or (advice.chance is None and not advice.closes):
        raise InputError(
            Message("There is no recommendation, because these fish have no target. Set your own harvest target.")
        )
    if target not in (None, advice.target):
        raise InputError(
            Message("The recommendation is now {target:,} fish. Read it again, then decide.", target=advice.target)
        )
    return advice.new if choice == "adopt" else quota


def _check_measure(stock: Stock, fishery: str, target: int | None) -> None:
    with_measures = [name for name, settings in stock.fisheries.items() if settings.measures]
    if fishery not in with_measures:
        known = ", ".join(with_measures) or "-"
        raise UnknownName(Message("Name a fishery that has measures. The choices are: {known}.", known=known))
    if target is not None:
        raise InputError(Message("This decision is about a measure, so leave out the number of fish."))


def _chosen_measure(offered: FisheryAdvice, choice: str, named: str | None) -> str | None:
    names = {measure.name.casefold(): measure.name for measure in offered.fishery.measures}
    measure, recommended = names.get((named or "").strip().casefold()), offered.new.measure
    if measure is None and (named or choice == "set"):
        raise InputError(Message("Name one of the fishery's measures: {known}.", known="; ".join(names.values())))
    if choice == "set":
        return measure
    if recommended is None:
        raise InputError(Message("No measure is recommended. Set a measure of your own choice."))
    if measure not in (None, recommended):
        raise InputError(Message('The recommendation is now "{new}". Read it again, then decide.', new=recommended))
    return recommended if choice == "adopt" else offered.now.measure


def _quota(state: StockState, fishery: str, size_class: str | None) -> Quota:
    quotas = season_quotas(state, standing_on(state).day)
    named = [quota for quota in quotas if quota.fishery == fishery and size_class in (None, quota.size_class)]
    if len(named) == 1:
        return named[0]
    if not quotas:
        raise UnknownName(
            Message("{stock} has no harvest targets. Add a fishery to the settings.", stock=state.stock.id)
        )
    raise UnknownName(
        Message(
            "Name the fishery and size class of one harvest target. The choices are: {known}.",
            known=", ".join(f"{quota.fishery} ({quota.size_class})" for quota in quotas),
        )
    )
