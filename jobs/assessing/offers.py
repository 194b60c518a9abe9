"""The settings and data that a river folder can give a stock besides its annual series, to save retyping."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from math import isclose

import numpy as np
import pandas as pd

from forecasts.assessment import River, assess_juveniles
from forecasts.assessment.base.eggs import egg_requirement, spawner_targets
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.settings import SIZES
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData
from jobs.ingest import save_annual
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.rules import Targets
from jobs.settings.written import Written, as_list
from jobs.setup.editing import change_settings
from jobs.store import tables

AGREE = 0.001  # a judgement: figures this close, as a share, differ only by rounding


@dataclass(frozen=True)
class Offer:
    """A figure that the river has, and that the stock either lacks or has with another value.

    what       a description of the offer, with the river's figures
    instead    what the stock uses until the offer is adopted
    replaces   whether somebody set the stock's value, in which case it is replaced only on request
    adopt      a function that makes the change, on behalf of the person named
    """

    what: str
    instead: str
    replaces: bool
    adopt: Callable[[str], None]


def offers(project: Project, stock_id: str, river: River, first_year: int = 0) -> Iterator[tuple[str, Offer]]:
    """Yield each figure that the river can give the stock, with its name.

    Each offer is worked out only when its turn comes, so it allows for any earlier offer that was accepted.
    """
    for name, find in (("targets", _targets), ("eggs_per_fish", _eggs_per_fish), ("release_mortality", _mortality)):
        if offer := find(project, project.settings.stock(stock_id), river):
            yield name, offer
    for offer in _parr(project, stock_id, river, first_year):
        yield "parr", offer


def _in_settings(project: Project, stock: Stock, change: Callable[[Written], None]) -> Callable[[str], None]:
    return lambda actor: change_settings(project, actor, lambda written: change(written["stocks"][stock.id]))


def _agree(first: Mapping[str, float], second: Mapping[str, float]) -> bool:
    return first.keys() == second.keys() and all(isclose(first[name], second[name], rel_tol=AGREE) for name in first)


def _rounded(figure: float) -> float:
    """Round to two decimals, and return an integer if the result is whole."""
    return round(figure) if round(figure, 2) == round(figure) else round(figure, 2)


def _by_class(figures: Mapping[str, float]) -> str:
    return " and ".join(f"{figure:,}" + f" {name}" * (name != ALL) for name, figure in figures.items())


def _per_fish(eggs: Mapping[str, float]) -> str:
    return " and ".join(f"{figure:,} for {name} salmon" for name, figure in eggs.items())


def _fecundity(river: River) -> dict[str, float]:
    return {size: _rounded(eggs) for size, eggs in (river.settings.biology.fecundity() or {}).items()}


def _requirements(river: River) -> list[Targets]:
    """The requirement in each unit that the river can give. Spawners come first where `river.toml` states them."""
    settings, requirements = river.settings, []
    if (eggs := egg_requirement(settings)) and _fecundity(river):
        requirements.append(Targets("eggs", {ALL: round(eggs)}))
    if spawners := {name: round(fish) for name, fish in spawner_targets(settings).items()}:
        if ALL not in settings.requirement.spawners:
            spawners.pop(ALL, None)
        requirements.insert(0 if settings.requirement.spawners else 1, Targets("spawners", spawners))
    return requirements


def _targets(project: Project, stock: Stock, river: River) -> Offer | None:
    """Offer the river's requirement as the stock's target, unless the stock is judged on only part of its season."""
    current, requirements = stock.targets, _requirements(river)
    if stock.options.period or not requirements:
        return None
    target = next((requirement for requirement in requirements if requirement.on == current.on), requirements[0])
    if target.on == current.on and _agree(target.by_class, current.by_class):
        return None
    lacking = {size: eggs for size, eggs in _fecundity(river).items() if size not in stock.eggs_per_fish}
    eggs_needed = lacking if target.on == "eggs" else {}

    def change(written: Written) -> None:
        if target.on != current.on:
            _write_out_units(written, stock)
        written["targets"] = {"on": target.on, **target.by_class}
        if eggs_needed:
            written.setdefault("eggs_per_fish", {}).update(eggs_needed)

    what = f"a target of {_by_class(target.by_class)} {target.on}"
    what += f", with eggs per fish of {_per_fish(eggs_needed)}" if eggs_needed else ""
    instead = f"{_by_class(current.by_class)} {current.on}" if current.by_class else "none"
    return Offer(what, instead, bool(current.by_class), _in_settings(project, stock, change))


def _write_out_units(written: Written, stock: Stock) -> None:
    """Write down the present unit of the reference points and earlier targets.

    Those with no unit of their own would otherwise follow the targets into a new one.
    """
    if written.get("reference_points"):
        written["reference_points"].setdefault("on", stock.targets.on)
    for earlier in as_list(written.get("earlier")):
        then = stock.rules_in(earlier["until"])
        for name, unit in (("targets", then.targets.on), ("reference_points", then.points["limit"].on)):
            if earlier.get(name):
                earlier[name].setdefault("on", unit)


def _eggs_per_fish(project: Project, stock: Stock, river: River) -> Offer | None:
    eggs = _fecundity(river)
    current = {size: stock.eggs_per_fish[size] for size in SIZES if size in stock.eggs_per_fish}
    if not eggs or _agree(eggs, current):
        return None
    return Offer(
        f"eggs per fish of {_per_fish(eggs)}",
        _per_fish(stock.eggs_per_fish) or "none",
        not _agree(current, {size: eggs[size] for size in current}),
        _in_settings(project, stock, lambda written: written.setdefault("eggs_per_fish", {}).update(eggs)),
    )


def _mortality(project: Project, stock: Stock, river: River) -> Offer | None:
    rate = river.settings.removals.release_mortality
    if rate == stock.release_mortality:
        return None
    is_set = "release_mortality" in project.settings.written["stocks"][stock.id]
    return Offer(
        f"a release mortality of {rate:g}",
        f"{stock.release_mortality:g}" + ("" if is_set else ", the default"),
        is_set,
        _in_settings(project, stock, lambda written: written.update(release_mortality=rate)),
    )


def _parr(project: Project, stock_id: str, river: River, first_year: int) -> Iterator[Offer]:
    """Offer the mean density at age 1, the age that the forecast's lags assume.

    New years and years whose stored density differs are offered separately.
    """
    try:
        rows = assess_juveniles(river).estimates
    except NotEnoughData:
        return
    rows = rows[(rows.quantity == "mean_density") & (rows.size_class == "age1") & (rows.year >= first_year)]
    parr = pd.DataFrame({"year": rows.year.astype(int), "size_class": ALL, "quantity": "parr", "value": rows.estimate})
    annual = tables.current(project.db, stock_id, "annual")
    stored = parr.year.map(annual[(annual.quantity == "parr") & (annual.size_class == ALL)].set_index("year").value)
    differs = stored.notna() & ~np.isclose(stored, parr.value, rtol=AGREE)

    def store(rows: pd.DataFrame, actor: str) -> None:
        save_annual(project, stock_id, rows, method="juveniles", source=river.name)

    for chosen, instead, replaces in ((stored.isna(), "none", False), (differs, "different densities", True)):
        if chosen.any():
            what = f"densities of age-1 parr for {listed(parr.year[chosen])}"
            yield Offer(what, instead, replaces, partial(store, parr[chosen]))
