package org.simsa.shell.gogo;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.simsa.console.Table;

class TablesTest {
    private final Table table =
            new Table("name", "queuedBytes", "live").add("日本", 12, true).add("a\u001b\"", 3, false);

    @Test
    void columnsLineUpOnATerminal() {
        assertThat(TableLayout.of(table))
                .containsExactly(
                        "NAME      QUEUED BYTES  LIVE", "日本      12            yes", "a\\u001b\"  3             no");
    }

    @Test
    void jsonKeepsTypesAndEscapesText() {
        assertThat(JsonTables.of(table))
                .containsExactly(
                        "[",
                        "  {\"name\":\"\\u65E5\\u672C\",\"queuedBytes\":12,\"live\":true},",
                        "  {\"name\":\"a\\u001B\\\"\",\"queuedBytes\":3,\"live\":false}",
                        "]");
    }
}
