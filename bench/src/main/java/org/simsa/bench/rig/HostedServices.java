package org.simsa.bench.rig;

import java.nio.file.Files;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Unchecked;

/** The one-file modules that benchmarks talk to: Echo answers, and Room passes a message to everyone else. */
public final class HostedServices {
    private static final String ECHO = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Echo")
            public class Echo implements SimsaModule {
                public void onMessage(Client from, Message message) { from.send(message); }
            }
            """;
    private static final String ROOM = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Room")
            public class Room implements SimsaModule {
                ModuleContext room;
                public void onStart(ModuleContext context) { room = context; }
                public void onMessage(Client from, Message message) { room.broadcastExcept(from, message); }
            }
            """;

    private HostedServices() {}

    public static void deploy(ServerProcess server) {
        deploy(server, "Echo", ECHO);
        deploy(server, "Room", ROOM);
    }

    public static void deploy(ServerProcess server, String name, String source) {
        Unchecked.run(() -> Files.writeString(server.home().resolve("deploy/" + name + ".java"), source));
        server.awaitOutput("Module " + name + " is up");
    }
}
