package org.simsa.transport.connection;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** What all connections share. Used on the router thread alone, which is why one scratch array can serve them all. */
public final class Network {
    /** Takes bytes that are valid only during the call. */
    public interface Reader {
        void read(byte[] bytes, int from, int to);
    }

    /** The largest buffer that Netty's pool hands out without a lock. */
    public static final int LARGEST_READ = 32 * 1024;

    public static final int SMALLEST_READ = 1024;

    private static final int MOST_SLOW_REFUSALS = 16;
    private static final Duration TICK = Duration.ofMillis(250);

    private final Set<MemoryHolder> holders = new LinkedHashSet<>();
    /** A proxy's own connections count against no address until they say whose they are. */
    private final Set<MemoryHolder> ofProxies = new HashSet<>();

    private final Set<MemoryHolder> turnedAway = new HashSet<>();
    private final Queue<Connection> toFlush = new ArrayDeque<>();
    private final Runnable flushAll = this::flushAll;
    private final byte[] readScratch = new byte[LARGEST_READ + Long.BYTES];
    private final byte[] writeScratch = new byte[4 * PendingOutput.CHUNK];
    private final AddressLimits addresses = new AddressLimits(this);
    private final DisconnectLog endLog = new DisconnectLog();
    private final ResumableSessions sessions = new ResumableSessions(this);
    private final MonitoringReserve reserve = new MonitoringReserve();
    private final long fixedBytesLimit = MemoryBudget.connectionsShare();
    private final CompletableFuture<Void> emptied = new CompletableFuture<>();
    private final Router router;
    private final RouterThread thread;
    private final PooledByteBufAllocator allocator;
    private final MemoryBudget budget;
    /** Read by socket threads too. */
    private volatile TransportLimits limits;

    private long descriptorLimit = Long.MAX_VALUE;
    private long now;
    private long tickNanos;
    private long fixedBytes;
    private long accepted;
    private long bytesRead;
    private long bytesWritten;
    private boolean flushScheduled;
    private boolean closing;

    public Network(Router router, RouterThread thread, PooledByteBufAllocator allocator, Settings settings) {
        this.router = router;
        this.thread = thread;
        this.allocator = allocator;
        this.budget = new MemoryBudget(allocator, () -> Stream.concat(holders.stream(), sessions.all()), thread);
        this.limits = TransportLimits.of(settings);
        this.now = thread.nanoTime();
        budget.setLimit(settings.get(LimitSettings.MEMORY));
        thread.schedule(TICK, this::tick);
    }

    public void update(Settings settings) {
        limits = TransportLimits.of(settings);
        budget.setLimit(settings.get(LimitSettings.MEMORY));
    }

    /** Lowers the connection limit to what the operating system allows. */
    public void limitDescriptors(long forConnections) {
        descriptorLimit = forConnections;
    }

    /** Counts a new peer, and says why it must be closed if it must. Either way, {@link #forget} it in the end. */
    public Optional<DisconnectReason> admit(MemoryHolder holder) {
        accepted++;
        DisconnectReason refusal;
        if (closing) {
            refusal = DisconnectReason.SHUTDOWN;
        } else if (holders.size() >= limits.settings().get(LimitSettings.CONNECTIONS)) {
            refusal = DisconnectReason.TOO_MANY_CONNECTIONS;
        } else if (holders.size() >= descriptorLimit) {
            refusal = DisconnectReason.TOO_MANY_CONNECTIONS_FOR_ULIMIT;
        } else if (fixedBytes + holder.fixedBytes() > fixedBytesLimit) {
            refusal = DisconnectReason.MEMORY_FULL;
        } else if (!enterAddress(holder)) {
            refusal = DisconnectReason.TOO_MANY_FROM_ADDRESS;
        } else {
            holders.add(holder);
            fixedBytes += holder.fixedBytes();
            return Optional.empty();
        }
        turnedAway.add(holder);
        return Optional.of(refusal);
    }

    private boolean enterAddress(MemoryHolder holder) {
        return limits.proxies().contains(holder.address()) ? ofProxies.add(holder) : addresses.enter(holder.address());
    }

    private void leaveAddress(MemoryHolder holder) {
        if (!ofProxies.remove(holder)) {
            addresses.leave(holder.address());
        }
    }

    /** Counts a proxy's connection as a visitor's from now on. False, and it must be closed, if the visitor has no room. */
    public boolean forward(Connection connection, InetAddress visitor) {
        boolean admitted = holders.contains(connection);
        if (admitted) {
            leaveAddress(connection);
        }
        connection.setAddress(visitor);
        if (admitted && !enterAddress(connection)) {
            ofProxies.add(connection);
            return false;
        }
        return true;
    }

    /** Gives a connection that was not admitted its turn in the reserve. */
    void moveToReserve(Connection connection) {
        turnedAway.remove(connection);
        reserve.enter(connection);
    }

