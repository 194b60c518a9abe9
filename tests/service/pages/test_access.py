import pytest

from jobs.store import imports, tokens
from tests.projects import RIVER, bearer, make_project, send
from tests.service.pages.visitor import Visitor, link, words


@pytest.fixture
def project(tmp_path, mid_season):
    project = make_project(tmp_path, RIVER + RIVER.replace("stocks.river", "stocks.other").replace("Test", "Other"))
    send(project, "date,count\n2024-07-01,4\n")
    return project


def addresses(visitor, method):
    """Every page's address, so that a new page is tested without being listed."""
    routes = visitor.client.application.url_map
    values = {"stock_id": "river", "import_id": 1, "forecast_id": 1, "key": "key", "secret": "secret"}
    values |= {"section": "targets", "site_id": "fence", "fishery_id": "food", "kind": "counts", "number": 1}
    rules = [rule for rule in routes.iter_rules() if rule.endpoint.startswith("pages.") and method in rule.methods]
    assert len(rules) > 5
    return [rule.build({name: values[name] for name in rule.arguments})[1] for rule in rules]


def test_off_loopback_every_page_asks_for_sign_in(project):
    visitor = Visitor(project, on_loopback=False)
    for address in set(addresses(visitor, "GET")) - {"/sign-in", "/join/secret"}:
        if address.startswith("/public/"):
            assert visitor.get(address).status_code == 404  # the river is not published
        else:
            assert visitor.get(address).location == f"/sign-in?next={address}"


def test_a_token_for_another_stock_opens_none_of_this_ones_pages(project):
    visitor = Visitor(project, "manager", ["other"], on_loopback=False)
    for method, ask in (("GET", visitor.get), ("POST", visitor.post)):
        assert {ask(address).status_code for address in addresses(visitor, method) if "/stocks/" in address} == {403}
    visitor.read("/stocks/other/imports/1", 404)
    assert visitor.post("/stocks/other/imports/1/undo").status_code == 422
    assert imports.in_force(project.db, "river") == [1]


@pytest.mark.parametrize(("role", "status"), [(None, 401), ("reader", 403)])
def test_a_reader_can_change_nothing(project, role, status):
    visitor = Visitor(project, role)
    assert {visitor.post(address).status_code for address in addresses(visitor, "POST") if "/stocks/" in address} == {
        status
    }


@pytest.mark.parametrize("form", [{}, {"csrf_token": "forgé"}])
def test_every_form_needs_its_csrf_token(project, form):
    visitor = Visitor(project, "manager")
    for address in addresses(visitor, "POST"):
        assert "This form has expired" in words(visitor.client.post(address, data=form))
    assert imports.in_force(project.db, "river") == [1]


def test_the_api_needs_no_csrf_token_sets_no_cookie_and_keeps_its_problem_documents(project):
    client = Visitor(project).client
    sent = client.post(
        "/api/v1/stocks/river/counts", json=[{"date": "2024-07-02", "count": 1}], headers=bearer(project)
    )
    assert sent.status_code == 201 and "Set-Cookie" not in sent.headers
    for response in (client.get("/api/v1/nothing"), client.post("/healthz")):
        assert response.mimetype == "application/problem+json"


def test_errors_elsewhere_are_pages_under_the_same_policy(project):
    visitor = Visitor(project)
    assert "no page at this address" in visitor.read("/nothing", 404)
    assert "There is no stock 'nile'" in visitor.read("/stocks/nile", 404)
    assert visitor.get("/", headers={"Host": "elsewhere.example"}).status_code == 400
    for address in ("/", "/nothing"):
        assert "default-src 'none'" in visitor.get(address).headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/stocks/river?size_class=all", "/stocks/river?size_class=all"),
        ("https://elsewhere.example/", "/"),
        ("//elsewhere.example", "/"),
        ("/%5Celsewhere.example", "/"),
        ("/%09/elsewhere.example", "/"),
    ],
)
def test_sign_in_leads_only_to_this_site(project, wanted, reached):
    visitor = Visitor(project)
    assert visitor.post(f"/sign-in?next={wanted}", token=visitor.token("reader")).location == reached


def test_wrong_tokens_are_refused_then_limited_and_never_shown(project):
    visitor = Visitor(project)
    answers = [visitor.post("/sign-in", token="rc_mistyped") for _ in range(11)]
    assert [answer.status_code for answer in answers] == [401] * 10 + [429]
    assert "not valid" in words(answers[0]) and "rc_mistyped" not in answers[0].text


def test_signing_out_or_revoking_the_token_ends_the_visit(project):
    leaving, revoked = (Visitor(project, "reader", on_loopback=False) for _ in range(2))
    leaving.read("/"), revoked.read("/")
    leaving.post("/sign-out")
    tokens.revoke(project.db, "reader 2", project.now())
    assert (leaving.get("/").status_code, revoked.get("/").status_code) == (302, 302)


def test_the_language_follows_the_browser_until_the_reader_chooses(project):
    visitor, french = Visitor(project), {"Accept-Language": "de, fr-FR;q=0.8, en;q=0.5"}
    page = visitor.get("/stocks/river/imports", headers=french)
    assert '<html lang="fr-CA">' in page.text and "1er juillet 2024" in page.text
    assert "July 1, 2024" in visitor.get(link(page, "English"), headers=french).text
    assert '<html lang="en-CA">' in visitor.get("/", headers=french).text
