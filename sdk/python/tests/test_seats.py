import asyncio
import json
import os
import random
import re
import subprocess
import sys

import pytest

import simsa
from scripted_server import CONACK, QUIT, until, with_server
from simsa import Frame, Refused
from simsa.room import UnknownFateError

FINISH = "<COMMAND>FINISH</COMMAND>"
SECRET = "0123456789abcdefXYZ"
UNKNOWN_TAG = "<ERROR><REASON>expected one of NAME in CONNECT but found &lt;PLAYER&gt;</REASON></ERROR>"


def conack(connection_id=1, seat="<SEAT>7</SEAT><NAME>Old Ann</NAME>"):
    session = "<TOKEN>t</TOKEN><GRACE>60000</GRACE><PING>0</PING>"
    return f"<CONACK><ID>{connection_id}</ID><ROOM>#3</ROOM>{seat}{session}</CONACK>"


def sent(peer, tag):
    return Frame("CONNECT", peer.connect).get(tag)


@with_server
async def test_player_options_and_watch_are_sent(server):
    options = {"password": "</OPTIONS>\x7f é"}
    room, peer = await server.join(player=SECRET, options=options, watch=True, room="blue")
    assert (sent(peer, "PLAYER"), json.loads(sent(peer, "OPTIONS")), sent(peer, "WATCH")) == (SECRET, options, "1")
    assert "\x7f" not in peer.connect
    assert (room.player, room.me) == (SECRET, None)


@with_server
async def test_each_join_has_a_secret_of_its_own_unless_it_wants_none(server):
    (first, peer), (second, _) = await server.join(), await server.join()
    assert re.fullmatch("[0-9a-f]{32}", first.player)
    assert sent(peer, "PLAYER") == first.player != second.player
    assert first.me == {"id": 1, "name": "Ann"}
    assert sent((await server.join(player=""))[1], "PLAYER") is None


@with_server
async def test_bad_entries_are_refused_before_connecting(server):
    for options, cause in (
        ({"player": "short"}, "16 to 128"),
        ({"player": SECRET + "\n"}, "16 to 128"),
        ({"options": "é" * 2048}, "4096 bytes"),
        ({"watch": True}, "name its room"),
    ):
        with pytest.raises(ValueError, match=cause):
            await server.start_join(**options)
    assert not server.peers
    await server.join(options="é" * 2047)


@with_server
async def test_an_old_server_is_asked_without_a_player_unless_one_was_given(server):
    joining = server.start_join()
    (await server.await_connect()).write(UNKNOWN_TAG)
    peer = await server.await_connect()
    peer.write(CONACK)
    assert ((await joining).id, sent(peer, "PLAYER")) == (1, None)
    joining = server.start_join(player=SECRET)
    (await server.await_connect()).write(UNKNOWN_TAG)
    with pytest.raises(Refused, match="PLAYER"):
        await joining


@with_server
async def test_the_seat_is_taken_again_and_no_request_is_sent_twice(server):
    heard = []
    callbacks = {"on_away": lambda: heard.append("away"), "on_back": lambda: heard.append("back")}
    room, first = await server.join(conack=conack(), **callbacks)
    room.watch(heard.append)
    asking = asyncio.ensure_future(room.request("lost"))
    await first.expect("lost")
    first.writer.close()
    (await server.arrivals.get()).write("<EXPIRED><REASON>gone</REASON></EXPIRED>")
    with pytest.raises(UnknownFateError, match="unknown whether"):
        await asking
    with pytest.raises(ConnectionError, match="nothing was sent"):
        room.send("early")
    with pytest.raises(ConnectionError, match="nothing was sent"):
        await room.request("early")
    assert room.away

    (await server.arrivals.get()).write(QUIT)
    (await server.await_connect()).write("<ERROR><MID>1</MID></ERROR>")
    peer = await server.await_connect(mid=9)
    assert [sent(peer, tag) for tag in ("MID", "ROOM", "SEAT", "PLAYER")] == ["9", "#3", "7", sent(first, "PLAYER")]
    peer.write(conack(2))
    peer.send("state", data={"n": 1})
    await until(lambda: room.state)
    room.send("next")
    assert not re.search("lost|early", await peer.expect("next"))
    assert heard == ["away", "back", {"n": 1}]
    assert (room.me, room.away, room.closed.done()) == ({"id": 7, "name": "Old Ann"}, False, False)


