"""Deliver stored alerts. Each recipient has a thread and a lock of its own, so none waits for another.

A delivery is marked only after it succeeds. The system frees the lock of a process that dies, and the next one sends
whatever was left unmarked.
"""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from filelock import FileLock, Timeout

from forecasts.core.messages import Message
from jobs.alerts import channel, recipients
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.settings.alerts import Recipient
from jobs.store import alerts
from jobs.store.database import stamp

# Judgements: the deliveries tried at once, the waits between tries, and when to stop trying.
AT_ONCE = 32
FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=10), timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=7)
# Alerts go in order, but one that has failed this often may be at fault itself, and no longer holds back the rest.
TRIES_IN_ORDER = 3


@dataclass
class DeliveryRound:
    """What one turn at one recipient did."""

    sent: int = 0
    failures: list[str] = field(default_factory=list)


def back_off(attempts: int) -> timedelta:
    return min(LONGEST_WAIT, FIRST_WAIT * 2 ** min(attempts - 1, 20))


class Courier:
    def __init__(self, project: Project) -> None:
        self.project, self._started = project, stamp(project.now())
        self._pool = ThreadPoolExecutor(AT_ONCE, "delivery")
        self._under_way: dict[str, Future[DeliveryRound]] = {}

    @cached_property
    def _recipients(self) -> dict[str, Recipient]:
        return recipients.everyone(self.project.settings)

    def start_due(self) -> None:
        """Start on each recipient whose time has come, and wait for none."""
        for key in [key for key, turn in self._under_way.items() if turn.done()]:
            self._under_way.pop(key).result()  # a fault in the database is the scheduler's to report
        for key in alerts.waiting_recipients(self.project.db, self.project.now()):
            if key not in self._under_way:
                self._under_way[key] = self._pool.submit(self._serve, key, insist=False)

    def deliver_all(self) -> DeliveryRound:
        """Try everything that is waiting now, whatever its back-off, and wait for the result."""
        turns = [self._pool.submit(self._serve, key, insist=True) for key in alerts.waiting_recipients(self.project.db)]
        done = [turn.result() for turn in turns]
        return DeliveryRound(sum(one.sent for one in done), [text for one in done for text in one.failures])

    def stop(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _serve(self, key: str, insist: bool) -> DeliveryRound:
        database = self.project.settings.database
        lock = FileLock(database.with_name(f".{database.name}.recipients") / f"{key}.lock", blocking=insist)
        try:
            with lock:
                waiting = alerts.pending(
                    self.project.db, key
                )  # read under the lock: another process may have sent them
                due = insist or any(one["next_attempt_at"] <= stamp(self.project.now()) for one in waiting)
                return self._send_in_order(key, waiting) if due else DeliveryRound()
        except Timeout:
            return DeliveryRound()
        finally:
            self.project.close()

    def _send_in_order(self, key: str, waiting: list[dict[str, Any]]) -> DeliveryRound:
        project, done, attempts = self.project, DeliveryRound(), 0
        for delivery in waiting:
            if reason := self._reason_to_give_up(key, delivery):
                alerts.abandon(project.db, delivery["id"], reason)
                log.warning("An alert to %s was given up. %s", delivery["label"], reason)
            elif key not in self._recipients:  # left for the process whose settings are newer
                alerts.postpone(project.db, [delivery["id"]], project.now() + FIRST_WAIT)
            elif (error := self._send(self._recipients[key], delivery)) is None:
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
            alerts.postpone(project.db, (one["id"] for one in waiting), project.now() + back_off(attempts))
        return done

    def _reason_to_give_up(self, key: str, delivery: dict[str, Any]) -> Message | None:
        stock = self.project.settings.stocks.get(delivery["stock"])
        listed = key in (map(recipients.key, stock.notify) if stock else self._recipients)
        if not listed and delivery["at"] <= self._started:
            return Message("The recipient is no longer in the settings.")
        if self.project.now() - datetime.fromisoformat(delivery["at"]) > GIVE_UP_AFTER:
            return Message("It could not be delivered within {days} days.", days=GIVE_UP_AFTER.days)
        return None

    def _send(self, recipient: Recipient, delivery: dict[str, Any]) -> str | None:
        language = delivery["language"]
        link = channel.link(self.project.settings, delivery["stock"], delivery["as_of"], language)
        return channel.send(recipient.url, language, delivery["title"], [*delivery["lines"], link])


def deliver_now(project: Project) -> DeliveryRound:
    courier = Courier(project)
    try:
        return courier.deliver_all()
    finally:
        courier.stop()
