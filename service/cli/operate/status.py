"""`runcast status`"""

from typing import Any

import click

from forecasts.core.rounding import percent
from jobs.harvest.sentences import fishery_sentence
from jobs.project import Project
from jobs.project.job_runs import describe
from jobs.records import fields
from jobs.settings import Stock
from jobs.stocks.state import StockState
from jobs.tasks import headline
from jobs.tasks.health import failing_parts
from jobs.tasks.overview import RiverOverview, river_overview
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import print_json, print_table, say

HEADINGS = ("river", "size class", "returns", "80% range", "meeting the target", "a week earlier", "last count")
FIELDS = (
    *("size_class", "season", "as_of", "count_to_date", "quantiles", "references", "probabilities", "zones"),
    *("since_last_week", "phase"),
)


@click.command("status")
@click.option("--stock", "stock_ids", multiple=True, metavar="ID", help="Show only this stock. May be repeated.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@config_option
def command(stock_ids: tuple[str, ...], as_json: bool) -> None:
    """Show what needs doing and how each river is doing, worst first.

    This does not issue a forecast or send an alert.
    """
    project = open_project()
    stocks = [project.settings.stock(name) for name in dict.fromkeys(stock_ids)] or project.settings.active_stocks
    rivers = sorted((_overview(project, stock) for stock in stocks), key=RiverOverview.rank)
    failing = failing_parts(project)
    if as_json:
        print_json({"stocks": [_document(river) for river in rivers], "failing": failing})
    elif rivers:
        _print_to_do(rivers, failing)
        say()
        for text in (*headline.on_targets(rivers), *headline.on_the_others(rivers)):
            say(text)
        say()
        print_table(HEADINGS, [row for river in rivers for row in _rows(river)], numbers_from=2)
        _print_notes(rivers)
    else:
        say("There are no rivers yet. Start `runcast serve`, and add one in the browser.")


def _overview(project: Project, stock: Stock) -> RiverOverview:
    try:
        return river_overview(project.db, StockState.load(project, stock))
    except Exception as error:  # a failure in one river must not hide the others
        return RiverOverview(stock, project.today(), reason=describe(error))


def _name(river: RiverOverview) -> str:
    return river.stock.name + " (simulated)" * river.stock.simulated


def _print_to_do(rivers: list[RiverOverview], failing: list[str]) -> None:
    say("Needs doing:" if failing or any(river.to_do for river in rivers) else "Nothing needs doing.")
    for river in rivers:
        prefix = f"{_name(river)}: "
        say_questions(river.to_do.questions, prefix)
        for advice in river.to_do.recommendations:
            say(prefix + fishery_sentence(advice))
        if river.to_do.recommendations:
            say(f"  To decide: runcast advise --stock {river.stock.id}, then runcast decide")
        for status in river.to_do.silent_sites:
            say(f"{prefix}{status.site.name} is overdue. Its last count is for {status.last_count}.")
        for late in river.to_do.overdue_catches:
            say(prefix + late.warning)
    if failing:
        say(
            f"These parts of the service are failing: {', '.join(failing)}. See `runcast jobs --problems` and "
            "`runcast alerts list`."
        )
    if in_view := [f"{_name(river)}: {text}" for river in rivers for text in river.to_do.in_view]:
        say("\n".join(["\nIn force:", *in_view]))


def _rows(river: RiverOverview) -> list[tuple[object, ...]]:
    if not river.classes:
        return [(_name(river), "", "no forecast", "", "", "", river.last_count)]
    lead, *others = river.classes
    before = river.week_before
    earlier = before and (_chance(before) if lead.target else f"{before.returns.rounded().middle:,} fish")
    if river.is_silent:
        earlier = "no new counts"
    last = f"{river.last_count or ''}{' (past season)' * river.stale}"
    return [(_name(river), *_figures(lead), earlier, last), *(("", *_figures(other), "", "") for other in others)]


def _figures(forecast: ForecastSummary) -> tuple[str, ...]:
    low, middle, high = forecast.returns.rounded()
    outlook = f"{wording.verdict(forecast)[1]} {_chance(forecast)}".strip()
    if limit := forecast.points.get("limit"):
        outlook += f", limit reference point {_percent(limit.chance, forecast)}"
    if upper := forecast.points.get("upper"):
        outlook += f", upper stock reference {_percent(upper.chance, forecast)}"
    return forecast.size_class, f"{middle:,}", f"{low:,} to {high:,}" if low < high else "", outlook


def _chance(forecast: ForecastSummary) -> str:
    return "" if forecast.chance is None else _percent(forecast.chance, forecast)


def _percent(chance: float, forecast: ForecastSummary) -> str:
    bound, whole = percent(chance, settled=forecast.closed and chance in (0, 1))
    return f"{bound}{whole}%"


def _print_notes(rivers: list[RiverOverview]) -> None:
    say()
    for river in rivers:
        for text in wording.since_last_week(river.classes[0]) if river.classes else [river.reason]:
            say(f"{_name(river)}: {text}")


def _document(river: RiverOverview) -> dict[str, Any]:
    return {
        "id": river.stock.id,
        "name": river.stock.name,
        "simulated": river.stock.simulated,
        **river.to_do.document(),
        "last_count": river.last_count and river.last_count.isoformat(),
        "silent": river.is_silent,
        "past_season": river.stale,
        "forecasts": [
            {name: fields.as_json(getattr(forecast.record, name)) for name in FIELDS} for forecast in river.classes
        ],
        "no_forecast": river.reason or None,
    }
