package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The scanner's time and garbage for each frame. docs/internals/performance.md has the command. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class ScannerBenchmark implements FrameListener {
    private static final int FRAMES = 256;
    private static final FrameLimits LIMITS = new FrameLimits(1 << 20, 1 << 17, 10_000);

    /** The last is in an unusual order, and so takes the byte-by-byte path. */
    @Param({"<_MSG>%s</_MSG>", "<_PKT><TO>12</TO><_MSG>%s</_MSG></_PKT>", "<_PKT><_MSG>%s</_MSG><TO>12</TO></_PKT>"})
    public String form;

    private final FrameScanner scanner = new FrameScanner(this);
    private byte[] input;
    private int length;
    private long payloadBytes;

    @Setup
    public void fillOneRead() {
        byte[] frames = form.formatted("x".repeat(64)).repeat(FRAMES).getBytes(UTF_8);
        length = frames.length;
        input = Arrays.copyOf(frames, length + Long.BYTES);
    }

    @Benchmark
    @OperationsPerInvocation(FRAMES)
    public long scan() {
        scanner.scan(input, 0, length, LIMITS);
        return payloadBytes;
    }

    @Override
    public void onMessage(byte[] bytes, int offset, int size) {
        payloadBytes += size;
    }

    @Override
    public void onPacket(Recipients to, byte[] bytes, int offset, int size) {
        payloadBytes += size;
    }

    @Override
    public void onCommand(ControlFrame command) {
        throw new IllegalStateException(command.toString());
    }

    @Override
    public void onMalformed(String reason, Damage damage) {
        throw new IllegalStateException(reason);
    }

    @Override
    public boolean wantsMore() {
        return true;
    }
}
