package org.simsa.carrier.server;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.api.Message;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** One host in another process: it registers that host's modules, and connects them to others. */
public final class RemoteHost implements Carrier.Listener {
    /** What an operation may hold besides a payload, such as the ids of its receivers. */
    private static final int BEYOND_PAYLOAD = 256 * 1024;

    private final Map<Long, RemoteModule> modules = new HashMap<>();
    private final Map<Long, RemoteCall> calls = new HashMap<>();
    private final RemoteHosts server;
    private final Carrier carrier;
    private final HostRights rights;
    private final Optional<RemoteRecordings> recordings;
    private Settings settings;
    private long payloadLimit;
    private long mostUnsent;

    /** What its calls have sent to modules that are too busy to take it. */
    private long waitingBytes;

    /** Its modules are asleep, and it is about to be stopped. */
    private boolean leaving;

    RemoteHost(RemoteHosts server, Carrier carrier, HostRights rights) {
        this.server = server;
        this.carrier = carrier;
        this.rights = rights;
        recordings = server.recordings().map(sink -> new RemoteRecordings(sink, server::settings, carrier, rights));
        settings = server.settings();
        readLimits();
        tellWhatToRecord();
    }

    void tellWhatToRecord() {
        recordings.ifPresent(RemoteRecordings::tellWhatIsWanted);
    }

    /** The most bytes of one operation about a module's traffic. */
    public static long largestOperation(Settings settings) {
        return settings.get(LimitSettings.PAYLOAD) + BEYOND_PAYLOAD;
    }

    private void readLimits() {
        payloadLimit = settings.get(LimitSettings.PAYLOAD);
        mostUnsent = LimitSettings.backlogCap(settings) + (2 << 20);
        carrier.allowUnsent(mostUnsent + (2 << 20));
    }

    @Override
    public void hear(RelayOperation op, long target, ByteBuffer in) {
        if (settings != server.settings()) {
            settings = server.settings();
            readLimits();
        }
        if (op.isAboutRecording()) {
            recordings.ifPresent(kept -> kept.hear(op, target, in));
            return;
        }
        // An operation may cross the news that its target has ended, so an unknown target is no fault.
        RemoteModule module = modules.get(target);
        RemoteCall call = module == null ? calls.get(target) : null;
        if (module != null) {
            module.hear(op, in);
        } else if (call != null) {
            call.hear(op, in);
        } else if (op == RelayOperation.REGISTER && !leaving) {
            register(target, BinaryFields.text(in), BinaryFields.text(in), BinaryFields.constant(Admission.class, in));
        } else if (op == RelayOperation.CALL) {
            call(target, BinaryFields.text(in), BinaryFields.text(in), BinaryFields.text(in), in);
        }
    }

    @Override
    public void skipped(RelayOperation op, long target, int length) {
        Optional.ofNullable(calls.get(target)).ifPresent(call -> call.dropped(length - Integer.BYTES));
        notice("a message of about " + length + " bytes was dropped, since limit.payload is " + payloadLimit);
    }

    private void register(long target, String name, String type, Admission admission) {
        Optional<Refusal> refusal = Refusal.ofModule(name, type, modules.size(), settings.get(LimitSettings.MODULES));
        if (refusal.isPresent()) {
            say(RelayOperation.REFUSED, target).add(refusal.get().reason());
            return;
        }
        try {
            String listed = rights.admit(name);
            Optional<RemoteModule> sleeping =
                    server.find(rights.owner(), rights.isPushed(), listed).filter(RemoteModule::isAsleep);
            RemoteModule module = sleeping.orElseGet(() -> new RemoteModule(server, rights, listed, type));
            modules.put(target, module);
            module.attach(this, target, type, admission);
            if (sleeping.isEmpty()) {
                server.list(module);
            }
        } catch (AdminException notAdmitted) {
            say(RelayOperation.REFUSED, target).add(String.valueOf(notAdmitted.getMessage()));
        }
    }

