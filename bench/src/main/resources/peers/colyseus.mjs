// The manual's game Race, on Colyseus.
import { Room, Server } from "@colyseus/core";
import { schema, t } from "@colyseus/schema";
import { WebSocketTransport } from "@colyseus/ws-transport";

const State = schema({ steps: t.map("int32") });

class Race extends Room {
  maxClients = 2;
  state = new State();
  moves = 0;

  onCreate() {
    this.onMessage("step", (client, by) => {
      this.state.steps.set(client.sessionId, (this.state.steps.get(client.sessionId) ?? 0) + by);
      client.send("reply", ++this.moves);
    });
  }
}

const server = new Server({ transport: new WebSocketTransport({ pingInterval: 0 }), greet: false });
server.define("race", Race);
await server.listen(Number(process.argv[2]), "127.0.0.1");
