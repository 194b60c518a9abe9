"""Numbers as people type them, in either language."""

import re

from forecasts.core.messages import InputError, Message

WHOLE = re.compile(r"-?([0-9]{1,9}|[1-9][0-9]{0,2}([,\s][0-9]{3}){1,2})")
DECIMAL = re.compile(r"[0-9]{1,6}([.,][0-9]{1,2})?")


def whole_number(text: str) -> int | None:
    """Read a typed whole number, or None for a blank. Thousands may be separated by commas or spaces."""
    if not (text := text.strip().replace("\N{MINUS SIGN}", "-")):
        return None
    if not WHOLE.fullmatch(text):
        raise InputError(Message("'{text}' is not a whole number.", text=text[:20]))
    return int(re.sub(r"[,\s]", "", text))


def decimal_number(text: str) -> float | None:
    if not (text := text.strip()):
        return None
    if not DECIMAL.fullmatch(text):
        raise InputError(Message("'{text}' is not a number such as 12 or 12.5.", text=text[:20]))
    return float(text.replace(",", "."))