@with_server
async def test_only_a_seat_or_a_watcher_returns_and_only_after_a_fault(server):
    for reason in ("replaced", "kicked", "administrator", "disconnected"):
        room, peer = await server.join(conack=conack())
        peer.end(reason)
        assert await room.closed == reason
    room, peer = await server.join()
    peer.end("shutdown")
    assert await room.closed == "shutdown"

    room, peer = await server.join(conack=conack(seat=""), watch=True, room="#3", options=[1])
    for reason in ("shutdown", "module_ended", "cluster_split"):
        peer.end(reason)
        peer = await server.await_connect()
        assert [sent(peer, tag) for tag in ("WATCH", "OPTIONS", "SEAT")] == ["1", "[1]", None]
        peer.write(conack(seat=""))


@with_server
async def test_trying_ends_when_the_seat_is_gone_or_the_time_is_up(server):
    room, peer = await server.join(conack=conack())
    peer.end("shutdown")
    (await server.await_connect()).write("<ERROR><SEAT>7</SEAT><REASON>gone</REASON></ERROR>")
    assert (await room.closed, room.away) == ("seat_gone", False)

    room, peer = await server.join(conack=conack(), rejoin_time=0.01)
    peer.end("shutdown")
    silent = await server.await_connect()
    assert await room.closed == "expired"
    assert await silent.reader.read() == FINISH.encode()


@with_server
async def test_leaving_stops_the_tries_and_gives_up_a_seat_that_one_has_got(server):
    room, peer = await server.join(conack=conack())
    peer.end("shutdown")
    await until(lambda: room.away)
    assert await room.leave() == "quit"

    server.arrivals = asyncio.Queue()
    room, peer = await server.join(conack=conack())
    peer.end("shutdown")
    peer = await server.await_connect()
    leaving = asyncio.ensure_future(room.leave())
    await asyncio.sleep(0)
    peer.write(conack(2))
    await peer.expect(QUIT)
    peer.end("quit")
    assert await leaving == "quit"


@with_server
async def test_after_a_gap_the_server_gets_what_it_missed_but_no_request_that_timed_out(server):
    for seed in range(10):
        chance = random.Random(seed)
        room, peer = await server.join(conack=conack())
        patient = [chance.random() < 0.5 for _ in range(12)]
        asked = [asyncio.ensure_future(room.request("n", n, timeout=None if patient[n] else 0)) for n in range(12)]
        await peer.expect('"data": 11}')
        peer.writer.close()
        peer = await server.arrivals.get()
        await until(lambda: room.away and all(asked[n].done() for n in range(12) if not patient[n]))
        received = chance.randrange(13)
        peer.write(f"<RESUMED><RECEIVED>{received}</RECEIVED><PING>0</PING></RESUMED>")
        await until(lambda: not room.away)
        room.send("last")
        again = [int(n) for n in re.findall(r'"data": (\d+)', await peer.expect("last"))]
        assert again == [n for n in range(received, 12) if patient[n]], f"seed {seed}"
        peer.end("kicked")
        await asyncio.gather(*asked, return_exceptions=True)


@with_server
async def test_a_program_that_ends_keeps_its_seat_only_if_it_knows_the_secret(server):
    for options, then, goodbye in (("", "", QUIT), ("", "room.player", FINISH), (f"player='{SECRET}'", "", FINISH)):
        program = f"""import asyncio, simsa.room
async def main():
    room = await simsa.room.Room.join("Ann", "Game", port={server.port}, {options})
    {then}
asyncio.run(main())"""
        folder = os.path.dirname(os.path.dirname(simsa.__file__))
        running = asyncio.get_running_loop().run_in_executor(None, run_python, program, folder)
        peer = await server.await_connect()
        peer.write(conack())
        assert (await peer.expect("</COMMAND>")).endswith(goodbye)
        peer.write(QUIT)
        await running


def run_python(program, folder):
    subprocess.run([sys.executable, "-B", "-c", program], cwd=folder, check=True)
