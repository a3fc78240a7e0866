"""SIMSA for clients and alien modules. Install it or copy it; it needs only Python 3.8."""

from __future__ import annotations

import collections
import contextlib
import json
import os
import random
import re
import signal
import socket
import threading
import time
import weakref
from typing import Callable

__all__ = ["Client", "Connection", "Frame", "Module", "Refused", "escape", "find"]

_FRAME = re.compile(rb"<(\w+)>.*?</\1>\r\n", re.DOTALL)
_OWN_TAG = re.compile(r"<(?=/?_(MSG|PKT|JOIN|LEAVE|KICK)>)", re.IGNORECASE)
_COUNTED = re.compile(
    rb"<(_MSG|_PKT|_KICK|WHOIS|WHEREIS|ROOMS|_PLACE|_ROOM|_LISTED|CONNECT|DISCONNECT|COMMAND)>(?:.*?(</\1>)|.*)",
    re.DOTALL | re.IGNORECASE,
)
_QUIT = "<COMMAND>QUIT</COMMAND>"
_FINISH = "<COMMAND>FINISH</COMMAND>"

_MOST_UNREAD = 1 << 20
_MOST_QUEUED = 16 << 20
_MOST_OPTIONS = 4096
_FRAME_OVERHEAD = 64
_ACK_AFTER = 1 << 16
_TICK_SECONDS = 0.25
_ATTEMPT_SECONDS = 5
_GOODBYE_SECONDS = 2
_LONGEST_WAIT_SECONDS = 2

# Its on_link, if set, is given each link that the thread opens, so that another thread can close them.
_this_thread = threading.local()


class Refused(Exception):
    """The server would not accept the connection; the text is its ERROR."""


class Frame:
    """One frame from the server, such as CONACK, _MSG or ERROR."""

    def __init__(self, tag: str, text: str) -> None:
        self.tag = tag
        self.text = text

    def get(self, tag: str) -> str | None:
        """The value of a child, or with "_MSG" the payload."""
        match = re.search(f"<{tag}>(.*?)</{tag}>", self.text, re.DOTALL)
        return match.group(1) if match else None

    def __getitem__(self, tag: str) -> str:
        value = self.get(tag)
        if value is None:
            raise _NoSuchChild(f"{self.tag} holds no {tag}")
        return value


class _NoSuchChild(KeyError, AttributeError):
    """Programs written for release 1.0.0 catch AttributeError."""


class _FrameSocket:
    """One TCP connection, read as frames."""

    def __init__(self, address: tuple[str, int], timeout: float | None = None) -> None:
        self.socket = socket.create_connection(address, timeout or socket.getdefaulttimeout())
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._unread = b""
        self._at = 0
        if hasattr(_this_thread, "on_link"):
            _this_thread.on_link(self)

    def read(self) -> Frame | None:
        # TCP is a stream: one read may hold half a frame, or several.
        while not (match := _FRAME.match(self._unread, self._at)):
            more = self.socket.recv(65536)
            if not more:
                return None
            self._unread, self._at = self._unread[self._at:] + more, 0
        self._at = match.end()
        return Frame(match.group(1).decode(), match.group(0).decode(errors="replace").rstrip())

    def write(self, data: bytes) -> None:
        """Waits for as long as the server holds it back. The reading side decides when the link is dead."""
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[self.socket.send(rest):]
            except socket.timeout as timeout:
                if timeout.errno is not None:
                    raise

    def close(self) -> None:
        # Only a shutdown wakes another thread that is blocked on the socket.
        with contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)
        self.socket.close()


