"""The tables that a river folder may hold, and their columns. Other files and columns are left alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from forecasts.assessment.base.settings import SIZES
from forecasts.core.bounds import AMOUNT, FROM_ONE, POSITIVE, RATE, SHARE, YEAR, Bounds

TEXT = None
FLAG = Bounds("1 for yes or 0 for no", high=1)
PERCENT = Bounds("a percentage from 0 to 100", high=100)
WHOLE = (YEAR, FLAG, FROM_ONE)

Columns = Mapping[str, Bounds | None]


@dataclass(frozen=True)
class RiverTable:
    """The columns of one table in a river folder.

    `keys` identify a row, and are never blank. A table must have the keys and the `required` columns.
    """

    optional: Columns = field(default_factory=dict)
    required: Columns = field(default_factory=dict)
    keys: Columns = field(default_factory=lambda: {"year": YEAR})
    optional_keys: Columns = field(default_factory=dict)
    part_of: Mapping[str, str] = field(default_factory=dict)  # a column, and the column that it cannot exceed
    summed_over: str = ""  # the key whose lines a method adds up, so that a total among them would count twice

    @property
    def columns(self) -> Columns:
        return {**self.keys, **self.optional_keys, **self.required, **self.optional}


def _sized(*patterns: str) -> dict[str, Bounds]:
    return {pattern.format(size): AMOUNT for pattern in patterns for size in SIZES}


def _aged(pattern: str, bounds: Bounds = AMOUNT) -> dict[str, Bounds]:
    return {pattern.format(age): bounds for age in range(3)}


_CATCHES = _sized("{}_catch", "{}_kept", "{}_released") | {"effort_rod_days": AMOUNT}
_REMOVALS = ("broodstock_{}", "fence_mortality_{}", "first_nations_{}", "commercial_{}", "estuary_{}", "river_{}")

TABLES = {
    "adult_releases": RiverTable(_sized("{}_released")),
    "angling": RiverTable(_CATCHES, part_of={f"{size}_kept": f"{size}_catch" for size in SIZES}),
    "angling_by_river": RiverTable(
        required=_sized("{}_catch") | {"effort_rod_days": AMOUNT},
        keys={"river": TEXT, "year": YEAR},
        summed_over="river",
    ),
    "angling_distribution": RiverTable(required={"percent_above": PERCENT}),
    "boat_electrofishing": RiverTable(required={"catch": AMOUNT, "effort_km": AMOUNT}),
    "commercial": RiverTable({"district_number": AMOUNT, "district_weight_kg": AMOUNT, "small_share": SHARE}),
    "dive": RiverTable(_sized("{}") | {"count": AMOUNT, "coverage": RATE}),
    "electrofishing": RiverTable(
        _aged("catch_age{}") | {"river": TEXT},
        {"shocking_seconds": POSITIVE},
        keys={"year": YEAR, "site": TEXT},
    ),
    "electrofishing_removal": RiverTable(
        _aged("catch_age{}") | {"river": TEXT},
        {"area_m2": POSITIVE},
        keys={"year": YEAR, "site": TEXT, "pass": FROM_ONE},
    ),
    "fence": RiverTable(
        _sized("{}_clipped") | {"complete": FLAG}, _sized("{}"), part_of={f"{size}_clipped": size for size in SIZES}
    ),
    "fence_adjusted": RiverTable(_sized("{}_se"), _sized("{}")),
    "juveniles": RiverTable(_aged("age{}") | _aged("age{}_stocked", FLAG)),
    "mark_recapture": RiverTable(
        {"share_at_large": RATE, "median_days": AMOUNT, "reporting_rate": RATE},
        dict.fromkeys(("marked", "examined", "recaptured"), AMOUNT),
        optional_keys={"recapture_method": TEXT},
        summed_over="recapture_method",
    ),
    "redds": RiverTable({"above_fence": AMOUNT, "below_fence": AMOUNT, "total": AMOUNT, "complete": FLAG}),
    "removals": RiverTable(_sized(*_REMOVALS)),
    "reported": RiverTable(_sized("{}_returns", "{}_spawners") | {"all_returns": AMOUNT, "all_spawners": AMOUNT}),
    "spawner_counts": RiverTable(
        required=_sized("{}"),
        keys={"year": YEAR, "method": TEXT},
        optional_keys={"tributary": TEXT},
        summed_over="tributary",
    ),
}
