import re

import pytest
from werkzeug.test import Client

from jobs.store import tokens
from service.server.app import create_app
from tests.projects import RIVER, make_project, send, simulated_counts


@pytest.mark.parametrize("passed_on", ["/fish/runcast", ""], ids=["path kept", "path taken off"])
def test_under_a_url_with_a_path_every_link_and_redirect_keeps_it(tmp_path, passed_on):
    project = make_project(tmp_path, 'url = "http://runcast.example.org/fish/runcast/"' + RIVER)
    send(project, simulated_counts())
    app = create_app(project)

    def proxy(environ, start_response):
        environ["PATH_INFO"] = environ["PATH_INFO"].replace("/fish/runcast", passed_on)
        return app(environ, start_response)

    client = Client(proxy)

    def through_proxy(address, **form):
        assert address.startswith("/fish/runcast/")
        return client.post(address, data=form) if form else client.get(address)

    sign_in = through_proxy("/fish/runcast/stocks/river").location
    csrf = re.search(r'name="csrf_token" value="(.*?)"', through_proxy(sign_in).text)[1]
    token = tokens.create(project.db, "Ada", "manager", [], project.now())
    back = through_proxy(sign_in, token=token, csrf_token=csrf).location
    assert back == "/fish/runcast/stocks/river"
    links = set(re.findall(r'(?:href|src)="(/[^"?#]*)', through_proxy(back).text))
    assert len(links) > 8
    assert {through_proxy(link).status_code for link in links} == {200}
    assert client.get("/healthz").status_code == 200


def test_under_a_path_no_cookie_is_sent_to_the_rest_of_the_host(tmp_path):
    client = create_app(make_project(tmp_path, 'url = "http://localhost/runcast"' + RIVER)).test_client()
    cookies = client.get("/runcast/sign-in?lang=fr").headers.getlist("Set-Cookie")
    assert [re.search("Path=([^;]*)", cookie)[1] for cookie in cookies] == ["/runcast"] * 2


def test_an_earlier_releases_cookie_for_the_whole_host_is_moved_under_the_path(tmp_path):
    project = make_project(tmp_path, 'url = "http://runcast.example.org/runcast"' + RIVER)
    token = tokens.holder_of(project.db, tokens.create(project.db, "Ada", "manager", [], project.now()))
    app = create_app(project)
    client = app.test_client()
    client.set_cookie("runcast-runcast", app.session_interface.get_signing_serializer(app).dumps({"token": token.id}))
    assert [client.get("/runcast/status").status_code for _ in range(2)] == [200, 200]
    assert client.get_cookie("runcast-runcast", path="/") is None