class _Session:
    """A resumable session. Two threads keep its link, so that a program that is busy or asleep is not taken for dead."""

    def __init__(self, address: tuple[str, int], link: _FrameSocket, conack: Frame) -> None:
        self.link: _FrameSocket | None = link
        self.end_reason: str | None = None
        self.goodbye = _QUIT
        self.on_link_change: Callable[[bool], object] = lambda away: None
        self._address = address
        self._token = conack["TOKEN"]
        self._grace = int(conack["GRACE"]) / 1000
        self._ping = int(conack["PING"]) / 1000
        self._process = os.getpid()
        self._state = threading.Condition()
        self._writing = threading.RLock()
        self._ack_due = threading.Event()
        self._ended = self._leaving = False
        self._unread: collections.deque[Frame] = collections.deque()
        self._unread_size = self._received = self._size_since_ack = 0
        self._unfinished = b""
        self._held: collections.deque[tuple[bytes, Callable[[], bool] | None]] = collections.deque()
        self._unwritten: list[bytes] = []
        self._held_size = self._acknowledged = 0
        for task in (self._run, self._acknowledge):
            threading.Thread(target=task, name="simsa", daemon=True).start()

    def write(self, data: bytes) -> None:
        with self._state:
            self._state.wait_for(lambda: self.link or self._ended or self._leaving or self._held_size < _MOST_QUEUED)
            self._queue(data)
        self._flush()

    def offer(self, data: bytes, is_wanted: Callable[[], bool] | None = None) -> bool:
        """Leaves the writing to another thread, and so never waits. False if too much is queued to take this.

        When a broken link is back, what the server has not received is dropped if is_wanted() is false.
        """
        with self._state:
            if self._held_size >= _MOST_QUEUED and not self._ended and data != _QUIT.encode():
                return False
            self._queue(data, is_wanted)
        self._ack_due.set()
        return True

    def _queue(self, data: bytes, is_wanted: Callable[[], bool] | None = None) -> None:
        with self._state:
            if self.end_reason == "expired":
                raise BrokenPipeError("the session was lost")
            if self._ended:
                return
            # Only whole frames go out, so that they can be counted and an ACK never lands inside one.
            whole, self._unfinished = self._unfinished + data, b""
            for frame in _COUNTED.finditer(whole):
                if frame.group(2):
                    self._held.append((frame.group(), is_wanted))
                    self._held_size += len(frame.group()) + _FRAME_OVERHEAD
                else:
                    whole, self._unfinished = whole[: frame.start()], frame.group()
            self._unwritten.append(whole)

    def _flush(self, acknowledge: bool = False) -> None:
        with self._writing:
            with self._state:
                link, data = self.link, b"".join(self._unwritten)
                self._unwritten.clear()
                if acknowledge:
                    data += b"<ACK>%d</ACK>" % self._received
                    self._size_since_ack = 0
            # A failure shows on the reading side too, and what is held is sent again.
            with contextlib.suppress(OSError):
                if link:
                    link.write(data)

    def _acknowledge(self) -> None:
        last = time.monotonic()
        while not self._ended:
            due = self._ack_due.wait(_TICK_SECONDS)
            self._ack_due.clear()
            if due or self._size_since_ack or 0 < self._ping <= time.monotonic() - last:
                self._flush(acknowledge=True)
                last = time.monotonic()

    def read(self) -> Frame | None:
        with self._state:
            while not self._unread and not self._ended:
                # With a time limit, because Windows would not let Ctrl-C end the wait.
                self._state.wait(1)
            if not self._unread:
                return None
            frame = self._unread.popleft()
            self._unread_size -= len(frame.text) + _FRAME_OVERHEAD
            self._state.notify_all()
            return frame

    def leave(self) -> None:
        """Says its goodbye, or the server would keep the name, and waits a little for what was sent to arrive."""
        if os.getpid() == self._process and not self._ended:
            with self._state:
                self._leaving = True
                self._unfinished = b""
                self._held.append((self.goodbye.encode(), None))
                self._unwritten.append(self.goodbye.encode())
                self._ack_due.set()
                self._state.notify_all()
                self._state.wait_for(lambda: self._ended, _GOODBYE_SECONDS)

    def _run(self) -> None:
        try:
            while self.link and not self._read_until_quit(self.link):
                self._resume()
        finally:
            with self._state:
                self._ended = True
                self._state.notify_all()

    def _read_until_quit(self, link: _FrameSocket) -> bool:
        """False if the link broke first."""
        with contextlib.closing(link), contextlib.suppress(OSError):
            link.socket.settimeout(2 * self._ping or None)
            while frame := link.read():
                if frame.tag == "COMMAND":
                    return True
                with self._state:
                    self._hear(frame)
                    self._state.wait_for(lambda: self._unread_size <= _MOST_UNREAD or self._leaving)
        return False

    def _hear(self, frame: Frame) -> None:
        if frame.tag == "PING":
            self._ack_due.set()
        elif frame.tag == "ACK":
            self._release(int(frame["ACK"]))
        elif frame.tag == "PONG":
            self._deliver(frame)
        else:
            self._received += 1
            self._size_since_ack += len(frame.text) + _FRAME_OVERHEAD
            if self._size_since_ack > _ACK_AFTER:
                self._ack_due.set()
            if frame.tag == "ENDED":
                self.end_reason = frame["ENDED"]
            else:
                self._deliver(frame)

    def _deliver(self, frame: Frame) -> None:
        if not self._leaving:
            self._unread.append(frame)
            self._unread_size += len(frame.text) + _FRAME_OVERHEAD
            self._state.notify_all()

    def _release(self, count: int) -> None:
        while self._acknowledged < count and self._held:
            self._held_size -= len(self._held.popleft()[0]) + _FRAME_OVERHEAD
            self._acknowledged += 1

    def _resume(self) -> None:
        """Leaves no link if the session is lost."""
        self.link = None
        self.on_link_change(True)
        # The server's grace begins when it notices the break, which may take it three pings.
        deadline = time.monotonic() + self._grace + 3 * self._ping
        wait = 0.02
        while not self._reconnect():
            if time.monotonic() > deadline:
                self._expire(Frame("EXPIRED", "<EXPIRED><REASON>the link did not return in time</REASON></EXPIRED>"))
                return
            # At random, so that a whole class does not return at the same instant.
            time.sleep(wait * random.SystemRandom().uniform(0.5, 1))
            wait = min(2 * wait, _LONGEST_WAIT_SECONDS)

    def _reconnect(self) -> bool:
        """Whether the server gave its answer, one way or the other."""
        with contextlib.suppress(OSError), contextlib.ExitStack() as unless_resumed:
            link = _FrameSocket(self._address, _ATTEMPT_SECONDS)
            unless_resumed.callback(link.close)
            children = f"<TOKEN>{self._token}</TOKEN><RECEIVED>{self._received}</RECEIVED>"
            link.write(f"<RECONNECT>{children}</RECONNECT>".encode())
            answer = link.read()
            if answer and answer.tag == "EXPIRED":
                self._expire(answer)
                return True
            if answer and answer.tag == "RESUMED":
                unless_resumed.pop_all()
                with self._state:
                    self._release(int(answer["RECEIVED"]))
                    self._held = collections.deque(each for each in self._held if not each[1] or each[1]())
                    self._unwritten = [data for data, _ in self._held]
                    self._held_size = sum(len(data) + _FRAME_OVERHEAD for data in self._unwritten)
                    self._ping = int(answer["PING"]) / 1000
                    self.link = link
                    self._state.notify_all()
                self._ack_due.set()
                self.on_link_change(False)
                return True
        return False

    def _expire(self, frame: Frame) -> None:
        with self._state:
            self.end_reason = self.end_reason or "expired"
            self._deliver(frame)


