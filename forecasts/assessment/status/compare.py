"""Compares the spawner estimates of every method for one year."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.eggs import egg_requirement, eggs_from, spawner_targets
from forecasts.assessment.base.prerequisites import require, sources
from forecasts.assessment.base.result import Assessment, Row, Section, listed, row, with_total
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.assessment.status.annual_series import annual_series
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData, RuncastError

Cases = list[pd.DataFrame]  # the estimate, lower limit and upper limit, each as years by size classes
FEWEST_OF_FIVE = 3  # a judgement: the fewest years in a five-year mean


def assess_compare(river: River, *, year: int | None = None) -> Assessment:
    """Every method's spawners S for one year, side by side (DFO Res. Doc. 95/122).

    Each estimate is also given as S / target, and as its change from that method's last year and five-year mean.

    Parameters
    ----------
    river
        A river with any source of annual spawners, or with `spawner_counts`.
    year
        The year to compare. By default, the latest.
    """
    require("compare", river)
    warnings: list[str] = []
    methods = _estimates(river, warnings) | _surveys(river)
    known = {known_year for cases in methods.values() for known_year in cases[0].dropna(how="all").index}
    year = year or max(known, default=0)
    if year not in known:
        lacking = "No method has an estimate of spawners for that year."
        if known:
            lacking += f" There are estimates for {listed(known)}."
        raise NotEnoughData(" ".join([lacking, *warnings]))

    targets = pd.Series(spawner_targets(river.settings), dtype=float)
    required = pd.Series({ALL: egg_requirement(river.settings)}, dtype=float)
    spawners = [row("spawners_required", fish, size, year) for size, fish in targets.items()]
    shares: list[Row] = []
    changes: list[Row] = []
    for name, cases in methods.items():
        now = [case.reindex([year]).iloc[0] for case in cases]
        eggs = [eggs_from(case.reindex([year]), river.settings).iloc[0] for case in cases]
        spawners += _rows(f"spawners:{name}", year, now)
        shares += _rows(f"target_met_percent:{name}", year, [100 * case / targets for case in now])
        shares += _rows(f"requirement_met_percent:{name}", year, [100 * case / required for case in eggs])
        before = cases[0].reindex(range(year - 5, year))
        bases = {"last_year": before.iloc[-1], "five_year_mean": before.mean().where(before.count() >= FEWEST_OF_FIVE)}
        for base, fish in bases.items():
            changes += _rows(f"change_from_{base}_percent:{name}", year, [100 * (now[0] / fish.replace(0, np.nan) - 1)])
    sections = [
        Section("Spawners, by method", spawners),
        Section("Percentage of the spawning targets and the egg requirement met", shares),
        Section("Change from the same method's earlier years", changes),
    ]
    note = (
        "Each method calculates its limits differently, so they are not directly comparable. A survey gives only the "
        "fish seen, so it is a minimum. The five-year mean needs estimates for three of the previous five years."
    )
    return Assessment("compare", river.name, sections, [note], warnings)


def _rows(quantity: str, year: int, cases: list[pd.Series]) -> list[Row]:
    estimate, *limits = (case.reindex([*SIZES, ALL]) for case in cases)
    return [
        row(quantity, value, size, year, limits=[limit[size] for limit in limits] or (np.nan, np.nan))
        for size, value in estimate.dropna().items()
    ]


def _estimates(river: River, warnings: list[str]) -> dict[str, Cases]:
    estimates = {}
    for source in sources(river, "spawners"):
        try:
            series = annual_series(river, source)
        except RuncastError as error:
            warnings.append(f"The {source} method is left out. {error.message}")
            continue
        warnings.extend(series.warnings)
        estimates[source] = [series.by_year("spawners", case) for case in ("estimate", "lower", "upper")]
    return estimates


def _surveys(river: River) -> dict[str, Cases]:
    """The spawners from each survey: its `total` line, or else the sum of its tributaries if all were counted."""
    if not river.has("spawner_counts"):
        return {}
    surveys = {}
    for method, counts in river.tables["spawner_counts"].groupby("method"):
        places = counts.tributary.str.lower() if "tributary" in counts else "total"
        wide = {size: counts.assign(place=places).pivot_table(size, "year", "place", dropna=False) for size in SIZES}
        surveys[f"{method} survey"] = [with_total(pd.DataFrame({size: _total(wide[size]) for size in SIZES}))]
    return surveys


def _total(by_place: pd.DataFrame) -> pd.Series:
    summed = by_place.drop(columns="total", errors="ignore").sum(axis=1, skipna=False, min_count=1)
    return by_place["total"].fillna(summed) if "total" in by_place else summed
