"""`runcast replay`"""

import click

from forecasts.core.evidence import ALL
from forecasts.harvest.replay import Outcome
from jobs.harvest import document
from jobs.harvest.advice import MOST_FISH
from jobs.harvest.replay import COLUMNS, Replay, replay
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import print_csv, print_json, print_table, say
from service.cli.harvest.options import chosen_stock, csv_option, heading, json_option, risk_option, stock_option


@click.command("replay")
@stock_option
@click.option("--size-class", default=ALL, metavar="NAME", help="Only this class.")
@risk_option
@click.option(
    "--from-season",
    type=click.IntRange(1800, 2999),
    metavar="YEAR",
    help="The first season.  [default: the latest ten]",
)
@click.option(
    "--fixed", type=click.IntRange(1, MOST_FISH), metavar="N", help="A pre-season target, in place of the fisheries."
)
@json_option
@csv_option
@config_option
def command(
    stock_id: str | None,
    size_class: str,
    risk: float | None,
    from_season: int | None,
    fixed: int | None,
    as_json: bool,
    as_csv: bool,
) -> None:
    """Show what the harvest rule would have done in past seasons, beside fixed pre-season targets."""
    project = open_project()
    result = replay(project, chosen_stock(project, stock_id), size_class, risk, from_season, fixed)
    if as_json:
        print_json(result.document())
    elif as_csv:
        print_csv(document.as_csv(result.document(), "seasons", COLUMNS))
    else:
        _print(result)


def _print(result: Replay) -> None:
    say_questions(result.questions)
    say(f"{heading(result.stock)}: the rule at a risk of {100 * result.risk:g}%, beside fixed pre-season targets.\n")
    seasons = sorted(result.seasons, key=lambda one: one.size_class)
    print_table(
        ("class", "season", "returns", "rule: taken", "forgone", "target", "fixed: taken", "forgone", "target"),
        [(one.size_class, one.season, f"{one.returns:,}", *_cells(one.rule), *_cells(one.fixed)) for one in seasons],
        numbers_from=2,
    )
    say()
    print_table(
        ("class", "policy", "taken", "forgone", "seasons below target"),
        [
            (
                row["size_class"],
                row["policy"],
                f"{row['harvest']:,}",
                f"{row['forgone']:,}",
                f"{row['seasons_below_target']} of {row['seasons']}",
            )
            for row in result.totals()
        ],
        numbers_from=2,
    )


def _cells(outcome: Outcome) -> tuple[str, str, str]:
    return f"{outcome.harvest:,}", f"{outcome.forgone:,}", "missed" if outcome.below_target else "met"
