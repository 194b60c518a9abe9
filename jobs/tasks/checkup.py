"""Problems in the set-up that validating the settings cannot find, as they depend on the environment or the store.

None of them stops the service from starting, because the other stocks and recipients must still be served.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from forecasts.core.messages import InputError, Message
from jobs.alerts import channel, recipients
from jobs.outside.addresses import hostname, is_loopback, secrets_in
from jobs.project import Project
from jobs.project.former_ids import rename_hints
from jobs.project.loss import refuse_if_lost
from jobs.settings.alerts import Recipient
from jobs.settings.environment import expand


@dataclass(frozen=True)
class Finding:
    """A problem in the set-up. `stocks` are the stocks that it affects, or empty if it is the whole service's."""

    text: str
    stocks: tuple[str, ...] = ()


def check_up(project: Project) -> list[Finding]:
    """Look for problems in the set-up. Nothing is sent or fetched."""
    settings = project.settings
    refuse_if_lost(settings)
    findings = []
    if settings.database_has_moved:
        moved = Message("`database` has been changed in the settings file. Restart runcast to use the new database.")
        findings.append(Finding(moved.coded("database_moved")))
    for key, recipient in recipients.everyone(settings).items():
        stocks = tuple(stock.id for stock in settings.stocks.values() if key in map(recipients.key, stock.notify))
        findings += [Finding(text, stocks) for text in _of_recipient(recipient)]
    for (stock_id, site_id), url in settings.feeds.items():
        findings += [Finding(text, (stock_id,)) for text in _of_url(f"stocks.{stock_id}.sites.{site_id}.url", url)]
    if settings.heartbeat:
        findings += map(Finding, _of_url("heartbeat", settings.heartbeat))
    for stock in settings.stocks.values():
        findings += [Finding(text, (stock.id,)) for text in rename_hints(project, stock)]
    return findings


def exposed_passwords(listed: Iterable[Recipient]) -> Iterator[str]:
    for recipient in listed:
        if not channel.reason_it_cannot_work(recipient) and channel.exposes_password(recipient):
            yield Message(
                "The recipient {label} has a password or token that is sent unencrypted. Use the secure form of its "
                "URL, such as mailtos:// or jsons://.",
                label=recipients.label(recipient),
            ).coded("password_unencrypted")


def _of_recipient(recipient: Recipient) -> Iterator[str]:
    if reason := channel.reason_it_cannot_work(recipient):
        yield Message(
            "No alert can reach the recipient {label}. {reason} Its alerts are kept for a week, and are sent once "
            "this is fixed.",
            label=recipients.label(recipient),
            reason=reason,
        ).coded("recipient_unusable")
    yield from exposed_passwords([recipient])


def _of_url(setting: str, written: str) -> Iterator[str]:
    try:
        url = expand(written)
    except InputError as error:
        yield Message("{setting} cannot be used. {reason}", setting=setting, reason=error.message).coded("url_unusable")
        return
    if not url.lower().startswith(("http://", "https://")) or not hostname(url):
        yield Message("{setting} must be an address that starts with http:// or https://.", setting=setting).coded(
            "url_unusable"
        )
    elif url.lower().startswith("http://") and secrets_in(written) and not is_loopback(hostname(url)):
        yield Message("{setting} has a password or key that is sent unencrypted. Use https://.", setting=setting).coded(
            "password_unencrypted"
        )
