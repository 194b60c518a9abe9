"""Round figures to what is known."""

import math


def round_fish(value: float, spread: float | None = None, like: float | None = None) -> int:
    """Round to about a tenth of the spread (the width of the 80% interval), or else to three figures.

    With `like`, round to the same place as that figure would be.
    """
    size = abs(value if like is None else like)
    scale = size / 10 if spread is None else min(spread, size)
    return int(round(value, 1 - math.floor(math.log10(scale)))) if scale >= 10 else round(value)


def percent(chance: float, *, settled: bool = False) -> tuple[str, int]:
    """A chance as ("", 37), ("<", 1) or (">", 99). Only a settled outcome is 0 or 100."""
    whole = round(100 * chance)
    if settled or 0 < whole < 100:
        return "", whole
    return ("<", 1) if whole == 0 else (">", 99)
