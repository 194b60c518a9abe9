"""Egg deposition from spawners, and the conservation requirement in eggs and spawners (DFO Res. Doc. 94/3)."""

import pandas as pd

from forecasts.assessment.base.result import with_total
from forecasts.assessment.base.settings import SIZES, RiverSettings
from forecasts.core.evidence import ALL


def egg_requirement(settings: RiverSettings) -> float | None:
    """The egg requirement in the settings, or else the habitat area times the eggs per square metre."""
    stated = settings.requirement
    return stated.eggs or (stated.habitat_m2 * stated.eggs_per_m2 if stated.habitat_m2 else None)


def spawner_targets(settings: RiverSettings) -> dict[str, float]:
    """Spawners that meet the requirement, by size class: as stated, or else worked out from the eggs.

    Large salmon supply all the eggs, and small salmon supply the extra males needed for a 1:1 sex ratio:
    large = eggs / eggs per large fish;  small = large * (2 * female_large - 1) / (1 - female_small).
    """
    targets = {str(size): fish for size, fish in settings.requirement.spawners.items()}
    eggs, fecundity, female = egg_requirement(settings), settings.biology.fecundity(), settings.biology.share_female
    if not targets and eggs and fecundity and fecundity["large"]:
        large = eggs / fecundity["large"]
        if female and female.large > 0.5 and female.small < 1:
            targets["small"] = large * (2 * female.large - 1) / (1 - female.small)
        targets["large"] = large
    if all(size in targets for size in SIZES):
        targets.setdefault(ALL, targets["small"] + targets["large"])
    return targets


def eggs_from(spawners: pd.DataFrame, settings: RiverSettings) -> pd.DataFrame:
    """Eggs by year and size class, and in all. Blank where the river states no fecundity."""
    fecundity = pd.Series(settings.biology.fecundity(), index=list(SIZES), dtype=float)
    return with_total(spawners.reindex(columns=list(SIZES)) * fecundity)


def percent_of_requirement(eggs: pd.DataFrame, settings: RiverSettings) -> pd.DataFrame:
    return 100 * eggs[[ALL]] / (egg_requirement(settings) or float("nan"))
