"""Runs blocking code that opens connections, so that asyncio can cancel it and leave nothing behind."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import socket
import threading
from typing import Callable, Generic, TypeVar

from . import _GOODBYE_SECONDS, _QUIT, Connection, _FrameSocket, _this_thread

T = TypeVar("T")


class Attempt(Generic[T]):
    """It has a thread of its own, because asyncio.run waits at its end for those of the loop's executor."""

    def __init__(self, work: Callable[[], T], goodbye: str = _QUIT) -> None:
        # What a cancelled attempt says. FINISH in the place of QUIT keeps a held seat.
        self._goodbye = goodbye
        self._work = work
        self._outcome: concurrent.futures.Future[T] = concurrent.futures.Future()
        self._links: list[_FrameSocket] = []
        self._cancelled = False

    async def run(self) -> T:
        self._outcome.set_running_or_notify_cancel()
        threading.Thread(target=self._do_work, name="simsa-attempt", daemon=True).start()
        try:
            return await asyncio.wrap_future(self._outcome)
        except asyncio.CancelledError:
            self._cancel()
            raise

    def _do_work(self) -> None:
        _this_thread.on_link = self._add_link
        try:
            self._outcome.set_result(self._work())
        except Exception as failure:
            self._close_links()
            self._outcome.set_exception(failure)

    def _add_link(self, link: _FrameSocket) -> None:
        self._links.append(link)
        if self._cancelled:
            raise ConnectionAbortedError("the attempt was cancelled")

    def _cancel(self) -> None:
        self._cancelled = True
        # The server may have accepted a CONNECT already. Without a goodbye it would keep the session.
        for link in self._links:
            with contextlib.suppress(OSError):
                link.write(self._goodbye.encode())
                link.socket.shutdown(socket.SHUT_WR)
        threading.Thread(target=self._clean_up, name="simsa-attempt", daemon=True).start()

    def _clean_up(self) -> None:
        if not concurrent.futures.wait([self._outcome], _GOODBYE_SECONDS).done:
            self._close_links()
        result = None if self._outcome.exception() else self._outcome.result()
        if isinstance(result, Connection) and result._session:
            result._session.goodbye = self._goodbye
            result._session.leave()
        self._close_links()

    def _close_links(self) -> None:
        for link in self._links:
            link.close()
