"""Advice and harvest targets as the JSON and tables that are served."""

from dataclasses import asdict
from datetime import date
from typing import Any

import pandas as pd

from forecasts.harvest.advice import Quota, Recommendation
from forecasts.harvest.targets import TargetForecast
from jobs.harvest.advice import Advice
from jobs.harvest.measures import JudgedMeasure, MeasureAdvice
from jobs.harvest.recommendations import FisheryAdvice, Recommendations
from jobs.harvest.waiting import Waiting
from jobs.reading.base.formula_escape import write_csv
from jobs.stocks.document import error_of, figure, removals_allowed_for, stated_chance


def advice_document(advice: Advice, kept: float | None = None, released: float | None = None) -> dict[str, Any]:
    """With `kept` or `released`, `tried` gives the risk of that harvest."""
    forecast, harvest_risk, stock = advice.report.forecast, advice.harvest_risk, advice.state.stock
    trying = kept is not None or released is not None
    return {
        "questions": [question.document() for question in advice.report.questions],
        "stock": stock.id,
        "simulated": stock.simulated,
        "season": forecast.season,
        "as_of": forecast.as_of.isoformat(),
        "data_through": forecast.data_through and forecast.data_through.isoformat(),
        "risk": advice.risk,
        **_verdict(advice),
        "release_mortality": stock.release_mortality,
        "table": [{"harvest": harvest, "risk": stated_chance(risk, advice.settled)} for harvest, risk in advice.table],
        "tried": _tried(advice, kept or 0, released or 0) if trying else None,
        "targets": [
            _target(name, harvest_risk.targets[name]) | {"risk_without_harvest": stated_chance(risk, advice.settled)}
            for name, risk in harvest_risk.risks().items()
        ]
        if harvest_risk
        else [],
        "by_class": [_verdict(part) for part in advice.by_class],
        "recommendations": [_recommendation(advice.for_fisheries, one) for one in advice.recommendations],
        "measures": [_measure(advice.for_fisheries, one) for one in advice.for_fisheries.measures],
        "warnings": [*(question.numbered for question in advice.report.questions), *advice.warnings],
    }


def _verdict(advice: Advice) -> dict[str, Any]:
    return {
        "size_class": advice.size_class,
        "max_additional_harvest": advice.max_additional_harvest,
        "status": advice.status,
        "risk_without_harvest": stated_chance(advice.risk_without_harvest, advice.settled),
        "binds": advice.binds,
        "removal_cap": _cap(advice),
        "max_below_census": advice.max_below_census,
        "surplus_over_ceiling": advice.surplus_over_ceiling,
        "summary": advice.sentence,
    } | ({"max_if_exact": advice.max_if_exact} if advice.error_sd else {})


def _cap(advice: Advice) -> dict[str, Any] | None:
    if (cap := advice.cap) is None:
        return None
    return {
        "size_class": cap.fish.forecast.size_class,
        "rate": round(cap.rate(advice.risk), 4),
        "run": figure(cap.run(advice.risk)),
        "removals": figure(cap.removals(advice.risk)),
        "within_cap": advice.within_cap,
        "within_risk": advice.within_risk,
    }


def _tried(advice: Advice, kept: float, released: float) -> dict[str, Any]:
    risk = stated_chance(advice.risk_of(kept, released), advice.settled)
    return {
        "kept": figure(kept),
        "released": figure(released),
        "deaths": figure(advice.deaths(kept, released)),
        "risk": risk,
    }


def _target(size_class: str, target: TargetForecast) -> dict[str, Any]:
    removals = removals_allowed_for(target)
    return {"size_class": size_class, "on": target.unit, "target": target.level, "removals": removals} | error_of(
        target
    )


def _recommendation(made: Recommendations, advice: Recommendation) -> dict[str, Any]:
    return quota_document(advice.quota) | {
        "action": advice.action,
        "closes": advice.closes,
        "recommended": advice.target,
        "chance_now": stated_chance(advice.chance_now),
        "chance_if_adopted": stated_chance(advice.chance),
        "step": advice.step and asdict(advice.step),
        "capped": advice.is_capped,
        **_in_words(made, advice),
    }


def _measure(made: Recommendations, advice: MeasureAdvice) -> dict[str, Any]:
    return {
        "fishery": advice.fishery.id,
        "in_force": advice.in_force,
        "recommended": advice.recommended,
        "action": advice.action,
        "conditions": [_condition(one, advice.day) for one in advice.measures],
        **_in_words(made, advice),
    }


def _condition(judged: JudgedMeasure, day: date) -> dict[str, Any]:
    measure = judged.measure
    return {
        "measure": measure.name,
        "holds": judged.condition(day).holds,
        "from": judged.first_day and judged.first_day.isoformat(),
        "above": measure.above,
        "chance": stated_chance(judged.chance) if judged.level else None,
        "chance_needed": judged.needed if measure.above else None,
        "years_met": judged.years_met if measure.years_met else None,
        "years_needed": measure.years_met,
    }


def _in_words(made: Recommendations, advice: FisheryAdvice) -> dict[str, Any]:
    waiting = made.waiting(advice) or Waiting()
    return {
        "summary": made.sentence(advice),
        "chance_of_change": stated_chance(waiting.chance_of_change),
        "usually_clear_by": waiting.usually_clear_by and waiting.usually_clear_by.isoformat(),
        "waiting_summary": next(iter(made.on_waiting(advice)), None),
    }


QUOTA_COLUMNS = ("fishery", "size_class", "preseason", "target", "taken", "unfilled")


def quota_document(quota: Quota) -> dict[str, Any]:
    found = {name: getattr(quota, name) for name in QUOTA_COLUMNS}
    return found | {"taken": figure(quota.taken), "unfilled": figure(quota.unfilled)}


def as_csv(document: dict[str, Any], rows: str, columns: tuple[str, ...]) -> str:
    return write_csv(as_table(document, rows, columns))


def as_table(document: dict[str, Any], rows: str, columns: tuple[str, ...]) -> pd.DataFrame:
    """One of a document's lists. Each row names its stock and season, and says whether the stock is simulated."""
    about = {name: document[name] for name in ("stock", "season", "as_of", "simulated") if name in document}
    table = pd.DataFrame([about | row for row in document[rows]], columns=[*about, *columns])
    for name in table.columns.intersection(["previous", "target", "recommended", "preseason"]):
        if table[name].isna().any():  # a row for a measure has no figures, and must not make decimals of the others
            table[name] = table[name].convert_dtypes()
    return table


def in_force_csv(document: dict[str, Any]) -> str:
    """The harvest targets, then a row for each fishery's measure."""
    measures = [{"fishery": one["fishery"], "measure": one["in_force"]} for one in document["measures"]]
    columns = (*QUOTA_COLUMNS, "measure") if measures else QUOTA_COLUMNS
    return as_csv(document | {"rows": document["targets"] + measures}, "rows", columns)
