"""Which methods a river's tables and settings can support."""

from collections.abc import Callable

from forecasts.assessment.river import River
from forecasts.assessment.targets import egg_requirement, spawner_targets
from forecasts.messages import Message, NotEnoughData

Needs = dict[str, bool]  # what is needed, in words, and whether the river has it
ESTIMATORS = ("fence", "angling", "mark-recapture")
SERIES = "an annual series (from the fence, angling or mark-recapture method, or in reported.csv)"


def _fence(river: River) -> Needs:
    settings = river.settings.fence
    fishing = settings.fishing_above is not None or river.has("angling_distribution", "percent_above")
    redds = settings.redds_above is not None or river.has("redds", "above_fence", "below_fence")
    return {
        "fence.csv with counts of small and large salmon": river.has("fence", "small", "large"),
        "the share of fishing above the fence (angling_distribution.csv, or fishing_above under [fence])": fishing,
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


def _requirement(river: River) -> Needs:
    known = bool(egg_requirement(river.settings) or spawner_targets(river.settings))
    return {"habitat_m2, eggs or spawners under [requirement]": known}


def _stock_recruit(river: River) -> Needs:
    return {
        SERIES: bool(sources(river)),
        "eggs_per_fish under [biology]": river.settings.biology.fecundity() is not None,
        "habitat_m2 or eggs under [requirement]": egg_requirement(river.settings) is not None,
    }


def _juveniles(river: River) -> Needs:
    tables = ("electrofishing", "electrofishing_removal", "juveniles")
    return {"electrofishing.csv, electrofishing_removal.csv or juveniles.csv": any(map(river.has, tables))}


def _trend(river: River) -> Needs:
    found = bool(sources(river)) or river.has("dive") or river.has("angling_by_river")
    return {f"{SERIES}, dive.csv or angling_by_river.csv": found}


NEEDS: dict[str, Callable[[River], Needs]] = {
    "fence": _fence,
    "angling": _angling,
    "mark-recapture": _mark_recapture,
    "requirement": _requirement,
    "stock-recruit": _stock_recruit,
    "outlook": lambda river: {SERIES: bool(sources(river))},
    "juveniles": _juveniles,
    "trend": _trend,
    "compare": lambda river: {f"{SERIES} or spawner_counts.csv": bool(sources(river)) or river.has("spawner_counts")},
}


def missing(method: str, river: River) -> list[str]:
    return [need for need, met in NEEDS[method](river).items() if not met]


def supported_methods(river: River) -> list[str]:
    """The methods for which the river has the tables and settings."""
    return [method for method in NEEDS if not missing(method, river)]


def sources(river: River) -> list[str]:
    """Where the river's annual returns or spawners can come from, in order of preference."""
    found = [method for method in ESTIMATORS if not missing(method, river)]
    return [*found, "reported"] if river.has("reported") else found


def require(method: str, river: River) -> None:
    if needs := missing(method, river):
        raise NotEnoughData(
            Message(
                "For the {method} method, {river} lacks {needs}. Methods that it supports: {methods}.",
                method=method,
                river=river.name,
                needs="; and ".join(needs),
                methods=", ".join(supported_methods(river)) or "none",
            )
        )
