package org.simsa.testkit;

import java.util.Map;
import java.util.function.Supplier;
import org.simsa.api.SimsaModule;
import org.simsa.harness.JarBuilder;

/** Compiles versions of a module, each with a class loader of its own, as a swap in the server has. */
final class Versions {
    private Versions() {}

    /** A module named Game with these members. It answers a message with its {@code show()}, after {@code act} on "go". */
    static Supplier<SimsaModule> game(String members) {
        return compile("""
                @ModuleInfo(name = "Game")
                public class Game implements SimsaModule {
                  public void onMessage(Client from, Message message) {
                    if (message.text().equals("go")) act(from);
                    from.send("" + show());
                  }
                  %s
                  %s
                }
                """.formatted(members, members.contains(" act(") ? "" : "void act(Client from) {}"));
    }

    /** The source holds the public class Game. */
    static Supplier<SimsaModule> compile(String source) {
        Map<String, byte[]> classes = new JarBuilder(
                        "import java.time.*; import java.util.*; import java.util.concurrent.*;"
                                + " import org.simsa.api.*;\n" + source)
                .files();
        ClassLoader loader = new ClassLoader(Versions.class.getClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                byte[] bytes = classes.get(name + ".class");
                if (bytes == null) {
                    throw new ClassNotFoundException(name);
                }
                return defineClass(name, bytes, 0, bytes.length);
            }
        };
        return () -> {
            try {
                return (SimsaModule) loader.loadClass("Game").getConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        };
    }

    static String ask(TestClient client, String text) {
        client.received();
        client.send(text);
        return String.join("|", client.received());
    }
}
