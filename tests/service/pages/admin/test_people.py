import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import time_machine

from forecasts.core.messages import InputError
from jobs.setup import people
from jobs.store import tokens
from tests.projects import RIVER, cli, make_project, send
from tests.service.pages.admin.forms import OpenForm
from tests.service.pages.visitor import Visitor, words

TWO_RIVERS = RIVER + '[stocks.brook]\nname = "Brook"\n[stocks.brook.sites.trap]\n'
PEOPLE = "/setup/people"


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path, TWO_RIVERS)


@pytest.fixture
def admin(project):
    return Visitor(project, "admin")


def link_in(text):
    return re.search(r"/join/[\w-]{32}", text)[0]


def invite(admin, name="Crew", **typed):
    return link_in(OpenForm(admin, PEOPLE).send({"name": name} | (typed or {"site": "brook/trap"})).text)


def joined(project, link, **form):
    device = Visitor(project, on_loopback=False)
    assert device.post(link, **form).status_code == 303
    return device


def test_a_link_survives_being_looked_at_works_once_and_lands_a_crew_at_its_site(project, admin):
    link, phone = invite(admin), Visitor(project, on_loopback=False)
    for look in (phone.client.head, phone.get, phone.client.post):
        seen = look(link)
        assert (seen.headers["Referrer-Policy"], seen.headers["Cache-Control"]) == ("no-referrer", "no-store")
    assert "as Crew (field staff), for Brook" in phone.read(link)
    assert "next=" not in phone.get(link).text
    assert phone.get("/").status_code == 302
    assert phone.get(phone.post(link).location).location == "/stocks/brook/today?site=trap"
    assert (phone.get("/stocks/brook/counts").status_code, phone.get("/stocks/river").status_code) == (200, 403)
    assert [Visitor(project).post(link).status_code, phone.post(link).status_code] == [410, 410]
    assert link[6:] not in "".join(project.db.conn.iterdump())


def test_the_code_is_drawn_in_the_page_with_nothing_that_the_security_policy_forbids(admin):
    page = OpenForm(admin, PEOPLE).send({"name": "Crew", "everywhere": "on"})
    assert re.search(r'<svg [^>]*class="qr"', page.response.text) and "style=" not in page.response.text
    assert "works only on this computer" in page.text


def test_a_link_expires(project, admin):
    with time_machine.travel("2025-06-01") as clock:
        link = invite(Visitor(project, "admin"), days="1", everywhere="on")
        clock.shift(25 * 3600)
        assert Visitor(project).post(link).status_code == 410
    assert "not signed in yet" not in admin.read(PEOPLE)


def test_of_several_who_use_a_link_at_once_one_gets_in_and_a_double_click_does_no_harm(project):
    def accept(browser):
        try:
            return people.accept(project, secret, "", browser) and browser
        except people.DeadLink:
            return None

    secret = people.invite(project, None, "Crew", "field", [])
    with ThreadPoolExecutor(6) as pool:
        (winner,) = filter(None, pool.map(accept, "abcdef"))
    with time_machine.travel(project.now()) as clock:
        project.db.execute(
            "UPDATE invitations SET used_at = strftime('%Y-%m-%dT%H:%M:%S+00:00', ?)", [project.now().isoformat()]
        )
        assert accept(winner)
        clock.shift(60)
        assert not accept(winner)


@pytest.mark.parametrize("stay", [True, False])
def test_a_device_can_stay_signed_in_for_the_season(project, admin, stay):
    phone = joined(project, invite(admin), **({"stay": "on"} if stay else {}))
    assert (phone.client.get_cookie("runcast").expires is not None) == stay
    with time_machine.travel(project.now()) as clock:
        clock.shift(200 * 24 * 3600)
        assert phone.get("/").status_code == 200


def test_revoking_signs_out_every_device_and_ends_the_links_for_them_and_by_them(project, admin):
    phone = joined(project, invite(admin, "Bo", role="admin", everywhere="on"))
    tablet = joined(project, link_in(admin.post(f"{PEOPLE}/link", name="Bo").text))
    links = [
        link_in(admin.post(f"{PEOPLE}/link", name="Bo").text),
        invite(phone, "Spare", role="admin", everywhere="on"),
    ]
    assert "Revoke Bo's access?" in words(admin.post(f"{PEOPLE}/revoke", name="Bo"))
    admin.post(f"{PEOPLE}/revoke", name="Bo", confirmed="")
    assert [device.get("/").status_code for device in (phone, tablet)] == [302, 302]
    assert [Visitor(project).post(link).status_code for link in links] == [410, 410]
    assert "admin 1 Bo's access was revoked." in admin.read("/setup")


def test_the_last_admin_cannot_lock_everybody_out(project):
    first = joined(project, f"/join/{people.first_link(project)}", name="Ada")
    assert "cannot revoke your own" in words(first.post(f"{PEOPLE}/revoke", name="Ada", confirmed=""))
    assert "you will need a new link" in words(first.post("/sign-out"))
    joined(project, invite(first, "Bo", role="admin", everywhere="on"))
    ada, bo = tokens.holders(project.db)
    people.revoke(project, ada, "Bo")
    with pytest.raises(InputError):
        people.revoke(project, bo, "Ada")
    first.post("/sign-out", confirmed="")
    assert joined(project, link_in(cli(project, "invite", "Ada").stdout)).get("/setup").status_code == 200


