"""The models. Each is a module whose `predict` answers a `Question`, or raises `NotEnoughData` with its reason.

The number beside each is its weight in the ensemble before the river's own record is taken into account.
"""

from collections.abc import Callable

from forecasts.distribution import Array
from forecasts.models import (
    five_year_mean,
    index,
    kernel,
    outside,
    parr,
    recent_level,
    remaining_run,
    ricker,
    ricker_updated,
    sibling,
    timing,
    updated,
)
from forecasts.models.question import Question

Models = dict[str, tuple[Callable[[Question], Array], float]]

PRE_SEASON: Models = {
    "five_year_mean": (five_year_mean.predict, 0.2),
    "recent_level": (recent_level.predict, 1.0),
    "ricker": (ricker.predict, 0.5),
    "sibling": (sibling.predict, 1.0),
    "parr": (parr.predict, 0.5),
    "outside": (outside.predict, 1.0),
}
IN_SEASON: Models = {
    "kernel": (kernel.predict, 0.1),
    "ricker_updated": (ricker_updated.predict, 1.0),
    "timing": (timing.predict, 0.5),
    "updated": (updated.predict, 2.0),
    "remaining_run": (remaining_run.predict, 15.0),
    "index": (index.predict, 15.0),
}
