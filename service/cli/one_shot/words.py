"""A forecast in plain words and a small table."""

from jobs.stocks.document import forecast_summary
from jobs.stocks.report import Report
from jobs.text import forecast as wording
from jobs.text.summary import Spread
from service.cli.base.terminal import print_table, say


def print_report(report: Report) -> None:
    forecast, summary = report.forecast, forecast_summary(report)
    chances = [wording.chance_sentence(summary, name) for name in summary.references]
    for line in (
        wording.headline(summary),
        *chances,
        wording.counts_run_to(summary.data_through),
        *wording.context(summary),
        "",
    ):
        say(line)
    rows = [("ensemble", 1.0, forecast.distribution, forecast.record)]
    rows += [(m.name, m.weight, m.distribution, m.record) for m in sorted(forecast.models, key=lambda m: -m.weight)]
    print_table(
        ["model", "weight", "10%", "median", "90%", "past error"],
        [
            (
                name,
                f"{weight:.0%}",
                *map("{:,}".format, Spread.of(curve).rounded()),
                record and f"{record.typical_error:.0%}",
            )
            for name, weight, curve, record in rows
        ],
        numbers_from=1,
    )
    if forecast.left_out or report.warnings:
        say()
    for name, reason in forecast.left_out.items():
        say(f"Left out, {name}: {reason}")
    for warning in report.warnings:
        say(f"Warning: {warning}")
