"""A client of a typed module, for asyncio: requests, messages by type, and a live copy of its shared state."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import json
import re
import threading
from typing import Any, Callable

from . import Client, Connection, Frame, Refused, find

__all__ = ["RequestError", "Room", "apply_patch"]

_MOST_UNHANDLED = 1000


class RequestError(Exception):
    """The module answered a request with an error."""


def apply_patch(state: Any, patch: list[dict[str, Any]]) -> None:
    """Applies the add, remove and replace operations of a JSON Patch, in place. Raises ValueError at any other."""
    for operation in patch:
        kind, path = operation["op"], operation["path"]
        start, *keys = [key.replace("~1", "/").replace("~0", "~") for key in path.split("/")]
        if start or kind not in ("add", "remove", "replace"):
            raise ValueError(f"cannot {kind} {path!r} in a patch")
        if not keys:
            state.clear()
            state.update({} if kind == "remove" else operation["value"])
            continue
        parent = state
        for key in keys[:-1]:
            parent = parent[_place(parent, key)]
        place = _place(parent, keys[-1])
        if kind == "remove":
            del parent[place]
        elif kind == "add" and isinstance(parent, list):
            parent.insert(place, operation["value"])
        else:
            parent[place] = operation["value"]


def _place(parent: Any, key: str) -> Any:
    """In a list, "-" stands for the place after the last element."""
    if not isinstance(parent, list):
        return key
    if key == "-":
        return len(parent)
    if not re.fullmatch("0|[1-9][0-9]*", key) or int(key) > len(parent):
        raise ValueError(f"a list of {len(parent)} has no place {key!r}")
    return int(key)


class Room:
    """One connection to a typed module, in one of its rooms if it has any. It mends a broken link by itself."""

    def __init__(self, client: Client) -> None:
        self.id = client.id
        self.name = client.room
        self.state: Any = None
        self._client = client
        self._loop = asyncio.get_running_loop()
        self.closed: asyncio.Future[str] = self._loop.create_future()
        self._ids = itertools.count(1)
        self._requests: dict[int, asyncio.Future[Any]] = {}
        self._handlers: dict[str, list[Callable[[Any], object]]] = {}
        self._room_to_read = threading.Semaphore(_MOST_UNHANDLED)
        threading.Thread(target=self._read, name="simsa-room", daemon=True).start()

    @classmethod
    async def join(cls, name: str, module: str, host: str = "127.0.0.1", port: int = 12345, *, room: str = "") -> Room:
        """Without a room, the server chooses one. Raises Refused."""
        loop = asyncio.get_running_loop()
        return cls(await loop.run_in_executor(None, lambda: Client(name, module, host, port, room=room)))

    @staticmethod
    async def list(module: str, host: str = "127.0.0.1", port: int = 12345) -> Any:
        """The module's open rooms, each a dict with name, clients and size. A room without a limit has None."""

        def ask() -> Any:
            mid = find(module, host, port)
            lookup = Connection(host, port)
            lookup.write(f"<ROOMS>{mid}</ROOMS>")
            return [_room_of(frame) for frame in lookup]

        return await asyncio.get_running_loop().run_in_executor(None, ask)

    def send(self, message_type: str, data: Any = None) -> None:
        """Sends a message that needs no answer. A failure goes to the handlers of "error"."""
        self._write({"type": message_type}, data)

    async def request(self, message_type: str, data: Any = None, *, timeout: float = 10) -> Any:
        """Returns the reply's data. Raises RequestError, asyncio.TimeoutError or ConnectionError."""
        number = next(self._ids)
        self._write({"type": message_type, "id": number}, data)
        self._requests[number] = self._loop.create_future()
        try:
            return await asyncio.wait_for(self._requests[number], timeout)
        finally:
            del self._requests[number]

    def on(self, message_type: str, handler: Callable[[Any], object]) -> None:
        """Calls the handler with the data of each message of this type. Payloads that are not typed are "text"."""
        self._handlers.setdefault(message_type, []).append(handler)

    def watch(self, watcher: Callable[[Any], object]) -> None:
        """Calls the watcher with the whole state, now if it has arrived, and after each change."""
        if self.state is not None:
            watcher(self.state)
        self.on("state", watcher)

    async def leave(self) -> str:
        """Returns, as closed does, the reason for the end."""
        self._client.quit()
        return await self.closed

    def _write(self, message: dict[str, Any], data: Any) -> None:
        if self.closed.done():
            raise ConnectionError("the connection has ended")
        text = json.dumps(message if data is None else {**message, "data": data}, allow_nan=False)
        # The escape keeps a user's text from being read as one of the server's own tags.
        self._client.send(text.replace("<", "\\u003c"))

    def _read(self) -> None:
        # The loop raises RuntimeError once the program has closed it.
        with contextlib.suppress(RuntimeError):
            with contextlib.suppress(OSError):
                for frame in self._client:
                    self._room_to_read.acquire()
                    self._loop.call_soon_threadsafe(self._hear, frame)
            self._loop.call_soon_threadsafe(self._end)

    def _end(self) -> None:
        for waiting in self._requests.values():
            if not waiting.done():
                waiting.set_exception(ConnectionError("the connection has ended"))
        self.closed.set_result(self._client.end_reason or "closed")

    def _hear(self, frame: Frame) -> None:
        self._room_to_read.release()
        message = _parse(frame)
        kind, data = message["type"], message.get("data")
        waiting = self._requests.get(message.get("id", 0))
        if kind in ("state", "patch"):
            if kind == "state":
                self.state = data
            else:
                apply_patch(self.state, message["data"])
            self._tell("state", self.state)
        elif "id" not in message:
            self._tell(kind, message.get("message", data))
        elif waiting and not waiting.done():
            if kind == "reply":
                waiting.set_result(data)
            else:
                waiting.set_exception(RequestError(message.get("message")))

    def _tell(self, kind: str, data: Any) -> None:
        for handler in self._handlers.get(kind, []):
            result = handler(data)
            if asyncio.iscoroutine(result):
                asyncio.ensure_future(result)


def _room_of(frame: Frame) -> dict[str, Any]:
    if frame.tag != "ROOM":
        raise Refused(frame.text)
    size = frame.get("SIZE")
    return {"name": frame["NAME"], "clients": int(frame["CLIENTS"]), "size": int(size) if size else None}


def _parse(frame: Frame) -> dict[str, Any]:
    if frame.tag != "_MSG":
        return {"type": "error", "message": frame.get("REASON")}
    with contextlib.suppress(ValueError):
        message = json.loads(frame["_MSG"])
        if isinstance(message, dict) and isinstance(message.get("type"), str):
            return message
    return {"type": "text", "data": frame["_MSG"]}
