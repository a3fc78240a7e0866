package org.simsa.e2e.contract;

import java.io.IOException;
import org.simsa.harness.ServerProcess;

class DeployContractIT extends Contract {
    @Override
    Host start() throws IOException {
        ServerProcess server = ServerProcess.builder().shortLived().start();
        return new FolderHost(server, server);
    }
}
