"""`runcast advise`"""

from datetime import date

import click

from forecasts.core.evidence import ALL
from jobs.harvest.advice import advise
from jobs.harvest.document import advice_document
from jobs.stocks.document import forecast_summary
from jobs.stocks.state import StockState
from jobs.text.forecast import chance_text, headline, status_sentences
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import DateParameter, print_json, print_table, say
from service.cli.harvest.options import chosen_stock, heading, json_option, risk_option, stock_option


@click.command("advise")
@stock_option
@click.option("--size-class", default=ALL, metavar="NAME", help="By default a harvest that is not sorted by size.")
@click.option(
    "--as-of", type=DateParameter(), help="Use the counts up to this day.  [default: the last day with a count]"
)
@risk_option
@click.option("--kept", type=float, metavar="N", help="Give the risk of keeping this many more fish.")
@click.option("--released", type=float, metavar="N", help="Give the risk of catching and releasing this many more.")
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
    """Say how many more fish can be taken, and what to do with each harvest target and measure."""
    project = open_project()
    advice = advise(StockState(project, chosen_stock(project, stock_id)), size_class, as_of, risk)
    document = advice_document(advice, kept, released)
    if as_json:
        print_json(document)
        return
    say_questions(advice.report.questions)
    forecast = forecast_summary(advice.report)
    say(f"{heading(advice.state.stock)}, {advice.as_of}. {headline(forecast)}")
    for sentence in (*status_sentences(forecast), advice.sentence, *advice.notes):
        say(sentence)
    for part in advice.by_class:
        say(f"  Taken alone: {part.sentence}")
    for target in document["targets"]:
        for known in target["removals"]:
            say(
                f"Removals allowed for ({known['size_class']}): {known['to_date']:,.0f} so far, "
                f"and {known['still_expected']:,.0f} still expected."
            )
    if (tried := document["tried"]) and tried["risk"] is not None:
        risk_tried = chance_text(tried["risk"], advice.settled)
        say(f"The harvest tried kills {tried['deaths']:,.0f} fish, at a risk of {risk_tried}.")
        if advice.is_over_cap(tried["deaths"]):
            say("It is over the cap on the removal rate.")
    if advice.table:
        say()
        rows = [
            (f"{harvest:,}" + " (over the cap)" * advice.is_over_cap(harvest), chance_text(chance, advice.settled))
            for harvest, chance in advice.table
        ]
        print_table(("further harvest", "risk of missing the target"), rows, numbers_from=0)
        say()
    for one in advice.fishery_advice:
        say(advice.for_fisheries.sentence(one))
        for sentence in advice.for_fisheries.on_waiting(one):
            say(f"  {sentence}")
    for warning in advice.warnings:
        say(f"Warning: {warning}")
