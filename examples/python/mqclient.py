"""A small MQServer client, written from docs/protocols/mqserver.md. It needs only Python's standard library."""

import collections
import hashlib
import hmac
import re
import socket
import zlib
from urllib.parse import quote

REQUIREACK = 1
ESCAPES = {0x00: b"\x01\x01", 0x01: b"\x01\x02", 0x27: b"\x01\x03"}
UNESCAPES = {b"\x01": b"\x00", b"\x02": b"\x01", b"\x03": b"\x27", b"\x28": b"\x27"}

Packet = collections.namedtuple("Packet", "mid type flags data")
Message = collections.namedtuple("Message", "mid sender body")


class MqError(Exception):
    """The server refused something. The text starts with the ERRID, if there is one."""


def encode(body, key=0x80):
    """The server takes any key but 0 and 0x27; searching for the best one would only save a few bytes."""
    values = ((byte - key) % 256 for byte in body)
    return bytes([key]) + b"".join(ESCAPES.get(value, bytes([value])) for value in values)


def decode(encoded):
    values = re.sub(b"\x01(.)", lambda escape: UNESCAPES[escape[1]], encoded[1:], flags=re.DOTALL)
    return bytes((value + encoded[0]) % 256 for value in values)


def proof(user, password, challenge, salt, rounds):
    if rounds < 4096:
        raise MqError("the server asks for an unsafe number of hash rounds")
    salted = hashlib.pbkdf2_hmac("sha256", password.encode(), salt.encode() + b":" + user.encode().lower(), rounds)
    key = hmac.digest(salted, b"Client Key", "sha256")
    mask = hmac.digest(hashlib.sha256(key).digest(), challenge.encode(), "sha256")
    return bytes(a ^ b for a, b in zip(key, mask)).hex()


class Client:
    """One logged-in connection. Each method waits for the server's answer."""

    def __init__(self, user, password, host="127.0.0.1", port=12347):
        self._socket = socket.create_connection((host, port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._unread = b""
        self._messages = collections.deque()
        self._last_mid = 0

        challenge, _flags, *words = self._read().data.decode().split()
        details = dict(word.split("=", 1) for word in words)
        self.request("CLNTCAP", "STD")
        name = re.sub("[ %,#*]", lambda special: quote(special[0]), user)
        answer = self.request("AUTH", f"{name} {proof(user, password, challenge, details['SALT'], int(details['ROUNDS']))}")
        if answer != "1":
            raise MqError("the user name or password is wrong" if answer == "0" else answer.partition("|")[2])

    def request(self, kind, data):
        """Sends a packet and returns the text of its answer. Messages that arrive meanwhile are kept."""
        self._last_mid += 1
        answered_anyway = kind in ("JOINQUEUE", "FINDQUEUE")
        self._write(self._last_mid, kind, 0 if answered_anyway else REQUIREACK, data)
        while True:
            packet = self._read()
            if packet.mid == self._last_mid and packet.type in ("ACK", "QUEUEINFO"):
                return packet.data.decode()

    def send(self, queue, body):
        """Returns once the message is on the server's disk."""
        self.request("SENDTOQUEUE", queue.encode() + b" " + encode(body))

    def send_to_user(self, user, app, body):
        self.request("SENDTOCLNT", f"{user} {app} ".encode() + encode(body))

    def receive(self):
        """The next message, from a queue or a user. It comes again unless it is acknowledged."""
        while not self._messages:
            self._read()
        return self._messages.popleft()

    def acknowledge(self, message):
        self._write(message.mid, "ACK", 0, "")

    def close(self):
        # An answer shows that the server has had every ACK before it.
        self.request("NOTIFY", "")
        self._socket.close()

    def _write(self, mid, kind, flags, data):
        data = data.encode() if isinstance(data, str) else data
        self._socket.sendall(f"{mid}|{kind}|1|{len(data)}|{flags}|{zlib.crc32(data)}|".encode() + data + b"\0\0")

    def _read(self):
        while b"\0\0" not in self._unread:
            more = self._socket.recv(65536)
            if not more:
                raise ConnectionError("the server closed the connection")
            self._unread += more
        raw, self._unread = self._unread.split(b"\0\0", 1)
        mid, kind, _version, length, flags, crc, data = raw.split(b"|", 6)
        if int(length) != len(data) or int(crc) != zlib.crc32(data):
            raise ConnectionError("a packet was damaged")
        packet = Packet(int(mid), kind.decode(), int(flags), data)
        if packet.type == "ERROR":
            raise MqError(data.decode())
        if packet.type in ("MSGFROMQUEUE", "MSGFROMCLNT"):
            first, second, payload = data.split(b" ", 2)
            sender = second if packet.type == "MSGFROMQUEUE" else first
            self._messages.append(Message(packet.mid, sender.decode(), decode(payload)))
        return packet
