"""At 17:34 in Vancouver it is already tomorrow in UTC."""

from datetime import date

import pytest
import time_machine

from jobs.setup import people
from tests.projects import RIVER, make_project
from tests.service.pages.admin.forms import OpenForm
from tests.service.pages.visitor import Visitor

VANCOUVER, TODAY_THERE = "America/Vancouver", date(2024, 7, 15)


@pytest.fixture
def project(tmp_path):
    with time_machine.travel("2024-07-16 00:34 +0000"):
        yield make_project(tmp_path, RIVER + RIVER.replace("river", "other").replace("Test", "Other"))


def test_the_first_admin_is_asked_for_the_time_zone(project):
    link, browser = f"/join/{people.first_link(project)}", Visitor(project)
    assert f'<option value="{VANCOUVER}">' in browser.get(link).text
    assert browser.post(link, name="Ada", timezone="Mars/Olympus").status_code == 422
    assert browser.post(link, name="Ada", timezone=VANCOUVER).status_code == 303
    assert project.today() == TODAY_THERE and f'timezone = "{VANCOUVER}"' in project.settings.path.read_text()


def test_only_an_admin_of_all_rivers_sets_the_services_time_zone(project):
    Visitor(project).post(f"/join/{people.invite(project, None, 'Crew', 'field', [])}", timezone=VANCOUVER)
    assert Visitor(project, "admin", ["river"]).post("/setup/time-zone", timezone=VANCOUVER).status_code == 403
    assert project.today() != TODAY_THERE
    Visitor(project, "admin").post("/setup/time-zone", timezone=VANCOUVER)
    assert project.today() == TODAY_THERE


def test_a_crews_form_offers_the_day_that_it_is_at_their_river(project):
    admin = Visitor(project, "admin")
    OpenForm(admin, "/stocks/river/settings/name").save({"timezone": VANCOUVER})
    forms = [admin.get(f"/stocks/{stock}/today?site=fence").text for stock in ("river", "other")]
    assert ["2024-07-16" in form for form in forms] == [False, True]
    assert "2024-07-15" in forms[0]
