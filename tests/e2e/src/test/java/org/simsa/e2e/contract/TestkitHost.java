package org.simsa.e2e.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Supplier;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.core.typed.JsonText;
import org.simsa.harness.Folders;
import org.simsa.testkit.ModuleFailure;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestJoin;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/** The testkit. It reports a module's exception by throwing, which here becomes the sender's {@link Visitor#ERROR}. */
final class TestkitHost implements Host {
    private final TestServer server = new TestServer().set("module.Probe.colour", "green");
    private final Map<String, TestModule> modules = new HashMap<>();
    private final List<URLClassLoader> loaders = new ArrayList<>();
    private final Path folder;

    TestkitHost() throws IOException {
        folder = Files.createTempDirectory("simsa-contract");
    }

    @Override
    public Place place() {
        return Place.TESTKIT;
    }

    @Override
    public boolean offer(String module, byte[] jar) throws IOException {
        Path file = Files.write(folder.resolve(loaders.size() + ".jar"), jar);
        URLClassLoader loader =
                new URLClassLoader(new URL[] {file.toUri().toURL()}, getClass().getClassLoader());
        loaders.add(loader);
        Supplier<SimsaModule> code = () -> {
            try {
                return (SimsaModule)
                        loader.loadClass("contract." + module).getConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        };
        try {
            if (modules.containsKey(module)) {
                modules.get(module).swap(code);
            } else {
                modules.put(module, server.deploy(code));
            }
            return true;
        } catch (ModuleFailure refused) {
            return false;
        }
    }

    @Override
    public Visitor join(String module, Joining how) {
        TestJoin join = how.watches()
                ? TestJoin.watching(how.room())
                : TestJoin.anyRoom().room(how.room());
        join = how.secret().isEmpty() ? join : join.player(how.secret());
        join = how.options().isEmpty()
                ? join
                : join.options(JsonText.readView(how.options().getBytes(UTF_8)));
        try {
            return new KitVisitor(
                    how.name(), modules.get(module).join(how.name(), join), module.equals("Cards"), new ArrayDeque<>());
        } catch (IllegalStateException e) {
            throw new Visitor.Refused(e.getMessage());
        }
    }

    @Override
    public void letPass(Duration time) {
        server.advance(time);
    }

    @Override
    public void stopAndStart(String module) {
        server.restart();
    }

    @Override
    public void set(String module, String key, String value) {
        server.set("module." + module + "." + key, value);
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (URLClassLoader loader : loaders) {
            loader.close();
        }
        Folders.delete(folder);
    }

    private record KitVisitor(String name, TestClient client, boolean isTyped, Queue<Message> inbox)
            implements Visitor {

        @Override
        public int id() {
            return client.id();
        }

        @Override
        public String room() {
            return client.room();
        }

        @Override
        public void send(byte[] payload) {
            inbox.addAll(client.receivedMessages());
            try {
                client.send(Message.of(payload));
            } catch (ModuleFailure thrown) {
                // A typed module tells the sender itself.
                if (!isTyped) {
                    inbox.add(Message.of(ERROR));
                }
            }
        }

        @Override
        public void flood(List<String> payloads) {
            payloads.forEach(client::send);
        }

        @Override
        public byte[] nextBytes() {
            if (inbox.isEmpty()) {
                inbox.addAll(client.receivedMessages());
            }
            if (!inbox.isEmpty()) {
                return inbox.remove().bytes();
            }
            return client.isConnected() ? client.awaitMessage().bytes() : END.getBytes(UTF_8);
        }

        @Override
        public void leave() {
            client.leave();
        }

        @Override
        public void dropLink() {
            client.dropLink();
        }

        @Override
        public void drop() {
            client.drop();
        }

        @Override
        public void resume() {
            client.resume();
        }

        @Override
        public void close() {
            client.leave();
        }
    }
}
