package org.simsa.e2e.contract;

class RunnerContractIT extends Contract {
    @Override
    Host start() {
        return new RunnerHost();
    }
}
