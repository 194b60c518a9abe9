import re
from io import BytesIO

import pytest

from forecasts.core.messages import Message
from service.pages.display.remedies import for_a_page
from tests.projects import RIVER, make_project, send
from tests.service.pages.visitor import Visitor, link, managed_river, words
from tools.catalogue import templates

JARGON = re.compile(r"\s--[a-z]|\blines? \d|\b[a-z]+_[a-z]+\b")


@pytest.fixture
def crew(tmp_path, mid_season):
    return Visitor(make_project(tmp_path), "field")


def upload(crew, text):
    return crew.post("/stocks/river/upload", file=(BytesIO(text.encode()), "week.csv")).location


def test_no_message_of_the_readers_has_a_flag_in_its_words():
    of_the_reader = [text for text, file in templates().items() if file.startswith("jobs/reading")]
    assert len(of_the_reader) > 100
    assert [text for text in of_the_reader if " --" in text] == []


def test_a_choice_with_a_comma_in_it_is_one_button(crew):
    address = upload(crew, 'date,species,count\n2024-07-01,"Chinook, adult",4\n2024-07-01,Coho,6\n')
    chosen = link(crew.get(address), "Chinook, adult")
    assert "Confirm and store" in crew.read(address + chosen)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("date,count\n2024-07-01,4\n2024-07-02,1o\n", "2024-07-02 (week.csv, row 3)"),
        ("date,count\n2024-07-01,4\n2024-07-20,1\n", "(for July 20, 2024)"),
        ("date,count\n2024-06-30,9\n", "Was 5, now 9"),
        ("date,size,count\n2024-07-01,jumbo,4\n", "ask an admin"),
    ],
)
def test_an_upload_is_spoken_of_in_days_and_fish(crew, text, phrase):
    send(crew.project, "date,count\n2024-06-30,5\n")
    page_text = words(crew.get(upload(crew, text)))
    assert phrase in page_text and not JARGON.search(page_text)


def test_the_advised_option_is_one_tap(crew):
    address = upload(crew, "date,count\n03/07/2024,4\n05/07/2024,6\n")
    refusal = crew.get(address)
    assert not JARGON.search(words(refusal))
    assert "July 3, 2024" in crew.read(address + link(refusal, "Order within dates: day"))


def test_a_flag_in_a_users_text_is_left_as_it_is():
    assert (
        for_a_page(Message("'{text}' is not a whole number.", text="a --sheet")) == "'a --sheet' is not a whole number."
    )


def test_a_chance_beyond_99_is_escaped_once(river):
    page = Visitor(river).get("/stocks/river?size_class=large")
    assert "A week earlier: >99%" in words(page) and "&amp;" not in re.sub(r"<[^>]+>", "", page.text)


def test_a_setting_goes_by_its_label_on_a_page_and_by_its_key_in_the_api(tmp_path, mid_season):
    visitor = Visitor(managed_river(tmp_path, RIVER + '[stocks.river.targets]\non = "spawners"\nlarge = 300\n'))
    assert "Import the catches, or set “Removals expected”." in visitor.read("/stocks/river")
    assert "expected_removals" not in visitor.read("/stocks/river?lang=fr")
    assert "set expected_removals" in visitor.get("/api/v1/stocks/river/advice?size_class=large").text
