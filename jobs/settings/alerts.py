"""`language`, `notify` and `[alerts]`, which may stand at the top of the settings and in any stock."""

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
    language: Language = key(None, "The language of this recipient's alerts.", unset="that of its list")
    max_length: Length | None = key(None, "Send a short form of any longer alert.", unset="the channel's own limit")
    email: str | None = None  # of one of the `people`, whose `url` is then that of `mail`, or empty

    @model_validator(mode="before")
    @classmethod
    def _from_a_bare_url(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"url": written}

    @property
    def identity(self) -> str:
        """A person stays the same recipient when the mail channel changes."""
        return self.email.lower() if self.email else self.url


@dataclass(frozen=True)
class AlertRules(TomlTable):
    """The defaults are judgements."""

    exceeds_target: Many[Level] = key((0.25, 0.5, 0.75), "Alert when the chance of meeting the target passes these.")
    exceeds_last_year: Many[Level] = key((0.5,), "The same, for the chance of beating last year.")
    exceeds_five_year_mean: Many[Level] = key((), "The same, for the chance of beating the five-year mean.")
    exceeds_limit: Many[Level] = key(
        (0.25, 0.5, 0.75), "The same, for the chance of meeting the limit reference point."
    )
    exceeds_upper: Many[Level] = key(
        (0.25, 0.5, 0.75), "The same, for the chance of meeting the upper stock reference."
    )
    exceeds_ceiling: Many[Level] = key((0.5,), "The same, for the chance of passing the top of the goal range.")
    margin: Margin = key(0.05, "How far past a level a chance must go. Near 0 or 1 it is at most half the way there.")
    advice_change: Annotated[int | float, SHARE] = key(0.25, "The share by which the harvest advice must change.")
    off: Many[AlertKind] = key((), "Kinds of alert not to send.")

    @property
    def levels(self) -> dict[str, tuple[float, ...]]:
        """In rising order, by the name of the probability."""
        return {name: tuple(sorted(levels)) for name, levels in vars(self).items() if name.startswith("exceeds_")}


@dataclass(frozen=True, kw_only=True)
class Audience(TomlTable):
    language: Language = key("en", "The language of alerts. The French is model-translated.")
    notify: Many[Recipient] = key((), "Who gets alerts: Apprise URLs, or tables with a `url` and a `language`.")
    people: Many[Person] = key((), "Who gets alerts through `mail`. Admins can set a stock's from the browser.")
    alerts: AlertRules = key(AlertRules(), "What is worth an alert.")

    def recipients(self, mail: str | None, inherited: tuple[Recipient, ...] = ()) -> tuple[Recipient, ...]:
        """Those inherited and this table's own, each with a language. One that is listed twice counts once."""
        people = [Recipient(mail or "", person.language, email=person.email) for person in self.people]
        own = [
            replace(recipient, language=recipient.language or self.language) for recipient in (*self.notify, *people)
        ]
        return tuple({recipient.identity: recipient for recipient in (*inherited, *own)}.values())
