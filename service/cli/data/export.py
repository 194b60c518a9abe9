"""`runcast export`"""

from pathlib import Path

import click

from forecasts.core.messages import InputError
from jobs.reading.base.formula_escape import write_csv
from jobs.tasks.export import DATA_KINDS, KINDS, export_table, hub_forecasts
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import print_csv, say


@click.command("export")
@click.argument("what", type=click.Choice(KINDS), required=False)
@click.option("--stock", "stock_id", metavar="ID", help="Export only this stock.")
@click.option(
    "--forecast", type=int, metavar="NUMBER", help="Export the data as they were when this forecast was issued."
)
@click.option("--folder", type=click.Path(file_okay=False, path_type=Path), help="Write FOLDER/STOCK/KIND.csv files.")
@config_option
def command(what: str | None, stock_id: str | None, forecast: int | None, folder: Path | None) -> None:
    """Write stored data or issued forecasts as CSV.

    Name a kind of data to print it. If you name none, every kind is written to a folder, which is `export` by default.

    Counts, annual figures, removals and covariates can be imported again as they are. A note marks each count that is
    held back or discarded. The history has every count that was ever stored, notes has the crews' notes, and questions
    has every answer. The decisions are those on harvest targets and measures. Forecasts are in the hubverse quantile
    layout.
    """
    project = open_project()
    stocks = [project.settings.stock(stock_id)] if stock_id else list(project.settings.stocks.values())
    if forecast is not None and (what not in DATA_KINDS or len(stocks) != 1):
        raise InputError(f"--forecast needs --stock and one of these kinds of data: {', '.join(DATA_KINDS)}.")
    if what == "forecasts" and not folder:
        print_csv(write_csv(hub_forecasts(project, stocks)))
    elif what and not folder:
        if len(stocks) != 1:
            raise InputError(f"Choose a stock with --stock ({', '.join(project.settings.stocks)}), or give --folder.")
        print_csv(write_csv(export_table(project, stocks[0], what, forecast)))
    else:
        for stock in stocks:
            for kind in [what] if what else KINDS:
                if len(table := export_table(project, stock, kind, forecast)):
                    path = (folder or Path("export")) / stock.id / f"{kind}.csv"
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_text(write_csv(table), encoding="utf-8", newline="")
                    say(str(path))
