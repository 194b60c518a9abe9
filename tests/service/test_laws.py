"""The laws of advice, over random settings and random seasons, read through the command line, the API and the pages.

It uses only what a user can reach. The counts are simulated. RUNCAST_LAW_SEASONS plays more seasons.
"""

import json
import math
import os
import random
from datetime import date, datetime, time, timedelta

import pytest
import time_machine

from tests.projects import bearer, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

API = "/api/v1/stocks/river"
MEASURES = ("Keep one", "Release only", "Closed")
EVERY_COUNT = simulated_counts(range(2016, 2025), through=date(2024, 8, 31)).splitlines()[1:]
COUNTS = {date.fromisoformat(line[:10]): int(line.rpartition(",")[2]) for line in EVERY_COUNT}
RUN = sum(fish for day, fish in COUNTS.items() if day.year == 2024)


def settings(target, on="spawners", harvest=100, steps=False, measures=True, deaths=False, cap=None, second=False):
    """The text of a settings file."""
    rows = ['name = "Keep one", above = "target"', 'name = "Release only"']
    if deaths:
        rows = [f"{rows[0]}, deaths.all = 150", f"{rows[1]}, deaths.all = 10", 'name = "Closed", closed = true']
    lines = ["[stocks.river]", "sites.fence = {}", f'targets = {{ on = "{on}", all = {target} }}']
    lines += [f"max_removal_rate = {cap}"] * bool(cap)
    lines += ["fisheries.food.targets.all = 40"] * second
    lines += [f"fisheries.angling.targets.all = {harvest}"] * bool(harvest)
    lines += [f"fisheries.angling.steps = [{{ target = {harvest + 100}, chance = 0.75 }}]"] * bool(harvest and steps)
    lines += [f"fisheries.angling.measures = [{', '.join(f'{{ {row} }}' for row in rows)}]"] * (measures or not harvest)
    return "\n".join(lines) + "\n"


class Season:
    """A river in its 2024 season, with a crew, a manager and a clock."""

    def __init__(self, folder, clock, written, through=date(2024, 7, 8)):
        self.clock, self.project = clock, make_project(folder, written)
        self.counted, self.taken, self.last_catch = date(2015, 12, 31), 0, None
        self.go_to(through)
        self.count()
        self.visitor, self.manager = Visitor(self.project), bearer(self.project, "manager")

    def go_to(self, day):
        self.today = day
        self.clock.move_to(datetime.combine(day, time(15)).isoformat() + "+00:00")

    def count(self, times=1):
        rows = [f"{day},{fish * times}" for day, fish in COUNTS.items() if self.counted < day <= self.today]
        if rows:
            send(self.project, "\n".join(["date,count", *rows]) + "\n")
            self.counted = self.today

    def catch(self, fish):
        """More fish in today's report."""
        self.today_taken = fish + (self.today_taken if self.last_catch == self.today else 0)
        self.taken, self.last_catch = self.taken + fish, self.today
        send(
            self.project,
            f"date,fishery,kept\n{self.today},angling,{self.today_taken}\n",
            source="catch.csv",
            again=True,
        )

    def advice(self):
        return self.visitor.get(f"{API}/advice").json

    def decide(self, fishery="angling", **choice):
        body = {"fishery": fishery, "reason": "A test", **choice}
        return self.visitor.client.post(f"{API}/decisions", json=body, headers=self.manager)

    def answer(self, choose):
        for question in self.advice()["questions"]:
            assert cli(self.project, "answer", question["id"], choose(question["choices"])).exit_code == 0


def moves(advice, fishery=None):
    """How each part of the advice would change things: 1 to loosen, and -1 to tighten."""
    found = [
        (row["fishery"], -1 if row["closes"] else {"raise": 1, "hold": 0, "cut": -1}[row["action"]])
        for row in advice["recommendations"]
    ]
    for row in advice["measures"]:
        steps = MEASURES.index(row["in_force"]) - MEASURES.index(row["recommended"])
        found.append((row["fishery"], (steps > 0) - (steps < 0)))
    return {move for name, move in found if move and fishery in (None, name)}


