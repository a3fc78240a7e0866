package org.simsa.e2e.contract;

import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;

@Tag("alone")
class OtherNodeContractIT extends Contract {
    @Override
    Host start() throws IOException {
        TestCluster cluster = new TestCluster(2, ServerProcess.Builder::shortLived);
        cluster.nodes().forEach(node -> node.awaitOutput("The cluster has 2 nodes"));
        return new FolderHost(cluster.nodes().get(0), cluster.nodes().get(1)) {
            @Override
            public void close() {
                cluster.close();
            }
        };
    }
}
