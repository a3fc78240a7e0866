package org.simsa.spi.settings;

import java.util.List;
import java.util.Optional;

/** Where the server listens, and who may connect. */
public final class NetworkSettings {
    public static final Setting<String> BIND = Setting.of(
                    "bind",
                    "127.0.0.1",
                    Values.text(),
                    "The address to listen on; 0.0.0.0 means every network. The console always stays on loopback.")
            .needingRestart();
    public static final Setting<Integer> PORT_OFFSET = Setting.of(
                    "port.offset",
                    "0",
                    Values.number(-65535, 65535),
                    "Added to every port, so that several servers can share a machine.")
            .needingRestart();
    public static final Setting<Integer> CLIENT_PORT = Setting.of(
                    "client.port",
                    "12345",
                    Values.port(),
                    "The port for clients. Any port may be 0, for one that is free.")
            .needingRestart();
    public static final Setting<Integer> MODULE_PORT = Setting.of(
                    "module.port", "12346", Values.port(), "The port for alien modules.")
            .needingRestart();
    public static final Setting<Integer> HTTP_PORT = Setting.of(
                    "http.port", "12380", Values.port(), "The port for web pages, WebSocket clients and monitoring.")
            .needingRestart();
    public static final Setting<Integer> ADMIN_PORT = Setting.of(
                    "admin.port", "12344", Values.port(), "The port for the console.")
            .needingRestart();
    public static final Setting<Integer> MQ_PORT = Setting.of(
                    "mq.port", "12347", Values.port(), "The port for MQServer clients, while that module is deployed.")
            .needingRestart();
    public static final Setting<Integer> UPC_PORT = Setting.of(
                    "upc.port", "9100", Values.port(), "The port for UPC clients, while that module is deployed.")
            .needingRestart();
    public static final Setting<Integer> SYMPLE_PORT = Setting.of(
                    "symple.port", "4500", Values.port(), "The port for Symple peers, while that module is deployed.")
            .needingRestart();
    public static final Setting<List<String>> PROXIES = Setting.of(
            "http.proxies",
            "",
            NetworkValues::ranges,
            "The reverse proxies that are believed about a visitor's address: IP addresses, ranges such as 10.0.0.0/8, or localhost.");

    /** @since 1.1 */
    public static final Setting<List<String>> PROXY_LISTENERS = Setting.of(
            "proxy.listeners",
            "",
            Values.listOf(Values.oneOf("client", "module", "http", "mq", "upc", "symple")),
            "The listeners on which those proxies may begin with a PROXY protocol header, of version 1 or 2.");

    public static final Setting<List<String>> ORIGINS = Setting.of(
            "http.origins",
            "",
            NetworkValues::origins,
            "Web origins that may connect, such as https://example.org or https://*.example.org; null for pages from files; * for all. The server's own pages and pages from localhost always may.");
    public static final Setting<String> MODULE_SECRET = Setting.of(
                    "module.secret",
                    "",
                    Values.text(),
                    "What alien modules must send as SECRET. If empty and bind reaches beyond loopback, one is generated in etc/module-secret.")
            .keptSecret();
    public static final Setting<Boolean> MODULE_OPEN = Setting.of(
            "module.open",
            "false",
            Values.flag(),
            "Generate no secret beyond loopback, so that anyone may register a module. For modules that cannot send one.");
    public static final Setting<List<String>> TLS_LISTENERS = Setting.of(
                    "tls.listeners",
                    "",
                    Values.listOf(Values.oneOf("client", "module", "http", "mq", "upc", "symple")),
                    "The listeners that speak TLS: any of client, module, http, mq, upc and symple.")
            .needingRestart();
    public static final Setting<String> TLS_CERTIFICATE = Setting.of(
            "tls.certificate",
            "etc/certificate.pem",
            Values.text(),
            "The certificate chain as PEM or DER, or a PKCS #12 file with its key too, relative to the home. Read again when the file changes.");
    public static final Setting<String> TLS_KEY = Setting.of(
            "tls.key",
            "etc/key.pem",
            Values.text(),
            "The private key as PKCS #8, PKCS #1, SEC1 or PKCS #12, relative to the home. Read again when the file changes.");

    /** @since 1.1 */
    public static final Setting<String> TLS_PASSWORD = Setting.of(
                    "tls.password", "", Values.text(), "The password of a PKCS #12 file or an encrypted PKCS #8 key.")
            .keptSecret();

    /** @since 1.1 */
    public static final Setting<Optional<Integer>> THREADS = Setting.of(
                    "transport.threads",
                    "auto",
                    Values.numberOrAuto(0, 256),
                    "The threads that read, write and encrypt for the router. With auto, none on two cores, and else half the cores, up to 8.")
            .needingRestart();

    public static final List<Setting<?>> ALL = List.of(
            BIND,
            PORT_OFFSET,
            CLIENT_PORT,
            MODULE_PORT,
            HTTP_PORT,
            ADMIN_PORT,
            MQ_PORT,
            UPC_PORT,
            SYMPLE_PORT,
            ORIGINS,
            PROXIES,
            PROXY_LISTENERS,
            MODULE_SECRET,
            MODULE_OPEN,
            TLS_LISTENERS,
            TLS_CERTIFICATE,
            TLS_KEY,
            TLS_PASSWORD,
            THREADS);

    private NetworkSettings() {}
}
