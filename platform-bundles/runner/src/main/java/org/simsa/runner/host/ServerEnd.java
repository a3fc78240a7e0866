package org.simsa.runner.host;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.Printable;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.routing.ServerAccess;
import org.slf4j.LoggerFactory;

/** Stands for the server, at the host's end of a carrier. It outlasts the carrier. For the host's thread. */
public final class ServerEnd implements ServerAccess, Carrier.Listener {
    /** What the server has decided about the host's modules. */
    public interface News {
        default void listed(String listedName, int mid) {}

        /** The administrator has ended a module. */
        default void killed() {}
    }

    /** A module or a connection, which the server knows by its number. */
    interface Target {
        void hear(RelayOperation op, ByteBuffer in);

        /** The carrier is gone. */
        void lost();
    }

    private final Map<Long, Target> targets = new HashMap<>();
    private final RouterThread thread;
    private final News news;
    private final IntConsumer kill;
    private final CarriedRecordings recordings;
    private @Nullable Carrier carrier;
    private int lastNumber;
    private volatile Outages outages = new Outages(0, OptionalLong.empty());
    private volatile Optional<Instant> listedSince = Optional.empty();

    /** How long the ones that are over have taken, and when the present one began. */
    private record Outages(long pastNanos, OptionalLong since) {}

    /** @param kill ends the module with this MID in the host */
    ServerEnd(RouterThread thread, News news, IntConsumer kill) {
        this.thread = thread;
        this.news = news;
        this.kill = kill;
        this.recordings = new CarriedRecordings(thread, this::carrier);
    }

    Carrier attach(Carrier next) {
        carrier = next;
        outages = new Outages(downNanos(), OptionalLong.empty());
        next.listen(this);
        return next;
    }

    void detach() {
        Optional.ofNullable(carrier).ifPresent(Carrier::close);
        carrier = null;
        recordings.detach();
        outages = new Outages(downNanos(), OptionalLong.of(thread.nanoTime()));
        List.copyOf(targets.values()).forEach(Target::lost);
    }

    @Override
    public void hear(RelayOperation op, long number, ByteBuffer in) {
        Target target = targets.get(number);
        if (op.isAboutRecording()) {
            recordings.hear(op, number, in);
        } else if (target != null) {
            target.hear(op, in);
        } else if (op == RelayOperation.NOTICE) {
            LoggerFactory.getLogger("org.simsa.run").warn("The server says: {}.", Printable.of(BinaryFields.text(in)));
        }
    }

    @Override
    public void register(String name, String type, ModuleLink link) {
        new ModuleEnd(this, ++lastNumber, name, type, link).register();
    }

    @Override
    public void update(int mid, String type) {
        if (targets.get((long) mid) instanceof ModuleEnd module) {
            module.update(type);
        }
    }

    @Override
    public void connect(String caller, String clientName, String moduleName, CallLink link) {
        if (carrier == null) {
            link.refused(Refusal.because("the server cannot be reached now"));
            return;
        }
        long number = ++lastNumber;
        targets.put(number, new CallEnd(this, carrier, number, link));
        carrier.say(RelayOperation.CALL, number)
                .add(caller)
                .add(clientName)
                .add(moduleName)
                .add(link.wantedRoom().orElse(""))
                .add(link.secret().orElse(""));
    }

    @Override
    public long downNanos() {
        Outages known = outages;
        long now = thread.nanoTime();
        return known.pastNanos() + now - known.since().orElse(now);
    }

    @Override
    public Optional<Instant> listedSince() {
        return listedSince;
    }

    @Override
    public Optional<RecordingSink> recordings() {
        return Optional.of(recordings);
    }

    /** For any thread. */
    void setListedSince(Instant time) {
        listedSince = Optional.of(time);
    }

    void add(long number, Target target) {
        targets.put(number, target);
    }

    void forget(long number) {
        targets.remove(number);
    }

    void killed(int mid) {
        kill.accept(mid);
        news.killed();
    }

    Optional<Carrier> carrier() {
        return Optional.ofNullable(carrier);
    }

    RouterThread thread() {
        return thread;
    }

    News news() {
        return news;
    }
}
