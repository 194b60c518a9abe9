import pytest

from jobs.project import Project
from jobs.settings import load_settings
from jobs.setup import following
from jobs.setup.editing import change_settings
from jobs.setup.following import follow_settings
from jobs.store import changes, issued, revisions, runs
from jobs.tasks import update
from jobs.tasks.update import update_changed, update_now
from service.server.app import create_app
from tests.jobs.alerts.channels import deliveries, mail_server, notifying, raised, settings, webhook
from tests.jobs.tasks.test_scheduler import scheduled
from tests.projects import RIVER, cli, make_project, send, simulated_counts, wait_for
from tests.servers import http, raw_server
from tests.service.pages.visitor import Visitor

TARGET = "[stocks.river.targets]\nall = 200\n"
FORECAST = "/api/v1/stocks/river/forecast"


def edit(project, old, new):
    path = project.settings.path
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def recorded(project):
    return [(change["actor"], *change["lines"]) for change in changes.latest(project.db, [], 99)]


@pytest.fixture
def project(tmp_path):
    project = make_project(tmp_path, RIVER + TARGET)
    send(project, simulated_counts())
    update_now(project)
    return project


def test_a_running_service_takes_up_a_new_target_and_says_why_the_outlook_changed(tmp_path):
    with webhook() as hook:
        project = notifying(tmp_path, hook.url, more=TARGET)
        with scheduled(project):
            wait_for(lambda: hook.taken)
            edit(project, "200", "9000")
            wait_for(lambda: len(hook.taken) == 2)
    assert hook.taken[1]["title"] == "Test River: revised after a change of settings"
    assert "This follows a change in the settings file (Targets)." in hook.taken[1]["message"]
    assert "has fallen below 25%" in hook.taken[1]["message"]
    assert recorded(project) == [(None, "Targets, all: changed from 200 to 9000.")]


def test_a_change_made_while_the_service_was_down_is_announced_too(project):
    edit(project, "200", "9000")
    cli(project, "update")
    assert raised(project)[-1]["title"].endswith("revised after a change of settings")


def test_a_polled_answer_and_its_etag_change_even_where_another_process_saw_the_file_first(project):
    client = create_app(project).test_client()
    edit(project, "200", "9000")
    follow_settings(Project(load_settings(project.settings.path)))
    before = client.get(FORECAST)
    follow_settings(project)
    after = client.get(FORECAST, headers={"If-None-Match": before.headers["ETag"]})
    assert before.json["probabilities"]["exceeds_target"] > 0.9 > 0.1 > after.json["probabilities"]["exceeds_target"]
    assert len(recorded(project)) == 1


def test_a_change_that_comes_during_an_update_is_not_lost(project, monkeypatch):
    def after_an_edit(run, stocks, task):
        edit(project, "200", "9000")
        follow_settings(project)
        return [task(run, stock) for stock in stocks]

    send(project, "date,count\n2024-07-16,20")
    monkeypatch.setattr(update, "each_stock", after_an_edit)
    update_changed(project)
    assert "has fallen below 25%" in " ".join(raised(project)[-1]["lines"])


def test_a_new_comment_is_no_change(project):
    edit(project, "all = 200", "all = 200  # agreed in May")
    follow_settings(project)
    assert (recorded(project), revisions.changed_stocks(project.db)) == ([], set())


@pytest.mark.parametrize("broken", ["all = ", "all = -5", "", None], ids=["syntax", "value", "empty", "gone"])
def test_a_broken_file_leaves_the_last_good_settings_and_is_announced_once(project, broken):
    path, good, visitor = project.settings.path, project.settings, Visitor(project)
    for attempt in ("", "\n"):
        if broken is None:
            path.unlink(missing_ok=True)
        else:
            path.write_text((broken and good.text.replace("all = 200", broken)) + attempt)
        follow_settings(project)
    assert project.settings is good
    assert "the last valid settings stay in force. runcast.toml" in visitor.read("/status").partition("Refused")[0]
    assert visitor.get("/healthz").json == {"status": "ok", "failing": ["settings"]}
    path.write_text(good.text)
    follow_settings(project)
    assert "has an error" not in visitor.read("/status").partition("Refused")[0]
    titles = ["runcast: the settings file has an error", "runcast: the settings file has been fixed"]
    assert [alert["title"] for alert in raised(project)[1:]] == titles


def test_a_file_that_is_still_being_written_is_left_for_the_next_look(project, monkeypatch):
    path, text = project.settings.path, project.settings.text
    path.write_text(text[:20])
    monkeypatch.setattr(following.time, "sleep", lambda _: path.write_text(text))
    follow_settings(project)
    assert (project.settings_fault, len(raised(project))) == (None, 1)


@pytest.mark.parametrize(
    "line", ['mail = "{}"', 'heartbeat = "{}"', 'notify = ["{}"]', 'mail = "mailtos://a:{}@b.org"', 'inbox = "{}"']
)
def test_no_secret_reaches_the_record_or_a_fault(project, line):
    edit(project, "[stocks.river]", line.format("hunter2") + "\n[stocks.river]")
    follow_settings(project)
    assert project.settings_fault or "not shown" in recorded(project)[0][1]
    assert "hunter2" not in "".join(project.db.conn.iterdump())


