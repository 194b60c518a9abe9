"""Simulated rivers whose true spawners are known. They are written separately from the model that they test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from forecasts.assessment import River
from forecasts.assessment.base.settings import Abundance, Biology, BySize, MarkRecapture, RiverSettings

YEARS = np.arange(2000, 2025)
FECUNDITY = np.array([400, 5000])
CATCHABILITY = np.array([0.0009, 0.0006])
SIGMAS = {"sigma_catch_small": 0.35, "sigma_catch_large": 0.25, "sigma_dive": 0.2, "sigma_fence": 0.1}
KEPT, RELEASE_MORTALITY = np.array([0.5, 0.0]), 0.03


@dataclass(frozen=True)
class Design:
    """A simulated river's data. Every river has angling in all 25 years, dives in the last 15, fry in the last 10."""

    fence: bool = False  # in the first 8 years
    marks: bool = False  # in 8 of the years with dives
    dive_sigma: float = SIGMAS["sigma_dive"]
    share_sd: float = 0  # of the logit of the share of small salmon, between years
    effect_sd: float = 0  # of log catchability, and of the logit of the share that divers see, between years


def simulate(design: Design, model: Abundance, seed: int) -> tuple[River, pd.Series]:
    """A river, and its true spawners by year. The share that its divers see is drawn with mean 0.57 and SD 0.11."""
    random, count = np.random.default_rng(seed), len(YEARS)

    def counted(expected: np.ndarray, sigma: float) -> np.ndarray:
        return np.rint(expected * random.lognormal(0, sigma, expected.shape))

    def varying(centre: float, sd: float) -> np.ndarray:
        return centre + random.normal(0, sd, (count, 1))

    run = 900 * np.exp(varying(0, 0.4) + random.normal(-0.02, 0.02) * np.arange(count)[:, None])
    small = expit(varying(logit(0.35), design.share_sd))
    returns = run * np.hstack([small, 1 - small])
    effort = np.rint(500 * np.exp(varying(0, 0.35)))
    catch = returns * -np.expm1(-CATCHABILITY * np.exp(varying(0, design.effect_sd)) * effort)
    spawners = returns - catch * (KEPT + RELEASE_MORTALITY * (1 - KEPT))
    seen = expit(varying(logit(np.clip(random.normal(0.57, 0.11), 0.2, 0.95)), design.effect_sd))

    angling = {"year": YEARS, "effort_rod_days": effort[:, 0]}
    for column, size in enumerate(("small", "large")):
        angling[f"{size}_catch"] = counted(catch[:, column], SIGMAS[f"sigma_catch_{size}"])
        angling[f"{size}_kept"] = np.rint(KEPT[column] * angling[f"{size}_catch"])
    fry = 2e-5 * spawners @ FECUNDITY * random.lognormal(0, 0.334, count)
    tables = {
        "angling": pd.DataFrame(angling),
        "dive": _by_size(counted(seen * spawners, design.dive_sigma))[-15:],
        "juveniles": pd.DataFrame({"year": YEARS + 1, "age0": fry})[-10:],
    }
    if design.fence:
        tables["fence"] = _by_size(counted(returns, SIGMAS["sigma_fence"]))[:8]
    if design.marks:
        fish = np.rint(spawners.sum(axis=1)).astype(int)[-15::2]
        examined, marked = random.binomial(fish, seen[-15::2, 0]), np.minimum(25, fish)
        recaptured = random.hypergeometric(marked, fish - marked, examined)
        samples = {"year": YEARS[-15::2], "marked": marked, "examined": examined, "recaptured": recaptured}
        tables["mark_recapture"] = pd.DataFrame(samples)
    settings = RiverSettings(
        f"Simulated river {seed}",
        biology=Biology(BySize(*FECUNDITY)),
        mark_recapture=MarkRecapture(stage="spawning"),
        abundance=model,
    )
    return River(settings, tables), pd.Series(spawners.sum(axis=1), YEARS)


def _by_size(counts: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"year": YEARS, "small": counts[:, 0], "large": counts[:, 1]})
