"""The two demo rivers: the published totals behind each site, and the run timing that is simulated for them."""

from dataclasses import dataclass
from datetime import date
from importlib.resources import files

import numpy as np
import pandas as pd

from forecasts.assessment import Assessment, assess_angling, assess_fence
from jobs.demo.simulate import Pulse, delayed_by_low_water, weekly_counts
from jobs.rivers import load_river

SIZES = ["large", "small"]


@dataclass(frozen=True)
class DemoRiver:
    stock: str
    today: date
    assessment: Assessment
    counts: pd.DataFrame  # simulated, for whole seasons
    removals: pd.DataFrame  # simulated, for the last season


def nepisiguit(rng: np.random.Generator) -> DemoRiver:
    """Simulate the Nepisiguit's fence counts.

    The river has an early and a late run, which divide at weeks 32-33. At least half of the fish come after August (DFO
    Res. Doc. 94/3).
    """
    river = load_river("nepisiguit")
    assessment = assess_fence(river)
    runs = {
        size: (Pulse(28, 1.8, early), Pulse(39.5, 1.9, 1 - early)) for size, early in (("large", 0.36), ("small", 0.42))
    }
    counts = weekly_counts(assessment.by_year("fence_count")[SIZES], range(21, 46), dict(runs), rng).assign(
        site="fence"
    )
    catches = {
        "first-nations": river.by_size("removals", "first_nations_{}"),
        "angling": river.by_size("angling", "{}_kept"),
    }
    removals = _removals(catches, 1993, range(24, 42), Pulse(35, 5), rng)
    return DemoRiver("nepisiguit", date(1993, 9, 9), assessment, counts, removals)


def restigouche(rng: np.random.Generator) -> DemoRiver:
    """Simulate the Restigouche's trap, fence and four camps.

    The trap's timing follows its half-monthly catches of 1993-94 (DFO Res. Doc. 95/122).

    The fence's and camps' timing, the camps' shares of the main river's catch, and their effort are made up. So is
    a spell of low water in 1994, whose end lifts the outlook for large salmon in the demo's last week.
    """
    river = load_river("restigouche")

    def totals(table: str, column: str, name: str) -> pd.DataFrame:
        rows = _restigouche_table(table).rename(columns={"large_catch": "large", "small_catch": "small"})
        return rows[rows[column] == name].set_index("year")[SIZES].loc[1982:]

    def site(name: str, fish: pd.DataFrame, weeks: range, large: Pulse, small: Pulse) -> pd.DataFrame:
        return weekly_counts(fish, weeks, {"large": [large], "small": [small]}, rng).assign(site=name)

    sites = [
        site("trap", totals("trap", "trap", "morrissey_rock"), range(24, 40), Pulse(27.3, 2.2), Pulse(29.1, 2)),
        site("fence", totals("barriers", "barrier", "upsalquitch"), range(23, 42), Pulse(30, 4), Pulse(31, 3.5)),
    ]
    main_river = totals("angling_tributary", "tributary", "main_restigouche")
    for name, share, rod_days in (("a", 0.12, 70), ("b", 0.09, 56), ("c", 0.07, 42), ("d", 0.05, 35)):
        catch = main_river * share * rng.lognormal(0, 0.15, main_river.shape)
        camp = site(f"camp-{name}", catch, range(22, 36), Pulse(25.5, 2.6), Pulse(28.5, 2.3))
        effort = {end: rng.poisson(rod_days) for end in camp["end"].unique()}
        sites.append(camp.assign(effort=camp["end"].map(effort)))
    harvest = _restigouche_table("first_nations").set_index("year")
    estuary = pd.DataFrame({size: harvest[f"nb_estuary_{size}"] for size in SIZES})
    catches = {
        "first-nation": estuary,
        "angling": river.by_size("angling", "{}_kept"),
    }
    removals = _removals(catches, 1994, range(22, 36), Pulse(28, 3), rng)
    today, (trap, *others) = date(1994, 7, 15), sites
    counts = pd.concat([trap, delayed_by_low_water(pd.concat(others), "large", today, weeks=3, share=0.35)])
    return DemoRiver("restigouche", today, assess_angling(river), counts, removals)


def _restigouche_table(name: str) -> pd.DataFrame:
    """Read one of the Restigouche's bundled tables, including any that no assessment method uses."""
    with files("jobs.rivers").joinpath("examples", "restigouche", f"{name}.csv").open("rb") as file:
        return pd.read_csv(file)


def _removals(
    catches: dict[str, pd.DataFrame], year: int, weeks: range, pulse: Pulse, rng: np.random.Generator
) -> pd.DataFrame:
    spread = [
        weekly_counts(kept.loc[[year]].fillna(0), weeks, {size: [pulse] for size in SIZES}, rng).assign(fishery=fishery)
        for fishery, kept in catches.items()
    ]
    return pd.concat(spread).drop(columns="start").rename(columns={"end": "date", "count": "kept"})
