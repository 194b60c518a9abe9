"""Play a simulated season against a real service, with kills, slips, stuck files, and failing feeds and recipients.

python -m benchmarks.season --rivers 9 --batches 20

The seed fixes the counts and the faults. Just where a kill lands also depends on the machine.
"""

import tempfile
from collections import Counter
from pathlib import Path

import click

from benchmarks.season.audit import LEVELS, audit, crossings, repeated_messages
from benchmarks.season.plan import RECIPIENTS, Plan, make_plan
from benchmarks.season.play import SeasonRecord, play


def figures(plan: Plan, season: SeasonRecord) -> dict[str, int]:
    rivers, kinds = season.rivers.values(), Counter(batch.kind for batch in plan.batches)
    return {
        "batches sent": len(plan.batches),
        "counts in them": sum(len(batch.counts) for batch in plan.batches),
        "corrections": kinds["correction"],
        "catch reports": sum(len(batch.catches) for batch in plan.batches),
        "decisions": sum(len(river.decisions) for river in rivers),
        "undos": kinds["another river's"],
        "stuck or unreadable files": sum(bool(b.route_fault) for b in plan.batches if b.river.route == "inbox"),
        **season.tally,
        "forecasts issued": sum(len(river.issued) for river in rivers),
        "levels passed": sum(crossings(river.issued, level).total() for river in rivers for level in LEVELS),
        "alerts raised": sum(len(river.alerts) for river in rivers),
        "messages that came twice": sum(repeated_messages(season, name) for name in RECIPIENTS),
    }


@click.command(help=__doc__)
@click.option("--seed", default=1, show_default=True)
@click.option("--rivers", type=click.IntRange(1), default=3, show_default=True)
@click.option("--batches", type=click.IntRange(1, 60), default=9, show_default=True, help="For each river.")
@click.option("--keep", type=click.Path(path_type=Path), help="A new folder in which to leave the database and logs.")
def main(seed: int, rivers: int, batches: int, keep: Path | None) -> None:
    plan = make_plan(seed, rivers, batches)
    with tempfile.TemporaryDirectory() as scratch:
        season = play(plan, keep or Path(scratch, "season"))
        breaches = audit(plan, season, clean=play(plan.without_faults(), Path(scratch, "clean")))
    click.echo(f"A simulated season of {rivers} rivers, with seed {seed}")
    for name, number in (figures(plan, season) | {"breaches": len(breaches)}).items():
        click.echo(f"{number:>8,}  {name}")
    if breaches:
        raise click.ClickException("\n".join(breaches))


if __name__ == "__main__":
    main()
