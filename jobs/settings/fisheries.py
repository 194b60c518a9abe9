"""A stock's `[fisheries.ID]` tables: harvest targets and their steps."""

from forecasts.core.evidence import ALL
from forecasts.harvest.advice import Step
from jobs.settings.table import TomlTable
from jobs.settings.types import Fishery


def parse_fisheries(stock: TomlTable) -> dict[str, Fishery]:
    return {name: _fishery(name, table) for name, table in stock.tables("fisheries")}


def _fishery(fishery_id: str, table: TomlTable) -> Fishery:
    targets = table.table("targets").numbers(whole=True)
    if ALL in targets and len(targets) > 1:
        raise table.error("targets", "must be for `all` or for size classes, not for both")
    steps: dict[str, tuple[Step, ...]] = {}
    for number, values in enumerate(table.items("steps", dict), 1):
        size_class, step = _step(TomlTable(values, table.name(f"steps[{number}]")), targets)
        steps[size_class] = (*steps.get(size_class, ()), step)
    fishery = Fishery(fishery_id, table.get("name", str, fishery_id), targets, steps)
    table.finish()
    return fishery


def _step(table: TomlTable, targets: dict[str, int]) -> tuple[str, Step]:
    size_class = table.get("size_class", str, next(iter(targets)) if len(targets) == 1 else None)
    target, chance = table.number("target", whole=True), table.number("chance", low=0.001, high=0.999)
    table.finish()
    if size_class not in targets:
        raise table.error(
            "size_class", f"must be one of those in the fishery's targets ({', '.join(targets) or 'none'})"
        )
    if target is None or target <= targets[size_class]:
        raise table.error("target", f"must be a number of fish above the pre-season target of {targets[size_class]}")
    if chance is None:
        raise table.error("chance", "is missing. Give the chance at which to raise, such as 0.75")
    return size_class, Step(target, chance)
