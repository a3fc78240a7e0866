package org.simsa.classroom.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SandboxAdviceTest {

    @TempDir
    Path root;

    private SandboxAdvice machineWith(String file, String content) throws IOException {
        Files.createDirectories(root.resolve(file).resolve("..").normalize());
        Files.writeString(root.resolve(file), content + "\n");
        return new SandboxAdvice(root);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ID=debian                    | `sudo apt install bubblewrap`
            ID_LIKE="ubuntu debian"      | `sudo apt install bubblewrap`
            ID=fedora                    | `sudo dnf install bubblewrap`
            ID_LIKE="rhel centos fedora" | `sudo dnf install bubblewrap`
            ID=arch                      | Install the package bubblewrap
            """)
    void aMissingProgramIsInstalledInTheDistributionsWay(String release, String advice) throws IOException {
        assertThat(machineWith("etc/os-release", "NAME=Linux\n" + release).forMissing("bwrap", "bubblewrap"))
                .startsWith("bwrap is not on the PATH")
                .endsWith(advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            proc/sys/user/max_user_namespaces                     | 0 | echo user.max_user_namespaces=15000
            proc/sys/kernel/unprivileged_userns_clone             | 0 | echo kernel.unprivileged_userns_clone=1
            proc/sys/kernel/apparmor_restrict_unprivileged_userns | 1 | extra-profiles/bwrap-userns-restrict
            .dockerenv                                            | - | systempaths=unconfined
            run/.containerenv                                     | - | unmask=ALL
            run/systemd/container                                 | - | security.nesting
            proc/sys/user/max_user_namespaces                     | 9 | bubblewrap 0.4 or later
            """)
    void aRefusalNamesItsRemedyAndNoOther(String file, String content, String remedy) throws IOException {
        assertThat(machineWith(file, content).forRefusal("bwrap: No permissions"))
                .contains("bwrap: No permissions", remedy)
                .doesNotContain("Also");
    }

    @Test
    void appArmorIsKnownByBubblewrapsWordsWhereItsSettingIsHidden() throws IOException {
        String said = "bwrap: loopback: Failed RTM_NEWADDR: Operation not permitted";
        assertThat(machineWith("etc/os-release", "ID=ubuntu").forRefusal(said))
                .contains("apt install apparmor-profiles");
        assertThat(machineWith("etc/apparmor.d/bwrap-userns-restrict", "").forRefusal(said))
                .contains("apparmor_parser")
                .doesNotContain("apt install");
    }
}
