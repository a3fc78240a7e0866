package org.simsa.carrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.carrier.RelayOperation.MESSAGE;
import static org.simsa.carrier.RelayOperation.SEND;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CarrierTest {
    private static final int LARGEST = 100;

    @Property(seed = "2006", tries = 300)
    void aStreamCutAnywhereGivesTheSameOperations(@ForAll long seed) {
        Random random = new Random(seed);
        NotingEnd sender = new NotingEnd();
        List<String> expected = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            RelayOperation op = RelayOperation.ALL.get(random.nextInt(RelayOperation.ORDER.ordinal()));
            long target = Integer.toUnsignedLong(random.nextInt());
            BinaryFields arguments = sender.carrier.say(op, target);
            byte[] flags = new byte[random.nextInt(4) == 0 ? 0 : random.nextInt(LARGEST + 30)];
            for (int at = 0; at < flags.length; at++) {
                flags[at] = (byte) random.nextInt(2);
                arguments.add(flags[at] == 1);
            }
            expected.add(op + " " + target + " "
                    + (flags.length > LARGEST
                            ? "skipped " + flags.length
                            : HexFormat.of().formatHex(flags)));
        }
        sender.thread.settle();

        NotingEnd receiver = new NotingEnd();
        receiver.receiveInPieces(sender.written.toByteArray(), random);
        assertThat(receiver.heard).isEqualTo(expected);
        assertThat(receiver.faults).isEmpty();
        assertThat(receiver.carrier.heldBytes()).isZero();
    }

    /** Bytes that are random from the start would hardly ever get past the first header. */
    @Property(seed = "2006", tries = 1000)
    void aDamagedStreamEndsTheCarrierOnceOrIsReadWithinTheLimit(@ForAll long seed) {
        Random random = new Random(seed);
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        for (int i = 0; i < 5; i++) {
            byte[] arguments = new byte[random.nextInt(LARGEST)];
            random.nextBytes(arguments);
            whole.writeBytes(header(random.nextInt(RelayOperation.ALL.size()), i, arguments.length));
            whole.writeBytes(arguments);
        }
        byte[] stream = whole.toByteArray();
        for (int left = 1 << random.nextInt(10); left > 0; left--) {
            stream[random.nextInt(stream.length)] = (byte) random.nextInt();
        }

        NotingEnd cut = new NotingEnd();
        cut.receiveInPieces(stream, random);
        NotingEnd uncut = new NotingEnd();
        uncut.receive(stream);
        assertThat(cut.faults).hasSize(cut.carrier.isOpen() ? 0 : 1).hasSameSizeAs(uncut.faults);
        assertThat(cut.heard).isEqualTo(uncut.heard);
    }

    @Test
    void anOperationOverTheLimitIsSkippedAndTheNextIsRead() {
        NotingEnd end = new NotingEnd();
        end.receive(header(SEND.ordinal(), 1, LARGEST + 1));
        assertThat(end.carrier.heldBytes()).isZero();
        end.receive(new byte[LARGEST + 1]);
        end.receive(header(SEND.ordinal(), 2, LARGEST));
        end.receive(new byte[LARGEST]);

        assertThat(end.heard).containsExactly("SEND 1 skipped 101", "SEND 2 " + "00".repeat(LARGEST));
    }

    @ParameterizedTest
    @CsvSource({"-1, 0, 0", "127, 0, 0", "0, -1, 0", "0, 4294967296, 0", "0, 0, -1"})
    void aHeaderThatMakesNoSenseEndsReadingAndWriting(int code, long target, int length) {
        NotingEnd end = new NotingEnd();
        end.receive(header(code, target, length));
        end.receive(header(SEND.ordinal(), 1, 0));
        end.carrier.say(MESSAGE, 1);
        end.thread.settle();

        assertThat(end.faults).containsExactly("sent something that is no message (it does not start as one does)");
        assertThat(end.heard).isEmpty();
        assertThat(end.written.size()).isZero();
    }

    @Test
    void aListenerCannotReadIntoTheNextOperation() {
        NotingEnd end = new NotingEnd();
        end.carrier.listen((op, target, in) -> end.heard.add("read " + in.getInt()));
        end.receive(ByteBuffer.allocate(26)
                .put(header(SEND.ordinal(), 1, 0))
                .put(header(SEND.ordinal(), 2, 0))
                .array());

        assertThat(end.heard).isEmpty();
        assertThat(end.faults).hasSize(1);
    }

    @Test
    void writersWaitForRoomWhileABatchIsInFlight() {
        NotingEnd end = new NotingEnd();
        end.carrier.say(SEND, 1);
        end.thread.settle();
        end.carrier.say(SEND, 2).add("x".repeat(1 << 20));
        end.thread.settle();
        assertThat(end.carrier.hasRoom(() -> end.heard.add("room"))).isFalse();
        assertThat(end.written.toByteArray()).isEqualTo(header(SEND.ordinal(), 1, 0));

        end.whenWritten.run();
        assertThat(end.heard).containsExactly("room");
        assertThat(end.written.size()).isGreaterThan(1 << 20);
    }

    private static byte[] header(int code, long target, int length) {
        return ByteBuffer.allocate(13)
                .put((byte) code)
                .putLong(target)
                .putInt(length)
                .array();
    }

    private static final class NotingEnd implements Carrier.Transport, Carrier.Listener {
        final QueuedThread thread = new QueuedThread();
        final Carrier carrier = new Carrier(thread, this, () -> LARGEST);
        final ByteArrayOutputStream written = new ByteArrayOutputStream();
        final List<String> heard = new ArrayList<>();
        final List<String> faults = new ArrayList<>();
        Runnable whenWritten;

        NotingEnd() {
            carrier.listen(this);
        }

        void receive(byte[] bytes) {
            carrier.receive(bytes, 0, bytes.length);
        }

        /** Through one buffer that is used again, as a transport's is. */
        void receiveInPieces(byte[] stream, Random random) {
            byte[] buffer = new byte[512];
            int longest = 1 << random.nextInt(9);
            for (int at = 0; at < stream.length; ) {
                int length = Math.min(random.nextInt(longest + 1), stream.length - at);
                int offset = random.nextInt(8);
                System.arraycopy(stream, at, buffer, offset, length);
                carrier.receive(buffer, offset, length);
                assertThat(carrier.heldBytes() - carrier.pendingBytes()).isLessThanOrEqualTo(LARGEST);
                at += length;
            }
        }

        @Override
        public void write(byte[] batch, Runnable done) {
            written.writeBytes(batch);
            whenWritten = done;
        }

        @Override
        public void fail(String reason) {
            faults.add(reason);
        }

        @Override
        public void hear(RelayOperation op, long target, ByteBuffer in) {
            heard.add(op + " " + target + " " + HexFormat.of().formatHex(in.array(), in.position(), in.limit()));
        }

        @Override
        public void skipped(RelayOperation op, long target, int length) {
            heard.add(op + " " + target + " skipped " + length);
        }
    }
}
