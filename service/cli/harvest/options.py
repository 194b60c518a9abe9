"""Options that the harvest commands share."""

import click

from forecasts.core.messages import InputError
from jobs.project import Project
from jobs.settings import Stock

stock_option = click.option("--stock", "stock_id", metavar="ID", help="The stock to use, if there are several.")
risk_option = click.option(
    "--risk", type=float, metavar="FRACTION", help="The accepted chance of missing the target.  [default: the stock's]"
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, as the API does.")
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")


def chosen_stock(project: Project, stock_id: str | None) -> Stock:
    stocks = project.settings.stocks
    if stock_id is None and len(stocks) != 1:
        raise InputError(f"Choose a stock with --stock ({', '.join(stocks) or 'the settings have none'}).")
    return project.settings.stock(stock_id or next(iter(stocks)))


def heading(stock: Stock) -> str:
    return stock.name + " (simulated)" * stock.simulated
