"""Adds the finished seasons that a river's tables lack, from a stock's stored counts and removals."""

from dataclasses import replace

import pandas as pd

from forecasts.assessment import River
from forecasts.assessment.base.catches import angling_catch, angling_deaths
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.settings import SIZES
from forecasts.core.messages import NotEnoughData
from jobs.assessing.stored_fence import StoredFence
from jobs.assessing.stored_removals import StoredRemovals
from jobs.stocks.state import StockState
from jobs.text.forecast import SIMULATED

IN_THE_RIVER = ("first_nations", "broodstock", "fence_mortality")
SAME_FISH = 0.5  # two figures this close agree


def with_stored_seasons(river: River, state: StockState) -> River:
    """Add a stock's finished seasons to a river's tables, without replacing any of the folder's own figures.

    The river's notes say what was taken, and its warnings say what is doubtful. A season that is still under way is
    left out, because its totals would look like a small run.
    """
    fence = StoredFence(state, river.settings.store.site)
    removals = StoredRemovals(state, river.settings, fence)
    notes, warnings = list[str](), [str(SIMULATED)] if state.stock.simulated else []
    if under_way := sorted(filter(fence.is_under_way, {*fence.seasons, *removals.seasons})):
        warnings.append(f"The season of {listed(under_way)} is not over, so its stored data are not used.")
    if not {*fence.seasons, *removals.seasons} - {*under_way}:
        lacking = f"{state.stock.name} has no finished season of fence counts by size, or of removals."
        raise NotEnoughData(" ".join([lacking, *fence.warnings, *warnings]))
    river = _with_fence(river, fence, notes, warnings)
    river = _with_removals(river, removals, notes, warnings)
    notes = notes or ["Nothing was taken from the store, because the folder has every finished season."]
    settings = replace(river.settings, notes=(*river.settings.notes, *notes))
    return replace(river, settings=settings, warnings=(*river.warnings, *warnings))


def _with_fence(river: River, fence: StoredFence, notes: list[str], warnings: list[str]) -> River:
    warnings += fence.warnings
    counted = fence.counted.loc[[year for year in fence.seasons if not fence.is_under_way(year)]]
    in_folder = river.by_size("fence")
    warnings += _differences("fence.csv", in_folder, counted)
    years = counted.index.difference(in_folder.dropna(how="all").index)
    if years.empty:
        return river
    notes.append(f"The fence counts of {listed(years)} are from the store: {fence.name}.")
    warnings += [doubt for year in years for doubt in fence.doubts(year)]
    is_whole = pd.Series([fence.is_whole(year) for year in years], years)
    river = _filled(river, "fence", counted.loc[years].assign(complete=is_whole.astype(float)))
    lacking = years[~is_whole].difference(river.by_size("fence_adjusted").dropna().index)
    return _filled(river, "fence_adjusted", fence.estimates(lacking).assign(from_store=1.0))


def _with_removals(river: River, removals: StoredRemovals, notes: list[str], warnings: list[str]) -> River:
    taken: dict[str, pd.Index] = {}
    kept, released = (removals.total("angling", fate) for fate in ("kept", "released"))
    in_folder = angling_catch(river)
    warnings += _differences("the catch in angling.csv", in_folder, kept + released)
    years = taken["angling"] = kept.index.difference(in_folder.dropna(how="all").index)
    river = _filled(river, "angling", kept.add_suffix("_kept").join(released.add_suffix("_released")).loc[years])

    for kind in (*IN_THE_RIVER, "estuary"):
        # The fence method calls the fish taken before the river `commercial`.
        for column in ("estuary", "commercial") if kind == "estuary" else (kind,):
            in_folder, deaths = river.by_size("removals", column + "_{}"), removals.total(kind, "deaths")
            warnings += _differences(f"{column} in removals.csv", in_folder, deaths)
            years = deaths.index.difference(in_folder.dropna(how="all").index)
            taken[kind] = years.union(taken.get(kind, years))
            river = _filled(river, "removals", deaths.loc[years].add_prefix(f"{column}_"))

    notes += [note for kind, years in taken.items() for note in removals.sources(kind, years)]
    warnings += removals.doubts({year for years in taken.values() for year in years})
    return _with_river_harvest(river, sorted({year for kind in IN_THE_RIVER for year in taken[kind]}))


def _with_river_harvest(river: River, years: list[int]) -> River:
    """Add up all deaths in the river, which the angling and mark-recapture methods read as one figure."""
    parts = [angling_deaths(river), *(river.by_size("removals", kind + "_{}") for kind in IN_THE_RIVER)]
    harvest = pd.concat([part.reindex(years) for part in parts]).groupby(level=0).sum()
    return _filled(river, "removals", harvest.add_prefix("river_"))


def _filled(river: River, table: str, figures: pd.DataFrame) -> River:
    """The river with the blanks in one table filled from these annual figures."""
    if figures.empty:
        return river
    if river.has(table):
        figures = river.tables[table].set_index("year").combine_first(figures)
    return replace(river, tables={**river.tables, table: figures.rename_axis("year").reset_index()})


def _differences(what: str, in_folder: pd.DataFrame, stored: pd.DataFrame) -> list[str]:
    apart = (in_folder[list(SIZES)] - stored[list(SIZES)]).abs()
    years = apart.index[(apart > SAME_FISH).any(axis=1)]
    return [f"For {listed(years)}, the store differs from {what}. The folder's figures are used."] * bool(len(years))
