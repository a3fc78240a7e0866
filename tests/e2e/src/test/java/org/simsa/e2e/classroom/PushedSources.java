package org.simsa.e2e.classroom;

import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The modules that the class's tests push. */
final class PushedSources {

    private PushedSources() {}

    /** Answers with its word and a kept count, and prints what it gets. */
    static String counter(String name, String word) {
        return """
                import org.simsa.api.*;
                @ModuleInfo(name = "%s")
                public class Main implements SimsaModule {
                  @Keep int count;
                  public void onMessage(Client from, Message message) {
                    System.out.println("got " + message.text());
                    from.send("%s " + ++count);
                  }
                }
                """.formatted(name, word);
    }

    /** The module Probe, whose statements have {@code from}, {@code text} and {@code context}. It answers with what they throw. */
    static String probe(String statements) {
        return """
                import java.nio.file.*;
                import java.util.*;
                import org.simsa.api.*;
                @ModuleInfo(name = "Probe")
                public class Main implements SimsaModule {
                  ModuleContext context;
                  public void onStart(ModuleContext given) { context = given; }
                  public void onMessage(Client from, Message message) {
                    String text = message.text();
                    try {
                      %s
                    } catch (Exception e) {
                      from.send(e.toString());
                    }
                  }
                }
                """.formatted(statements);
    }

    static String ask(WirePeer peer, String text) {
        return peer.sendMessage(text).readMessage();
    }

    /** As a client of its own, which has left again when this returns. */
    static String askOnce(ServerProcess server, String module, String text) {
        WirePeer peer = server.client("visitor" + System.nanoTime(), module);
        String answer = ask(peer, text);
        leave(peer);
        return answer;
    }

    /** Returns when the server knows. */
    static void leave(WirePeer peer) {
        try (peer) {
            peer.send(WirePeer.QUIT).readToEnd();
        }
    }
}
