package org.simsa.e2e.contract;

import java.io.IOException;

class PushedContractIT extends Contract {
    @Override
    Host start() throws IOException {
        return new ClassHost("off");
    }
}