def test_the_database_alone_waits_for_a_restart(project):
    edit(project, "[stocks.river]", "database = 'other.db'\npublic = true\n[stocks.river]")
    follow_settings(project)
    assert (project.settings.database.name, project.settings.public) == ("runcast.db", True)
    assert "Restart runcast to use the new database" in Visitor(project).read("/status")


def test_a_new_schedule_feed_and_stock_are_taken_up(project):
    with raw_server(http(b"date,count\n2024-07-16,20\n")) as feed, scheduled(project):
        wait_for(lambda: any(run["job"] == "sites" and run["finished_at"] for run in runs.latest(project.db)))
        edit(project, "[stocks.river]", 'schedule.ingest = "0 0 1 1 *"\n[stocks.brook.sites.trap]\n[stocks.river]')
        edit(project, 'kind = "fence"', f'url = "http://{feed.address}"')
        wait_for(lambda: any(issue["as_of"] == "2024-07-16" for issue in issued.listing(project.db, "river")))
        (project.settings.inbox / "brook" / "trap" / "a.csv").write_text("date,count\n2024-07-01,3\n")
        edit(project, "0 0 1 1 *", "* * * * * *")
        wait_for(lambda: (project.settings.inbox / "brook" / "trap" / "imported").exists())


def test_a_mended_recipient_gets_what_was_waiting_without_a_restart(tmp_path):
    project = notifying(tmp_path, "jsno://127.0.0.1")
    with webhook() as hook, scheduled(project):
        wait_for(lambda: deliveries(project) == [("pending", 1)])
        project.db.execute("UPDATE deliveries SET next_attempt_at = '2999'")
        project.settings.path.write_text(settings(hook.url))
        wait_for(lambda: any("first forecast" in taken["title"] for taken in hook.taken))


def test_people_wait_for_a_mail_channel_and_then_each_get_their_own_mail(tmp_path):
    people = "people = [{ email = 'a+b@example.org' }, { email = 'c@example.org', language = 'fr' }]"
    project = notifying(tmp_path, stock=people)
    with mail_server() as box, scheduled(project):
        wait_for(lambda: deliveries(project) == [("pending", 1)] * 2)
        assert "No mail server is set up" in Visitor(project).read("/status")
        edit(project, "[stocks.river]", f'mail = "{box.url}"\n[stocks.river]')
        wait_for(lambda: len(box.mail) == 2)
    got = {mail["To"]: "première" in mail["Subject"] for mail in box.mail}
    assert got == {"a+b@example.org": False, "c@example.org": True}
    assert "example.org" not in Visitor(project).read("/status")


def test_a_channel_that_is_not_for_mail_is_not_sent_peoples_alerts(tmp_path):
    with webhook() as hook:
        project = make_project(tmp_path, f'mail = "{hook.url}"\npeople.email = "a@example.org"' + RIVER)
        assert "cannot send to this address" in cli(project, "alerts", "test").stderr
    assert hook.requests == 0


@pytest.mark.parametrize(
    ("top", "broken", "told"),
    [
        ("", "all = -777", {"json": ["fault 777", "cleared"]}),
        ("", "all = 777 777", {"json": ["fault", "cleared"], "form": ["fault", "cleared"]}),
        ('notify = ["xml://127.0.0.1"]', "all = -777", {"xml": ["fault 777", "cleared"]}),
    ],
)
def test_a_fault_in_one_rivers_settings_is_not_shown_to_anothers_recipients(tmp_path, top, broken, told):
    other = settings("form://127.0.0.1").replace("river", "other")
    project = make_project(tmp_path, top + settings("json://127.0.0.1") + TARGET + other)
    for old, new in (("all = 200", broken), (broken, "all = 200")):
        edit(project, old, new)
        follow_settings(project)
    heard = {}
    for alert in raised(project):
        words = ("cleared" if "has been fixed" in alert["title"] else "fault") + " 777" * (
            "777" in " ".join(alert["lines"])
        )
        for delivery in alert["deliveries"]:
            heard.setdefault(delivery["recipient"].split()[0], []).append(words)
    assert heard == told


def test_a_link_that_is_pointed_at_a_new_file_is_followed_and_saved_through(tmp_path):
    for name, target in (("a", "200"), ("b", "300")):
        (tmp_path / f"{name}.toml").write_text(RIVER + TARGET.replace("200", target))
    (link := tmp_path / "runcast.toml").symlink_to("a.toml")
    follow_settings(project := Project(load_settings(link)))
    link.unlink()
    link.symlink_to("b.toml")
    follow_settings(project)
    assert project.settings.stock("river").targets.by_class == {"all": 300}
    change_settings(project, "Ada", lambda written: written.update(public=True))
    assert link.is_symlink() and ["public" in (tmp_path / f"{name}.toml").read_text() for name in "ab"] == [False, True]
