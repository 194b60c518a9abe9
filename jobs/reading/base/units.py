"""The unit that a header, a row of units or a title gives to figures."""

import re
from typing import NamedTuple

SCALES = {
    1e6: r"\bmillions?\b|([x×*] ?)?(\b|(?<=x))(10 ?(\^ ?6|⁶)|1[, ]?000[, ]?000(['’]?s)?\b)",
    1e3: r"\b(thousands?|milliers?)\b|([x×*] ?)?(\b|(?<=x))10 ?(\^ ?3|³)|(\bx|[×*]) ?1[, ]?000\b|\b1[, ]?000['’]?s\b"
    r"|(?<=\()(k|1[, ]?000)(?=\)| [^\W\d])|(?<![\w,.:-])(?<!\d )000(['’]?s)?\b",
    1e2: r"\b(hundreds|centaines)\b|(\bx|[×*]) ?100\b",
}
# "Small (<3 kg)" and "Count (24 hours)" hold fish, so a unit is ignored when it follows a small number.
NO_NUMBER = r"(?<!\d)(?<!\b\d )(?<!\b\d\d )"
UNITS = {
    "water": r"\b(m[3³] ?/? ?s(ec|-1)?|ft[3³] ?/? ?s|l/s|k?cfs|cms|cumecs?|deg ?[cf]|celsius|ntu)\b|[°º] ?[cf]\b",
    "weight": rf"{NO_NUMBER}\b(kgs?|kilos?|kilogram\w*|lbs?|pounds?(?! ?net)|livres|tonnes?|tons?|gram(me)?s"
    r"|weights?|wt|poids|biomasse?|masse?)\b|\((t|mt|g)\)",
    "hours": rf"{NO_NUMBER}\b(hours?|hrs?|heures?)\b|\(h\)|[ -]h$",
    "minutes": rf"{NO_NUMBER}\b(minutes?|mins)\b|\(min\)| min$",
    "mm": rf"{NO_NUMBER}\b(mm|millim[eè]t\w+)\b",
    "cm": rf"{NO_NUMBER}\b(cm|centim[eè]t\w+)\b",
    "inches": rf"{NO_NUMBER}\b(inch(es)?|pouces?)\b|\((in|po)\.?\)| (in|po)$",
    "m": r"\(m\)| m$",
}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "inches": 2.54, "m": 100.0}
HOURS = {"hours": 1.0, "minutes": 1 / 60}
# Units that change nothing: of fish, effort, weather and dates, and the column widths in a USGS download.
PLAIN_UNITS = re.compile(
    r"\(.*\)|\[.*\]|[#%cfn]|no\.?|nb|numbers?|nombre|(no\.? (of )?|number of )?fish|poissons|pieces|ft|feet|units?:?"
    r"|(rod[ -])?days|jours(-p\w+)?|[ymdaj]{1,4}([-/. ][ymdaj]{1,4}){1,2}|yyyy|aaaa|hh:mm(:ss)?|\d+[sdn]"
)


class Unit(NamedTuple):
    """A column's unit. `name` is a key of `UNITS`, or '', and the figures are in multiples of `scale`."""

    name: str = ""
    scale: float = 1.0


def split_scale(text: str) -> tuple[float, str]:
    """Split a header into its scale and the rest: 'Returns (thousands)' gives 1,000 and 'returns ( )'."""
    text = text.casefold().replace("_", " ")
    for scale, pattern in SCALES.items():
        rest, matches = re.subn(rf"(\b(in|en) )?(?:{pattern})", " ", text)
        if matches:
            return scale, rest
    return 1.0, text


def unit_in(text: str) -> Unit:
    scale, rest = split_scale(text)
    return Unit(next((name for name, pattern in UNITS.items() if re.search(pattern, rest)), ""), scale)


def is_unit(cell: str) -> bool:
    """Return whether a cell holds a unit and nothing more."""
    scale, rest = split_scale(cell)
    rest = re.sub(r"^\W*(of|de)\b", "", rest).strip(" '’") if scale > 1 else rest
    if not rest or PLAIN_UNITS.fullmatch(rest):
        return bool(cell)
    return any(re.fullmatch(rf"\(?(?:{pattern})\)?", f"({rest})") for pattern in UNITS.values())
