import tomllib

import pytest

from jobs.setup.following import follow_settings
from jobs.tasks.update import update_changed, update_now
from tests.jobs.alerts.channels import mail_server, raised
from tests.projects import RIVER, send
from tests.service.pages.admin.forms import OpenForm, press
from tests.service.pages.visitor import TARGETS, Visitor, managed_river, words

HUB = "/stocks/river/settings"
SECRETS = RIVER.replace("season =", '# Ask before changing.\nnotify = ["json://u:hunter2@127.0.0.1:9"]\nseason =')
SETTINGS = SECRETS + 'url = "http://127.0.0.1:9/${FEED_KEY}"\nread = { decimal = "point" }\n' + TARGETS
PAGES = ["name", "targets", "reference-points", "earlier", "recipients", "sites/fence", "fisheries/nation"]


@pytest.fixture
def admin(tmp_path, mid_season):
    project = managed_river(tmp_path, SETTINGS)
    update_changed(project)
    return Visitor(project, "admin")


def form(admin, page):
    return OpenForm(admin, f"{HUB}/{page}")


def text(admin):
    return admin.project.settings.path.read_text()


def river(admin):
    return tomllib.loads(text(admin))["stocks"]["river"]


def test_a_new_target_changes_one_line_and_is_in_force_recorded_and_announced(admin):
    assert "<1%" not in admin.read("/stocks/river?size_class=large").partition("Expected")[0].replace("&lt;", "<")
    form(admin, "targets").save({"targets.large": "9,000"})
    assert text(admin) == SETTINGS.replace("large = 300", "large = 9000")
    assert "9,000 spawners" in admin.read("/stocks/river?size_class=large")
    assert "admin 1 Targets, large: changed from 300 to 9000." in admin.read(HUB)
    update_changed(admin.project)
    assert "This follows a change that admin 1 made to the settings (Targets)." in raised(admin.project)[-1]["lines"]


def test_a_form_saved_as_it_was_opened_changes_nothing_and_no_page_shows_a_secret(admin):
    for page in PAGES:
        opened = form(admin, page)
        opened.save()
        assert not any(secret in opened.response.text for secret in ("hunter2", "FEED_KEY", "127.0.0.1"))
    assert text(admin) == SETTINGS
    assert not any(secret in admin.get(page).text for secret in ("hunter2", "FEED_KEY") for page in (HUB, "/setup"))


def test_every_management_rule_can_be_set(admin):
    points = {"reference_points.limit.large": "300", "reference_points.upper.large": "450,5", "max_removal_rate": "60"}
    form(admin, "reference-points").save(points)
    earlier = {"earlier.0.until": "2020", "earlier.0.targets.large": "250", "earlier.0.reference_points": "on"}
    form(admin, "earlier").save(earlier)
    form(admin, "sites").save({"name": "The Falls", "sees": "upstream of fence", "absent_days": "zero"})
    measures = {"measures.0.name": "Release only", "measures.1.name": "Keep one", "measures.1.position": "1"}
    condition = {"measures.1.above": "upper", "measures.1.chance": "75", "measures.1.from": "07-15"}
    form(admin, "fisheries").save({"name": "Estuary", "location": "below", "priority": "1"} | measures | condition)
    form(admin, "name").save({"season.0": "", "season.1": ""})
    saved = river(admin)
    assert (saved["reference_points"], saved["max_removal_rate"]) == (
        {"limit": {"large": 300}, "upper": {"large": 450.5}},
        0.6,
    )
    assert saved["earlier"] == [{"until": 2020, "targets": {"large": 250}, "reference_points": {}}]
    assert saved["sites"]["the-falls"] == {"name": "The Falls", "absent_days": "zero", "upstream_of": "fence"}
    keep = {"name": "Keep one", "above": "upper", "chance": 0.75, "from": "07-15"}
    estuary = {"name": "Estuary", "location": "below", "measures": [keep, {"name": "Release only"}]}
    assert (next(iter(saved["fisheries"].items())), "season" in saved) == (("estuary", estuary), False)
    assert "Keep one" in admin.read(HUB)

    form(admin, "fisheries/estuary").save({"remove": "on"})
    form(admin, "sites/the-falls").save({"remove": "on"})
    form(admin, "earlier").save({"earlier.0.remove": "on"})
    form(admin, "reference-points").save(dict.fromkeys(points, ""))
    form(admin, "name").save({"season.0": "06-01", "season.1": "08-31"})
    assert tomllib.loads(text(admin)) == tomllib.loads(SETTINGS)