def generosity(advice):
    """Figures that are all higher for more generous advice."""
    left = [0 if row["closes"] else max(row["recommended"] - row["taken"], 0) for row in advice["recommendations"]]
    return [
        advice["max_additional_harvest"],
        *left,
        *(-MEASURES.index(row["recommended"]) for row in advice["measures"]),
    ]


def law_1(season, fish=60):
    season.catch(0)
    before = season.advice()
    season.catch(fish)
    after = season.advice()
    if not before["questions"] and not after["questions"]:
        assert all(now <= then for now, then in zip(generosity(after), generosity(before), strict=True)), "law 1"
        assert -1 in moves(after, "angling") or -1 not in moves(before, "angling"), "law 1"


def law_2(season):
    advice = season.advice()
    parts = [
        {"fishery": row["fishery"], "target": row["recommended"]}
        for row in advice["recommendations"]
        if row["action"] != "hold"
    ]
    parts += [{"measure": row["recommended"]} for row in advice["measures"] if row["action"] != "hold"]
    if "fisheries" in advice:  # the last in priority is cut first
        changing = [row for row in advice["fisheries"] if row["action"] != "hold"]
        changing.sort(
            key=lambda row: (row["action"] != "tighten", (row["fishery"] == "food") == (row["action"] == "tighten"))
        )
        parts = [{"fishery": row["fishery"], "whole": True} for row in changing]
    for part in parts:
        assert season.decide(choice="adopt", confirm=False, **part).status_code == 201, "law 2"
    assert not moves(season.advice()), "law 2"


def law_3(season):
    assert moves(season.advice(), "angling") != {1, -1}, "law 3"


def law_4(season):
    advice, forecast = season.advice(), season.visitor.get(f"{API}/forecast").json
    assert json.loads(cli(season.project, "advise", "--json").stdout) == advice, "law 4"
    in_force = season.visitor.get(f"{API}/harvest-targets").json
    assert forecast["as_of"] == advice["as_of"] == in_force["as_of"], "law 4"
    assert (forecast["phase"], forecast["account"]) == (advice["phase"], advice["account"]), "law 4"
    texts = [cli(season.project, "advise").stdout, *(season.visitor.read(f"/stocks/river{page}") for page in PAGES)]
    for fishery in advice["fisheries"]:
        said = [fishery["state_summary"], *[fishery["summary"].partition(". ")[0]] * (fishery["action"] != "hold")]
        for text in texts:
            assert all(part.partition(": ")[2].rstrip(".").lower() in text.lower() for part in said), "law 4"


PAGES = ("", "/harvest", "/bulletin")


def law_5(season):
    advice = season.advice()
    rows = [row for row in advice["recommendations"] if row["fishery"] == "angling"]
    decisions = season.visitor.get(f"{API}/decisions").json["decisions"]
    last = next((made for made in decisions[::-1] if made["fishery"] == "angling" and made["size_class"]), None)
    words = ["over its harvest target" for row in rows if row["taken"] >= row["target"] + 1]
    words += ["closed"] * bool(rows and last and last["closes"]) + ["outside the rules"] * bool(
        rows and last and last["past_limit"]
    )
    if words:
        for text in (
            cli(season.project, "status").stdout,
            *(season.visitor.read(f"/stocks/river{page}") for page in PAGES),
        ):
            assert all(word in text.lower() for word in words), "law 5"


def law_6(season):
    advice = season.advice()
    is_silent = season.counted + timedelta(12) < season.today and season.counted < date(2024, 8, 1)
    has_question = any(question["about"].get("end", "") >= "2024" for question in advice["questions"])
    if (is_silent or has_question) and advice["recommendations"] + advice["measures"]:
        assert 1 not in moves(advice) and not advice["max_additional_harvest"], "law 6"
        assert advice["waiting_for"], "law 6"


