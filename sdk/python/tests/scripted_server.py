"""A server on loopback whose side of each conversation the test plays."""

import asyncio
import json

from simsa.room import Room

QUIT = "<COMMAND>QUIT</COMMAND>"
CONACK = "<CONACK><ID>1</ID><TOKEN>t</TOKEN><GRACE>0</GRACE><PING>0</PING></CONACK>"
PATIENCE_SECONDS = 20


class Peer:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer

    def write(self, frame):
        self.writer.write(frame.encode() + b"\r\n")

    def send(self, message_type, **members):
        self.write(f"<_MSG>{json.dumps({'type': message_type, **members})}</_MSG>")

    async def expect(self, text):
        return (await self.reader.readuntil(text.encode())).decode()

    def end(self, reason):
        self.write(f"<ENDED>{reason}</ENDED>\r\n{QUIT}")


class ScriptedServer:
    def __init__(self):
        self.port = None
        self.peers = []
        self.arrivals = asyncio.Queue()

    def accept(self, reader, writer):
        self.peers.append(Peer(reader, writer))
        self.arrivals.put_nowait(self.peers[-1])

    def start_join(self, **options):
        return asyncio.ensure_future(Room.join("Ann", "Game", port=self.port, **options))

    async def await_connect(self, mid=1):
        lookup = await self.arrivals.get()
        await lookup.expect("</WHEREIS>")
        lookup.write(f"<WHERE><NAME>Game</NAME><MID>{mid}</MID></WHERE>\r\n{QUIT}")
        peer = await self.arrivals.get()
        peer.connect = await peer.expect("</CONNECT>")
        return peer

    async def join(self, first_frames="", conack=CONACK, **options):
        joining = self.start_join(**options)
        peer = await self.await_connect()
        peer.write(conack + first_frames)
        return await joining, peer


def with_server(test):
    """Makes a plain test of an async one, which is given the server."""

    async def serve():
        server = ScriptedServer()
        async with await asyncio.start_server(server.accept, "127.0.0.1", 0) as listener:
            server.port = listener.sockets[0].getsockname()[1]
            try:
                await asyncio.wait_for(test(server), PATIENCE_SECONDS)
            finally:
                for peer in server.peers:
                    peer.writer.transport.abort()

    return lambda: asyncio.run(serve())


async def until(condition):
    while not condition():
        await asyncio.sleep(0.005)