_sessions: weakref.WeakSet[_Session] = weakref.WeakSet()


def _on_sigterm(number: int, _: object) -> None:
    """Says QUIT, and then ends the program as the signal would have."""
    signal.signal(number, signal.SIG_DFL)
    for session in list(_sessions):
        session.leave()
    signal.raise_signal(number)


class Connection:
    """A connection that reads whole frames. Iterating over it ends when the server says QUIT or goes.

    If its CONNECT asked for RESUME, it mends a broken link by itself; when it cannot, its last frame is EXPIRED.
    """

    def __init__(self, host: str, port: int) -> None:
        self._address = (host, port)
        self._link = _FrameSocket(self._address)
        self._session: _Session | None = None

    @property
    def away(self) -> bool:
        """Whether the link is broken for now."""
        return bool(self._session and not self._session.link and not self._session.end_reason)

    @property
    def end_reason(self) -> str | None:
        """Why the server ended a resumable session, such as "kicked" or "shutdown"; or "expired"."""
        return self._session.end_reason if self._session else None

    def write(self, text: str) -> None:
        """While the link is broken this queues, and beyond 16 MiB waits."""
        (self._session or self._link).write(text.encode())

    def _offer(self, text: str, is_wanted: Callable[[], bool] | None = None) -> bool:
        """As write, but a session returns False where it would wait."""
        if self._session:
            return self._session.offer(text.encode(), is_wanted)
        self.write(text)
        return True

    def __iter__(self) -> Connection:
        return self

    def __next__(self) -> Frame:
        frame = (self._session or self._link).read()
        if frame and frame.tag == "COMMAND":
            self._link.close()
        if not frame or frame.tag == "COMMAND":
            raise StopIteration
        return frame

    def connect(self, children: str) -> Frame:
        self.write(f"<CONNECT>{children}</CONNECT>")
        answer = next(self, None)
        if answer is None or answer.tag != "CONACK":
            raise Refused(answer.text if answer else "the server closed the connection")
        if answer.get("TOKEN"):
            self._session = _Session(self._address, self._link, answer)
            _sessions.add(self._session)
            weakref.finalize(self, self._session.leave)
            if threading.current_thread() is threading.main_thread():
                if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
                    signal.signal(signal.SIGTERM, _on_sigterm)
        return answer

    def _connect(self, children: str, resume: bool) -> Frame:
        """A server of release 1.0.0 refuses RESUME, and is asked without."""
        try:
            return self.connect(children + ("<RESUME>1</RESUME>" if resume else ""))
        except Refused as refusal:
            self._link.close()
            if not resume or "&lt;RESUME&gt;" not in str(refusal):
                raise
        self._link = _FrameSocket(self._address)
        return self.connect(children)

    def quit(self) -> None:
        self.write(_QUIT)

    def finish(self) -> None:
        """Says that nothing more will be sent. The answers still arrive, and then the server closes."""
        if self._session:
            self.write(_FINISH)
        else:
            self._link.socket.shutdown(socket.SHUT_WR)


