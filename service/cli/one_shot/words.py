"""A forecast in plain words and a small table."""

from collections.abc import Iterator

from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from forecasts.core.rounding import percent_text, round_fish
from jobs.stocks.document import probabilities
from jobs.stocks.report import Report
from service.cli.base.terminal import print_table, say


def rounded_range(distribution: Distribution) -> tuple[str, str, str]:
    low, middle, high = (distribution.quantile(level) for level in (0.1, 0.5, 0.9))
    return (
        f"{round_fish(low, high - low):,}",
        f"{round_fish(middle, high - low):,}",
        f"{round_fish(high, high - low):,}",
    )


def headline(report: Report) -> str:
    forecast = report.forecast
    low, middle, high = rounded_range(forecast.distribution)
    fish = "fish" if forecast.size_class == ALL else f"{forecast.size_class} fish"
    if forecast.closed and low == high:
        return f"The {forecast.season} run was {middle} {fish}."
    return f"The {forecast.season} run is forecast at about {middle} {fish}, with an 80% chance of {low} to {high}."


def print_report(report: Report) -> None:
    forecast = report.forecast
    say(headline(report))
    for line in (*_chances(report), *_context(forecast)):
        say(line)
    say()
    rows = [("ensemble", 1.0, forecast.distribution, forecast.record)]
    rows += [(m.name, m.weight, m.distribution, m.record) for m in sorted(forecast.models, key=lambda m: -m.weight)]
    print_table(
        ["model", "weight", "10%", "median", "90%", "past error"],
        [
            (name, f"{weight:.0%}", *rounded_range(curve), record and f"{record.typical_error:.0%}")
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


def _chances(report: Report) -> Iterator[str]:
    forecast, chances = report.forecast, probabilities(report)
    references = {
        "exceeds_target": ("the target", report.outlook and report.outlook.target),
        "exceeds_last_year": ("last year", forecast.last_year),
        "exceeds_five_year_mean": ("the five-year mean", forecast.five_year_mean),
    }
    for key, (name, level) in references.items():
        if (chance := chances[key]) is not None:
            yield f"Chance of exceeding {name} ({level:,.0f}): {percent_text(chance, settled=chance in (0, 1))}"


def _context(forecast: Forecast) -> Iterator[str]:
    if forecast.data_through is None:
        yield f"Nothing has been counted this season as of {forecast.as_of}."
    else:
        yield f"Counted to {forecast.data_through}: {forecast.count_to_date:,.0f}."
    if (timing := forecast.timing) and not forecast.closed:
        low, middle, high = (percent_text(share) for share in timing.share_passed)
        yield f"Share of the run that has passed: {middle} ({low} to {high})."
        if timing.days_late:
            earliest, likely, latest = (_lateness(days) for days in timing.days_late)
            yield f"Timing: {likely} ({earliest} to {latest})."
    if (record := forecast.record) and not forecast.closed:
        yield (
            f"On this date in {record.seasons} earlier seasons, the forecast was off by {record.typical_error:.0%} on "
            f"average, and its 80% interval held the run {record.coverage_80:.0%} of the time."
        )
    if forecast.first_useful_week:
        yield f"Counts have improved on the pre-season forecast from standard week {forecast.first_useful_week}."


def _lateness(days: float) -> str:
    whole = abs(round(days))
    return f"{whole} day{'s' * (whole > 1)} {'late' if days > 0 else 'early'}" if whole else "on time"
