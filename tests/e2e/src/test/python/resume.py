"""Sends numbered messages through the library to its own echoing module, over links that are being cut.

Arguments: the clients' port, the modules' port, and how many messages.
"""

import sys
import threading

import simsa

client_port, module_port, total = map(int, sys.argv[1:])
module = simsa.Module("Mirror", "TEST", port=module_port)
client = simsa.Client("numbers", "Mirror", port=client_port)
assert next(module).tag == "_JOIN"
print("connected", flush=True)
sys.stdin.read()


def mirror():
    for frame in module:
        if frame.tag == "_PKT":
            module.send(frame["FROM"], frame["_MSG"])


threading.Thread(target=mirror, daemon=True).start()
for number in range(20):
    client.send(f"é{number}")
for number in range(total):
    assert next(client)["_MSG"] == f"é{number}"
    client.send(f"é{number + 20}")
