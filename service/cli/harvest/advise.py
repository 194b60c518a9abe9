"""`runcast advise`"""

from datetime import date

import click

from forecasts.core.evidence import ALL
from jobs.harvest import sentences
from jobs.harvest.advice import Advice, advise
from jobs.harvest.document import advice_document
from jobs.harvest.recommendations import FisheryAdvice
from jobs.harvest.waiting import NextWeek
from jobs.stocks.document import forecast_summary, removals_allowed_for
from jobs.stocks.state import StockState
from jobs.text.forecast import chance_sentence, chance_text, headline, joined, status_sentences
from jobs.text.translation import size_class_label
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import DateParameter, print_json, print_table, say
from service.cli.harvest.options import chosen_stock, heading, json_option, risk_option, stock_option


@click.command("advise")
@stock_option
@click.option("--size-class", default=ALL, metavar="NAME", help="The size class to be taken.  [default: all sizes]")
@click.option(
    "--as-of",
    type=DateParameter(),
    help="Use the counts up to this day.  [default: the last day with a count; between seasons, today]",
)
@risk_option
@click.option("--kept", type=float, metavar="N", help="Show the risk of keeping this many more fish.")
@click.option("--released", type=float, metavar="N", help="Show the risk of releasing this many more fish.")
@json_option
@config_option
def command(
    stock_id: str | None,
    size_class: str,
    as_of: date | None,
    risk: float | None,
    kept: float | None,
    released: float | None,
    as_json: bool,
) -> None:
    """Say how the run is doing, what is in force, what is recommended, and how many more fish can be taken."""
    project = open_project()
    advice = advise(StockState.load(project, chosen_stock(project, stock_id)), size_class, as_of, risk)
    if as_json:
        print_json(advice_document(advice, kept, released))
        return
    tried = None if kept is None and released is None else advice.deaths(kept or 0, released or 0)
    say_questions(advice.report.questions)
    forecast = forecast_summary(advice.report)
    say(f"{heading(advice.state.stock)}, {advice.as_of}. {headline(forecast)}")
    for sentence in [chance_sentence(forecast, "exceeds_target")] if forecast.target else ():
        say(sentence)
    for sentence in status_sentences(forecast):
        say(sentence)
    _print_fisheries(advice)
    _print_further_harvest(advice, tried)
    for warning in advice.warnings:
        say(f"Warning: {warning}")


def _print_fisheries(advice: Advice) -> None:
    recommendations, has_ended = advice.for_fisheries, advice.standing.has_ended
    if recommendations.fisheries:
        say("\nIn force")
    for fishery in recommendations.fisheries:
        say(f"  {sentences.state_sentence(fishery.in_force, has_ended)}")
    if recommendations.fisheries and not has_ended:
        say("\nRecommended")
        next_week = NextWeek(recommendations)
        for fishery in recommendations.fisheries:
            stays_open = sentences.why_it_stays_open(fishery, recommendations.fisheries)
            say(f"  {joined(sentences.fishery_sentence(fishery), *stays_open)}")
            if waiting := next_week.for_fishery(fishery):
                say(f"    {sentences.waiting_sentence(waiting, advice.as_of)}")
            _print_measures(fishery)


def _print_measures(fishery: FisheryAdvice) -> None:
    """Print the measures side by side, if the settings say how many fish they kill."""
    if any(judged.measure.deaths for judged in fishery.measures):
        for judged in fishery.measures:
            say(f"    {sentences.under_measure(judged)}")


def _print_further_harvest(advice: Advice, tried: float | None) -> None:
    say()
    for sentence in (advice.sentence, *advice.notes):
        say(sentence)
    if advice.by_class:
        say("If only one size class is taken:")
    for part in advice.by_class:
        say(f"  {part.sentence}")
    for target in advice.harvest_risk.targets.values() if advice.harvest_risk else ():
        for removals in removals_allowed_for(target):
            amounts = {"so far": removals.to_date, "still expected": removals.still_expected}
            if parts := [f"{fish:,.0f} {when}" for when, fish in amounts.items() if round(fish)]:
                say(f"Removals of {size_class_label(removals.size_class)} allowed for: {', and '.join(parts)}.")
    if tried is not None and (risk := advice.risk_of(tried)) is not None:
        chance = chance_text(risk, advice.settled)
        say(f"The harvest that you tried would kill {tried:,.0f} fish, at a risk of {chance} of missing the target.")
        if advice.is_over_cap(tried):
            say("That harvest is over the cap on the removal rate.")
    if advice.table:
        say()
        rows = [
            (f"{harvest:,}" + " (over the cap)" * advice.is_over_cap(harvest), chance_text(chance, advice.settled))
            for harvest, chance in advice.table
        ]
        print_table(("further harvest", "risk of missing the target"), rows, numbers_from=0)
        say()
