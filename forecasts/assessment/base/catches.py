"""Catches and removals by year and size class, from whichever columns a river's tables have."""

import pandas as pd

from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.core.messages import InputError


def angling_catch(river: River) -> pd.DataFrame:
    """Fish kept and released. Where no catch is stated, a blank number released beside a number kept is zero."""
    kept, released = river.by_size("angling", "{}_kept"), river.by_size("angling", "{}_released")
    return river.by_size("angling", "{}_catch").combine_first(kept + released.reindex(kept.index).fillna(0))


def angling_deaths(river: River) -> pd.DataFrame:
    """Fish kept, and the released fish that die. A catch not split into kept and released counts as kept."""
    catch = angling_catch(river)
    released = river.by_size("angling", "{}_released").reindex(catch.index)
    kept = river.by_size("angling", "{}_kept").reindex(catch.index).fillna(catch - released.fillna(0))
    released = released.fillna((catch - kept).clip(lower=0))
    return kept + river.settings.removals.release_mortality * released


def removed(river: River, kind: str, years: pd.Index, warnings: list[str]) -> pd.DataFrame:
    """One kind of removal from removals.csv. A missing column is zero. So is a missing year, with a warning."""
    fish = river.by_size("removals", kind + "_{}").reindex(years)
    stated = [size for size in SIZES if river.has("removals", f"{kind}_{size}")]
    if len(gaps := years[fish[stated].isna().any(axis=1)]):
        warnings.append(f"removals.csv has no {kind} figure for {listed(gaps)}, so zero is assumed.")
    return fish.fillna(0)


def river_harvest(river: River, years: pd.Index, warnings: list[str]) -> pd.DataFrame:
    """All fish taken in the river: as stated in removals.csv, or else the deaths from angling."""
    stated = river.by_size("removals", "river_{}").reindex(years)
    gaps = years[stated.isna().any(axis=1)]
    if len(gaps) and stated.notna().any(axis=None):
        warnings.append(f"removals.csv has no river harvest for {listed(gaps)}, so only angling deaths are deducted.")
    return stated.fillna(angling_deaths(river).reindex(years)).fillna(0)


def check_survivors(spawners: pd.DataFrame, fish: pd.DataFrame, remedy: str) -> None:
    """Raise `InputError` for the first year in which the removals exceed the fish available."""
    cells = spawners.stack()
    if (cells < -1e-9).any():
        year, size = cells.index[cells < -1e-9][0]
        run, removals = fish.at[year, size], fish.at[year, size] - spawners.at[year, size]
        raise InputError(
            f"In {year}, removals of {size} salmon ({removals:,.0f}) exceed the {run:,.0f} fish available. {remedy}"
        )
