"""Nothing calls the internet. The lessons' own test checks that of them too."""

import asyncio
import http.client
import socket
from types import SimpleNamespace

import nbformat
import psutil
import pytest
from browser import serving
from light_client import visit
from nbclient import NotebookClient

from popper_model.cli.serve import class_notice


@pytest.mark.slow
def test_the_server_stays_home_and_a_step_is_one_small_message(outgoing_calls):
    async def play(port):
        async with visit(port) as client:
            await client.ask("open", "?step=60")
            before = client.received
            for _ in range(20):
                await client.play()
            return (client.received - before) / 20

    with serving() as server:
        assert asyncio.run(play(server.port)) < 12_000  # the budget of the Network view
        for path, status in (("/", 200), ("/_solara/cdn/missing@1/index.js", 404)):
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
            connection.request("GET", path)
            assert connection.getresponse().status == status
    assert outgoing_calls() == []


@pytest.mark.long
@pytest.mark.slow
def test_a_notebook_stays_home_and_a_call_would_be_seen(outgoing_calls):
    cells = [
        "from popper_model.dashboard import Dashboard\nDashboard()",
        "import sys, time\ntime.sleep(1)\n"
        "try: sys.audit('socket.gethostbyname', 'control')\nexcept OSError: pass",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, timeout=300).execute()
    assert outgoing_calls() == ["control"]


def test_a_room_is_told_the_address_that_reaches_this_machine(monkeypatch):
    cards = {"lo": ("127.0.0.1", True), "wifi": ("192.0.2.7", True), "cable": ("192.0.2.9", False)}
    addresses = {
        n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, (a, _) in cards.items()
    }
    states = {name: SimpleNamespace(isup=up) for name, (_, up) in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert class_notice(80) == "Students open: http://192.0.2.7:80"
