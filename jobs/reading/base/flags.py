"""Find the flags that a message advises. It is written for a terminal; pages and Python put each in their own words."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from jobs.reading.base.options import OPTIONS

FLAG = re.compile(
    r'(?<!\S)--(?P<no>no-)?(?P<name>[a-z-]*[a-z])(?P<rest>[ =](?:"(?P<quoted>[^"]*)"|(?P<word>[^\s,;]*[^\s,;.])))?'
)
# The flags that messages name, other than the reader's, with the words that they take.
OTHER_FLAGS: dict[str, tuple[str, ...]] = {
    "absent_days": ("zero", "missing"),
    "suspect_counts": ("confirm", "discard"),
}
OTHER_FLAGS |= dict.fromkeys(("from_season", "target", "totals"), ())


@dataclass(frozen=True)
class Flag:
    """`value` is None where the message leaves it to the user."""

    key: str
    value: str | None

    @property
    def is_pattern(self) -> bool:
        """Its value has a blank for the user to fill in."""
        return (self.value or "").startswith(("NAME=", "NOM="))


def flags_in(text: str) -> list[Flag]:
    return [flag for found in FLAG.finditer(text) if (flag := _parsed(found)[0])]


def reworded(text: str, words_for: Callable[[Flag], str]) -> str:
    """The text, with these words in the place of each flag and its value."""

    def replace(found: re.Match[str]) -> str:
        flag, rest = _parsed(found)
        return words_for(flag) + rest if flag else found[0]

    return FLAG.sub(replace, text)


def _parsed(found: re.Match[str]) -> tuple[Flag | None, str]:
    """The flag, if it is one, and the word after it if that is not its value."""
    key, rest, word = found["name"].replace("-", "_"), found["rest"] or "", found["word"] or ""
    if key not in OPTIONS and key not in OTHER_FLAGS:
        return None, rest
    choices = OPTIONS[key].choices if key in OPTIONS else OTHER_FLAGS[key]
    if set(choices) == {"true", "false"}:
        return Flag(key, "false" if found["no"] else "true"), rest
    if found["quoted"] is not None or word in (*choices, "none") or "=" in rest:
        return Flag(key, found["quoted"] or word), ""
    return Flag(key, None), rest
