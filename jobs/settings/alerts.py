"""The `language`, `notify` and `[alerts]` settings, which can be given at the top of the file and in any stock."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, model_validator

from forecasts.core.bounds import SHARE, Bounds
from forecasts.core.keys import REQUIRED, Many, MustBe, TomlTable, key
from jobs.settings.people import Language, Person

AlertKind = Literal["first", "chance", "advice", "question", "silence", "refused", "failure", "bulletin", "upgrade"]
Level = Annotated[float, Bounds("a number between 0 and 1", high=1, open_low=True, open_high=True)]
Margin = Annotated[int | float, Bounds("a number from 0 to 0.5", high=0.5)]
Length = Annotated[int, Bounds("a whole number of characters, 60 or more", 60)]


def _apprise_url(url: str) -> str:
    if "://" not in url and "${" not in url:
        raise MustBe("an Apprise URL, such as mailtos://... or jsons://...")
    return url.strip()


AppriseUrl = Annotated[str, AfterValidator(_apprise_url)]


@dataclass(frozen=True)
class Recipient(TomlTable):
    url: AppriseUrl = key(REQUIRED, "The recipient's Apprise URL.", secret=True)
    language: Language = key(
        None, "The language of this recipient's alerts.", unset="the `language` of its stock or service"
    )
    max_length: Length | None = key(
        None,
        "The most characters that an alert may have. A longer alert is sent in a short form.",
        unset="the channel's own length limit",
    )
    email: str | None = None  # set for one of the `people`, whose `url` is then the `mail` URL, or empty

    @model_validator(mode="before")
    @classmethod
    def _from_a_bare_url(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"url": written}

    @property
    def identity(self) -> str:
        """Identify a recipient. A person goes by their e-mail address, so a change of `mail` does not affect them."""
        return self.email.lower() if self.email else self.url


@dataclass(frozen=True)
class AlertRules(TomlTable):
    """The `[alerts]` table: which changes raise an alert. The defaults are judgements."""

    exceeds_target: Many[Level] = key(
        (0.25, 0.5, 0.75), "Send an alert when the chance of meeting the target crosses one of these levels."
    )
    exceeds_last_year: Many[Level] = key((0.5,), "The alert levels for the chance of exceeding last year's run.")
    exceeds_five_year_mean: Many[Level] = key((), "The alert levels for the chance of exceeding the five-year mean.")
    exceeds_limit: Many[Level] = key(
        (0.25, 0.5, 0.75), "The alert levels for the chance of meeting the limit reference point."
    )
    exceeds_upper: Many[Level] = key(
        (0.25, 0.5, 0.75), "The alert levels for the chance of meeting the upper stock reference."
    )
    exceeds_ceiling: Many[Level] = key(
        (0.5,), "The alert levels for the chance of exceeding the top of the goal range."
    )
    margin: Margin = key(
        0.05,
        "How far past a level a chance must move before an alert is sent. For a level near 0 or 1, the margin is "
        "at most half the distance to 0 or 1.",
    )
    advice_change: Annotated[int | float, SHARE] = key(
        0.25, "Send an alert when the harvest advice changes by this share."
    )
    off: Many[AlertKind] = key((), "The kinds of alert that are not sent.")

    @property
    def levels(self) -> dict[str, tuple[float, ...]]:
        """The alert levels for each probability, by its name, in rising order."""
        return {name: tuple(sorted(levels)) for name, levels in vars(self).items() if name.startswith("exceeds_")}


@dataclass(frozen=True, kw_only=True)
class Audience(TomlTable):
    language: Language = key("en", "The language of alerts. The French is model-translated.")
    notify: Many[Recipient] = key(
        (), "The recipients of alerts. Each is an Apprise URL, or a table with a `url` and a `language`."
    )
    people: Many[Person] = key(
        (), "The people who get alerts by e-mail, through `mail`. Admins can set a stock's people in the browser."
    )
    alerts: AlertRules = key(AlertRules(), "Which changes raise an alert.")

    def recipients(self, mail: str | None, inherited: tuple[Recipient, ...] = ()) -> tuple[Recipient, ...]:
        """Return the inherited recipients and this table's own, each with a language and without duplicates."""
        people = [Recipient(mail or "", person.language, email=person.email) for person in self.people]
        listed_here = [
            replace(recipient, language=recipient.language or self.language) for recipient in (*self.notify, *people)
        ]
        return tuple({recipient.identity: recipient for recipient in (*inherited, *listed_here)}.values())
