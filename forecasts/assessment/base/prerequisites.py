"""Which methods a river's tables and settings can support."""

from collections.abc import Callable

from forecasts.assessment.base.eggs import egg_requirement, spawner_targets
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData

Needs = dict[str, bool]  # what is needed, in words, and whether the river has it
ESTIMATORS = ("fence", "angling", "mark-recapture")
TABLES = {"fence": "fence", "angling": "angling", "mark-recapture": "mark_recapture", "reported": "reported"}
INDEX_TABLES = ("angling", "fence", "dive", "redds", "boat_electrofishing", "mark_recapture")
FROM_ANY_SOURCE = "(from the fence, angling, mark-recapture or abundance method, or in reported.csv)"


def _fence(river: River) -> Needs:
    settings = river.settings.fence
    fishing = settings.fishing_above is not None or river.has("angling_distribution", "percent_above")
    redds = settings.redds_above is not None or river.has("redds", "above_fence", "below_fence")
    return {
        "fence.csv with counts of small and large salmon": river.has("fence", "small", "large"),
        "the share of angling above the fence (angling_distribution.csv, or fishing_above under [fence])": fishing,
        "the share of spawning above the fence (redds.csv, or redds_above under [fence])": redds,
    }


def _angling(river: River) -> Needs:
    catches = any(river.has("angling", f"small_{kind}", f"large_{kind}") for kind in ("catch", "kept"))
    return {
        "angling.csv with catches of small and large salmon": catches,
        "exploitation_rate under [angling]": river.settings.angling.exploitation_rate is not None,
    }


def _mark_recapture(river: River) -> Needs:
    scaled = river.has("dive", "coverage") or (river.has("dive") and bool(river.settings.mark_recapture.share_seen))
    words = "mark_recapture.csv, or dive.csv with a coverage column or with share_seen under [mark_recapture]"
    return {words: river.has("mark_recapture") or scaled}


def _abundance(river: River) -> Needs:
    return {
        "an [abundance] section in river.toml (an empty one takes the defaults)": river.settings.abundance is not None,
        f"a table of adult counts or catches (one of {', '.join(INDEX_TABLES)})": any(map(river.has, INDEX_TABLES)),
    }


def _requirement(river: River) -> Needs:
    known = bool(egg_requirement(river.settings) or spawner_targets(river.settings))
    return {"habitat_m2, eggs or spawners under [requirement]": known}


def _stock_recruit(river: River) -> Needs:
    return {
        **_series(river, 9, "returns", "spawners"),
        "eggs_per_fish under [biology]": river.settings.biology.fecundity() is not None,
        "habitat_m2 or eggs under [requirement]": egg_requirement(river.settings) is not None,
    }


def _juveniles(river: River) -> Needs:
    tables = ("electrofishing", "electrofishing_removal", "juveniles")
    return {"electrofishing.csv, electrofishing_removal.csv or juveniles.csv": any(map(river.has, tables))}


def _trend(river: River) -> Needs:
    [(series, has_series)] = _series(river, 3).items()
    return {
        f"{series}, dive.csv or angling_by_river.csv": has_series or river.has("dive") or river.has("angling_by_river")
    }


def _compare(river: River) -> Needs:
    return {
        f"annual spawners {FROM_ANY_SOURCE} or spawner_counts.csv": bool(sources(river, "spawners"))
        or river.has("spawner_counts")
    }


def _series(river: River, years: int, *quantities: str) -> Needs:
    has_years = any(len(_years(river, source)) >= years for source in sources(river, *quantities))
    return {f"{years} years of {' and '.join(quantities) or 'returns or spawners'} {FROM_ANY_SOURCE}": has_years}


def _years(river: River, source: str) -> set[int]:
    tables = INDEX_TABLES if source == "abundance" else [TABLES[source]]
    return {year for table in tables if river.has(table) for year in river.tables[table].year}


NEEDS: dict[str, Callable[[River], Needs]] = {
    "fence": _fence,
    "angling": _angling,
    "mark-recapture": _mark_recapture,
    "abundance": _abundance,
    "requirement": _requirement,
    "stock-recruit": _stock_recruit,
    "outlook": lambda river: _series(river, 5, "returns"),
    "juveniles": _juveniles,
    "trend": _trend,
    "compare": _compare,
}


def missing(method: str, river: River) -> list[str]:
    return [need for need, met in NEEDS[method](river).items() if not met]


def supported_methods(river: River) -> list[str]:
    """The methods for which the river has the tables and settings."""
    return [method for method in NEEDS if not missing(method, river)]


def sources(river: River, *quantities: str) -> list[str]:
    """The river's sources of an annual series that give all the `quantities`, with the preferred source first."""
    gives = {method: {"returns", "spawners"} for method in ESTIMATORS if not missing(method, river)}
    if "mark-recapture" in gives and not marked_on_arrival(river):
        gives["mark-recapture"] = {"spawners"}
    gives["reported"] = {
        name for name in ("returns", "spawners") for size in (*SIZES, ALL) if river.has("reported", f"{size}_{name}")
    }
    gives["abundance"] = set() if missing("abundance", river) else {"returns", "spawners"}
    giving = [source for source, given in gives.items() if given and given.issuperset(quantities)]
    return sorted(giving, key=lambda source: source != river.settings.series)


def marked_on_arrival(river: River) -> bool:
    return river.has("mark_recapture") and river.settings.mark_recapture.stage == "arrival"


def require(method: str, river: River) -> None:
    if needs := missing(method, river):
        supported = ", ".join(supported_methods(river))
        others = f"Its data support these methods: {supported}." if supported else "Its data support no method yet."
        raise NotEnoughData(f"For the {method} method, {river.name} lacks {'; and '.join(needs)}. {others}")
