package org.simsa.e2e.contract;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** All that a module may rely on, wherever it runs. Each subclass holds one {@link Place} to it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Contract
        implements DeliveryContract,
                FailureContract,
                TimerContract,
                StateContract,
                SwapContract,
                RoomContract,
                SeatContract,
                AdmissionContract,
                ViewContract,
                AlarmContract,
                AtomicContract,
                RecordingContract,
                ConnectContract {
    private Stage stage;

    abstract Host start() throws IOException;

    @Override
    public Stage stage() {
        return stage;
    }

    @BeforeAll
    void setTheStage() throws IOException {
        stage = new Stage(start());
        for (String module : List.of("Probe", "Other", "Table", "Cards", "Brief")) {
            stage.deploy(module);
        }
    }

    @AfterEach
    void dismissVisitors() {
        stage.dismissVisitors();
    }

    @AfterAll
    void stop() throws IOException {
        if (stage != null) {
            stage.host.close();
        }
    }
}
