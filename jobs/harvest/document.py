"""Advice and harvest targets as the JSON and tables that are served."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from forecasts.harvest.advice import Quota, Recommendation
from forecasts.harvest.targets import TargetForecast
from jobs.harvest.advice import Advice
from jobs.reading.base.formula_escape import write_csv
from jobs.settings import Stock
from jobs.stocks.document import figure, removals_allowed_for, stated_chance
from jobs.text.harvest import recommendation_sentence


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
        "recommendations": [_recommendation(stock, one) for one in advice.recommendations],
        "warnings": [*(question.numbered for question in advice.report.questions), *advice.warnings],
    }


def _verdict(advice: Advice) -> dict[str, Any]:
    return {
        "size_class": advice.size_class,
        "max_additional_harvest": advice.max_additional_harvest,
        "status": advice.status,
        "risk_without_harvest": stated_chance(advice.risk_without_harvest, advice.settled),
        "summary": advice.sentence,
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
    return {"size_class": size_class, "on": target.unit, "target": target.level, "removals": removals}


def _recommendation(stock: Stock, advice: Recommendation) -> dict[str, Any]:
    return quota_document(advice.quota) | {
        "action": advice.action,
        "recommended": advice.target,
        "chance_now": stated_chance(advice.chance_now),
        "chance_if_adopted": stated_chance(advice.chance),
        "step": advice.step and asdict(advice.step),
        "summary": recommendation_sentence(stock, advice),
    }


QUOTA_COLUMNS = ("fishery", "size_class", "preseason", "target", "taken", "unfilled")


def quota_document(quota: Quota) -> dict[str, Any]:
    found = {name: getattr(quota, name) for name in QUOTA_COLUMNS}
    return found | {"taken": figure(quota.taken), "unfilled": figure(quota.unfilled)}


def as_csv(document: dict[str, Any], rows: str, columns: tuple[str, ...]) -> str:
    """One of a document's lists. Each row names its stock and season, and says whether the stock is simulated."""
    about = {name: document[name] for name in ("stock", "season", "as_of", "simulated") if name in document}
    return write_csv(pd.DataFrame([about | row for row in document[rows]], columns=[*about, *columns]))
