"""Answers each line, which holds a state, once the library's copy equals that."""

import asyncio
import json
import sys

from simsa.room import Room


def text_of(state):
    """Comparing texts tells true from 1."""
    return json.dumps(state, sort_keys=True)


async def main():
    room = await Room.join("Python", "ChangingGraph", port=int(sys.argv[1]), room="one")
    changed = asyncio.Event()
    room.watch(lambda state: changed.set())
    while line := await asyncio.to_thread(sys.stdin.readline):
        expected = text_of(json.loads(json.loads(line)))
        try:
            while text_of(room.state) != expected:
                changed.clear()
                await asyncio.wait_for(changed.wait(), 20)
            print("equal", flush=True)
        except asyncio.TimeoutError:
            print(text_of(room.state), flush=True)


asyncio.run(main())
