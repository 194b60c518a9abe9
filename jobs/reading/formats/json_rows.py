"""Read JSON: a list of objects, alone or under a key, or the ADF&G feed's COLUMNS and DATA."""

import json
from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.column_roles import Heading, heading
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import NO_OPTIONS
from jobs.reading.base.sheet import Sheet, clean, line_of, number_text, shown

ROW_KEYS = ("rows", "counts", "data")
# When these keys are given beside the list of rows, they apply to every row.
SHARED_KEYS = ("site", "size_class", "fishery")


def json_sheet(text: str, name: str) -> Sheet:
    """Return JSON as a sheet. The header is row 0, so that a message's row number is the row's place in the list."""
    limits.check_shape(text.count("{") + text.count("[") - 2, 1, name)
    header, rows = _table(_load(text, name), name)
    limits.check_shape(len(rows), len(header), name)
    cells = [[row.get(key) for key in header] if isinstance(row, dict) else row for row in rows]
    return Sheet.of(name, [[_text(value) for value in row] for row in [header, *cells]], first_line=0)


def _load(text: str, name: str) -> Any:
    try:
        return json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(
            Message(
                "{place}: the JSON is broken or cut short ({cause}). Fix it, or fetch it again.",
                place=line_of(name, error.lineno),
                cause=error.msg,
            ).coded("broken_json")
        ) from error
    except RecursionError as error:
        raise _no_rows(name) from error


def _table(document: Any, name: str) -> tuple[list[Any], list[Any]]:
    header, rows = None, document
    if isinstance(document, dict):
        parts = {key.lower(): value for key, value in document.items()}
        header = parts.get("columns")
        rows = next((parts[key] for key in ROW_KEYS if isinstance(parts.get(key), list)), [document])
        labels = {key: parts[key] for key in SHARED_KEYS if key in parts}
        rows = [labels | row if labels and isinstance(row, dict) else row for row in rows]
    if not rows:
        raise InputError(Message("{name} holds no rows. Send at least one.", name=name).coded("no_rows"))
    if all(isinstance(row, dict) for row in rows):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        limits.check_shape(len(rows), len(keys), name)
        if any(len(row) < len(keys) for row in rows):
            _check_spelling(rows, keys, name)
        return keys, rows
    if header is None:
        header, *rows = rows
    if not isinstance(header, list) or not all(isinstance(row, list) and len(row) == len(header) for row in rows):
        raise _no_rows(name)
    return header, rows


def _check_spelling(rows: list[dict[str, Any]], keys: list[str], name: str) -> None:
    """Refuse a key that only ever appears in place of a known key, because it would leave that row blank."""
    meanings = {key: heading(key, NO_OPTIONS) for key in keys}
    known = [
        key for key, meaning in meanings.items() if meaning.is_species or not (meaning.rest or meaning.role == "other")
    ]
    plain = [key for key in known if replace(meanings[key], text="") == Heading("", "count")]
    known = [key for key in known if key not in plain[1:]]
    seen_with: dict[str, set[str]] = defaultdict(set)
    for shape in dict.fromkeys(map(frozenset, rows)):
        for key in shape:
            seen_with[key] |= shape
    for odd in (key for key in keys if key not in known):
        line, row = next((line, row) for line, row in enumerate(rows, 1) if odd in row)
        absent = [key for key in known if key not in seen_with[odd]]
        counts = [key for key in absent if meanings[key].is_daily_count and meanings[odd].role in ("other", "count")]
        meant = get_close_matches(odd[:60], absent, 1, 0.7) or counts * looks_like_number(_text(row[odd]))
        if meant:
            raise InputError(
                Message(
                    "{name}, row {line}: the row has '{odd}' where others have '{key}'. Correct the key, or add "
                    "'{key}' as null.",
                    name=name,
                    line=line,
                    odd=shown(odd),
                    key=shown(meant[0]),
                ).coded("misspelt_key")
            )


def _text(value: Any) -> str:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, float):
        return number_text(value)
    return "" if value is None else str(value).lower() if isinstance(value, bool) else "(nested value)"


def _no_rows(name: str) -> InputError:
    example = '[{"date": "2024-06-14", "count": 12}]'
    return InputError(
        Message("{name} is not a list of rows. Send JSON such as {example}.", name=name, example=example).coded(
            "no_rows"
        )
    )