    public MonitoringReserve reserve() {
        return reserve;
    }

    /** Whether so many are being turned away that there are no descriptors to spare for a slow goodbye. */
    boolean isSwamped() {
        return turnedAway.size() > MOST_SLOW_REFUSALS;
    }

    public void forget(MemoryHolder holder) {
        turnedAway.remove(holder);
        reserve.forget(holder);
        if (holders.remove(holder)) {
            fixedBytes -= holder.fixedBytes();
            leaveAddress(holder);
        }
        if (closing && holders.isEmpty()) {
            emptied.complete(null);
        }
    }

    public void recordEnd(MemoryHolder holder, DisconnectReason reason) {
        endLog.record(holder, reason);
    }

    /** Completes when every peer has been told and has gone. */
    public CompletableFuture<Void> closeAll() {
        closing = true;
        List.copyOf(holders).forEach(holder -> holder.close(DisconnectReason.SHUTDOWN));
        sessions.unconnected().toList().forEach(session -> session.close(DisconnectReason.SHUTDOWN));
        return holders.isEmpty() ? CompletableFuture.completedFuture(null) : emptied;
    }

    /** Closes the peers of one port, and returns how many there were. */
    public int closeAllOn(String listener) {
        List<MemoryHolder> peers = holdersOn(listener);
        peers.forEach(holder -> holder.close(DisconnectReason.MODULE_ENDED));
        return peers.size();
    }

    void flushAfterBatch(Connection connection) {
        toFlush.add(connection);
        if (!flushScheduled) {
            flushScheduled = true;
            thread.execute(flushAll);
        }
    }

    private void flushAll() {
        try {
            for (int count = toFlush.size(); count > 0; count--) {
                toFlush.remove().flush();
            }
        } finally {
            flushScheduled = !toFlush.isEmpty();
            if (flushScheduled) {
                // Unlike a task, a timer runs only after the sockets have had their turn.
                thread.schedule(Duration.ZERO, flushAll);
            }
        }
    }

    /** One walk over all peers costs less, in time and memory, than several timers for each. */
    private void tick() {
        thread.schedule(TICK, this::tick);
        long before = now;
        now = thread.nanoTime();
        tickNanos = Math.min(now - before, 4 * TICK.toNanos());
        Stream.of(holders.stream(), turnedAway.stream(), reserve.connections(), sessions.unconnected())
                .<MemoryHolder>flatMap(some -> some)
                .toList()
                .forEach(holder -> holder.tick(now));
        budget.check();
        endLog.tick(now);
    }

    /** The time of the last tick: coarse, and free to read for every message. */
    public long now() {
        return now;
    }

    /** The time between the last two ticks, less any long pause of this process, for which no peer is to blame. */
    long tickNanos() {
        return tickNanos;
    }

    /** Whether this long has certainly passed since a reading of {@link #now}. */
    public boolean hasPassed(long since, long nanos) {
        return now - since > nanos + TICK.toNanos();
    }

    ByteBuf allocate(int size) {
        budget.noteGrowth(size);
        return allocator.directBuffer(size, size);
    }

    ByteBuf allocateOnHeap(int size) {
        budget.noteGrowth(size);
        return allocator.heapBuffer(size, size);
    }

    /** Passes the bytes on and releases them. Scanning an array is several times faster than asking a ByteBuf for each. */
    public void readInto(Reader reader, ByteBuf bytes) {
        try {
            while (bytes.isReadable()) {
                int length = Math.min(bytes.readableBytes(), LARGEST_READ);
                bytes.readBytes(readScratch, 0, length);
                reader.read(readScratch, 0, length);
            }
        } finally {
            bytes.release();
        }
    }

    /** An array of at least this size, to be used before anything else is written. */
    byte[] writeScratch(int size) {
        return size <= writeScratch.length ? writeScratch : new byte[size];
    }

    public void countRead(long bytes) {
        bytesRead += bytes;
    }

    void countWritten(long bytes) {
        bytesWritten += bytes;
    }

    public Listeners.Totals totals() {
        return new Listeners.Totals(accepted, bytesRead, bytesWritten, endLog.totals());
    }

    public int connectionsOn(String listener) {
        return holdersOn(listener).size();
    }

    private List<MemoryHolder> holdersOn(String listener) {
        return holders.stream()
                .filter(holder -> holder.listener().equals(listener))
                .toList();
    }

    public Router router() {
        return router;
    }

    public RouterThread thread() {
        return thread;
    }

    public TransportLimits limits() {
        return limits;
    }

    public MemoryBudget budget() {
        return budget;
    }

    public ResumableSessions sessions() {
        return sessions;
    }

    public AddressLimits addresses() {
        return addresses;
    }
}
