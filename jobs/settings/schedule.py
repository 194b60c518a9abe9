"""The `[schedule]` table: standard cron expressions, as APScheduler triggers.

APScheduler's own `from_crontab` counts weekdays from Monday and joins day and weekday with AND; cron does neither.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cache
from typing import Annotated, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from apscheduler.triggers.base import BaseTrigger
from cronsim import CronSim, CronSimError
from pydantic import ValidateAs

from forecasts.core.keys import MustBe, TomlTable, key
from forecasts.core.messages import InputError


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise MustBe("a time zone such as America/Moncton") from None


TimeZone = Annotated[ZoneInfo, ValidateAs(str, _zone)]


def time_zone_choices(current: tzinfo | None) -> dict[str, str]:
    """Return the time zones for a menu. They include the `current` zone, which may have an obsolete name."""
    names = _zone_names() | ({str(current)} if current else set())
    return {name: name.replace("_", " ") for name in sorted(names)}


@cache
def _zone_names() -> set[str]:
    return {name for name in available_timezones() if "/" in name and not name.startswith("Etc/")} | {"UTC"}


@dataclass(frozen=True)
class Cron(BaseTrigger):
    expression: str
    zone: tzinfo = UTC

    def __post_init__(self) -> None:
        try:
            self.after(datetime(2000, 1, 1, tzinfo=UTC))
        except (CronSimError, StopIteration) as error:
            cause = str(error).lower() or "that time never comes"
            raise InputError(
                f"'{self.expression}' is not a valid cron schedule ({cause}). Give the minute, hour, day, month and "
                "weekday. For example, '0 6 * * mon' is 06:00 every Monday."
            ) from None

    def after(self, moment: datetime) -> datetime:
        return next(CronSim(self.expression, moment.astimezone(self.zone)))

    def latest(self, moment: datetime) -> datetime:
        """Return the last scheduled time at or before a moment."""
        just_after = moment.astimezone(UTC).replace(microsecond=0) + timedelta(seconds=1)
        return next(CronSim(self.expression, just_after.astimezone(self.zone), reverse=True))

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return self.after(previous_fire_time or now)


Times = Annotated[Cron, ValidateAs(str, Cron)]


@dataclass(frozen=True)
class Schedule(TomlTable):
    ingest: Times = key(Cron("*/10 * * * *"), "When to import files from the inbox and fetch the sites' URLs.")
    update: Times = key(
        Cron("0 6 * * mon"), "When to run the weekly update. An update also runs after any change to the data."
    )
    sites: Times = key(Cron("0 8 * * *"), "When to check for sites whose counts are overdue.")
    backup: Times = key(Cron("0 3 * * *"), "When to back up the database.")
    heartbeat: Times = key(Cron("*/5 * * * *"), "When to call the `heartbeat` URL.")

    def in_zone(self, zone: tzinfo) -> Self:
        return replace(self, **{job: replace(times, zone=zone) for job, times in vars(self).items()})
