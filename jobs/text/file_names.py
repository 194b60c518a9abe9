"""File names as text that can be stored and shown."""

import re
from pathlib import PurePath


def legible(name: str | PurePath) -> str:
    """Python keeps a byte that is not UTF-8 as a lone surrogate. Such a name most often comes from Windows."""
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) % 256]).decode("cp1252", "replace"), str(name))
