package org.simsa.bench.peers;

import java.io.IOException;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.LoadConnection;

/** A publish-and-subscribe server. The service hears the subject s, client N hears rN, and f is published to all. */
interface SubjectProtocol extends BenchProtocol {
    LoadConnection subscribe(boolean service, String subject) throws IOException;

    Envelope publish(String subject, int payloadSize);

    @Override
    default LoadConnection service(boolean forRequests) throws IOException {
        return subscribe(true, forRequests ? "s" : "idle");
    }

    @Override
    default LoadConnection client(int number, boolean hearsPublished) throws IOException {
        return subscribe(false, hearsPublished ? "f" : "r" + number);
    }

    @Override
    default Envelope publication(int payloadSize) {
        return publish("f", payloadSize);
    }

    @Override
    default Envelope request(int payloadSize) {
        return publish("s", payloadSize);
    }

    @Override
    default Envelope reply(int client, int payloadSize) {
        return publish("r" + client, payloadSize);
    }
}
