package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;

/**
 * How one server is spoken to. There is a <i>service</i>, which answers requests and publishes, and there are numbered
 * clients. Payloads have one size throughout a run, so every envelope can be prepared beforehand. By default the
 * service is one more client, and all that is sent has the same envelope.
 */
public interface BenchProtocol {
    /** What goes before and after a payload. */
    record Envelope(byte[] before, byte[] after) {
        public static final Envelope BARE = of("", "");

        public static Envelope of(String before, String after) {
            return new Envelope(before.getBytes(US_ASCII), after.getBytes(US_ASCII));
        }
    }

    /** Connects the service. With {@code forRequests} false it only publishes. */
    default LoadConnection service(boolean forRequests) throws IOException {
        return client(-1, !forRequests);
    }

    /** Connects a client that hears either what is published, or the replies to its own requests. */
    LoadConnection client(int number, boolean hearsPublished) throws IOException;

    default Envelope publication(int payloadSize) {
        return request(payloadSize);
    }

    Envelope request(int payloadSize);

    /** Asked after that client has connected. */
    default Envelope reply(int client, int payloadSize) {
        return request(payloadSize);
    }
}
