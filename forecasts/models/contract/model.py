"""What a model is. docs/recipes/model.md shows how to add one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput
from forecasts.stats.student_t import StudentT


@dataclass(frozen=True)
class Model:
    """One way to forecast a season's returns.

    Parameters
    ----------
    name
        The name of the model's file, and its id in every answer. Programs rely on it, so it never changes.
    label
        What pages call the model, in English and French.
    stage
        The model's folder. The pre-season models are pooled first, and the in-season models are given that forecast.
    prior_weight
        The model's weight relative to the others of its stage, before it has been scored on the river's seasons.
    predict
        `predict(inputs)` before the season, and `predict(inputs, preseason)` within it. It returns quantiles of
        log(1 + returns) with the axes (day, season, z), and NaN where it has no forecast. It raises `NotEnoughData`
        to decline, with its reason.

        It forecasts every season, since the ensemble weights it by its past scores. **Each season's forecast must
        come from the earlier seasons alone**, or those scores are false. `one_season` makes sure of that.
    chance
        Only for a model of a rare kind of season. `chance(inputs, preseason)` is the probability (day, season) that
        this is one. The model is mixed into the forecast with that probability, and not averaged with the others.
    """

    name: str
    label: Bilingual
    stage: Literal["preseason", "inseason"]
    prior_weight: float
    predict: Callable[..., Array]
    chance: Callable[[ModelInput, StudentT], Array] | None = None

    def __post_init__(self) -> None:
        if not 0 < self.prior_weight < np.inf:
            raise ValueError(f"The model {self.name} needs a prior_weight above zero, not {self.prior_weight}.")

    def log_quantiles(self, inputs: ModelInput, preseason: StudentT | None = None) -> Array:
        """Run the model, and check its answer's shape. A forecast that is the same on every day may give one day."""
        if self.stage == "preseason":
            answer, days = self.predict(inputs), 1
        else:
            answer, days = self.predict(inputs, preseason), 1 if inputs.days is None else len(inputs.days)
        shape = (days, len(inputs.table.years), len(inputs.z))
        if not isinstance(answer, np.ndarray) or answer.shape not in (shape, (1, *shape[1:])):
            returned = getattr(answer, "shape", type(answer).__name__)
            raise ValueError(f"The model {self.name} must return an array (day, season, z) of {shape}, not {returned}.")
        return answer
