// A way to a port on loopback that can be cut, as Wi-Fi is.

import { once } from "node:events";
import { connect, createServer } from "node:net";

export async function breakableLink(port) {
  const sockets = new Set();
  let linked = true;
  const relay = createServer((near) => {
    if (!linked) return near.destroy();
    const far = connect(port, "127.0.0.1").on("error", () => near.destroy());
    for (const socket of [near, far]) sockets.add(socket.unref().on("error", () => {}).on("close", () => sockets.delete(socket)));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1").unref(), "listening");
  return {
    port: relay.address().port,
    cut() {
      linked = false;
      sockets.forEach((socket) => socket.resetAndDestroy());
    },
    mend: () => (linked = true),
  };
}
