"""Deliver stored alerts. Each recipient has a thread and a lock of its own, so none waits for another.

A delivery is marked only after it succeeds. The system frees the lock of a process that dies, and the next one sends
whatever was left unmarked.
"""

import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from filelock import FileLock, Timeout

from forecasts.core.messages import Message
from jobs.alerts import channel, recipients
from jobs.alerts.fitting import Letter
from jobs.outside.deadline import Stopped
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.settings import Settings
from jobs.settings.alerts import Recipient
from jobs.settings.toml import decode
from jobs.store import alerts
from jobs.store.database import stamp, writing

# Judgements: the deliveries tried at once, the waits between tries, and when to stop trying.
AT_ONCE = 32
FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=10), timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=7)
# Alerts go in order, but an alert that has failed this often may itself be at fault, so later ones may pass it.
TRIES_IN_ORDER = 3


@dataclass
class DeliveryRound:
    """The result of one turn at delivering a recipient's alerts."""

    sent: int = 0
    failures: list[str] = field(default_factory=list)


def back_off(attempts: int) -> timedelta:
    return min(LONGEST_WAIT, FIRST_WAIT * 2 ** min(attempts - 1, 20))


class Courier:
    """Delivers waiting alerts, in one turn for each recipient.

    A turn starts no new message once it has lasted as long as one message may take, so every turn soon ends.
    """

    def __init__(self, project: Project, stopping: threading.Event | None = None) -> None:
        self.project = project
        self._listed: tuple[Settings | None, dict[str, Recipient]] = None, {}
        self._stopping = stopping or threading.Event()
        self._pool = ThreadPoolExecutor(AT_ONCE, "delivery")
        self._under_way: dict[str, Future[DeliveryRound]] = {}
        self._busy_since: dict[str, float] = {}

    @property
    def _recipients(self) -> dict[str, Recipient]:
        if self._listed[0] is not (settings := self.project.settings):
            self._listed = settings, recipients.everyone(settings)
        return self._listed[1]

    def start_due(self) -> None:
        """Start a turn for each recipient who is due one, without waiting for any to finish."""
        for key in [key for key, turn in self._under_way.items() if turn.done()]:
            self._under_way.pop(key).result()  # a fault in the database is the scheduler's to report
        for key in self._waiting(self.project.now()):
            if key not in self._under_way:
                self._under_way[key] = self._pool.submit(self._serve, key, insist=False)

    def deliver_all(self) -> DeliveryRound:
        """Try everything that is waiting now, whatever its back-off, and wait for the result."""
        turns = [self._pool.submit(self._serve, key, insist=True) for key in self._waiting()]
        done = [turn.result() for turn in turns]
        return DeliveryRound(sum(turn.sent for turn in done), [text for turn in done for text in turn.failures])

    def busy_since(self) -> list[float]:
        """When each turn that is under way began, on the monotonic clock."""
        return list(self._busy_since.values())

    def stop(self) -> None:
        """Stop delivering. A message that is cut off stays waiting."""
        self._stopping.set()
        self._pool.shutdown(cancel_futures=True)

    def _waiting(self, due_by: datetime | None = None) -> list[str]:
        """Return the recipients with waiting alerts, after passing on the alerts of any who have left the settings."""
        db = self.project.db
        for key in alerts.waiting_recipients(db, due_by):
            for delivery in alerts.pending(db, key):
                if self._has_left(key, delivery):
                    self._pass_on(delivery)
        return alerts.waiting_recipients(db, due_by)

    def _has_left(self, key: str, delivery: dict[str, Any]) -> bool:
        """Whether a recipient has left the settings.

        The answer is False if this process's settings are older than the alert or the file, since it cannot tell.
        """
        settings = self.project.settings
        stock = settings.stocks.get(delivery["stock"])
        listed = key in (map(recipients.key, stock.notify) if stock else self._recipients)
        return not listed and delivery["at"] <= stamp(self.project.settings_since) and _are_in_the_file(settings)

    def _pass_on(self, delivery: dict[str, Any]) -> None:
        """Readdress a departed recipient's alert to any new recipients, since a corrected URL looks like a new one."""
        project, db = self.project, self.project.db
        stock = project.settings.stocks.get(delivery["stock"])
        listed = recipients.of_alert(project.settings, stock) if stock or not delivery["stock"] else {}
        with writing(db):
            known = alerts.addressed_to(db, delivery["alert_id"])
            for key, person in listed.items():
                if key not in known:
                    alerts.address(
                        db, delivery["alert_id"], key, recipients.label(person), person.language, project.now()
                    )
            self._give_up(delivery, Message("The recipient is no longer in the settings."))

    def _give_up(self, delivery: dict[str, Any], reason: Message) -> None:
        alerts.abandon(self.project.db, delivery["id"], reason)
        log.warning("An alert to %s was given up. %s", delivery["label"], reason)

    def _serve(self, key: str, insist: bool) -> DeliveryRound:
        database = self.project.settings.database
        lock = FileLock(database.with_name(f".{database.name}.recipients") / f"{key}.lock")
        self._busy_since[key] = time.monotonic()
        deadline = time.monotonic() + channel.SEND_SECONDS
        try:
            with lock.acquire(channel.SEND_SECONDS if insist else 0, cancel_check=self._stopping.is_set):
                waiting = alerts.pending(self.project.db, key)  # under the lock: another process may have sent them
                due = insist or any(delivery["next_attempt_at"] <= stamp(self.project.now()) for delivery in waiting)
                return self._send_in_order(key, waiting, deadline) if due else DeliveryRound()
        except (Timeout, Stopped):
            return DeliveryRound()
        finally:
            del self._busy_since[key]
            self.project.close()

    def _send_in_order(self, key: str, waiting: list[dict[str, Any]], deadline: float) -> DeliveryRound:
        project, done, attempts = self.project, DeliveryRound(), 0
        for delivery in waiting:
            if project.now() - datetime.fromisoformat(delivery["at"]) > GIVE_UP_AFTER:
                days = GIVE_UP_AFTER.days
                self._give_up(delivery, Message("The alert could not be delivered within {days} days.", days=days))
            elif (recipient := self._recipients.get(key)) is None:  # left for the process whose settings are newer
                alerts.postpone(project.db, [delivery["id"]], project.now() + FIRST_WAIT)
            elif time.monotonic() > deadline:
                done.failures = done.failures or [f"{delivery['label']} is slow, so some alerts wait for the next try."]
                break
            elif (error := self._send(recipient, delivery)) is None:
                alerts.mark_sent(project.db, delivery["id"], project.now())
                done.sent += 1
            else:
                alerts.mark_failed(project.db, delivery["id"], error)
                done.failures = [f"An alert to {delivery['label']} was not delivered, and will be retried. {error}"]
                attempts = max(attempts, delivery["attempts"] + 1)
                if delivery["attempts"] < TRIES_IN_ORDER:
                    break
        if attempts:
            log.info("%s", *done.failures)
            alerts.postpone(project.db, (unsent["id"] for unsent in waiting), project.now() + back_off(attempts))
        return done

    def _send(self, recipient: Recipient, delivery: dict[str, Any]) -> str | None:
        language, brief, raised_at = delivery["language"], delivery["brief"], datetime.fromisoformat(delivery["at"])
        if self.project.now() - raised_at > timedelta(days=1):  # the full text always has its date
            brief = [Message("Dated {day}.", day=raised_at.astimezone(self.project.settings.zone).date()), *brief]
        link = channel.link(self.project.settings, delivery["stock"], delivery["as_of"], language)
        letter = Letter(delivery["title"], delivery["lines"], brief, link)
        return channel.send(recipient, letter.translated(language), self._stopping)


def _are_in_the_file(settings: Settings) -> bool:
    try:
        return decode(settings.named_path.read_bytes()) == settings.text
    except OSError:
        return False


def deliver_now(project: Project) -> DeliveryRound:
    courier = Courier(project)
    try:
        return courier.deliver_all()
    finally:
        courier.stop()
