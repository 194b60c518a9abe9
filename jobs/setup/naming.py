"""Names as people type them, and the ids that are made from them."""

import re
import unicodedata
from collections.abc import Collection
from itertools import count

from forecasts.core.messages import InputError, Message
from jobs.settings.names import IMPORTED, REFUSED
from jobs.settings.written import looks_like_an_address
from jobs.setup.editing import NO_ADDRESSES

LONGEST_NAME, LONGEST_ID = 100, 40  # judgements
# An id is also a folder's name, and Windows reserves some names for devices.
RESERVED = re.compile(rf"{IMPORTED}|{REFUSED}|con|prn|aux|nul|(com|lpt)\d")


def plain_name(text: str) -> str:
    """Return a typed name on one line, without control characters. A web address is refused."""
    name = " ".join("".join(" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text).split())
    if looks_like_an_address(name):
        raise InputError(NO_ADDRESSES)
    if len(name) > LONGEST_NAME:
        raise InputError(Message("Use at most {n} characters.", n=LONGEST_NAME))
    return name


def new_id(name: str, taken: Collection[str], otherwise: str) -> str:
    """Make an unused id from a name, such as `riviere-du-nord`.

    `otherwise` is used for a name that has no Latin letters or digits.
    """
    letters = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[a-z0-9]+", letters))[:LONGEST_ID].rstrip("-") or otherwise
    in_use = {id_.casefold() for id_ in taken}
    ids = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(id_ for id_ in ids if id_ not in in_use and not RESERVED.fullmatch(id_))
