"""Short sentences for alerts sent by SMS and the like. The full ones are in `forecast` and `harvest`."""

from forecasts.core.messages import Message
from jobs.text.forecast import chance_text
from jobs.text.summary import ForecastSummary
from jobs.text.translation import size_class_label

IN_DOUBT = Message("Some data are in doubt.")


def run(forecast: ForecastSummary) -> Message:
    """A short sentence on the size of the run. It gives the 80% range, as one figure would look too certain."""
    fish, (low, middle, high) = size_class_label(forecast.size_class), forecast.returns.rounded()
    if forecast.are_returns_known or low == high:
        return Message("{middle:,} {fish}.", middle=middle, fish=fish)
    return Message("Likely {low:,} to {high:,} {fish}.", low=low, high=high, fish=fish)


def chance(forecast: ForecastSummary, name: str) -> Message:
    """A short sentence on the chance of reaching one of the forecast's `references`."""
    figures = {
        "fish": size_class_label(forecast.size_class),
        "chance": chance_text(forecast.references[name].chance, forecast.closed),
    }
    return {
        "exceeds_target": Message("{fish}: {chance} chance of meeting the target.", **figures),
        "exceeds_limit": Message("{fish}: {chance} chance of avoiding the critical zone.", **figures),
        "exceeds_upper": Message("{fish}: {chance} chance of the healthy zone.", **figures),
        "exceeds_ceiling": Message("{fish}: {chance} chance of passing the goal range.", **figures),
        "exceeds_last_year": Message("{fish}: {chance} chance of beating last year.", **figures),
        "exceeds_five_year_mean": Message("{fish}: {chance} chance of beating the mean.", **figures),
    }[name]


def harvest(size_class: str, most: int) -> Message:
    fish = size_class_label(size_class)
    if most:
        return Message("Up to {most:,} more {fish} can be taken.", most=most, fish=fish)
    return Message("Take no more {fish}.", fish=fish)
