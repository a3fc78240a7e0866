// Bun's WebSocket server: /echo answers each message, and /room passes it to everyone else there.
const [port, certificate, key] = process.argv.slice(2);

Bun.serve({
  hostname: "127.0.0.1",
  port: Number(port),
  tls: certificate && { cert: Bun.file(certificate), key: Bun.file(key) },
  fetch: (request, server) => void server.upgrade(request, { data: request.url.endsWith("/room") }),
  websocket: {
    idleTimeout: 0,
    open: (socket) => socket.data && socket.subscribe("room"),
    message: (socket, message) => void (socket.data ? socket.publish("room", message) : socket.send(message)),
  },
});
