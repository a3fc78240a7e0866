package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** One server for a class's tests, with a bystander whom none of them may disturb. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SharedServer {
    ServerProcess server;
    DeployFolder folder;
    private WirePeer bystander;

    @BeforeAll
    void startServer() {
        server = ServerProcess.builder()
                .set("deploy.grace", "1s")
                .set("module.start-time", "3s")
                .set("module.callback-time", "500ms")
                .set("module.stuck-time", "3s")
                .start();
        folder = new DeployFolder(server);
        bystander = server.client("Bystander", "EchoUpper");
    }

    @AfterEach
    void nothingElseWasDisturbed() {
        assertThat(bystander.sendMessage("still here").readMessage()).isEqualTo("STILL HERE");
        assertThat(server.output()).doesNotContain("Swapped in echo.jar", "deployer failed");
    }

    @AfterAll
    void stopServer() {
        server.close();
    }

    WirePeer clientOf(String module) {
        return server.client(module + " user", module);
    }

    String diag() {
        CommandResult result = server.admin("diag");
        return result.out() + result.err();
    }
}
