package org.simsa.deploy.artifact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class CompileQueueTest {
    @Test
    void aCompilationThatGetsNoProcessorOutlastsItsLimit() throws DeployException {
        CompileQueue queue = new CompileQueue(() -> Duration.ofMillis(300));
        String result = queue.run("Small.java", () -> {
            await().until(() -> queue.hasRunFor("Small.java", Duration.ofSeconds(2)));
            return "compiled";
        });
        assertThat(result).isEqualTo("compiled");
    }

    @Test
    void oneThatNeverGetsAnyIsBlamedOnTheMachine() {
        CompileQueue queue = new CompileQueue(() -> Duration.ofMillis(50));
        assertThatThrownBy(() -> queue.run("Small.java", () -> {
                    new CountDownLatch(1).await();
                    return "compiled";
                }))
                .hasMessageContaining("the machine was too busy");
    }

    @Test
    void oneThatUsesUpItsTimeOnSomethingElseIsNotBlamedOnAnExpression() {
        CompileQueue queue = new CompileQueue(() -> Duration.ofMillis(20));
        assertThatThrownBy(() -> queue.run("Long.java", () -> {
                    while (!Thread.interrupted()) {
                        Thread.onSpinWait();
                    }
                    return "compiled";
                }))
                .hasMessageContaining("deploy.compile-time")
                .hasMessageNotContaining("expression");
    }
}
