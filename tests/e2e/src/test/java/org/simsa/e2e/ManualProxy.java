package org.simsa.e2e;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A real proxy on loopback, with the configuration from the manual. */
public record ManualProxy(Process process) implements AutoCloseable {
    private static final Manual PAGE = Manual.page("server/proxies.md");

    public static ManualProxy nginx(ServerProcess server, int port, Path folder) throws IOException {
        return nginx(server, "listen 127.0.0.1:" + port + ";", port, folder);
    }

    /** The folder must hold {@code certificate.pem} and {@code key.pem}. */
    public static ManualProxy nginxWithTls(ServerProcess server, int port, Path folder) throws IOException {
        String lines = PAGE.blocks().stream()
                .filter(block -> block.language().equals("nginx"))
                .toList()
                .get(1)
                .text();
        return nginx(
                server,
                lines.replace("443", "127.0.0.1:" + port).replace("/etc/ssl/simsa", folder.toString()),
                port,
                folder);
    }

    private static ManualProxy nginx(ServerProcess server, String listen, int port, Path folder) throws IOException {
        String scratch = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining());
        String text = "daemon off; master_process off; pid pid; events {} http { access_log off; " + scratch
                + PAGE.example("nginx").replace("listen 80;", listen) + "}";
        return start(
                port, "/usr/sbin/nginx", "-e", "stderr", "-p", folder.toString(), "-c", write(text, server, folder));
    }

    public static ManualProxy haproxy(ServerProcess server, int port, int clientPort, Path folder) throws IOException {
        String text = PAGE.example("haproxy")
                .replace("bind :80", "bind 127.0.0.1:" + port)
                .replace("bind :2345", "bind 127.0.0.1:" + clientPort);
        return start(port, "/usr/sbin/haproxy", "-f", write(text, server, folder));
    }

    private static String write(String configuration, ServerProcess server, Path folder) throws IOException {
        String text = Pattern.compile("(proxy_pass http://|server simsa )127.0.0.1:(\\d+)")
                .matcher(configuration)
                .replaceAll(target -> "$1127.0.0.1:" + server.port(Integer.parseInt(target.group(2))));
        return Files.writeString(folder.resolve("conf"), text).toString();
    }

    private static ManualProxy start(int port, String... command) throws IOException {
        ManualProxy proxy = new ManualProxy(new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start());
        await().ignoreExceptions().untilAsserted(() -> WirePeer.open(port).close());
        return proxy;
    }

    @Override
    public void close() {
        process.destroy();
    }
}
