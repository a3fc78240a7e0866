package org.simsa.shell.port;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.BundleContext;

class ConsolePortTest {
    @TempDir
    Path home;

    /** Nobody is admitted, so it needs no commands; and it asks its context only for the home. */
    private ConsolePort openOn(int port) throws IOException {
        BundleContext context = (BundleContext) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {BundleContext.class},
                (proxy, method, arguments) -> home.toString());
        return new ConsolePort(context, Map.of("admin.port", "" + port), null, null);
    }

    @Test
    void aConsoleThatComesStraightBackGetsItsPort() throws IOException {
        int port = 0;
        for (int round = 0; round < 200; round++) {
            ConsolePort console = openOn(port);
            assertThat(console.problem()).isEmpty();
            port = console.port();
            // Once it has turned this one away, it is waiting for the next.
            try (Socket stranger = new Socket("127.0.0.1", port)) {
                stranger.shutdownOutput();
                stranger.getInputStream().readAllBytes();
            }
            console.close();
        }
    }
}
