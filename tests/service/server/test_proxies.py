import re

import pytest

from jobs.store import tokens
from service.server.app import create_app
from tests.projects import RIVER, make_project, send, simulated_counts


@pytest.mark.parametrize("passed_on", ["/fish/runcast", ""], ids=["path kept", "path taken off"])
def test_under_a_url_with_a_path_every_link_and_redirect_keeps_it(tmp_path, passed_on):
    project = make_project(tmp_path, 'url = "http://runcast.example.org/fish/runcast/"' + RIVER)
    send(project, simulated_counts())
    client = create_app(project).test_client()

    def through_proxy(address, **form):
        assert address.startswith("/fish/runcast/")
        path = passed_on + address.removeprefix("/fish/runcast")
        return client.post(path, data=form) if form else client.get(path)

    sign_in = through_proxy("/fish/runcast/stocks/river").location
    csrf = re.search(r'name="csrf_token" value="(.*?)"', through_proxy(sign_in).text)[1]
    token = tokens.create(project.db, "Ada", "manager", [], project.now())
    back = through_proxy(sign_in, token=token, csrf_token=csrf).location
    assert back == "/fish/runcast/stocks/river"
    links = set(re.findall(r'(?:href|src)="(/[^"?#]*)', through_proxy(back).text))
    assert len(links) > 8
    assert {through_proxy(link).status_code for link in links} == {200}
    assert client.get("/healthz").status_code == 200
