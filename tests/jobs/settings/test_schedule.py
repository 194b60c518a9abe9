from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from jobs.settings.schedule import Cron

MONCTON = ZoneInfo("America/Moncton")


@pytest.mark.parametrize(("weekday", "name"), [("1", "Mon"), ("mon", "Mon"), ("0", "Sun"), ("7", "Sun")])
def test_weekdays_mean_what_they_do_in_cron(weekday, name):
    assert f"{Cron(f'0 6 * * {weekday}', MONCTON).after(datetime(2025, 7, 2, tzinfo=UTC)):%a %H}" == f"{name} 06"


def test_a_day_of_the_month_and_a_weekday_are_alternatives():
    assert Cron("0 6 3 * mon", MONCTON).after(datetime(2025, 7, 2, tzinfo=UTC)).day == 3


def test_six_in_the_morning_follows_daylight_saving():
    cron = Cron("0 6 * * mon", MONCTON)
    summer = cron.after(datetime(2025, 10, 26, tzinfo=UTC))
    winter = cron.get_next_fire_time(summer, summer)
    assert (summer.astimezone(UTC).hour, winter.astimezone(UTC).hour) == (9, 10)


def test_the_repeated_hour_in_autumn_fires_once():
    cron = Cron("30 1 * * *", MONCTON)
    first = cron.after(datetime(2025, 11, 2, 3, tzinfo=UTC))
    assert (first.day, cron.after(first).day) == (2, 3)


def test_the_latest_slot_includes_the_moment_of_firing():
    cron, due = Cron("0 6 * * mon", MONCTON), datetime(2025, 7, 7, 6, tzinfo=MONCTON)
    assert cron.latest(due) == cron.latest(due.replace(day=10)) == due
    assert cron.latest(due.replace(hour=5)).day == 30
