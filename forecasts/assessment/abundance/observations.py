"""A river's data as arrays over the model's years. Every series has its place, so one compiled model serves all."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecasts.assessment.abundance.indices import AGES, INDICES, LAG, curve_of, read_indices, read_marks, settings_of
from forecasts.assessment.base.catches import angling_catch
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES, AbundanceModel
from forecasts.core.arrays import Array
from forecasts.core.messages import NotEnoughData

FEWEST_YEARS, MOST_YEARS = 3, 150  # judgements


class ModelData(NamedTuple):
    """The data as the model reads them. The last axis is the year of return, or the sample for `marks`."""

    log_observed: Array  # by index; 0 where there is no observation
    weight: Array  # by index; 0 where there is no observation
    log_effort: Array
    fished: Array
    log_boat_km: Array
    killed: Array  # by size: the share of the catch that dies
    released: Array  # adults released to spawn: small, large, and those to be split like the wild fish
    fecundity: Array
    of_returns: bool  # whether the annual parameters are returns, or else spawners
    marks: Array  # marked, examined, recaptured, weight
    marks_year: Any  # each sample's position among the years
    marks_of: Array  # 1 for what is sampled, of small returns, large returns, small spawners, large spawners


@dataclass(frozen=True, eq=False)
class Observations:
    indices: pd.DataFrame  # by the year of spawning, so a juvenile survey is moved back by its lag
    marks: pd.DataFrame
    known: pd.Series  # by year: whether any observation bears on its abundance
    data: ModelData

    @property
    def years(self) -> pd.Index:
        return self.indices.index

    def has(self, *indices: str) -> pd.Series:
        return self.indices[list(indices)].notna().any(axis=1)


def observe(river: River, model: AbundanceModel, warnings: list[str]) -> Observations:
    surveys, marks = read_indices(river, model, warnings), read_marks(river, model, warnings)
    ages = list(AGES)
    if river.settings.biology.fecundity() is None and surveys[ages].notna().any(axis=None):
        warnings.append("Juvenile densities are left out: they need eggs_per_fish under [biology].")
        surveys[ages] = np.nan
    indices = pd.DataFrame({name: surveys[name].set_axis(surveys.index - LAG[name]) for name in INDICES})
    adults = {*indices.drop(columns=ages).dropna(how="all").index, *marks.year[marks.recaptured > 0]}
    broods = set(indices[[age for age in AGES if curve_of(model, age) != "flat"]].dropna(how="all").index)
    years = _years(model, adults, broods)
    known = pd.Series(years.isin(adults | broods), years)
    _check_years(known, adults, warnings)
    indices, marks = indices.reindex(years).where(known, axis=0), marks[marks.year.isin(years[known])]
    return Observations(indices, marks, known, _arrays(river, model, indices, marks))


def _years(model: AbundanceModel, adults: set[int], broods: set[int]) -> pd.Index:
    """The model's years: as set, or from the first count of adults to the last year that any series reflects."""
    if model.years:
        return pd.RangeIndex(model.years.low, model.years.high + 1, name="year")
    return pd.RangeIndex(int(min(adults)), int(max(adults | broods)) + 1, name="year") if adults else pd.RangeIndex(0)


def _check_years(known: pd.Series, adults: set[int], warnings: list[str]) -> None:
    if len(counted := adults.intersection(known.index)) < FEWEST_YEARS:
        need = (
            f"The model needs {FEWEST_YEARS} years with a usable count or catch of adults, and has "
            f"{len(counted) or 'none'}."
        )
        remedy = "Check the tables, and the years and weights under [abundance]."
        raise NotEnoughData(" ".join([need, remedy, *dict.fromkeys(warnings)]))
    if len(known) > MOST_YEARS:
        raise NotEnoughData(
            f"The years run from {known.index[0]} to {known.index[-1]}, which is more than {MOST_YEARS} years. "
            "Look for a mistyped year."
        )
    if outside := adults - counted:
        warnings.append(
            f"Data for {listed(outside)} are left out, because they are outside the years set under [abundance]."
        )
    if not known.all():
        gaps = listed(known.index[~known])
        warnings.append(f"No series has data for {gaps}, so there is no estimate.")


def _arrays(river: River, model: AbundanceModel, indices: pd.DataFrame, marks: pd.DataFrame) -> ModelData:
    years = indices.index
    effort = river.column("angling", "effort_rod_days").reindex(years)
    boat_km = river.column("boat_electrofishing", "effort_km").reindex(years)
    released = river.by_size("adult_releases", "{}_released").reindex(years).fillna(0).to_numpy().T
    split = model.split_releases
    fecundity = river.settings.biology.fecundity() or dict.fromkeys(SIZES, 1.0)
    sampled = np.array([1.0, river.settings.mark_recapture.marked == "all"])
    on_arrival = river.settings.mark_recapture.stage == "arrival"
    return ModelData(
        log_observed=np.log(indices.fillna(1).to_numpy().T),
        weight=(indices.notna().to_numpy() * [float(settings_of(model, name).weight) for name in INDICES]).T,
        log_effort=np.log(effort.where(effort > 0, 1).to_numpy()),
        fished=(effort > 0).to_numpy(float),
        log_boat_km=np.log(boat_km.where(boat_km > 0, 1).to_numpy()),
        killed=_share_killed(river, model, years).to_numpy().T,
        released=np.vstack([released * (not split), released.sum(axis=0) * split]),
        fecundity=np.array([fecundity[size] for size in SIZES], dtype=float),
        of_returns=model.estimates == "returns",
        marks=marks.drop(columns="year").assign(weight=model.marks.weight).to_numpy(float).T,
        marks_year=years.get_indexer(marks.year),
        marks_of=np.concatenate([sampled * on_arrival, sampled * (not on_arrival)]),
    )


def _share_killed(river: River, model: AbundanceModel, years: pd.Index) -> pd.DataFrame:
    """The share of the catch that dies: as set, or else the share kept plus release mortality on the rest.

    A year with effort but no catch takes the share of the year before, or failing that of the year after.
    """
    catch = angling_catch(river)
    released = river.by_size("angling", "{}_released").reindex(catch.index).fillna(0)
    kept = river.by_size("angling", "{}_kept").reindex(catch.index).fillna(catch - released)
    share_kept = (kept / catch.where(catch > 0)).clip(0, 1).reindex(years).ffill().bfill().fillna(1)
    killed = share_kept + river.settings.removals.release_mortality * (1 - share_kept)
    for size, steps in (model.catch.share_killed.by_name() if model.catch.share_killed else {}).items():
        for year in sorted(steps):
            killed.loc[year:, size] = steps[year]
    return killed
