package org.simsa.e2e.contract;

import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@Tag("external")
@EnabledOnOs(OS.LINUX)
class SandboxContractIT extends Contract {
    @Override
    Host start() throws IOException {
        return new ClassHost("required");
    }
}
