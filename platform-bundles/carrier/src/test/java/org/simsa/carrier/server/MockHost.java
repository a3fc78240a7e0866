package org.simsa.carrier.server;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.QueuedThread;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.Settings;

/** A host that says whatever a test tells it to, and writes down what it reads. */
final class MockHost implements HostRights, Carrier.Transport {
    final List<String> faults = new ArrayList<>();

    /** The server's end. */
    final Carrier carrier;

    /** What the router has told its rights. */
    final List<String> told = new ArrayList<>();

    boolean reads = true;

    private final List<String> heard = new ArrayList<>();
    private final QueuedThread thread;
    private final RemoteHost served;
    private final String owner;
    private final boolean pushed;

    MockHost(RemoteHosts server, String owner, boolean pushed) {
        this.thread = (QueuedThread) server.thread();
        this.owner = owner;
        this.pushed = pushed;
        Settings settings = server.settings();
        carrier = new Carrier(thread, this, () -> RemoteHost.largestOperation(settings));
        served = server.serve(carrier, this);
    }

    /** The arguments are whole numbers, flags and texts. */
    void say(RelayOperation op, long target, Object... arguments) {
        BinaryFields out = new BinaryFields().add(op).add(target).add(0);
        int start = out.size();
        for (Object argument : arguments) {
            if (argument instanceof Integer number) {
                out.add(number.intValue());
            } else if (argument instanceof Boolean flag) {
                out.add(flag.booleanValue());
            } else {
                out.add((String) argument);
            }
        }
        out.set(start - Integer.BYTES, out.size() - start);
        byte[] bytes = out.take();
        carrier.receive(bytes, 0, bytes.length);
        thread.settle();
    }

    /** Registers a module without rooms. */
    MockHost with(long target, String name) {
        say(RelayOperation.REGISTER, target, name, "GAME", false);
        return this;
    }

    /** What it has read since it was last asked. */
    List<String> news() {
        thread.settle();
        List<String> news = List.copyOf(heard);
        heard.clear();
        return news;
    }

    /** Ends it if its modules can sleep. */
    boolean sleep() {
        boolean asleep = served.sleepUnlessUsed();
        if (asleep) {
            end();
        }
        return asleep;
    }

    @Override
    public void clientsChanged(boolean asleep) {
        if (asleep) {
            told.add("wanted");
        }
    }

    @Override
    public void unlisted(String name, boolean byAdministrator) {
        told.add(name + (byAdministrator ? " killed" : " unlisted"));
    }

    void end() {
        served.end(DisconnectReason.PEER_CLOSED);
        thread.settle();
    }

    @Override
    public void write(byte[] batch, Runnable written) {
        if (!reads) {
            return;
        }
        for (ByteBuffer in = ByteBuffer.wrap(batch); in.hasRemaining(); ) {
            RelayOperation op = RelayOperation.ALL.get(in.get());
            long target = in.getLong();
            heard.add((op + " " + target + " " + describe(op, ByteBuffer.wrap(BinaryFields.array(in)))).strip());
        }
        thread.execute(written);
    }

    /** Leaves out the ids and MIDs. Of a client that joins, it gives the name and the address. */
    private static String describe(RelayOperation op, ByteBuffer in) {
        return switch (op) {
            case JOIN -> BinaryFields.text(in.position(Integer.BYTES)) + " " + BinaryFields.text(in);
            case MESSAGE, ACCEPTED -> in.hasRemaining() ? BinaryFields.text(in.position(Integer.BYTES)) : "";
            case SEND, FAILURE, REFUSED, CLOSED, NOTICE -> BinaryFields.text(in);
            case HOLD -> String.valueOf(BinaryFields.flag(in));
            default -> "";
        };
    }

    /** As the real transports do, it ends the host after the current task. */
    @Override
    public void fail(String reason) {
        faults.add(reason);
        thread.execute(() -> served.end(DisconnectReason.PROTOCOL_ERROR));
    }

    @Override
    public String owner() {
        return owner;
    }

    @Override
    public boolean isPushed() {
        return pushed;
    }

    @Override
    public int mostCalls() {
        return 3;
    }

    @Override
    public String admit(String name) {
        if (name.contains(":")) {
            throw new AdminException("a module's name must not hold a colon");
        }
        return owner.isEmpty() ? name : owner + ":" + name;
    }
}
