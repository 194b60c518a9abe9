"""The series that the model fits, from whichever tables a river has."""

import pandas as pd

from forecasts.assessment.base.catches import angling_catch
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES, AbundanceModel, AgeSeries, SeriesSettings
from forecasts.assessment.returns.divers import coverage, dive_counts
from forecasts.assessment.returns.mark_recapture import marked_samples
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError

AGES = ("age0", "age1", "age2")
# Each index with lognormal error, and its sigma. An index's first word is its section of the settings.
SIGMA_OF = {
    "catch_small": "sigma_catch_small",
    "catch_large": "sigma_catch_large",
    "fence_small": "sigma_fence",
    "fence_large": "sigma_fence",
    "dive_small": "sigma_dive",
    "dive_large": "sigma_dive",
    "dive_all": "sigma_dive",
    "redds": "sigma_redds",
    "boat": "sigma_boat",
    "age0": "sigma_age0",
    "age1": "sigma_age1",
    "age2": "sigma_age2",
}
INDICES = list(SIGMA_OF)
LAG = dict.fromkeys(INDICES, 0) | {age: years + 1 for years, age in enumerate(AGES)}  # from spawning to survey


def settings_of(model: AbundanceModel, index: str) -> SeriesSettings:
    return getattr(model, index.partition("_")[0])


def curve_of(model: AbundanceModel, age: str) -> str:
    return getattr(model, age).curve or ("linear" if age == "age0" else "beverton-holt")


def read_indices(river: River, model: AbundanceModel, warnings: list[str]) -> pd.DataFrame:
    """Every usable observation, as survey years by `INDICES`. All are above zero."""
    raw = _catches(river, model, warnings) | _fence(river, model, warnings) | _dives(river, model)
    raw |= {"redds": _redds(river), "boat": _boat(river, model, warnings)}
    raw |= {age: _unstocked(river, age, getattr(model, age)) for age in AGES}
    usable = {name: _usable(name, values.dropna(), settings_of(model, name), warnings) for name, values in raw.items()}
    return pd.DataFrame(usable, dtype=float).reindex(columns=INDICES).dropna(how="all").sort_index()


def read_marks(river: River, model: AbundanceModel, warnings: list[str]) -> pd.DataFrame:
    """Mark-recapture samples: `year, marked, examined, recaptured`."""
    columns = ["year", "marked", "examined", "recaptured"]
    if not (model.marks.weight and river.has("mark_recapture")):
        return pd.DataFrame(columns=columns, dtype=float)
    samples = marked_samples(river, False, warnings)[columns]
    samples = samples[~samples.year.isin(model.marks.omit) & (samples.marked > 0) & (samples.examined > 0)]
    if len(wrong := samples.year[samples.recaptured > samples[["marked", "examined"]].min(axis=1)]):
        raise InputError(
            f"In {listed(wrong)}, mark_recapture.csv has more recaptures than marks at large or fish examined. "
            "Correct it."
        )
    return samples


def _usable(name: str, values: pd.Series, series: SeriesSettings, warnings: list[str]) -> pd.Series:
    values = values[~values.index.isin(series.omit) & bool(series.weight)]
    if series.zeros == "skip":
        return values[values > 0]
    values = values.mask(values == 0, pd.Series(series.zeros, values.index, dtype=float))
    if values.isna().any():
        warnings.append(
            f"Zero has no logarithm, so {name} is left out for {listed(values.index[values.isna()])}. Abundance may "
            "be overestimated as a result. To fit a small number instead, set zeros under "
            f"[abundance.{name.partition('_')[0]}]."
        )
    return values.dropna()


def _with_effort(catch: pd.DataFrame, effort: pd.Series, table: str, warnings: list[str]) -> pd.DataFrame:
    fished = effort.reindex(catch.index) > 0
    if len(years := catch.index[(catch > 0).any(axis=1) & ~fished]):
        warnings.append(
            f"{table}.csv has a catch but no effort in {listed(years)}. That catch is not fitted, and is not deducted "
            "from the spawners."
        )
    return catch[fished]


def _catches(river: River, model: AbundanceModel, warnings: list[str]) -> dict[str, pd.Series]:
    effort = river.column("angling", "effort_rod_days")
    catch = _with_effort(angling_catch(river), effort, "angling", warnings if model.catch.weight else [])
    return {f"catch_{size}": catch[size] for size in SIZES}


def _boat(river: River, model: AbundanceModel, warnings: list[str]) -> pd.Series:
    catch, effort = (river.column("boat_electrofishing", name) for name in ("catch", "effort_km"))
    return _with_effort(catch.to_frame(ALL), effort, "boat_electrofishing", warnings if model.boat.weight else [])[ALL]


def _fence(river: River, model: AbundanceModel, warnings: list[str]) -> dict[str, pd.Series]:
    """The fence counts. A partial count is replaced from fence_adjusted.csv, or divided by the share of fish marked."""
    counts = river.by_size("fence").dropna(how="all")
    partial = counts.index[river.column("fence", "complete").reindex(counts.index) == 0]
    whole = river.by_size("fence_adjusted").reindex(partial)
    if model.fence.expand_by_marks and river.has("mark_recapture"):
        samples = river.tables["mark_recapture"].dropna(subset=["examined", "recaptured"]).groupby("year")
        factor = (samples.examined.sum() / samples.recaptured.sum().where(lambda marks: marks > 0)).reindex(partial)
        whole = whole.fillna(counts.loc[partial].mul(factor, axis=0))
    counts.loc[partial] = whole
    if model.fence.weight and len(years := partial[whole.isna().all(axis=1)].difference(model.fence.omit)):
        warnings.append(f"The partial fence counts of {listed(years)} are left out.")
    return {f"fence_{size}": counts[size] for size in SIZES}


def _dives(river: River, model: AbundanceModel) -> dict[str, pd.Series]:
    counts = dive_counts(river)
    counts = counts.div(coverage(river, counts.index), axis=0)
    sized = counts[list(SIZES)].notna().all(axis=1) & model.dive.by_size
    return {f"dive_{size}": counts[size][sized] for size in SIZES} | {"dive_all": counts[ALL][~sized]}


def _redds(river: River) -> pd.Series:
    summed = river.column("redds", "above_fence") + river.column("redds", "below_fence")
    redds = river.column("redds", "total").combine_first(summed)
    return redds[river.column("redds", "complete").reindex(redds.index) != 0]


def _unstocked(river: River, age: str, series: AgeSeries) -> pd.Series:
    density = river.column("juveniles", age)
    stocked = river.column("juveniles", f"{age}_stocked").reindex(density.index) == 1
    return density[~stocked | density.index.isin(series.keep_stocked)]
