"""Work out what a header means in an annual table: a quantity, or its error as a CV, a standard error or a range."""

import re
from dataclasses import dataclass, replace

from forecasts.core.evidence import RESULTS
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.vocabulary import fold

# In an annual table, these words say which quantity a count is.
ANNUAL_WORDS = {"returns": r"\bmontaisons?\b", "spawners": r"\b(escapements?|echappements?|echappees?)\b"}


def annual_meaning(heading: Heading) -> Heading:
    for role, pattern in ANNUAL_WORDS.items():
        if heading.role in ("count", "other", "total") and re.search(pattern, fold(heading.text)):
            return replace(heading, role=role, rest=re.sub(pattern, "", heading.rest).strip())
    return heading


ERROR_KINDS = {
    "cv": r"cv|coefficient (of )?variation",
    "se": r"se|sd|(std|standard) (err(or)?|dev(iation)?)|(erreur|ecart) type",
    "lower": r"low(er)?|lo|lwr|lcl|lci|min(imum)?|inf(erieure?)?",
    "upper": r"upp(er)?|high|hi|upr|ucl|uci|max(imum)?|sup(erieure?)?",
}
OTHER_END = {"lower": "upper", "upper": "lower"}
COMMON = r"common|commune?"
PERCENT = r"percent|pct"
LEVEL = r"50|80|90|95|99"
ERROR_FILLERS = r"ci|cl|ic|confidence|interval|limite?|bound|borne|range"
USUAL_LEVEL = "95"


@dataclass(frozen=True)
class StatedError:
    """The error that a header describes. `quantity` is None if the header does not say which figure it belongs to."""

    quantity: str | None
    kind: str
    is_common: bool
    is_percent: bool
    level: str

    def __str__(self) -> str:
        """Return a standard header with the same meaning."""
        words = [self.quantity, "common" * self.is_common, self.kind, "percent" * self.is_percent, self.level]
        return " ".join(filter(None, words))


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))


def stated_error(heading: Heading) -> StatedError | None:
    """Parse an error's header, such as `cv`, `large_returns_se`, `Spawners, lower 90%` or `returns_common_cv`."""
    if heading.role not in (*RESULTS, "statistic", "count", "other"):
        return None
    # For the role `statistic`, the word that gave the role, such as "se" or "percent", is missing from `rest`.
    taken = ("percent" if _has(ERROR_KINDS["cv"], heading.rest) else "se") if heading.renamed else fold(heading.text)
    words = f"{heading.rest} {taken}" if heading.role == "statistic" else heading.rest
    kinds = [kind for kind, pattern in ERROR_KINDS.items() if _has(pattern, words)]
    named = (
        heading.role,
        "" if heading.renamed else annual_meaning(Heading(heading.text)).role,
    )  # as "escapement" does
    quantity = next((name for name in RESULTS if name in named or _has(f"{name}?", words)), None)
    known = "|".join([*ERROR_KINDS.values(), COMMON, PERCENT, LEVEL, ERROR_FILLERS, "returns?|spawners?|eggs?"])
    if len(kinds) != 1 or re.sub(rf"\b({known})\b", "", heading.rest).strip() or _has("mean|average|median", words):
        return None
    level = re.search(rf"\b({LEVEL})\b", words)
    is_bound = kinds[0] in OTHER_END
    if _has(PERCENT, words) and kinds[0] == "se":  # a relative standard error
        kinds = ["cv"]
    return StatedError(
        quantity,
        kinds[0],
        _has(COMMON, words),
        _has(PERCENT, words) and not is_bound,
        (level[0] if level else USUAL_LEVEL) if is_bound else "",
    )
