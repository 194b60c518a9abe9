import pytest

from service.server.app import create_app
from tests.jobs.harvest.stocks import FOOD, spawners
from tests.jobs.questions.rivers import ONLY_FISH
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

STOCK = "/api/v1/stocks/river"
ANSWER = f"{STOCK}/questions/1/answer"


@pytest.fixture
def api(tmp_path):
    """A crew has sent 4000 for 40."""
    project = make_project(tmp_path, RIVER + spawners(all=900) + FOOD + "[stocks.other.sites.fence]\n")
    send(project, simulated_counts(range(2019, 2025)))
    client = create_app(project).test_client()
    client.project, client.crew, client.tag = project, bearer(project), client.get(f"{STOCK}/forecast").headers["ETag"]
    client.receipt = client.post(f"{STOCK}/counts", json=[{"date": "2024-07-16", "count": 4000}], headers=client.crew)
    return client


def test_the_question_comes_first_in_every_reply_that_it_bears_on(api):
    (question,) = api.get(f"{STOCK}/questions").json["questions"]
    assert (question["id"], question["kind"], question["choices"]) == (1, "suspect_count", ["confirm", "discard"])
    replies = [api.receipt, *(api.get(f"{STOCK}/{route}") for route in ("forecast", "advice", "harvest-targets"))]
    assert all(next(iter(reply.json.items())) == ("questions", [question]) for reply in replies)
    assert api.receipt.status_code == 201 and question["text"] in api.receipt.json["warnings"][0]


def test_an_answer_shows_at_once_through_the_cache_and_can_be_listed(api):
    held = api.get(f"{STOCK}/forecast", headers={"If-None-Match": api.tag})
    reply = api.post(ANSWER, json={"choice": "confirm"}, headers=api.crew)
    assert (held.status_code, reply.status_code, reply.json["answer"]["actor"]) == (200, 200, "field")
    used = api.get(f"{STOCK}/forecast", headers={"If-None-Match": held.headers["ETag"]})
    assert used.json["count_to_date"] == held.json["count_to_date"] + 4000
    assert api.get(f"{STOCK}/questions").json == {"questions": []}
    assert api.get(f"{STOCK}/questions?all=true").json == {"questions": [reply.json]}


@pytest.mark.parametrize(
    ("role", "stocks", "status"),
    [(None, (), 401), ("reader", (), 403), ("field", (), 403), ("manager", ["other"], 403), ("manager", (), 200)],
)
def test_only_its_sender_or_a_manager_of_the_stock_may_answer(api, role, stocks, status):
    headers = bearer(api.project, role, stocks, "somebody") if role else {}
    assert api.post(ANSWER, json={"choice": "confirm"}, headers=headers).status_code == status


def test_a_field_user_may_change_their_own_answer_but_not_a_managers(api):
    def post(choice, headers):
        return api.post(ANSWER, json={"choice": choice}, headers=headers).status_code

    assert [post("confirm", api.crew), post("discard", api.crew), post("confirm", api.crew)] == [200] * 3
    assert [post("discard", bearer(api.project, "manager")), post("confirm", api.crew)] == [200, 403]


def test_a_crew_answers_for_the_absent_days_of_a_site_that_it_sends_counts_for(api):
    (question,) = api.post("/api/v1/stocks/other/counts", data=ONLY_FISH, headers=api.crew).json["questions"]
    address = f"/api/v1/stocks/other/questions/{question['id']}/answer"
    assert api.post(address, json={"choice": "zero"}, headers=bearer(api.project, name="new")).status_code == 403
    assert api.post(address, json={"choice": "zero"}, headers=api.crew).status_code == 200


@pytest.mark.parametrize(
    ("address", "body", "status"),
    [
        (ANSWER, {"choice": "zero"}, 422),
        (ANSWER, {}, 422),
        (ANSWER.replace("/1/", "/7/"), {"choice": "confirm"}, 404),
        (ANSWER.replace("river", "other"), {"choice": "confirm"}, 404),
    ],
)
def test_a_bad_answer_is_refused_and_the_question_stays_open(api, address, body, status):
    assert api.post(address, json=body, headers=bearer(api.project, "manager")).status_code == status
    assert len(api.get(f"{STOCK}/questions").json["questions"]) == 1