def law_7(season):
    advice = season.advice()
    if season.counted >= date(2024, 8, 31) and date(2024, 9, 20) < season.today < date(2025, 1, 1):
        assert not moves(advice) and not advice["max_additional_harvest"], "law 7"
    if season.today.year == 2025 and season.counted >= date(2024, 8, 31):
        assert advice["season"] == 2025, "law 7"


def law_8(season):
    forecast = season.visitor.get(f"{API}/forecast").json
    assert forecast["quantiles"]["0.025"] >= math.floor(forecast["count_to_date"]), "law 8"


@pytest.fixture
def clock():
    with time_machine.travel("2024-07-08 15:00 +0000") as traveller:
        yield traveller


def happen(season, rng):
    event = rng.choice(
        ["week", "week", "week", "silence", "slip", "answer", "catch", "adopt", "adopt", "set", "winter"]
    )
    if event in ("week", "slip", "silence"):
        season.go_to(season.today + timedelta({"week": 7, "slip": 1, "silence": 15}[event]))
        if event != "silence":
            season.count(times=100 if event == "slip" else 1)
    elif event == "winter" and season.today > date(2024, 7, 25):
        season.go_to(max(season.today, date(2024, 12, 15)))
        season.count()
    elif event == "answer":
        season.answer(rng.choice)
    elif event == "catch":
        law_1(season, rng.choice([20, 60, 110]))
    elif event == "set":
        own = {"target": rng.choice([0, 60, 900])} if rng.random() < 0.6 else {"measure": rng.choice(MEASURES[:2])}
        season.decide(choice="set", confirm=True, **own)
    else:
        law_2(season)


@pytest.mark.parametrize("seed", range(int(os.environ.get("RUNCAST_LAW_SEASONS", "6"))))
def test_the_laws_hold_for_random_settings_and_events(tmp_path, clock, seed):
    rng = random.Random(seed)
    written = settings(
        round(RUN * rng.choice([0.4, 0.7, 0.85, 1.1])),
        rng.choice(["spawners", "spawners", "returns"]),
        rng.choice([0, 100, 100, 250]),
        *(rng.random() < 0.5 for _ in range(3)),
        cap=rng.choice([None, None, 0.2]),
        second=rng.random() < 0.4,
    )
    season = Season(tmp_path, clock, written)
    for _ in range(6):
        happen(season, rng)
        for law in (law_3, law_4, law_5, law_6, law_7, law_8):
            law(season)


def test_a_cut_is_not_joined_by_a_more_generous_measure(tmp_path, clock):
    season = Season(tmp_path, clock, settings(round(0.85 * RUN), "returns", harvest=300), date(2024, 7, 25))
    assert -1 in moves(season.advice())
    law_3(season)
    law_2(season)


def test_an_overrun_does_not_clear_the_call_to_close(tmp_path, clock):
    season = Season(tmp_path, clock, settings(2 * RUN, measures=False))
    season.catch(95)
    assert moves(season.advice()) == {-1}
    law_1(season, 55)
    law_5(season)


def test_a_recorded_closure_stays_in_view(tmp_path, clock):
    season = Season(tmp_path, clock, settings(2 * RUN, measures=False))
    season.catch(32)
    assert season.decide(choice="adopt").json["closes"]
    law_5(season)


@pytest.mark.parametrize("today", [date(2024, 12, 15), date(2025, 6, 5)])
def test_a_finished_season_is_not_advised_on(tmp_path, clock, today):
    season = Season(tmp_path, clock, settings(RUN // 3), date(2024, 8, 31))
    season.go_to(today)
    law_7(season)


def test_a_silent_site_holds_back_a_raise(tmp_path, clock):
    season = Season(tmp_path, clock, settings(RUN // 3))
    assert moves(season.advice()) == {1}
    season.go_to(season.today + timedelta(14))
    law_6(season)
