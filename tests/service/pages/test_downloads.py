from io import BytesIO

import pandas as pd

from tests.service.pages.visitor import Visitor, link


def download(visitor, page, text):
    reply = visitor.get(link(visitor.get(page), text))
    assert reply.mimetype == "text/csv" and reply.data.startswith(b"\xef\xbb\xbf")
    return reply.headers["Content-Disposition"], pd.read_csv(BytesIO(reply.data))


def test_a_rivers_page_gives_its_seasons_counts_and_the_forecast_of_its_day(river):
    visitor, page = Visitor(river), "/stocks/river?as_of=2023-07-01"
    name, table = download(visitor, page, "Download this season")
    assert name == "attachment; filename=river-counts-2023.csv" and len(table) == 2 * 92
    _, table = download(visitor, page, "Download this forecast")
    assert table["size_class"].tolist() == ["large", "small", "all"] and set(table["as_of"]) == {"2023-07-01"}


def test_the_overview_and_the_data_tab_have_theirs(river):
    visitor = Visitor(river)
    assert len(download(visitor, "/", "Download the forecasts")[1]) == 3
    for text in ("Counts", "Removals", "Annual figures", "Every count", "Decisions"):
        assert len(download(visitor, "/stocks/river/imports", text)[1].columns) > 3
