package org.simsa.settings.catalogue;

import java.net.URL;
import java.time.Duration;
import java.util.List;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

/** Where durable data is kept, and how accounts are guarded. */
public final class StoreSettings {
    public static final Setting<String> URL = Setting.of(
                    "store.url",
                    "",
                    StoreSettings::url,
                    "A PostgreSQL database, as postgresql://USER:PASSWORD@HOST:PORT/DATABASE or a JDBC URL. If empty, SQLite is used, in data/simsa.db.")
            .needingRestart()
            .keptSecret();
    public static final Setting<Duration> TIMEOUT = Setting.of(
                    "store.timeout",
                    "30s",
                    Values.time("1s"),
                    "How long to wait for a database that is locked or does not answer.")
            .needingRestart();
    public static final Setting<Integer> HASH_ROUNDS = Setting.of(
            "accounts.hash-rounds",
            "600000",
            Values.number(4096, 10_000_000),
            "The PBKDF2 rounds for passwords. More make guessing slower, and logging in too. A realm that has accounts keeps its number.");
    public static final Setting<Integer> WRONG_PASSWORDS = Setting.of(
            "accounts.wrong-passwords",
            "10",
            Values.number(1, 1_000_000),
            "The most wrong passwords for one account from one address in a minute. An address may get ten times as many wrong in all.");

    static final List<Setting<?>> ALL = List.of(URL, TIMEOUT, HASH_ROUNDS, WRONG_PASSWORDS);

    private StoreSettings() {}

    private static String url(String text) {
        if (text.isEmpty() || text.matches("(jdbc:postgresql:|postgres(ql)?://)\\S+")) {
            return text;
        }
        throw new IllegalArgumentException(
                "empty, or a URL without spaces that starts postgresql:// or jdbc:postgresql:");
    }
}