@pytest.mark.parametrize(
    ("page", "typed", "field", "says"),
    [
        ("name", {"name": " "}, "name", "Fill this in"),
        ("name", {"name": "${SMTP_PASSWORD}"}, "name", "cannot hold a web address"),
        ("name", {"season.0": ""}, "season.1", "both of these"),
        ("name", {"season.1": "13-45"}, "season.1", "from the list"),
        ("targets", {"targets.large": "-5"}, "targets.large", "zero or more"),
        ("targets", {"targets.large": "nan"}, "targets.large", "is not a number"),
        ("targets", {"risk": "100"}, "risk", "from 0.1 to 99.9"),
        ("targets", {"targets.on": "eggs"}, "eggs_per_fish.large", "needs the eggs per spawner"),
        (
            "reference-points",
            {"reference_points.limit.all": "9", "reference_points.upper.all": "8"},
            "reference_points.upper.all",
            "below the limit",
        ),
        (
            "reference-points",
            {"reference_points.ceiling.large": "8"},
            "reference_points.ceiling.large",
            "below the target",
        ),
        ("earlier", {"earlier.0.until": "2020", "earlier.1.until": "2020"}, "earlier.1.until", "Another entry"),
        ("earlier", {"earlier.0.targets.large": "5"}, "earlier.0.until", "Fill this in"),
        ("recipients", {"people.0.email": "a@b.org?bcc=c@d.org"}, "people.0.email", "Enter one address"),
        ("recipients", {"people.0.email": "a@b.org,c@d.org"}, "people.0.email", "Enter one address"),
        ("recipients", {"people.0.email": "o'neil@b.org"}, "people.0.email", "Enter one address"),
        ("recipients", {"people.0.email": "json://127.0.0.1"}, "people.0.email", "Enter one address"),
        ("sites", {"name": "FENCE", "sees": "index"}, "name", "already used on this river"),
        ("sites", {"name": "Trap"}, "sees", "from the list"),
        ("fisheries/nation", {"targets.all": "5"}, "targets.large", "not both"),
        ("fisheries/nation", {"steps.0.target": "10"}, "steps.0.target", "must be above"),
        ("fisheries/nation", {"steps.0.size_class": "small"}, "steps.0.size_class", "for its size class"),
        (
            "fisheries",
            {"name": "B", "measures.0.name": "M", "measures.0.above": "upper"},
            "measures.0.above",
            "needs a level",
        ),
        (
            "fisheries",
            {"name": "B", "measures.0.name": "M", "measures.1.name": "m"},
            "measures.1.name",
            "a different name",
        ),
        (
            "fisheries",
            {"name": "B", "measures.0.name": "M", "measures.1.name": "N"},
            "measures.1.name",
            "never apply",
        ),
    ],
)
def test_a_fault_is_shown_at_its_field_in_either_language_and_nothing_is_lost(admin, page, typed, field, says):
    english, french = form(admin, page).send(typed), form(admin, f"{page}?lang=fr").send(typed)
    assert (english.status, english.invalid, says in english.text) == (422, [field], True), english.text
    assert (french.invalid, says in french.text, text(admin)) == ([field], False, SETTINGS)
    assert all(english.values[name] == value.strip() for name, value in typed.items() if value != "13-45")


def test_a_fault_in_another_form_is_named_in_words(admin):
    form(admin, "fisheries/nation").save({"measures.0.name": "Open", "measures.0.above": "target"})
    refused = form(admin, "targets").send({"targets.large": "", "targets.small": ""})
    assert (
        "Fisheries, nation, Measures, 1, Level to reach: Choose a level that is set for this river" in refused.text
    ), refused.text


def test_text_stays_text_and_fields_that_the_form_lacks_are_ignored(admin):
    name, opened = 'R" <b>\n[stocks.x.sites.y]\nkind = "trap', form(admin, "name")
    opened.names |= {"notify", "sites.fence.url", "opened"}
    opened.save({"name": name, "notify": "json://127.0.0.1", "sites.fence.url": "x"})
    opened = form(admin, "name")
    opened.names.add("simulated")
    opened.save({"opened": '{"simulated": "", "name": [1]}', "simulated": "on"})
    wanted = tomllib.loads(SETTINGS)
    wanted["stocks"]["river"]["name"] = name.replace("\n", " ")
    assert tomllib.loads(text(admin)) == wanted
    assert "<b>" not in admin.get(HUB).text


def test_a_stale_form_is_refused_and_comes_back_with_both_changes(admin):
    mine = form(admin, "targets")
    admin.project.settings.path.write_text(SETTINGS.replace("small = 20000", "small = 777"))
    refused = mine.send({"targets.large": "400"})
    assert (refused.status, river(admin)["targets"]["large"]) == (409, 300)
    assert "Somebody else has changed this to: 777" in refused.text
    refused.save()
    assert river(admin)["targets"] == {"on": "spawners", "large": 400, "small": 777}


