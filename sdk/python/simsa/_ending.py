"""The end of a connection, for which any number of tasks may wait."""

from __future__ import annotations

import asyncio
import weakref
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    _Future = asyncio.Future[str]
else:
    _Future = asyncio.Future  # Python 3.8 cannot subscript it.


class Ending:
    """Cancelling a task cancels the future that it waits for, so each waiter gets a future of its own."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self.loop = loop
        self.reason: str | None = None
        # Only futures with callbacks are kept alive, or a loop that asks closed.done() would fill the memory.
        self.awaited: dict[int, _Waiter] = {}
        self._futures: weakref.WeakValueDictionary[int, _Waiter] = weakref.WeakValueDictionary()

    def future(self) -> asyncio.Future[str]:
        future = _Waiter(self)
        self._futures[id(future)] = future
        if self.reason is not None:
            future.set_result(self.reason)
        return future

    def end(self, reason: str) -> None:
        self.reason = reason
        for future in list(self._futures.values()):
            if not future.done():
                future.set_result(reason)
        self.awaited.clear()


class _Waiter(_Future):
    """Those of one ending are equal, so that `room.closed in done` holds after asyncio.wait."""

    def __init__(self, ending: Ending) -> None:
        super().__init__(loop=ending.loop)
        self._ending = ending
        self._callback_count = 0

    def add_done_callback(self, callback: Any, *, context: Any = None) -> None:
        super().add_done_callback(callback, context=context)
        self._count_callbacks(1)

    def remove_done_callback(self, callback: Any) -> int:
        removed = super().remove_done_callback(callback)
        self._count_callbacks(-removed)
        return removed

    def cancel(self, *args: Any, **kwargs: Any) -> bool:
        self._ending.awaited.pop(id(self), None)
        return super().cancel(*args, **kwargs)

    def _count_callbacks(self, change: int) -> None:
        self._callback_count += change
        if self._callback_count and not self.done():
            self._ending.awaited[id(self)] = self
        else:
            self._ending.awaited.pop(id(self), None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Waiter) and other._ending is self._ending

    def __hash__(self) -> int:
        return hash(self._ending)
