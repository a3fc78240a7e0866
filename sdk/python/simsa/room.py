"""A client of a typed module, for asyncio: requests, messages by type, and a live copy of its shared state."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import json
import logging
import secrets
import threading
from typing import Any, Callable

from . import _FINISH, _QUIT, Client, Connection, Frame, Refused, find
from ._attempt import Attempt
from ._ending import Ending
from ._rejoin import Entry, Rejoining
from .patch import PatchError, apply_patch

__all__ = ["PatchError", "RequestError", "Room", "UnknownFateError", "apply_patch"]

_MOST_UNHANDLED = 1000
_TURNS_BEFORE_READING = 10
_FULL_QUEUE_SECONDS = 0.05
_UNKNOWN_FATE = "the connection has ended, and it is unknown whether the request was carried out"

_log = logging.getLogger("simsa")


class RequestError(Exception):
    """The module answered a request with an error."""


class UnknownFateError(ConnectionError):
    """A request's session ended before its answer. The module may have carried it out, and it is not sent again."""


class Room:
    """One connection to a typed module, in one of its rooms if it has any.

    It mends a broken link by itself, and when its session is gone it takes a held seat, or a watcher's place, again.
    """

    def __init__(self, client: Client, entry: Entry | None = None) -> None:
        # Whether the link is down for now.
        self.away = False
        self.state: Any = None
        # True from a patch that did not fit until the whole state comes again.
        self.stale = False
        self._entry = entry
        self._rejoining: Rejoining | None = None
        self._left = False
        self._loop = asyncio.get_running_loop()
        self._ending = Ending(self._loop)
        self._ids = itertools.count(1)
        self._requests: dict[int, asyncio.Future[Any]] = {}
        self._handlers: dict[str, list[Callable[[Any], object]]] = {}
        self._room_to_read = threading.Semaphore(_MOST_UNHANDLED)
        self._handler_tasks: set[asyncio.Future[Any]] = set()
        self._has_sent = False
        self._joining_error: Any = None
        self._use(client)
        self._read_after(_TURNS_BEFORE_READING)

    @property
    def player(self) -> str:
        """The secret in use. A program that knows it may come back, so its seat is kept when it ends."""
        if not self._entry:
            return ""
        self._entry.knows_secret = True
        self._client._keep_seat(True)
        return self._entry.player

    @property
    def closed(self) -> asyncio.Future[str]:
        """A future of the reason for the end. Cancelling it affects neither the room nor another waiter."""
        return self._ending.future()

    @classmethod
    async def join(
        cls,
        name: str,
        module: str,
        host: str = "127.0.0.1",
        port: int = 12345,
        *,
        room: str = "",
        player: str | None = None,
        options: Any = None,
        watch: bool = False,
        rejoin_time: float = 600,
        on_away: Callable[[], object] | None = None,
        on_back: Callable[[], object] | None = None,
    ) -> Room:
        """Without a room, the server chooses one. Raises Refused.

        If it is cancelled, the client leaves again; but the seat of a player that was given stays held.
        """
        secret = secrets.token_hex(16) if player is None else player
        entry = Entry(module, host, port, secret, player is not None, options, watch, rejoin_time, on_away, on_back)
        return cls(await Attempt(lambda: entry.join(name, room), _FINISH if player else _QUIT).run(), entry)

    @staticmethod
    async def list(module: str, host: str = "127.0.0.1", port: int = 12345) -> Any:
        """The module's open rooms, each a dict with name, clients and size. A room without a limit has None."""

        def ask() -> Any:
            mid = find(module, host, port)
            lookup = Connection(host, port)
            lookup.write(f"<ROOMS>{mid}</ROOMS>")
            return [_room_of(frame) for frame in lookup]

        return await Attempt(ask).run()

    def send(self, message_type: str, data: Any = None) -> None:
        """Sends a message that needs no answer. A failure goes to the handlers of "error"."""
        self._client.write(self._frame_of({"type": message_type}, data))

    async def request(self, message_type: str, data: Any = None, *, timeout: float = 10) -> Any:
        """Returns the reply's data. Raises RequestError, asyncio.TimeoutError or ConnectionError.

        The last is an UnknownFateError if the module may have got the request.
        """
        number = next(self._ids)
        frame = self._frame_of({"type": message_type, "id": number}, data)
        reply = self._requests[number] = self._loop.create_future()
        # Not asyncio.wait_for, which before Python 3.12 swallows a cancellation that comes with the reply.
        late = asyncio.TimeoutError(f"{message_type} got no answer within {timeout} s")
        timer = None if timeout is None else self._loop.call_later(timeout, _fail, reply, late)
        try:
            while not reply.done() and not self._client._offer(frame, lambda: not reply.done()):
                await asyncio.sleep(_FULL_QUEUE_SECONDS)
            return await reply
        finally:
            del self._requests[number]
            reply.cancel()
            if timer:
                timer.cancel()

    def on(self, message_type: str, handler: Callable[[Any], object]) -> None:
        """Calls the handler, which may be async, with the data of each message of this type.

        Payloads that are not typed are "text". Failures without a request are "error", and are logged if that has no
        handler. A handler's exception goes to the loop's exception handler.
        """
        self._handlers.setdefault(message_type, []).append(handler)
        if message_type == "error" and self._joining_error is not None:
            error, self._joining_error = self._joining_error, None
            self._call(handler, error)

    def watch(self, watcher: Callable[[Any], object]) -> None:
        """Calls the watcher with the whole state, now if it has arrived, and after each change."""
        if self.state is not None:
            self._call(watcher, self.state)
        self.on("state", watcher)

    async def leave(self) -> str:
        """Returns, as closed does, the reason for the end. If it is cancelled, the client still leaves."""
        self._left = True
        if self._rejoining:
            self._rejoining.stop()
        # A connection that has ended needs no QUIT, and closed tells why it did.
        with contextlib.suppress(OSError):
            self._client._offer(_QUIT)
        return await self.closed

    def _use(self, client: Client) -> None:
        self._client = client
        self.id = client.id if client.seat is None else client.seat
        self.name = client.room
        # This client as it reads in the state.
        self.me = None if self._entry and self._entry.watch else {"id": self.id, "name": client.name}
        client._keep_seat(not self._entry or self._entry.knows_secret)
        if client._session:
            client._session.on_link_change = self._link_changed
        self._set_away(client.away)

    def _link_changed(self, away: bool) -> None:
        with contextlib.suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._set_away, away)

    def _set_away(self, away: bool) -> None:
        if away != self.away:
            self.away = away
            if self._entry and (handler := self._entry.on_away if away else self._entry.on_back):
                self._loop.call_soon(self._call, lambda _: handler(), None)

    def _frame_of(self, message: dict[str, Any], data: Any) -> str:
        if self._ending.reason is not None:
            raise ConnectionError("the connection has ended")
        if self._rejoining:
            raise ConnectionError("the connection is down, so nothing was sent")
        text = json.dumps(message if data is None else {**message, "data": data}, allow_nan=False)
        self._has_sent = True
        # The escape keeps a user's text from being read as one of the server's own tags.
        return "<_MSG>" + text.replace("<", "\\u003c") + "</_MSG>"

    def _read_after(self, turns: int) -> None:
        """Lets the caller add its handlers first, even if wait_for or gather hands it the room some turns later."""
        if turns:
            self._loop.call_soon(self._read_after, turns - 1)
        else:
            threading.Thread(target=self._read, name="simsa-room", daemon=True).start()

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
            _fail(waiting, UnknownFateError(_UNKNOWN_FATE))
        if self._entry and not self._left and self._entry.is_worth_rejoining(self._client):
            self._set_away(True)
            self._rejoining = Rejoining(self._entry, self._client, self._rejoined)
        else:
            self._rejoined(self._client.end_reason or "closed")

    def _rejoined(self, outcome: Client | str) -> None:
        self._rejoining = None
        if isinstance(outcome, str):
            self.away = False
            self._ending.end(outcome)
            return
        self._use(outcome)
        if self._left:
            with contextlib.suppress(OSError):
                outcome._offer(_QUIT)
        self._read_after(0)

    def _hear(self, frame: Frame) -> None:
        self._room_to_read.release()
        message = _parse(frame)
        kind, data, number = message["type"], message.get("data"), message.get("id")
        waiting = self._requests.get(number) if isinstance(number, int) else None
        if kind == "state":
            self.state, self.stale, self._joining_error = data, False, None
            self._tell("state", self.state)
        elif kind == "patch":
            self._patch(data)
        elif "id" not in message:
            self._tell(kind, message.get("message", data))
        elif waiting and not waiting.done():
            if kind == "reply":
                waiting.set_result(data)
            else:
                waiting.set_exception(RequestError(message.get("message")))

    def _patch(self, patch: Any) -> None:
        # Later patches build on the one that failed, so they would make a state that never was.
        if self.stale:
            return
        try:
            self.state = apply_patch(self.state, patch)
        except PatchError as problem:
            self.stale = True
            self._tell("error", f"the state is out of date until the server sends it again: {problem}")
        else:
            self._tell("state", self.state)

    def _tell(self, kind: str, data: Any) -> None:
        handlers = tuple(self._handlers.get(kind, ()))
        if kind == "error" and not handlers:
            _log.warning("%s", data)
            if self.state is None and not self._has_sent:
                self._joining_error = data
        for handler in handlers:
            try:
                self._call(handler, data)
            except Exception as bug:
                self._report(bug)

    def _call(self, handler: Callable[[Any], object], data: Any) -> None:
        result = handler(data)
        if asyncio.iscoroutine(result):
            # The loop holds its tasks only weakly.
            task = self._loop.create_task(result)
            self._handler_tasks.add(task)
            task.add_done_callback(self._handler_ended)

    def _handler_ended(self, task: asyncio.Future[Any]) -> None:
        self._handler_tasks.discard(task)
        if not task.cancelled() and (bug := task.exception()):
            self._report(bug)

    def _report(self, bug: BaseException) -> None:
        self._loop.call_exception_handler({"message": "A handler of a SIMSA room failed", "exception": bug})


def _fail(reply: asyncio.Future[Any], failure: Exception) -> None:
    if not reply.done():
        reply.set_exception(failure)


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
