"""Change the text of the settings so that it holds new values, and leave the rest as its author wrote it.

tomlkit makes the change. It treats a comment above a table as part of the previous table, and would delete the comment
with that table. So the original comments and line endings are then put back into its result, each beside its original
line.
"""

import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

from forecasts.core.messages import InputError, Message
from jobs.settings.written import Place, Written, differences, order_differs

REMARK = re.compile(r"""^(?:[^#"']|"(?:\\.|[^"\\])*"|'[^']*')*(#.*)""")  # a comment at the end of a line


def rewritten(text: str, wanted: Written) -> str:
    """Return the text, changed to hold the `wanted` settings. The result is parsed again to check that it does."""
    # Under a dotted key, a new table cannot have a header. The last resort is to write every table afresh.
    for start, headers in ((text, True), (text, False), ("", True)):
        with suppress(Exception):  # tomlkit fails in many ways on tables that are scattered over a file
            document = tomlkit.parse(start.replace("\r\n", "\n"))
            _change_table(document, tomllib.loads(start), wanted, (), headers)
            result = _in_the_layout_of(text, document.as_string())
            if not any(differences(tomllib.loads(result), wanted)):
                return result
    raise InputError(
        Message(
            "runcast cannot safely change the settings file, because of the way it is laid out. Make this change "
            "by editing the file."
        )
    )


def _change_table(table: Any, old: Written, new: Written, place: Place, headers: bool) -> None:
    headers = headers and not isinstance(table, InlineTable)
    for name in old.keys() - new.keys():
        del table[name]
    for name, value in new.items():
        before, here = old.get(name), (*place, name)
        if isinstance(before, dict) and isinstance(value, dict):
            if any(differences(before, value, here)):
                _change_table(table[name], before, value, here, headers)
        elif before == value:
            continue
        elif isinstance(before, list) and isinstance(value, list) and value:
            _change_list(table[name], before, value, here)
        else:
            table[name] = _item(value, here, headers)
    if order_differs(old, new, place):
        for name in new:
            moved = table[name]
            del table[name]
            table[name] = moved


def _change_list(items: AoT | Array, old: list[Any], new: list[Any], place: Place) -> None:
    kept = list(old)
    for number in reversed(range(len(old))):
        if len(kept) > len(new) and (old[number] not in new or old[number] in old[:number]):
            del items[number], kept[number]
    for number, value in enumerate(new):
        if number >= len(kept):
            items.append(_table(value, place, headers=False) if isinstance(items, AoT) else _item(value, place, False))
        elif isinstance(value, dict) and isinstance(kept[number], dict):
            _change_table(items[number], kept[number], value, (*place, number), headers=False)
        elif value != kept[number]:
            items[number] = _item(value, place, headers=False)


def _item(value: Any, place: Place, headers: bool) -> Any:
    """Convert a value for tomlkit.

    A stock, its own tables, its sites and its fisheries get headers. Smaller tables go on one line.
    """
    if isinstance(value, list):
        items = tomlkit.array()
        items.extend(_item(entry, place, headers=False) for entry in value)
        return items.multiline(len(value) > 1 and isinstance(value[0], dict) and headers)
    if not isinstance(value, dict):
        return value
    if headers and (len(place) <= 3 or (len(place) == 4 and place[2] in ("sites", "fisheries"))):
        return _table(value, place, headers)
    inline = tomlkit.inline_table()
    inline.update({name: _item(entry, place, headers=False) for name, entry in value.items()})
    return inline


def _table(keys: Written, place: Place, headers: bool) -> Any:
    only_holds_tables = bool(keys) and place[-1] in ("stocks", "sites", "fisheries") and len(place) in (1, 3)
    table = tomlkit.table(is_super_table=only_holds_tables)
    for name, value in keys.items():
        table[name] = _item(value, (*place, name), headers)
    return table


@dataclass
class _Line:
    """A line that holds a key, a value or a header, with its line ending and the comments and blank lines above it."""

    text: str
    ending: str
    above: list[str]


def _lines(text: str) -> list[_Line]:
    """Split the text into lines. An empty last line holds the comments at the end of the file."""
    lines, above = [], list[str]()
    for line, ending in re.findall(r"(.*?)(\r?\n)", text):
        if line.lstrip()[:1] in ("", "#"):
            above.append(line + ending)
        else:
            lines.append(_Line(line, ending, above))
            above = []
    return [*lines, _Line("", "", above)]


def _in_the_layout_of(original: str, changed: str) -> str:
    newline = "\r\n" if 2 * original.count("\r\n") > original.count("\n") else "\n"
    old = _lines(original + newline if original and not original.endswith("\n") else original)
    new = [line.text for line in _lines(changed + "\n")]
    steps = _steps([line.text for line in old], new)
    added = {text for step, _, _, start, end in steps if step != "equal" for text in new[start:end]}
    gone = [line for step, start, end, _, _ in steps if step != "equal" for line in old[start:end]]
    moved = {line.text: line for line in gone if line.text in added and _is_header(line.text)}
    result: list[str] = []
    for step, old_start, old_end, new_start, new_end in steps:
        leaving, coming = old[old_start:old_end], new[new_start:new_end]
        for line in leaving:
            lost = [remark + line.ending for remark in REMARK.findall(line.text) if remark not in changed]
            if step == "equal":
                result += [*line.above, line.text + line.ending]
            elif coming and _key_of(coming[0]) == _key_of(line.text):
                result += [*line.above, *lost, coming.pop(0) + line.ending]
            elif line.text not in moved:
                result += [*line.above, *lost] if lost or "".join(line.above).strip() else []
        for text in coming if step != "equal" else ():
            if _is_header(text):
                result += _take_closing_comments(old[old_end])
                result += moved[text].above if text in moved else [newline] * bool(result and result[-1].strip())
            result.append(text + newline)
    return "".join(result)


def _steps(old: list[str], new: list[str]) -> list[tuple[str, int, int, int, int]]:
    """Return the `SequenceMatcher` opcodes that turn the old lines into the new.

    The common start is matched first, because many tables have identical lines.
    """
    same = next((at for at, (before, after) in enumerate(zip(old, new, strict=False)) if before != after), len(old))
    rest = SequenceMatcher(None, old[same:], new[same:], autojunk=False).get_opcodes()
    return [("equal", 0, same, 0, same), *((step, a + same, b + same, c + same, d + same) for step, a, b, c, d in rest)]


def _take_closing_comments(following: _Line) -> list[str]:
    """Remove and return the comments that end the previous table, so that a new table can be put below them."""
    blanks = [number for number, line in enumerate(following.above) if not line.strip()]
    split = max(blanks, default=0) if following.text else len(following.above)
    closing, following.above = following.above[:split], following.above[split:]
    return closing


def _is_header(line: str) -> bool:
    return line.lstrip().startswith("[")


def _key_of(line: str) -> str:
    return line.partition("=")[0].strip()
