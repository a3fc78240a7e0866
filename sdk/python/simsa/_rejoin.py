"""Joining a room, and joining it again after a session is gone."""

from __future__ import annotations

import asyncio
import dataclasses
import random
from typing import Any, Callable, TypeVar

from . import _FINISH, _GOODBYE_SECONDS, Client, Refused, find
from ._attempt import Attempt

# Somebody meant these to be the end. Any other reason is a fault of the link, the module or the server.
_FINAL = {"quit", "replaced", "kicked", "administrator", "disconnected", "resumed_elsewhere"}
_FIRST_WAIT_SECONDS = 0.1
_LONGEST_WAIT_SECONDS = 2
_LOOKUP_SECONDS = 5
# A student's module may have to wake first.
_CONNECT_SECONDS = 45

T = TypeVar("T")


@dataclasses.dataclass(repr=False)
class Entry:
    """What Room.join was given."""

    module: str
    host: str
    port: int
    player: str
    knows_secret: bool
    options: object
    watch: bool
    rejoin_time: float
    on_away: Callable[[], object] | None
    on_back: Callable[[], object] | None

    def join(self, name: str, room: str) -> Client:
        """A server of release 1.1.0 knows no players, and one that the caller did not ask for can be left out."""
        try:
            return self.connect(name, room, self.player)
        except Refused as refusal:
            if self.knows_secret or "&lt;PLAYER&gt;" not in str(refusal):
                raise
        return self.connect(name, room, "")

    def connect(self, name: str, room: str | None, player: str, **more: Any) -> Client:
        address = self.host, self.port
        return Client(
            name, self.module, *address, room=room, player=player, options=self.options, watch=self.watch, **more
        )

    def is_worth_rejoining(self, ended: Client) -> bool:
        """Without a reason, a kick cannot be told from a fault."""
        has_place = self.watch or ended.seat is not None
        return has_place and ended.end_reason is not None and ended.end_reason not in _FINAL


class Rejoining:
    """Tries until it can call `done` with the new client, or with "seat_gone", "expired" or "quit"."""

    def __init__(self, entry: Entry, ended: Client, done: Callable[[Client | str], None]) -> None:
        self._entry = entry
        self._ended = ended
        self._loop = asyncio.get_running_loop()
        self._stopped: asyncio.Future[None] = self._loop.create_future()
        self._task = self._loop.create_task(self._run(done))

    def stop(self) -> None:
        if not self._stopped.done():
            self._stopped.set_result(None)

    async def _run(self, done: Callable[[Client | str], None]) -> None:
        outcome: Client | str = "closed"
        try:
            outcome = await self._keep_trying()
        finally:
            done(outcome)

    async def _keep_trying(self) -> Client | str:
        left, wait = self._entry.rejoin_time, _FIRST_WAIT_SECONDS
        while left > 0:
            start = self._loop.time()
            # At random, so that a whole class does not return at the same instant.
            await asyncio.wait({self._stopped}, timeout=wait * random.SystemRandom().uniform(0.5, 1))
            if self._stopped.done():
                break
            if outcome := await self._try(max(left, _LONGEST_WAIT_SECONDS)):
                return outcome
            # The hours in which a laptop slept do not count.
            left -= min(self._loop.time() - start, wait + _LOOKUP_SECONDS + _CONNECT_SECONDS)
            wait = min(2 * wait, _LONGEST_WAIT_SECONDS)
        return "quit" if self._stopped.done() else "expired"

    async def _try(self, seconds: float) -> Client | str | None:
        entry, ended = self._entry, self._ended
        try:
            mid = await self._within(min(_LOOKUP_SECONDS, seconds), lambda: find(entry.module, entry.host, entry.port))
            return await self._within(
                min(_CONNECT_SECONDS, seconds),
                lambda: entry.connect(ended.name, ended.room, entry.player, seat=ended.seat, mid=mid),
            )
        except Refused as refusal:
            return "seat_gone" if "<SEAT>" in str(refusal) else None
        except OSError:
            return None

    async def _within(self, seconds: float, step: Callable[[], T]) -> T:
        # A try that is given up must not give up the seat.
        task = self._loop.create_task(Attempt(step, _FINISH).run())
        either: set[asyncio.Future[Any]] = {task, self._stopped}
        try:
            await asyncio.wait(either, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
            if self._stopped.done():
                # It gets a moment more, since only a client that is in its seat can give it up.
                await asyncio.wait({task}, timeout=_GOODBYE_SECONDS)
            if not task.done():
                raise TimeoutError
            return task.result()
        finally:
            task.cancel()
