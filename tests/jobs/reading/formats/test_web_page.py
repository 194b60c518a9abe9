import pytest

from tests.jobs.reading.helpers import counts, figures, refusal

MENU = "<table><tr><td><a href='/'>Home</a><td>Counts 2024<td><input type=password></table>"


def page(body, title="Fish counts", language="en"):
    head = f"<title>{title}</title><script>var row = '<tr><td>2024-06-01<td>99';</script><style>td {{}}</style>"
    return f'<!DOCTYPE html><html lang="{language}"><head>{head}</head><body>{body}</body></html>'


def table(*rows, caption=""):
    cells = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row.split("|")) + "</tr>\n" for row in rows)
    return f"<table><caption>{caption}</caption>{cells}</table>"


DAYS = table("Date|Daily<br>count|Cumulative", "06/13/2024|<b>1,204</b>|1,204", "06/14/2024|&nbsp;|1,204")


@pytest.mark.parametrize(
    "text",
    [
        page(MENU + DAYS),
        page(f"<table><tr><td>Menu</td><td>{DAYS}</td></tr></table>"),
        DAYS,
        page(DAYS.replace("</td>", "").replace("</tr>", "").upper().replace("&NBSP;", "")),
        f'<?xml version="1.0"?>\n{page(DAYS)}',
    ],
)
def test_the_table_of_counts_is_found_on_its_page(text):
    assert counts(text) == "2024-06-13 1204; 2024-06-14 nan"


def test_a_french_page_with_its_year_in_a_heading():
    text = page("<h2>Montaison 2024</h2>" + table("Date|Saumons", "13 juin|1&#8239;204", "14 juin|7"), language="fr-CA")
    assert counts(text.encode("cp1252")) == "2024-06-13 1204; 2024-06-14 7"


def test_cells_that_span_rows_and_columns():
    text = page(
        "<table><thead><tr><th rowspan=2>Date<th colspan=2>Chinook<th colspan=2>Coho"
        "<tr><th>Daily<th>Total to date<th>Daily<th>Total to date</thead>"
        "<tr><td>2024-06-13<td>5<td>5<td>7<td>7<tr><td>2024-06-14<td colspan=4>Weir out</table>"
    )
    assert figures(text, count_column="Coho") == "13 7; 14 nan"


def test_several_tables_are_chosen_among_unless_they_are_years():
    def two(*captions):
        return page("".join(table("Date|Count", f"June 13|{n}", caption=name) for n, name in enumerate(captions, 5)))

    assert counts(two("2023", "2024")) == "2023-06-13 5; 2024-06-13 6"
    assert "Upper, Lower. Choose one with --sheet" in refusal(two("Upper", "Lower"))
    assert figures(two("Upper", "Lower"), sheet="Lower", year=2024) == "13 6"


def test_a_footnote_is_no_digit():
    assert "'12^1'" in refusal(page(table("Date|Count", "2024-06-13|12<sup>1</sup>")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (page("<form><input name=user><input type=PASSWORD></form>"), "asks for a login"),
        (page(table("User|<input>", "Code|<input>"), "Connexion"), "asks for a login"),
        (page("<h1>503 Service Unavailable</h1>", "Oops"), "reports an error: 'Oops - 503 Service Unavailable'"),
        (page(table("Status|404", "Time|2024-06-13 10:00"), "Page not found"), "reports an error"),
        (page(table("Date|Code", "2024-06-13|500"), "Server error"), "reports an error"),
        (page("<div id=app></div>"), "no table of dates and figures"),
        (page(table("Date|Count")), "no table of dates and figures"),
        (page(DAYS).partition("06/14")[0], "stops in the middle of a table"),
        ("<![bogus", "web page"),
    ],
)
def test_a_page_without_counts_is_refused_for_what_it_is(text, cause):
    assert cause in refusal(text)
