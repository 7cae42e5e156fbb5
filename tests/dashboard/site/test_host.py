"""The Python of a site's workers, run here without a browser."""

import json

import pytest

from popper_model.dashboard.site.host import Host

CODE = """from popper_model import Insider
class Mine(Insider):
    def tolerates_circle(self):
        return self.circle.outsiders < 3
"""


@pytest.fixture
def new_host(tmp_path):
    return lambda report=lambda step, goal: None: Host(str(tmp_path / "mine.py"), report)


def ask(host, *request):
    return json.loads(host.handle(json.dumps(["ask", [[], *request]])))


def test_an_address_of_other_code_waits_for_run(new_host):
    first = new_host()
    assert not ask(first, "open", "?n_agents=60&step=2")["addressWaits"]
    assert ask(first, "run_code", CODE)["code"] == CODE
    ask(first, "step")
    address = json.loads(ask(first, "look", 0)["frame"])["patch"][0]["address"]
    assert not ask(first, "open", address)["addressWaits"]

    second = new_host()
    assert ask(second, "open", address)["addressWaits"]
    assert second.feed.session.spec.name == ""
    assert not ask(second, "run_code", CODE)["addressWaits"]
    assert second.feed.session.timeline.model.row == first.feed.session.timeline.model.row


@pytest.mark.parametrize("earlier", ["", CODE], ids=["stock", "own"])
def test_code_that_cannot_start_leaves_the_earlier_code_running(new_host, earlier):
    host = new_host()
    ask(host, "open", "?n_agents=60")
    ask(host, "run_code", earlier)
    assert ask(host, "run_code", "class (")["code"] == earlier
    assert "SyntaxError" in host.feed.session.error
    ask(host, "reset")
    assert host.feed.session.error == ""


def test_a_replay_reports_how_far_it_has_got(new_host):
    reports = []
    ask(new_host(lambda *report: reports.append(report)), "open", "?n_agents=60&step=3")
    assert reports == [(0, 3), (1, 3), (2, 3)]


def test_an_order_is_sent_once_and_the_second_worker_runs_it(new_host):
    page, second = new_host(), new_host()
    assert "orders" not in ask(page, "open", "?n_agents=60")
    [(key, order)] = ask(page, "open", "?n_agents=60&many.steps=3&many.runs=2")["orders"].items()
    assert "orders" not in ask(page, "look", 0)
    news = {"is_last": False}
    while not news["is_last"]:
        news, order = json.loads(second.handle(json.dumps(["advance", key, order, [key]]))), ""
    assert len(news["files"]["runs.csv"].splitlines()) == 3
    assert ask(page, "many_close")["orders"] == {}
