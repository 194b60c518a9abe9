"""The model's parameters: which are estimated, within what bounds, from what start and under what prior.

One vector holds them all, each on a working scale that has no natural limit: its logarithm, its logit or itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from forecasts.assessment.abundance.indices import AGES, SIGMA_OF, curve_of
from forecasts.assessment.abundance.observations import Observations
from forecasts.assessment.base.settings import AbundanceModel, ParameterPrior
from forecasts.core.arrays import Array
from forecasts.core.messages import InputError

SHARE_MARGIN = 1e-4  # a judgement: how near to 0 or 1 a share may come
NO_CEILING = 1e30


@dataclass(frozen=True)
class ParameterKind:
    link: str
    low: float
    high: float
    value: float  # the start, unless the data suggest a better one
    fixed: bool = False


def _sigma(value: float = 0.5, fixed: bool = False) -> ParameterKind:
    return ParameterKind("log", 0.01, 5, value, fixed)


# Bounds and starts are judgements. The fixed sigmas are from a report: Res. Doc. 2003/108.
SHARE = ParameterKind("logit", SHARE_MARGIN, 1 - SHARE_MARGIN, 0.5)
SIGMAS = {
    "sigma_catch_small": _sigma(),
    "sigma_catch_large": _sigma(),
    "sigma_fence": _sigma(0.1, fixed=True),
    "sigma_dive": _sigma(),
    "sigma_redds": _sigma(),
    "sigma_boat": _sigma(),
    "sigma_age0": _sigma(0.334, fixed=True),
    "sigma_age1": _sigma(0.330, fixed=True),
    "sigma_age2": _sigma(0.580, fixed=True),
    "sigma_catch_effects": _sigma(0.3),
    "sigma_dive_effects": _sigma(0.3),
}
SINGLE = {
    "share_small": SHARE,
    **dict.fromkeys(["log_q_small", "log_q_large", "log_q_boat"], ParameterKind("identity", -25, 2, -8)),
    "effort_power": ParameterKind("log", 0.1, 3, 1, fixed=True),
    "q_dive": SHARE,
    "q_redds": ParameterKind("log", 0.001, 10, 0.5),
    **{f"log_alpha_{age}": ParameterKind("identity", -30, 5, 0) for age in AGES},
    **{f"r0_{age}": ParameterKind("log", 0.01, 10_000, NO_CEILING) for age in AGES},
    **SIGMAS,
}
EFFECT = ParameterKind("identity", -10, 10, 0)
ANNUAL = {
    "log_abundance": ParameterKind("identity", -8, 20, 0),
    "annual_share_small": SHARE,
    "catch_effects": EFFECT,
    "dive_effects": EFFECT,
}
POSITION = {name: position for position, name in enumerate(SINGLE)}
TO_WORKING: dict[str, Any] = {"identity": np.float64, "log": np.log, "logit": logit}
TO_NATURAL: dict[str, Any] = {"identity": np.float64, "log": np.exp, "logit": expit}


class Priors(NamedTuple):
    """Normal priors on the natural scale, for the whole vector. A precision of zero is no prior."""

    mean: Array
    precision: Array
    logged: Any
    logit: Any
    effects: Array  # 1 for each year effect in use, of the catch and of the dives


def parameter_table(model: AbundanceModel, observed: Observations) -> pd.DataFrame:
    """A row for each element of the vector. `value`, `low` and `high` are on the working scale.

    A parameter is `used` if the river has its series, and `free` if it is also estimated.
    """
    used, starts = _used(model, observed), _starts(observed)
    stated: Mapping[str, Any] = {str(name): value for name, value in model.parameters.items()}
    rows = [
        _row(name, None, kind, stated.get(name), starts.get(name, kind.value))
        if used[name]
        else _idle(name, None, kind)
        for name, kind in SINGLE.items()
    ]
    for name, kind in ANNUAL.items():
        setting = stated.get(name.removeprefix("annual_"))
        rows += [
            _row(name, year, kind, setting, starts.get(name, kind.value)) if needed else _idle(name, year, kind)
            for year, needed in used[name].items()
        ]
    return pd.DataFrame(rows).astype({"year": "Int64"})


def priors_of(table: pd.DataFrame) -> Priors:
    links, effects = table.link.to_numpy(), table.used[table.name.isin(["catch_effects", "dive_effects"])]
    normal = table.prior_mean.to_numpy(float), table.precision.to_numpy(float)
    return Priors(*normal, links == "log", links == "logit", effects.to_numpy(float).reshape(2, -1))


def _used(model: AbundanceModel, observed: Observations) -> dict[str, Any]:
    catches, dives = observed.has("catch_small", "catch_large"), observed.has("dive_small", "dive_large", "dive_all")
    annual, fished = model.share_small == "annual", observed.data.fished.any() and catches.any()
    used: dict[str, Any] = {
        sigma: observed.has(*(index for index in SIGMA_OF if SIGMA_OF[index] == sigma)).any()
        for sigma in SIGMA_OF.values()
    }
    for age in AGES:
        used[f"log_alpha_{age}"] = used[f"sigma_{age}"] and curve_of(model, age) != "flat"
        used[f"r0_{age}"] = used[f"sigma_{age}"] and curve_of(model, age) != "linear"
    return used | {
        "share_small": not annual,
        "log_q_small": used["sigma_catch_small"] or (observed.data.fished.any() and "log_q_small" in model.parameters),
        "log_q_large": used["sigma_catch_large"] or (observed.data.fished.any() and "log_q_large" in model.parameters),
        "log_q_boat": used["sigma_boat"],
        "effort_power": fished,
        "q_dive": dives.any(),
        "q_redds": used["sigma_redds"],
        "sigma_catch_effects": catches.any() and model.catch.year_effects,
        "sigma_dive_effects": dives.any() and model.dive.year_effects,
        "log_abundance": observed.known,
        "annual_share_small": observed.known & annual,
        "catch_effects": catches & model.catch.year_effects,
        "dive_effects": dives & model.dive.year_effects,
    }


def _starts(observed: Observations) -> dict[str, float]:
    """Starting values, on the natural scale, of about the right size: a steady run, of which a third is caught."""
    logs, data = np.log(observed.indices), observed.data
    counts = pd.concat([logs.drop(columns=[*AGES, "boat"]).stack(), np.log(observed.marks.examined)]).dropna()
    level = counts.quantile(0.75) + 1.5 if len(counts) else 6.0
    log_q = -1 - data.log_effort.sum() / max(data.fished.sum(), 1)
    starts = {"log_abundance": level, "log_q_small": log_q, "log_q_large": log_q}
    starts["log_q_boat"] = (logs.boat - data.log_boat_km).mean() - level
    for age in AGES:
        starts[f"log_alpha_{age}"] = logs[age].mean() - level - np.log(data.fecundity.mean() + 1)
        starts[f"r0_{age}"] = 2 * observed.indices[age].max()
    return starts


def _idle(name: str, year: int | None, kind: ParameterKind) -> dict[str, Any]:
    """The row for an unused parameter, fixed where it has no effect. A catchability is fixed at its lower bound."""
    value = kind.low if name.startswith("log_q") else kind.value
    return _row(name, year, kind, None, value) | {"value": TO_WORKING[kind.link](value), "used": False, "free": False}


def _row(name: str, year: int | None, kind: ParameterKind, setting: Any, start: float) -> dict[str, Any]:
    if setting is None:
        setting = kind.value if kind.fixed else ParameterPrior()
    fixed = isinstance(setting, int | float)
    prior = setting if isinstance(setting, ParameterPrior) else ParameterPrior()
    low, high = kind.low if prior.low is None else prior.low, kind.high if prior.high is None else prior.high
    _check(name.removeprefix("annual_"), kind, [setting] if fixed else [low, high, prior.mean], prior, low < high)
    value = setting if fixed else np.clip(start if prior.mean is None else prior.mean, low, high)
    value, low, high = TO_WORKING[kind.link](_off_the_edge(np.array([value, low, high], dtype=float), kind))
    about = {"name": name, "year": year, "link": kind.link, "used": True, "free": not fixed}
    normal = {"prior_mean": prior.mean or 0.0, "precision": prior.sd**-2 if prior.sd else 0.0}
    return about | {"value": value, "low": low, "high": high} | normal


def _off_the_edge(values: Array, kind: ParameterKind) -> Array:
    return np.clip(
        values,
        *{"identity": (-inf, inf), "log": (SHARE_MARGIN, inf), "logit": (SHARE_MARGIN, 1 - SHARE_MARGIN)}[kind.link],
    )


def _check(name: str, kind: ParameterKind, numbers: list[Any], prior: ParameterPrior, ordered: bool) -> None:
    least, most = {"identity": (-50.0, 50.0), "log": (0.0, NO_CEILING), "logit": (0.0, 1.0)}[kind.link]
    if kind.link == "log" and len(numbers) == 1:
        least = SHARE_MARGIN  # a bound may be zero, but a value may not
    if any(not least <= number <= most for number in numbers if number is not None):
        problem = f"must be from {least:g} to {most:g}"
    elif (prior.mean is None) != (prior.sd is None):
        problem = "needs both mean and sd, or neither"
    elif not ordered:
        problem = f"needs low to be below high. The defaults are {kind.low:g} and {kind.high:g}"
    else:
        return
    raise InputError(f"In river.toml, abundance.parameters.{name} {problem}.")
