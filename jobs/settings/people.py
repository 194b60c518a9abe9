"""The `people` setting: recipients who are listed by e-mail address, and get alerts through `mail`."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator

from forecasts.core.keys import REQUIRED, MustBe, TomlTable, key

Language = Literal["en", "fr"]
# This is stricter than the e-mail standard, because Apprise would read o'neil@example.org as neil@example.org, and
# would split an address at a comma.
EMAIL_ADDRESS = re.compile(r"[a-z0-9][\w-]*([.+][\w-]+)*@([a-z0-9]+(-+[a-z0-9]+)*\.)+[a-z]{2,}", re.ASCII | re.I)
LONGEST_ADDRESS = 254  # RFC 5321


def is_email_address(text: str) -> bool:
    return len(text) <= LONGEST_ADDRESS and EMAIL_ADDRESS.fullmatch(text) is not None


def _email_address(text: str) -> str:
    if not is_email_address(text):
        raise MustBe("a single e-mail address with no accent or apostrophe, such as name@example.org")
    return text


@dataclass(frozen=True)
class Person(TomlTable):
    email: Annotated[str, AfterValidator(_email_address)] = key(REQUIRED, "The person's e-mail address.")
    language: Language = key(
        None, "The language of the person's alerts.", unset="the `language` of their stock or service"
    )