def test_a_stale_list_keeps_what_each_admin_added_changed_and_removed(admin):
    form(admin, "recipients").save({"people.0.email": "a@example.org", "people.1.email": "b@example.org"})
    mine = form(admin, "recipients")
    form(admin, "recipients").save({"people.0.remove": "on", "people.2.email": "c@example.org"})
    mine.send({"people.1.language": "fr", "people.2.email": "d@example.org"}).save()
    listed = [(person["email"][0], person.get("language")) for person in river(admin)["people"]]
    assert listed == [("b", "fr"), ("c", None), ("d", None)]


def test_a_renamed_site_and_fishery_still_take_files_with_their_old_names(admin):
    for name in ("Old weir", "New weir"):
        form(admin, "sites/fence").save({"name": name, "kind": "trap"})
    form(admin, "fisheries/nation").save({"name": "Band"})
    assert send(admin.project, "date,site,large\n2024-07-16,Old weir,3").rows["site"][0] == "fence"
    assert (
        send(admin.project, "date,fishery,size_class,kept\n2024-07-16,First Nation,large,3").rows["fishery"][0]
        == "nation"
    )
    assert admin.project.settings.stock("river").sites["fence"].site.role == "census"
    assert "remove" not in form(admin, "sites/fence").names


def test_recipients_can_be_sent_a_test_once_the_operator_has_set_mail(admin):
    form(admin, "recipients").save({"people.0.email": "a@example.org", "people.0.language": "fr"})
    assert "E-mail is not set up yet" in admin.read(HUB)
    with mail_server() as box:
        admin.project.settings.path.write_text(f'mail = "{box.url}"\n' + text(admin))
        assert "a@example.org: The test was sent." in words(admin.post(HUB))
    assert [(mail["To"], "essai" in mail["Subject"]) for mail in box.mail] == [("a@example.org", True)]


def test_nothing_is_saved_over_a_broken_file(admin):
    admin.project.settings.path.write_text("half = ")
    follow_settings(admin.project)
    refused = form(admin, "targets").send({"targets.large": "400"})
    assert ("has an error" in refused.text, refused.values["targets.large"], text(admin)) == (True, "400", "half = ")


@pytest.mark.parametrize(("role", "stocks"), [("manager", ()), ("admin", ["other"])])
def test_only_an_admin_of_the_river_gets_in(admin, role, stocks):
    other = Visitor(admin.project, role, stocks)
    for address in (HUB, *(f"{HUB}/{page}" for page in (*PAGES, "sites", "fisheries")), "/setup/river"):
        assert (other.get(address).status_code, other.post(address).status_code) == (403, 403)


def test_measures_start_from_a_template_and_take_any_number_of_rows(admin):
    opened = form(admin, "fisheries")
    opened.values["name"] = "Angling"
    opened = press(opened, "template", "measures")
    assert "angling" not in river(admin)["fisheries"] and opened.values["name"] == "Angling"
    for number in (3, 4, 5, 6):
        opened.values |= {f"measures.{number}.name": f"Shut {number}", f"measures.{number}.closed": "on"}
        opened = press(opened, "more", "measures")
    opened.save({"measures.0.deaths.small": "400", "warm_water.measure": "closed", "warm_water.above": "20"})
    angling = river(admin)["fisheries"]["angling"]
    assert angling["measures"][:3] == [
        {"name": "Keep one", "above": "target", "deaths": {"small": 400}},
        {"name": "Release only"},
        {"name": "Closed", "closed": True},
    ]
    assert len(angling["measures"]) == 7 and angling["warm_water"] == {"measure": "closed", "above": 20}


def test_a_river_is_published_and_archived_with_its_data_kept(admin):
    form(admin, "public").save({"publish": "on", "publish_forecast": "on"})
    assert (river(admin)["publish"], river(admin)["publish_forecast"]) == (True, False)
    assert "Counted by July 15" in admin.read("/public/river")
    before = admin.get("/api/v1/stocks/river/counts").json
    form(admin, "archive").save({"archived": "on"})
    assert admin.get("/api/v1/stocks/river/counts").json == before and admin.get("/public/river").status_code == 404
    assert "Archived rivers Test River" in admin.read("/") and "Meeting the target" not in admin.read("/")
    assert (
        update_changed(admin.project) is None
        and update_now(admin.project)[1] == []
        and not admin.project.settings.feeds
    )
    form(admin, "archive").save({"archived": None})
    assert "Meeting the target" in admin.read("/")
