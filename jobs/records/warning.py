"""A warning with its code, gravity and remedies, so that a program need not match its words."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from forecasts.core.messages import Gravity, Message, remedies_in
from jobs.records.fields import added, described


@dataclass(frozen=True, kw_only=True)
class RemedyRecord:
    kind: Literal["option", "page"] = described("An option to send the file with, or a page where it can be fixed.")
    name: str = described("The option's name, or the page's subject, such as `counts` or `targets`.")
    value: str | None = described("The value to give the option. Null if you must choose one.")


@dataclass(frozen=True, kw_only=True)
class WarningRecord:
    code: str = described("The kind of warning, such as `silent_site`. It stays the same when the text is reworded.")
    gravity: Gravity = described("A grave warning may make the answer wrong. A minor one says how the data were used.")
    text: str = described("The warning in words.")
    remedies: Sequence[RemedyRecord] = described("The ways to settle it, if there are any.")


def warning_records(warnings: Iterable[str]) -> list[WarningRecord]:
    """A record for each warning, in the same order. A warning that was given no code has the code `other`."""
    return [_record(warning) for warning in warnings]


def _record(warning: str) -> WarningRecord:
    if not (isinstance(warning, Message) and warning.code):
        return WarningRecord(code="other", gravity="ordinary", text=warning, remedies=[])
    remedies = [RemedyRecord(**asdict(remedy)) for remedy in dict.fromkeys(remedies_in(warning))]
    return WarningRecord(code=warning.code, gravity=warning.gravity, text=warning, remedies=remedies)


def warning_details() -> Any:
    """The field that holds these records, in an answer that also has the plain `warnings`."""
    return added("The same warnings, each with its `code`, `gravity`, `text` and `remedies`.", default=())
