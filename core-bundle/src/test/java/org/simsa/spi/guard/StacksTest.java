package org.simsa.spi.guard;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StacksTest {

    private static String placeOfCallTo(String className) {
        return Stacks.place(new StackTraceElement[] {
            new StackTraceElement(className, "work", "Called.java", 1),
            new StackTraceElement("Main", "onMessage", "Main.java", 7)
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.slf4j.simple.SimpleLogger",
                "ch.qos.logback.core.OutputStreamAppender",
                "org.ops4j.pax.logging.slf4j.Slf4jLogger",
                "com.fasterxml.jackson.core.JsonParser",
                "org.sqlite.core.NativeDB",
                "org.simsa.store.Store",
                "org.simsa.runner.student.StudentHost"
            })
    void theServerAndItsLibrariesAreNeverBlamed(String className) {
        assertThat(placeOfCallTo(className)).isEqualTo(" at Main.java:7");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Helper", "org.simsa.modules.chat.Chat", "org.simsa.storefront.Shop"})
    void aModuleMayHaveAnyOtherPackage(String className) {
        assertThat(placeOfCallTo(className)).isEqualTo(" at Called.java:1");
    }
}
