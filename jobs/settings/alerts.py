"""`notify`, `language` and `[alerts]`, which may stand at the top of the settings and in any stock."""

from dataclasses import dataclass

from jobs.settings.table import TomlTable
from jobs.settings.types import AlertRules, Recipient

LANGUAGES = ("en", "fr")
KINDS = ("first", "chance", "advice", "silence", "refused", "failure", "bulletin")
LEVELS = {"exceeds_target": (0.25, 0.5, 0.75), "exceeds_last_year": (0.5,), "exceeds_five_year_mean": ()}


@dataclass(frozen=True)
class Audience:
    language: str
    recipients: tuple[Recipient, ...]
    rules: AlertRules


DEFAULTS = Audience("en", (), AlertRules(LEVELS, margin=0.05, advice_change=0.25, off=()))


def parse_audience(table: TomlTable, inherited: Audience = DEFAULTS) -> Audience:
    """A stock's recipients are added to those of the whole service, and its other keys replace theirs."""
    language = table.choice("language", LANGUAGES, inherited.language)
    by_url = {one.url: one for one in (*inherited.recipients, *_recipients(table, language))}
    return Audience(language, tuple(by_url.values()), _rules(table.table("alerts"), inherited.rules))


def _recipients(table: TomlTable, language: str) -> list[Recipient]:
    table.asked.append("notify")
    found, recipients = table.values.get("notify", []), []
    for number, item in enumerate(found if isinstance(found, list) else [found], 1):
        entry = TomlTable(item if isinstance(item, dict) else {"url": item}, table.name(f"notify[{number}]"))
        url = entry.get("url", str, "").strip()
        recipients.append(Recipient(url, entry.choice("language", LANGUAGES, language)))
        entry.finish()
        if "://" not in url and "${" not in url:
            raise table.error(f"notify[{number}]", "must be an Apprise URL, such as mailto://... or json://...")
    return recipients


def _rules(table: TomlTable, inherited: AlertRules) -> AlertRules:
    levels = {name: _levels(table, name, usual) for name, usual in inherited.levels.items()}
    off = table.items("off", str)
    if unknown := set(off) - set(KINDS):
        raise table.error("off", f"has '{min(unknown)}', but the kinds of alert are: {', '.join(KINDS)}")
    rules = AlertRules(
        levels,
        margin=table.number("margin", inherited.margin, high=0.5),
        advice_change=table.number("advice_change", inherited.advice_change, high=1),
        off=off if "off" in table.values else inherited.off,
    )
    table.finish()
    return rules


def _levels(table: TomlTable, name: str, usual: tuple[float, ...]) -> tuple[float, ...]:
    table.asked.append(name)
    found = table.values.get(name, list(usual))
    found = found if isinstance(found, list) else [found]
    if not all(type(level) is float and 0 < level < 1 for level in found):
        raise table.error(name, "must be a list of chances between 0 and 1, such as [0.5, 0.75]")
    return tuple(sorted(found))
