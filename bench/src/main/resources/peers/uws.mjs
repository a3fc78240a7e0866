// uWebSockets.js: /echo answers each message, and /room passes it to everyone else there.
import { createRequire } from "node:module";

// The native library itself, which exists up to Node 20. Without it the package would quietly use slow JavaScript.
const uws = createRequire(import.meta.url)(
  `./node_modules/@trufflesuite/uws-js-unofficial/binaries/uws_linux_x64_${process.versions.modules}.node`);

const [port, certificate, key] = process.argv.slice(2);
// Past its default backlog of 64 KiB it would drop messages.
const options = { idleTimeout: 0, maxBackpressure: 16 * 1024 * 1024 };

(certificate ? uws.SSLApp({ cert_file_name: certificate, key_file_name: key }) : uws.App())
  .ws("/echo", { ...options, message: (socket, message, binary) => socket.send(message, binary) })
  .ws("/room", {
    ...options,
    open: (socket) => socket.subscribe("room"),
    message: (socket, message, binary) => socket.publish("room", message, binary),
  })
  .listen("127.0.0.1", Number(port), () => {});
