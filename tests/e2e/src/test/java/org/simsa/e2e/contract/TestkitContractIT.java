package org.simsa.e2e.contract;

import java.io.IOException;

class TestkitContractIT extends Contract {
    @Override
    Host start() throws IOException {
        return new TestkitHost();
    }
}
