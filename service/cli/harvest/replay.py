"""`runcast replay`"""

import click

from forecasts.core.evidence import ALL
from forecasts.harvest.replay import Outcome
from jobs.harvest.advice import MOST_FISH
from jobs.harvest.replay import Replay, ReplayedSeason, replay
from jobs.records import fields
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import print_csv, print_json, print_table, say
from service.cli.harvest.options import chosen_stock, csv_option, heading, json_option, risk_option, stock_option


@click.command("replay")
@stock_option
@click.option("--size-class", default=ALL, metavar="NAME", help="Replay only this size class.")
@risk_option
@click.option(
    "--from-season",
    type=click.IntRange(1800, 2999),
    metavar="YEAR",
    help="The first season to replay.  [default: replay the latest ten]",
)
@click.option(
    "--fixed",
    type=click.IntRange(1, MOST_FISH),
    metavar="N",
    help="Replay one fishery with this pre-season harvest target, in place of the stock's own fisheries.",
)
@json_option
@csv_option
@click.option("--measures", is_flag=True, help="With --csv, list the measures instead of the harvests.")
@config_option
def command(
    stock_id: str | None,
    size_class: str,
    risk: float | None,
    from_season: int | None,
    fixed: int | None,
    as_json: bool,
    as_csv: bool,
    measures: bool,
) -> None:
    """Show what the harvest rule would have done in past seasons, beside fixed pre-season harvest targets."""
    project = open_project()
    result = replay(project, chosen_stock(project, stock_id), size_class, risk, from_season, fixed)
    if as_json:
        print_json(fields.as_json(result.record()))
    elif as_csv:
        print_csv(result.as_csv(measures))
    else:
        say_questions(result.questions)
        for verdict in result.verdicts():
            say(f"{verdict}\n")
        if result.seasons:
            _print_harvests(result)
        if result.measures:
            _print_measures(result)
        for warning in result.warnings:
            say(f"Warning: {warning}")


def _print_measures(result: Replay) -> None:
    say("\n" * bool(result.seasons) + f"{heading(result.stock)}: the measures that would have been recommended.\n")
    met = {True: "met", False: "missed", None: ""}
    print_table(
        ("fishery", "season", "from", "measure", "level needed"),
        [
            (measure.fishery, measure.season, measure.first_day, measure.measure or "none", met[measure.level_met])
            for measure in result.measures
        ],
    )


def _print_harvests(result: Replay) -> None:
    say(f"{heading(result.stock)}: the rule at a risk of {100 * result.risk:g}%, beside fixed harvest targets.\n")
    seasons = sorted(result.seasons, key=lambda replayed: replayed.size_class)
    print_table(
        ("class", "season", "returns", "rule: taken", "forgone", "target", "fixed: taken", "forgone", "target"),
        [
            (
                replayed.size_class,
                replayed.season,
                f"{replayed.returns:,}",
                *_cells(replayed, "rule"),
                *_cells(replayed, "fixed"),
            )
            for replayed in seasons
        ],
        numbers_from=2,
    )
    say()
    print_table(
        ("class", "policy", "taken", "forgone", "seasons below target", "met in the last five"),
        [
            (
                row.size_class,
                row.policy,
                f"{row.harvest:,}",
                f"{row.forgone:,}",
                f"{row.seasons_below_target} of {row.seasons}",
                "{met} of {of}".format(**row.last_five_seasons),
            )
            for row in result.totals()
        ],
        numbers_from=2,
    )


def _cells(season: ReplayedSeason, policy: str) -> tuple[str, str, str]:
    outcome: Outcome = getattr(season, policy)
    verdict = ", ".join(filter(None, ["missed" if outcome.below_target else "met", season.zones[policy]]))
    return f"{outcome.harvest:,}", f"{outcome.forgone:,}", verdict
