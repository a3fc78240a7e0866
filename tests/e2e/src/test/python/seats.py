"""The library's seats against a real server, which has the module Bench and soon gives a broken session up."""

import asyncio
import contextlib
import re
import sys
import unittest

from simsa import Client, Module
from simsa.room import Room, UnknownFateError

CLIENT_PORT, MODULE_PORT = map(int, sys.argv[1:])
check = unittest.TestCase()


class BreakableLink:
    def __init__(self):
        self.linked = True
        self.writers = []

    async def relay(self, reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            if self.linked:
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", CLIENT_PORT)
                self.writers += [writer, far_writer]
                await asyncio.gather(copy(reader, far_writer), copy(far_reader, writer))

    def cut(self):
        self.linked = False
        for writer in self.writers:
            writer.transport.abort()


async def copy(reader, writer):
    with contextlib.closing(writer):
        while data := await reader.read(65536):
            writer.write(data)


async def until(condition):
    while not condition():
        await asyncio.sleep(0.005)


def join(name, port=CLIENT_PORT, room="py", **options):
    return Room.join(name, "Bench", port=port, room=room, **options)


async def main():
    link, events = BreakableLink(), []
    relay = await asyncio.start_server(link.relay, "127.0.0.1", 0)
    port = relay.sockets[0].getsockname()[1]
    ann = await join("Ann", port, on_away=lambda: events.append("away"), on_back=lambda: events.append("back"))
    bob, cy, di = await join("Bob"), await join("Cy", port), await join("Di")
    watcher = await join("Eve", watch=True)
    me = dict(ann.me)

    # The session expires. Meanwhile a seat is given up.
    arrived = asyncio.ensure_future(ann.request("noteSilently", "once", timeout=60))
    await until(lambda: watcher.state and "once" in watcher.state["notes"])
    link.cut()
    for request in (ann.request("note", "never", timeout=60), arrived):
        with check.assertRaises(UnknownFateError):
            await request
    with check.assertRaisesRegex(ConnectionError, "nothing was sent"):
        ann.send("note", "early")
    with check.assertRaises(ConnectionError):
        await cy.request("note", "never", timeout=60)
    await bob.request("kick", "Cy")
    link.linked = True
    check.assertEqual(await cy.closed, "seat_gone")
    await until(lambda: not ann.away)
    await ann.request("note", "expired")

    await bob.request("kick", "Di")
    check.assertEqual(await di.closed, "kicked")
    new_bob = await join("Robert", room="", player=bob.player)
    check.assertEqual((await bob.closed, new_bob.me, new_bob.name), ("replaced", bob.me, "py"))

    await asyncio.get_running_loop().run_in_executor(None, input, "Restart the server.\n")
    await until(lambda: not (ann.away or new_bob.away or watcher.away))
    await ann.request("note", "restarted")
    await until(lambda: all("restarted" in room.state["notes"] for room in (ann, watcher)))
    shared = {"seated": [me, bob.me], "notes": ["once", "expired", "restarted"]}
    check.assertEqual((ann.state, ann.me), ({**shared, "mine": "for Ann"}, me))
    check.assertEqual((watcher.state, watcher.me), (shared, None))
    check.assertEqual(events, ["away", "back", "away", "back"])

    check.assertEqual(await ann.leave(), "quit")
    await until(lambda: len(watcher.state["seated"]) == 1)
    await asyncio.gather(watcher.leave(), new_bob.leave())
    relay.close()


asyncio.run(asyncio.wait_for(main(), 150))

alien = Module("KnowsToo", "TEST", port=MODULE_PORT, players=True)
visitors = [Client(f"Guest {n}", "KnowsToo", port=CLIENT_PORT, player=letter * 16) for n, letter in enumerate("aab")]
first, again, other = (next(alien)["PLAYER"] for _ in visitors)
check.assertTrue(re.fullmatch("[0-9a-f]{32}", first) and first == again != other)
