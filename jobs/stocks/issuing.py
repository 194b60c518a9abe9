"""Turn a report into a forecast of record, with the data, settings and version behind it."""

import json
from dataclasses import asdict
from typing import Any

from forecasts.version import __version__
from jobs.settings.fisheries import Fishery
from jobs.stocks.document import forecast_document
from jobs.stocks.report import Report
from jobs.stocks.state import StockState
from jobs.store.issued import Issue


def as_issue(state: StockState, report: Report) -> Issue:
    forecast = report.forecast
    curves = {"ensemble": forecast.distribution} | {model.name: model.distribution for model in forecast.models}
    return Issue(
        stock=report.stock,
        size_class=forecast.size_class,
        season=forecast.season,
        as_of=forecast.as_of.isoformat(),
        version=__version__,
        imports=json.dumps(state.import_ids),
        settings=settings_used(state),
        document=json.dumps(forecast_document(report)),
        distributions=json.dumps({name: curve.values.round(2).tolist() for name, curve in curves.items()}),
    )


def settings_used(state: StockState) -> str:
    """The settings and answers that shape a forecast. URLs are left out, as they may hold secrets.

    Optional keys that are not set are left out too, so that an upgrade which adds a key does not reissue forecasts.
    """
    stock = state.stock
    answers = {question.id: question.answer.choice for question in state.questions if question.answer}
    used = {
        "season": stock.window and asdict(stock.window),
        "sites": {site.id: _if_set(asdict(site.site)) for site in stock.sites.values()},
        "forecast": {name: value for name, value in asdict(stock.options).items() if value or name != "usual_dates"},
        "targets": asdict(stock.targets),
        "eggs_per_fish": stock.eggs_per_fish,
        "expected_removals": stock.expected_removals,
        "release_mortality": stock.release_mortality,
        "risk": stock.risk,
        "fisheries": {fishery.id: _fishery(fishery) for fishery in stock.fisheries.values()},
    }
    optional = {
        "reference_points": _if_set(asdict(stock.reference_points)) or None,
        "max_removal_rate": stock.max_removal_rate,
        "earlier": [asdict(earlier) for earlier in stock.earlier],
        "answers": answers,
        "origin": stock.origin if stock.origin != "all" else None,
        "catch_in_run": stock.catch_in_run,
        "timing_from": stock.timing_from,
    }
    return json.dumps(used | _if_set(optional), default=str)


def _if_set(keys: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in keys.items() if value not in (None, {}, [])}


def _fishery(fishery: Fishery) -> dict[str, object]:
    steps = {step.size_class: list(map(asdict, fishery.steps_for(step.size_class))) for step in fishery.steps}
    location = fishery.location if fishery.is_below else None
    optional: dict[str, Any] = {
        "location": location,
        "measures": [_if_set(asdict(measure)) for measure in fishery.measures],
    }
    optional["warm_water"] = fishery.warm_water and asdict(fishery.warm_water)
    return {"id": fishery.id, "name": fishery.name, "targets": fishery.targets, "steps": steps} | _if_set(optional)