def test_an_admin_of_one_river_cannot_reach_further(project, admin):
    invite(admin, "Both", **{"river.river": "on", "river.brook": "on"})
    local = Visitor(project, "admin", ["brook"])
    form = OpenForm(local, PEOPLE)
    assert not any(name in form.text for name in ("Test River", "Both", "admin 1"))
    form.names |= {"everywhere", "river.river"}
    for typed in ({}, {"everywhere": "on"}, {"river.river": "on"}, {"site": "river/fence"}):
        assert form.send({"name": "Me again", "role": "admin"} | typed).status == 422
    for action in ("link", "revoke"):
        assert [
            local.post(f"{PEOPLE}/{action}", name=name, confirmed="").status_code for name in ("Both", "admin 1")
        ] == [422] * 2
    with pytest.raises(InputError, match="your own rivers"):
        people.invite(project, tokens.holders(project.db)[-1], "Me again", "admin", [])
    assert "Both" not in local.read("/setup")
    invite(local, "Helper", **{"river.brook": "on"})
    assert tokens.holders(project.db)[-1].stocks == ("brook",)


def test_a_manager_invites_nobody(project):
    manager = Visitor(project, "manager")
    assert {manager.post(PEOPLE + action, name="manager 1").status_code for action in ("", "/link", "/revoke")} == {403}


def test_a_restore_revives_no_link_and_keeps_the_record(project, admin):
    link = invite(admin)
    backup = cli(project, "backup").stdout.strip()
    joined(project, link)
    project.close()
    assert cli(project, "restore", backup).exit_code == 0
    assert Visitor(project).post(link).status_code == 410
    assert "Crew signed in with a link" in Visitor(project, "admin").read("/setup")
    joined(project, link_in(cli(project, "invite", "Crew").stdout))


def test_a_rename_takes_along_links_and_the_record(project, admin, tmp_path):
    send(project, "date,count\n2024-07-01,3", stock="brook")
    link, renamed = invite(admin), make_project(tmp_path, TWO_RIVERS.replace("stocks.brook", "stocks.creek"))
    assert cli(renamed, "rename", "brook", "creek").exit_code == 0
    phone = Visitor(renamed)
    assert phone.get(phone.post(link).location).location == "/stocks/creek/today?site=trap"
    assert "Crew was invited" in Visitor(renamed, "admin").read("/stocks/creek/settings")


def test_the_first_link_ends_once_the_operator_has_made_an_admin(project):
    link = f"/join/{people.first_link(project)}"
    assert Visitor(project).post(link, name=" ").status_code == 422
    cli(project, "token", "create", "Ada", "--role", "admin")
    assert Visitor(project).post(link, name="Late").status_code == 410


def is_in(device):
    return device.get("/").status_code == 200


@pytest.fixture
def let_in_by_bo(project, admin):
    """Bo, an admin of one river, opened links for two others, the second from the device that the first let in."""
    bo = joined(project, invite(admin, "Bo", role="admin", **{"river.brook": "on"}))
    real = joined(project, invite(admin, "Mo", role="admin", **{"river.brook": "on"}))
    as_mo = joined(project, link_in(bo.post(f"{PEOPLE}/link", name="Mo").text))
    as_crew = joined(project, invite(as_mo))
    return real, as_mo, as_crew


@pytest.mark.parametrize("in_browser", [True, False])
def test_revoking_somebody_ends_all_that_their_links_began(project, admin, let_in_by_bo, in_browser):
    real, as_mo, as_crew = let_in_by_bo
    spare = invite(as_mo, "Spare")
    if in_browser:
        assert "Mo · Device · signed in on" in words(admin.post(f"{PEOPLE}/revoke", name="Bo"))
        admin.post(f"{PEOPLE}/revoke", name="Bo", confirmed="")
    else:
        as_mo.post("/sign-out", confirmed="")  # which hides nothing
        assert "Crew used a link from Bo, and was signed out" in cli(project, "token", "revoke", "Bo").stdout
    assert [is_in(device) for device in (real, as_mo, as_crew)] == [True, False, False]
    assert Visitor(project).post(spare).status_code == 410


def test_a_device_that_is_vouched_for_stays_signed_in(project, admin, let_in_by_bo):
    kept = re.findall(r'name="keep" value="(\w+)"> <b>Crew', admin.post(f"{PEOPLE}/revoke", name="Bo").text)
    admin.post(f"{PEOPLE}/revoke", name="Bo", confirmed="", keep=kept)
    assert [is_in(device) for device in let_in_by_bo] == [True, False, True]


def test_each_device_is_listed_and_can_be_signed_out_alone_by_an_admin_of_its_rivers(project, admin):
    phone = Visitor(project, on_loopback=False)
    phone.client.environ_base["HTTP_USER_AGENT"] = "Mozilla/5.0 (Linux; Android 14) Chrome/126.0 Mobile Safari/537.36"
    phone.post(invite(admin))
    tablet = joined(project, link_in(admin.post(f"{PEOPLE}/link", name="Crew").text))
    assert re.search(r"Android, Chrome · signed in on .*? · link made by admin 1", admin.read(PEOPLE))
    first = re.search(r'name="device" value="(\w+)"', admin.get(PEOPLE).text)[1]
    Visitor(project, "admin", ["river"]).post(f"{PEOPLE}/sign-out", device=first)
    assert is_in(phone)
    admin.post(f"{PEOPLE}/sign-out", device=first)
    assert [is_in(phone), is_in(tablet), "Android" in admin.read(PEOPLE)] == [False, True, False]


def test_a_cookie_from_an_earlier_release_lasts_until_the_maker_of_its_link_is_revoked(project, admin):
    phone = joined(project, invite(admin))
    project.db.execute("UPDATE invitations SET in_cookie = 0")
    with phone.client.session_transaction() as session:
        del session["device"]
    assert is_in(phone)
    cli(project, "token", "revoke", "admin 1")
    assert not is_in(phone)
