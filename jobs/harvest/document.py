"""Turn advice, and what is in force, into the records and tables that are served."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from forecasts.harvest.advice import Recommendation
from forecasts.harvest.plan import Quota
from jobs.harvest import sentences
from jobs.harvest.advice import Advice
from jobs.harvest.measures import JudgedMeasure
from jobs.harvest.recommendations import FisheryAdvice
from jobs.harvest.waiting import NextWeek, Waiting
from jobs.reading.base.formula_escape import write_csv
from jobs.records import harvest as records
from jobs.records.fields import as_json, figure, stated_chance
from jobs.records.warning import warning_records
from jobs.stocks.document import assessment_cv, removals_allowed_for
from jobs.stocks.in_force import InForce, fisheries_on
from jobs.stocks.standing import Standing

QUOTA_COLUMNS = ("fishery", "size_class", "preseason", "target", "taken", "unfilled")


def advice_record(advice: Advice, kept: float | None = None, released: float | None = None) -> records.AdviceRecord:
    """The advice as a record. If `kept` or `released` is given, its `tried` field has the risk of that harvest."""
    report, harvest_risk, standing = advice.report, advice.harvest_risk, advice.standing
    recommendations = advice.for_fisheries
    fisheries, next_week = recommendations.fisheries, NextWeek(recommendations)
    warnings = [*(question.numbered for question in report.questions), *advice.warnings]
    return records.AdviceRecord(
        **vars(_about(standing)),
        **vars(_verdict(advice)),
        data_through=report.forecast.data_through,
        risk=advice.risk,
        account=report.account.record(),
        waiting_for=[wait.record() for wait in standing.waiting_for],
        fisheries=[fishery_record(fishery, standing) for fishery in fisheries],
        release_mortality=advice.state.stock.release_mortality,
        table=[
            records.CandidateRecord(harvest=harvest, risk=stated_chance(risk, advice.settled))
            for harvest, risk in advice.table
        ],
        tried=None if kept is None and released is None else _tried(advice, kept or 0, released or 0),
        targets=[
            records.ProtectedTargetRecord(
                size_class=name,
                on=target.unit,
                target=target.level,
                removals=removals_allowed_for(target),
                assessment_cv=assessment_cv(target),
                risk_without_harvest=stated_chance(harvest_risk.risks()[name], advice.settled),
            )
            for name, target in (harvest_risk.targets.items() if harvest_risk else ())
            if harvest_risk
        ],
        by_class=[_verdict(part) for part in advice.by_class],
        recommendations=[
            _recommendation(
                recommendations.of(target.quota.fishery), target, _worth(next_week.for_target(target), standing.day)
            )
            for target in advice.recommendations
        ],
        measures=[
            _measure(fishery, _worth(next_week.for_measure(fishery), standing.day))
            for fishery in fisheries
            if fishery.measures
        ],
        warnings=warnings,
        warning_details=warning_records(warnings),
    )


def advice_document(advice: Advice, kept: float | None = None, released: float | None = None) -> dict[str, Any]:
    return as_json(advice_record(advice, kept, released))


def in_force_record(standing: Standing) -> records.HarvestTargetsRecord:
    fisheries = fisheries_on(standing.state, standing.day)
    return records.HarvestTargetsRecord(
        **vars(_about(standing)),
        fisheries=[_in_force(in_force, standing) for in_force in fisheries],
        targets=[_harvest_target(quota) for in_force in fisheries for quota in in_force.plan.quotas],
        measures=[
            records.MeasureInForceRecord(fishery=in_force.fishery.id, in_force=in_force.measure)
            for in_force in fisheries
            if in_force.fishery.measures
        ],
    )


def _about(standing: Standing) -> records.AboutDay:
    return records.AboutDay(
        questions=[question.record() for question in standing.questions],
        stock=standing.state.stock.id,
        simulated=standing.state.stock.simulated,
        season=standing.season,
        as_of=standing.day,
        phase=standing.phase,
        past_season=standing.is_past,
    )


def _verdict(advice: Advice) -> records.VerdictRecord:
    return records.VerdictRecord(
        size_class=advice.size_class,
        max_additional_harvest=advice.max_additional_harvest,
        room_for_harvest=advice.room,
        status=advice.status,
        risk_without_harvest=stated_chance(advice.risk_without_harvest, advice.settled),
        binds=advice.binds,
        removal_cap=_cap(advice),
        max_below_census=advice.max_below_census,
        surplus_over_ceiling=advice.surplus_over_ceiling,
        max_if_exact=advice.max_if_exact,
        summary=advice.sentence,
    )


def _cap(advice: Advice) -> records.CapRecord | None:
    if (cap := advice.cap) is None:
        return None
    return records.CapRecord(
        size_class=cap.fish.forecast.size_class,
        rate=round(cap.rate(advice.risk), 4),
        run=figure(cap.run(advice.risk)),
        removals=figure(cap.removals(advice.risk)),
        within_cap=advice.within_cap or 0,
        within_risk=advice.within_risk or 0,
    )


def _tried(advice: Advice, kept: float, released: float) -> records.TriedRecord:
    risk, deaths = stated_chance(advice.risk_of(kept, released), advice.settled), advice.deaths(kept, released)
    return records.TriedRecord(kept=figure(kept), released=figure(released), deaths=figure(deaths), risk=risk)


def _in_force(in_force: InForce, standing: Standing) -> records.FisheryInForceRecord:
    return records.FisheryInForceRecord(
        fishery=in_force.fishery.id,
        name=in_force.fishery.name,
        state=in_force.announced.state,
        state_summary=sentences.state_sentence(in_force, standing.has_ended),
        measure=in_force.measure,
        past_limit=in_force.is_past_limit,
    )


def fishery_record(advice: FisheryAdvice, standing: Standing) -> records.FisheryRecord:
    return records.FisheryRecord(
        **vars(_in_force(advice.in_force, standing)),
        action=advice.direction,
        recommended_targets={quota.size_class: quota.target for quota in advice.new.quotas},
        recommended_measure=advice.new.measure,
        closes=advice.closes,
        warm_water=advice.warm_since is not None,
        rests_on_doubt=advice.rests_on_doubt,
        summary=sentences.fishery_sentence(advice),
    )


def _harvest_target(quota: Quota) -> records.HarvestTargetRecord:
    return records.HarvestTargetRecord(
        fishery=quota.fishery,
        size_class=quota.size_class,
        preseason=quota.preseason,
        target=quota.target,
        taken=figure(quota.taken),
        unfilled=figure(quota.unfilled),
    )


def _recommendation(
    advice: FisheryAdvice, target: Recommendation, worth: records.WorthOfWaiting
) -> records.RecommendationRecord:
    return records.RecommendationRecord(
        **vars(_harvest_target(target.quota)),
        **vars(worth),
        action=target.action,
        closes=target.closes,
        recommended=target.target,
        chance_now=stated_chance(target.chance_now or 0.0),
        chance_if_adopted=stated_chance(target.chance or 0.0),
        step=target.step,
        capped=target.is_capped,
        summary=sentences.target_sentence(advice, target),
    )


def _measure(advice: FisheryAdvice, worth: records.WorthOfWaiting) -> records.MeasureRecord:
    return records.MeasureRecord(
        fishery=advice.fishery.id,
        in_force=advice.now.measure,
        recommended=advice.new.measure,
        action="change" if advice.changes_measure else "hold",
        conditions=[_condition(judged) for judged in advice.measures],
        summary=sentences.measure_sentence(advice),
        **vars(worth),
    )


def _condition(judged: JudgedMeasure) -> records.ConditionRecord:
    measure, deaths = judged.measure, judged.deaths
    return records.ConditionRecord(
        measure=measure.name,
        holds=judged.holds,
        first_day=judged.first_day,
        above=measure.above,
        chance=stated_chance(judged.chance) if judged.level else None,
        chance_needed=judged.needed if measure.above else None,
        years_met=judged.years_met if measure.years_met else None,
        years_needed=measure.years_met,
        deaths_to_come=None if deaths is None else {name: figure(fish) for name, fish in deaths.items()},
        chance_of_target=stated_chance(judged.chance_of_target),
    )


def _worth(waiting: Waiting | None, as_of: date) -> records.WorthOfWaiting:
    if waiting is None:
        return records.WorthOfWaiting()
    return records.WorthOfWaiting(
        chance_of_change=stated_chance(waiting.chance_of_change),
        usually_clear_by=waiting.usually_clear_by,
        waiting_summary=sentences.waiting_sentence(waiting, as_of),
    )


def as_csv(answer: Any, rows: Iterable[Any], columns: tuple[str, ...]) -> str:
    return write_csv(as_table(answer, rows, columns))


def as_table(answer: Any, rows: Iterable[Any], columns: tuple[str, ...]) -> pd.DataFrame:
    """Make a table from one of a record's lists. Each row names its stock and season, and says if it is simulated."""
    names = [name for name in ("stock", "season", "as_of", "simulated") if hasattr(answer, name)]
    about = {name: as_json(getattr(answer, name)) for name in names}
    table = pd.DataFrame([about | as_json(row) for row in rows], columns=[*about, *columns])
    for name in table.columns.intersection(["previous", "target", "recommended", "preseason"]):
        if table[name].isna().any():  # a measure's row has blanks, which would turn the whole numbers into decimals
            table[name] = table[name].convert_dtypes()
    return table


def in_force_csv(answer: records.HarvestTargetsRecord) -> str:
    """Write a CSV row for each harvest target, and then a row for each fishery's measure."""
    measures = [{"fishery": row.fishery, "measure": row.in_force} for row in answer.measures]
    return as_csv(answer, [*answer.targets, *measures], (*QUOTA_COLUMNS, "measure") if measures else QUOTA_COLUMNS)
