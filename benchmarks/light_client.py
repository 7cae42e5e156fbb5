"""A visitor without a browser. It sends what the page sends, and draws nothing."""

import asyncio
import contextlib
import json
import urllib.request
import uuid
from collections.abc import AsyncIterator
from typing import Any

from websockets.asyncio.client import connect

FIRST_SCREEN = ["society", "time", "circle", "history"]
_PATIENCE = 120  # seconds


class LightClient:
    def __init__(self, socket: Any) -> None:
        self.socket, self.received, self.beat = socket, 0, 0
        self.page = ""  # the id of the page's widget
        self.news: list[str] = []  # the patches that its experiments have sent

    async def start(self) -> None:
        control = uuid.uuid4().hex
        await self._send("comm_open", comm_id=control, target_name="solara.control", data={})
        run = {"method": "run", "args": {"path": "/", "dark": False, "themes": None}}
        await self._send("comm_msg", comm_id=control, data=run)
        while (content := await self._receive()).get("data", {}).get("method") != "finished":
            if "served" in content.get("data", {}).get("state", {}):
                self.page = content["comm_id"]
        await self.ask("look", 0)

    async def ask(self, *request: Any) -> Any:
        """Make one of the page's requests, and wait for the server's next word to the page."""
        await self.tell(*request)
        return await self.hear()

    async def tell(self, *request: Any) -> None:
        event = {"event": "ask", "data": [FIRST_SCREEN, *request]}
        await self._send("comm_msg", comm_id=self.page, data={"method": "custom", "content": event})

    async def hear(self) -> Any:
        """The next word that is not news of an experiment."""
        while (word := await self._next_word())["method"] == "found":
            pass
        return word["args"][0]

    async def hear_of_experiment(self, text: str) -> None:
        """Wait until news of the page's experiment holds some text."""
        while not any(text in patch for patch in self.news):
            await self._next_word()

    async def _next_word(self) -> dict[str, Any]:
        while (content := await self._receive()).get("data", {}).get("method") != "custom":
            pass
        word = content["data"]["content"]
        self.news += word["args"][1] if word["method"] == "found" else []
        return word

    async def play(self) -> None:
        """One beat of Play, which must move the run on."""
        self.beat += 1
        answer = await self.ask("play", self.beat, True)
        if '"toolbar":{"step"' not in answer:
            raise RuntimeError(f"Play did not take a step: {answer[:300]}")

    async def _send(self, kind: str, **content: Any) -> None:
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "", "version": "5.2"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        await self.socket.send(json.dumps(message | {"channel": "shell", "buffers": []}))

    async def _receive(self) -> dict[str, Any]:
        async with asyncio.timeout(_PATIENCE):
            message = await self.socket.recv(decode=False)
        self.received += len(message)
        return json.loads(message)["content"]


@contextlib.asynccontextmanager
async def visit(port: int, origin: Any = None) -> AsyncIterator[LightClient]:
    """Open the page of a server on loopback, and at the end close it as a browser's tab does."""
    kernel, tab, host = uuid.uuid4(), uuid.uuid4(), f"127.0.0.1:{port}"
    async with connect(
        f"ws://{host}/jupyter/api/kernels/{kernel}/channels?session_id={tab}",
        additional_headers={"Cookie": f"solara-session-id={uuid.uuid4()}"},
        origin=origin,
        max_size=None,
        open_timeout=_PATIENCE,
        proxy=None,
    ) as socket:
        client = LightClient(socket)
        await client.start()
        yield client
    farewell = f"http://{host}/_solara/api/close/{kernel}?session_id={tab}"
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        farewell, b"", _PATIENCE
    ).close()
