"""The columns that give an annual figure's error: its CV, its standard error, or the ends of its range."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from forecasts.core.evidence import RESULTS
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.annual import annual_meaning
from jobs.reading.columns.candidates import Measure

KINDS = {
    "cv": r"cv|coefficient (of )?variation",
    "se": r"se|sd|(std|standard) (err(or)?|dev(iation)?)|(erreur|ecart) type",
    "lower": r"low(er)?|lo|lwr|lcl|lci|min(imum)?|inf(erieure?)?",
    "upper": r"upp(er)?|high|hi|upr|ucl|uci|max(imum)?|sup(erieure?)?",
}
OTHER_END = {"lower": "upper", "upper": "lower"}
COMMON = r"common|commune?"
PERCENT = r"percent|pct"
LEVEL = r"50|80|90|95|99"
FILLERS = r"ci|cl|ic|confidence|interval|limite?|bound|borne|range"
USUAL_LEVEL = "95"


@dataclass(frozen=True)
class StatedError:
    """What a header says of an error. `quantity` is None where it does not say whose error it is."""

    quantity: str | None
    kind: str
    is_common: bool
    is_percent: bool
    level: str

    def __str__(self) -> str:
        """A header that means the same."""
        words = [self.quantity, "common" * self.is_common, self.kind, "percent" * self.is_percent, self.level]
        return " ".join(filter(None, words))


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))


def stated_error(found: Heading) -> StatedError | None:
    """Such as `cv`, `large_returns_se`, `Spawners, lower 90%` or `returns_common_cv`."""
    if found.role not in (*RESULTS, "statistic", "count", "other"):
        return None
    # The role `statistic` has taken its own word, such as "se" or "percent", out of the rest.
    taken = ("percent" if _has(KINDS["cv"], found.rest) else "se") if found.renamed else fold(found.text)
    words = f"{found.rest} {taken}" if found.role == "statistic" else found.rest
    kinds = [kind for kind, pattern in KINDS.items() if _has(pattern, words)]
    named = (found.role, "" if found.renamed else annual_meaning(Heading(found.text)).role)  # as "escapement" does
    quantity = next((name for name in RESULTS if name in named or _has(f"{name}?", words)), None)
    known = "|".join([*KINDS.values(), COMMON, PERCENT, LEVEL, FILLERS, "returns?|spawners?|eggs?"])
    if len(kinds) != 1 or re.sub(rf"\b({known})\b", "", found.rest).strip() or _has("mean|average|median", words):
        return None
    level = re.search(rf"\b({LEVEL})\b", words)
    is_limit = kinds[0] in OTHER_END
    if _has(PERCENT, words) and kinds[0] == "se":  # a relative standard error
        kinds = ["cv"]
    return StatedError(
        quantity,
        kinds[0],
        _has(COMMON, words),
        _has(PERCENT, words) and not is_limit,
        (level[0] if level else USUAL_LEVEL) if is_limit else "",
    )


def error_measures(table: Table, figures: list[Measure], log: ReadLog) -> list[Measure]:
    """An error that names no quantity is read only where a row holds just one, and a limit only beside the other."""
    quantities, used = {one.quantity for one in figures}, [one.column for one in figures]
    if quantities.isdisjoint([None, *RESULTS]):
        return []
    slots = defaultdict(list)
    for column in table.columns:
        error = stated_error(column.heading)
        if error and column not in used and column.filled().any() and (column.is_numeric or error.kind == "cv"):
            slots[error, column.heading.size_class].append(column)
        elif "range" in column.heading.rest.split():
            log.warn(_half_a_range(column))
    measures = []
    for (error, size_class), columns in slots.items():
        if error.kind in OTHER_END and (replace(error, kind=OTHER_END[error.kind]), size_class) not in slots:
            log.warn(_half_a_range(columns[0]))
        elif error.quantity is None and len(quantities) > 1:
            log.warn(
                Message(
                    "'{column}' does not say whose error it is, so it is not used. Head it like returns_{kind}.",
                    column=columns[0].name,
                    kind=error.kind,
                ).coded("error_of_nothing")
            )
        elif error.quantity is None or not quantities.isdisjoint([None, error.quantity]):
            _check_same_unit(table, columns[0], error, figures)
            measures.append(Measure(table.one_of(columns), str(error)))
    return measures


def _half_a_range(column: Column) -> Message:
    return Message(
        "'{column}' is not used. Give a range as two columns, such as returns_lower and returns_upper.",
        column=column.name,
    ).coded("half_a_range")


def _check_same_unit(table: Table, column: Column, error: StatedError, figures: list[Measure]) -> None:
    """Eggs in millions beside a standard error of 1.2 would pass for exact."""
    own = [one.column for one in figures if error.quantity in (None, one.quantity)]
    if error.kind != "cv" and own and column.heading.unit.scale not in {one.heading.unit.scale for one in own}:
        raise InputError(
            Message(
                "In {name}, '{column}' and '{other}' are not in one unit. Give both headers the same.",
                name=table.sheet.name,
                column=column.name,
                other=own[0].name,
            ).coded("error_in_other_unit")
        )