    /** A student's module reaches that student's others without the prefix, and has the prefix in everyone else's. */
    private void call(long target, String caller, String clientName, String moduleName, ByteBuffer in) {
        String room = BinaryFields.text(in);
        // With the prefix, a host can be neither a client with a socket nor a module of another owner's.
        Optional<String> secret = Optional.of(BinaryFields.text(in))
                .filter(given -> !given.isEmpty())
                .map(given -> "<host of " + Names.fold(rights.owner()) + ">" + given);
        if (calls.size() >= rights.mostCalls()
                || Names.problemWithName(clientName).isPresent()
                || (!room.isEmpty() && Names.problemWithName(room).isPresent())) {
            say(RelayOperation.REFUSED, target)
                    .add("a host's modules may have " + rights.mostCalls() + " connections, each under a valid name");
            return;
        }
        String prefix = rights.owner().isEmpty() ? "" : rights.owner() + ":";
        Directory directory = server.router().directory();
        boolean own = directory.module(prefix + moduleName).isPresent()
                && (Names.fold(caller).equals(Names.fold(moduleName))
                        || directory.module(moduleName).isEmpty());
        String module = own ? prefix + moduleName : moduleName;
        boolean needsPrefix =
                Stream.of(module, clientName).noneMatch(name -> Names.fold(name).startsWith(Names.fold(prefix)));
        RemoteCall call = new RemoteCall(this, target, room, secret);
        calls.put(target, call);
        server.router()
                .connectGuest(needsPrefix ? Names.withSuffix(prefix + clientName, "") : clientName, module, call);
    }

    /** The host's own checks may have other settings, or may have been got around. */
    boolean mayPass(byte[] bytes, int offset, int length) {
        if (length > payloadLimit) {
            notice("a message of " + length + " bytes was dropped, since limit.payload is " + payloadLimit);
            return false;
        }
        if (Message.indexOfEnvelopeTag(bytes, offset, offset + length) >= 0) {
            throw new IllegalArgumentException("a payload holds one of the server's own tags");
        }
        return true;
    }

    private void notice(String sentence) {
        say(RelayOperation.NOTICE, 0).add(sentence);
    }

    BinaryFields say(RelayOperation op, long target) {
        return carrier.say(op, target);
    }

    boolean isFarBehind() {
        return carrier.pendingBytes() > mostUnsent;
    }

    /** False if its calls have more waiting now than they may. */
    boolean countWaiting(int change) {
        waitingBytes += change;
        return waitingBytes <= mostUnsent;
    }

    void fail(String reason) {
        carrier.fail(reason);
        end(DisconnectReason.DISCONNECTED);
    }

    /** The host has gone, and its modules and their connections go with it. */
    public void end(DisconnectReason reason) {
        carrier.close();
        server.forget(this);
        recordings.ifPresent(RemoteRecordings::end);
        List.copyOf(modules.values()).forEach(module -> module.end(reason));
        List.copyOf(calls.values()).forEach(call -> call.end(reason));
    }

    /**
     * Leaves its modules listed without it, unless one has a client. From then on new clients wait for the owner's next
     * host, so this one can be stopped.
     */
    public boolean sleepUnlessUsed() {
        if (isUsed()) {
            return false;
        }
        leaving = true;
        List.copyOf(modules.values()).forEach(RemoteModule::sleep);
        return true;
    }

    /** Whether one of its modules has a client, other than a connection from one of its own. */
    public boolean isUsed() {
        Set<Integer> own = calls.values().stream().flatMap(RemoteCall::clientId).collect(Collectors.toSet());
        return !modules().allMatch(module -> own.containsAll(module.clients()));
    }

    public boolean hasModule(String listedName) {
        return modules().anyMatch(module -> Names.fold(module.name()).equals(Names.fold(listedName)));
    }

    /** @param onRoom what the module or connection may have waiting for the carrier */
    void forget(long target, Runnable onRoom) {
        carrier.stopAwaitingRoom(onRoom);
        modules.remove(target);
        calls.remove(target);
    }

    private Stream<RemoteModule> modules() {
        return modules.values().stream();
    }

    Carrier carrier() {
        return carrier;
    }

    HostRights rights() {
        return rights;
    }
}
