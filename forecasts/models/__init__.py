"""The models. Each is a module whose `predict` answers a `ModelInput`, or raises `NotEnoughData` with its reason.

The number beside each is its weight in the ensemble before the river's own record is taken into account.
"""

from collections.abc import Callable

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.inseason import curve_match, index, kernel, remaining_run, ricker_updated, timing, updated
from forecasts.models.preseason import five_year_mean, outside, parr, recent_level, ricker, sibling

Models = dict[str, tuple[Callable[[ModelInput], Array], float]]

PRE_SEASON: Models = {
    "five_year_mean": (five_year_mean.predict, 0.1),
    "recent_level": (recent_level.predict, 1.0),
    "ricker": (ricker.predict, 0.5),
    "sibling": (sibling.predict, 1.0),
    "parr": (parr.predict, 0.5),
    "outside": (outside.predict, 1.0),
}
IN_SEASON: Models = {
    "kernel": (kernel.predict, 0.002),
    "ricker_updated": (ricker_updated.predict, 0.03),
    "timing": (timing.predict, 0.01),
    "updated": (updated.predict, 0.03),
    "curve_match": (curve_match.predict, 0.2),
    "remaining_run": (remaining_run.predict, 0.75),
    "index": (index.predict, 2.0),
}
