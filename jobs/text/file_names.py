"""File names as text that can be stored and shown."""

import re
from pathlib import PurePath


def legible(name: str | PurePath) -> str:
    """A file name as valid text, with any bytes that are not UTF-8 read as Windows-1252.

    Python keeps such bytes as lone surrogates, and such names most often come from Windows.
    """
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) % 256]).decode("cp1252", "replace"), str(name))
