package org.simsa.e2e.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;

/** The module with a page that the manual describes. */
final class Shout {
    private Shout() {}

    static JarBuilder jar() throws IOException {
        Manual manual = Manual.page("learn/playground.md");
        return new JarBuilder("""
                import org.simsa.api.*;

                @ModuleInfo(name = "Shout")
                public class Shout implements SimsaModule {
                  public void onMessage(Client from, Message message) { from.send(message.text() + "!"); }
                }
                """)
                .file("simsa-page/index.html", manual.example("html").getBytes(UTF_8))
                .file("simsa-page/shout.mjs", manual.example("js").getBytes(UTF_8));
    }
}
