import asyncio
import gc
import threading
import unittest
import weakref

import pytest

from scripted_server import CONACK, QUIT, until, with_server
from simsa import Frame
from simsa.room import Room

TOO_LARGE = '\r\n<_MSG>{"type":"error","message":"too large"}</_MSG>'


async def cancel(task):
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task


def library_threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith(("simsa", "asyncio"))}


@with_server
async def test_giving_up_on_closed_harms_neither_the_room_nor_another_waiter(server):
    room, peer = await server.join()
    other = asyncio.ensure_future(room.closed)
    with pytest.raises(asyncio.TimeoutError):
        await asyncio.wait_for(room.closed, 0.01)
    assert not room.closed.done()
    room.send("step")
    await peer.expect("step")
    peer.write(QUIT)
    done, _ = await asyncio.wait({room.closed})
    assert room.closed in done
    assert await other == "closed"


@with_server
async def test_closed_holds_the_futures_with_callbacks_and_no_others(server):
    room, peer = await server.join()
    reasons = []
    room.closed.add_done_callback(lambda closed: reasons.append(closed.result()))
    given_up = room.closed
    await asyncio.wait({given_up}, timeout=0)
    given_up = weakref.ref(given_up)
    gc.collect()
    assert given_up() is None
    peer.write(QUIT)
    await until(lambda: reasons == ["closed"])


@with_server
async def test_a_cancelled_leave_still_leaves(server):
    room, peer = await server.join()
    leaving = asyncio.ensure_future(room.leave())
    await peer.expect(QUIT)
    await cancel(leaving)
    peer.write(QUIT)
    assert await room.closed == "closed"


@with_server
async def test_leaving_a_lost_session_tells_why_it_ended(server):
    room, peer = await server.join()
    peer.writer.close()
    (await server.arrivals.get()).write("<EXPIRED><REASON>gone</REASON></EXPIRED>")
    await room.closed
    assert await room.leave() == "expired"


@with_server
async def test_a_cancellation_that_comes_with_the_reply_is_not_swallowed(server):
    room, peer = await server.join()
    asking = asyncio.ensure_future(room.request("step"))
    await peer.expect("step")
    # No server can make the two fall into one turn of the loop.
    room._hear(Frame("_MSG", '<_MSG>{"type":"reply","id":1}</_MSG>'))
    await cancel(asking)


@with_server
async def test_requests_time_out_while_the_server_reads_nothing(server):
    room, peer = await server.join()
    requests = [room.request("step", "x" * 1_000_000, timeout=0.01) for _ in range(20)]
    for outcome in await asyncio.gather(*requests, return_exceptions=True):
        assert isinstance(outcome, asyncio.TimeoutError)
    peer.send("state", data={})
    await until(lambda: room.state == {})


@with_server
async def test_a_cancelled_join_says_quit_and_leaves_no_thread(server):
    for answer in (None, CONACK):
        before = library_threads()
        joining = server.start_join()
        peer = await server.await_connect()
        await cancel(joining)
        if answer:
            peer.write(f"{answer}\r\n{QUIT}")
        assert QUIT.encode() in await peer.reader.read()
        await until(lambda: library_threads() <= before)


@with_server
async def test_a_cancelled_lookup_ends_its_connection(server):
    listing = asyncio.ensure_future(Room.list("Game", port=server.port))
    lookup = await server.arrivals.get()
    await lookup.expect("</WHEREIS>")
    await cancel(listing)
    assert await lookup.reader.read() == QUIT.encode()


@with_server
async def test_handler_tasks_are_held_and_failures_are_reported(server):
    loop = asyncio.get_running_loop()
    reported, gates = [], weakref.WeakSet()
    loop.set_exception_handler(lambda _, context: reported.append(type(context.get("exception"))))

    async def waits_and_fails(_):
        gate = loop.create_future()
        gates.add(gate)
        await gate
        raise KeyError

    room, peer = await server.join()
    room.watch(lambda _: 1 / 0)
    room.watch(waits_and_fails)
    peer.send("state", data={})
    await until(lambda: gates)
    room.watch(waits_and_fails)
    await until(lambda: len(gates) == 2)
    gc.collect()
    for gate in gates:
        gate.set_result(None)
    await until(lambda: len(reported) == 3)
    assert reported == [ZeroDivisionError, KeyError, KeyError]


@with_server
async def test_what_comes_with_the_conack_reaches_the_handlers(server):
    room, peer = await server.join('\r\n<_MSG>{"type":"hello","data":"Ann"}</_MSG>' + TOO_LARGE)
    heard = []
    for message_type in ("hello", "error", "state"):
        room.on(message_type, heard.append)
    peer.send("state", data={})
    await until(lambda: {} in heard)
    assert heard == ["Ann", "too large", {}]


@with_server
async def test_an_error_that_nobody_hears_is_logged_and_goes_to_a_late_handler(server):
    with unittest.TestCase().assertLogs("simsa", "WARNING") as log:
        room, _ = await server.join(TOO_LARGE)
        await until(lambda: log.output)
    heard = []
    room.on("error", heard.append)
    assert (log.output, heard) == (["WARNING:simsa:too large"], ["too large"])


@with_server
async def test_after_a_bad_patch_the_state_is_the_last_true_one_until_a_whole_one_comes(server):
    room, peer = await server.join()
    heard = []
    for message_type in ("state", "error"):
        room.on(message_type, lambda _: heard.append((room.state["n"], room.stale)))
    good = {"op": "replace", "path": "/n", "value": 9}
    peer.send("state", data={"n": 1})
    peer.send("patch", data=[good, {"op": "remove", "path": "/x"}])
    peer.send("patch", data=[good])
    peer.send("state", data={"n": 2})
    peer.send("patch", data=[good])
    peer.write(QUIT)
    await room.closed
    assert heard == [(1, False), (1, True), (2, False), (9, False)]