def escape(text: str) -> str:
    """Makes any text safe to send: a payload must not hold the server's own tags."""
    return _OWN_TAG.sub("&lt;", text)


def find(module: str, host: str = "127.0.0.1", port: int = 12345) -> int:
    """The MID of the module with this name."""
    lookup = Connection(host, port)
    lookup.write("<WHEREIS>ALL</WHEREIS>")
    mids = [frame["MID"] for frame in lookup if frame.tag == "WHERE" and frame["NAME"].lower() == module.lower()]
    if not mids:
        raise Refused(f"there is no module named {module}")
    return int(mids[0])


def _entry_of(player: str | None, options: object, watch: bool, seat: int | None, room: str | None) -> str:
    """The children of CONNECT that say who a client is, and how it takes part."""
    if player and not re.fullmatch("[A-Za-z0-9]{16,128}", player):
        raise ValueError("player must be 16 to 128 letters and digits")
    if watch and not room:
        raise ValueError("a watcher must name its room")
    text = "" if options is None else json.dumps(options, allow_nan=False, ensure_ascii=False, separators=(",", ":"))
    # The server would read a < as a tag, and a DEL as erasing.
    text = text.replace("<", "\\u003c").replace("\x7f", "\\u007f")
    if len(text.encode()) > _MOST_OPTIONS:
        raise ValueError(f"options may have {_MOST_OPTIONS} bytes as JSON")
    children = {"PLAYER": player, "OPTIONS": text, "WATCH": "1" if watch else "", "SEAT": "" if seat is None else str(seat)}
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in children.items() if value)


class Client(Connection):
    """Looks a module up by name and connects to it. Its messages arrive as _MSG frames.

    With a room, which may be "" for any, its own room is the one that it got. With a player, it has a seat if the
    module holds one for it, and its name is that seat's.
    """

    def __init__(
        self,
        name: str,
        module: str,
        host: str = "127.0.0.1",
        port: int = 12345,
        *,
        resume: bool = True,
        room: str | None = None,
        player: str | None = None,
        options: object = None,
        watch: bool = False,
        seat: int | None = None,
        mid: int | None = None,
    ) -> None:
        entry = _entry_of(player, options, watch, seat, room)
        mid = mid or find(module, host, port)
        super().__init__(host, port)
        wanted = "" if room is None else f"<ROOM>{room}</ROOM>"
        answer = self._connect(f"<NAME>{name}</NAME><MID>{mid}</MID>{wanted}{entry}", resume)
        self.id = int(answer["ID"])
        self.room = answer.get("ROOM")
        self.name = answer.get("NAME") or str(name).strip()
        self.seat = int(answer["SEAT"]) if answer.get("SEAT") else None
        self._keep_seat(True)

    def _keep_seat(self, keep: bool) -> None:
        """Sets whether a held seat outlasts the end of this program."""
        if self._session:
            self._session.goodbye = _FINISH if keep and self.seat is not None else _QUIT

    def send(self, text: str) -> None:
        self.write(f"<_MSG>{escape(text)}</_MSG>")


class Module(Connection):
    """Registers an alien module. It receives _JOIN, _PKT and _LEAVE frames, and with absences AWAY and BACK.

    With players, each _JOIN has PLAYER.
    """

    def __init__(
        self,
        name: str,
        module_type: str,
        host: str = "127.0.0.1",
        port: int = 12346,
        secret: str = "",
        *,
        resume: bool = True,
        absences: bool = False,
        players: bool = False,
    ) -> None:
        super().__init__(host, port)
        children = f"<NAME>{name}</NAME><MTYPE>{module_type}</MTYPE><EVENTS>1</EVENTS><SECRET>{secret}</SECRET>"
        children += "<PLAYERS>1</PLAYERS>" if players else ""
        self.mid = int(self._connect(children + ("<ABSENCES>1</ABSENCES>" if absences else ""), resume)["MID"])

    def send(self, to: int | str, text: str) -> None:
        """Sends to an id, to ids with commas between them, to "!id" (all but one) or to 0 (all)."""
        self.write(f"<_PKT><TO>{to}</TO><_MSG>{escape(text)}</_MSG></_PKT>")

    def kick(self, client_id: int | str) -> None:
        self.write(f"<_KICK><ID>{client_id}</ID></_KICK>")
