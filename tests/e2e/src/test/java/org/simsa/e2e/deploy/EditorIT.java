package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.eventually;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;

class EditorIT {
    @Test
    void aHomeIsAProjectThatHoldsTheApiAndItsJavadoc() throws IOException {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            Path home = server.home();
            eventually(() -> assertThat(home.resolve(".project")).exists());
            assertThat(home.resolve(".vscode/launch.json")).content().contains("\"port\": " + server.port(5005));
            assertThat(home.resolve(".classpath"))
                    .content()
                    .contains("path=\"data/editor/simsa-api.jar\" sourcepath=\"data/editor/simsa-api-sources.jar\"")
                    .doesNotContain("chat.jar", home.toString());

            Path source = Files.writeString(
                    home.resolve("Shout.java"),
                    Manual.page("modules/modules.md").example("java"));
            String api = home.resolve("data/editor/simsa-api.jar").toString();
            assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-cp", api, source.toString()))
                    .isZero();
            try (FileSystem sources = FileSystems.newFileSystem(home.resolve("data/editor/simsa-api-sources.jar"))) {
                assertThat(Files.readString(sources.getPath("org/simsa/api/Client.java")))
                        .contains("/**");
            }
        }
    }
}
