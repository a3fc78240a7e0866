package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.ServerProcess;

@Tag("external")
class LeakDetectionIT {
    private static final String LEAKY = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Leaky")
            public class Leaky implements SimsaModule {
              @Override
              public void onStart(ModuleContext context) {
                try {
                  Class<?> type = org.simsa.net.Gateway.class.getClassLoader().loadClass("io.netty.buffer.ByteBufAllocator");
                  type.getMethod("directBuffer").invoke(type.getField("DEFAULT").get(null));
                } catch (ReflectiveOperationException e) {
                  throw new IllegalStateException(e);
                }
              }

              @Override
              public void onMessage(Client from, Message message) {}
            }
            """;

    @Test
    void aBufferThatIsNeverReleasedFailsTheTest(@TempDir Path home) throws IOException {
        Files.writeString(Files.createDirectories(home.resolve("deploy")).resolve("Leaky.java"), LEAKY);
        ServerProcess server = ServerProcess.builder()
                .home(home)
                .shortLived()
                .detectLeaks(true)
                .start();

        assertThatThrownBy(server::close).isInstanceOf(AssertionError.class).hasMessageContaining("LEAK: ByteBuf");
    }
}
