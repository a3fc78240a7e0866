package org.simsa.transport.simsa;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Router;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Network;
import org.simsa.transport.connection.Pause;
import org.simsa.transport.connection.ResumableChannel;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.FrameLimits;
import org.simsa.transport.wire.FrameListener;
import org.simsa.transport.wire.FrameScanner;
import org.simsa.transport.wire.MalformedFrame;

/** What the client port and the module port have in common: look-ups, DISCONNECT, QUIT and errors. */
abstract class SimsaConversation implements ResumableChannel.Owner, FrameListener {
    /** A long answer is written this many frames at a time, and other peers get their turn in between. */
    private static final int FRAMES_PER_TURN = 128;

    private static final int FEW_FRAMES = 8;
    private static final long TYPING_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final FrameScanner scanner = new FrameScanner(this);
    final LinkKeeper keeper;
    private final boolean modulePort;
    private @Nullable BooleanSupplier listing;
    private long listingBytes;

    SimsaConversation(Connection connection, boolean webSocket, boolean modulePort) {
        this.modulePort = modulePort;
        this.keeper = new LinkKeeper(connection, webSocket, scanner);
    }

    abstract boolean isConnected();

    /** The peer will send no more messages, but waits for its answers. */
    abstract void finishInput();

    abstract void connect(ControlFrame connect) throws MalformedFrame;

    FrameLimits frameLimits() {
        return network().limits().frames();
    }

    void aboutRooms(ControlFrame frame) throws MalformedFrame {
        throw new MalformedFrame(frame.kind() + " is for modules that connected with PLACES");
    }

    void kick(ControlFrame kick) throws MalformedFrame {
        throw new MalformedFrame("_KICK is for modules that connected with EVENTS");
    }

    @Override
    public final int read(byte[] data, int from, int to) {
        int end = scanner.scan(data, from, to, frameLimits());
        keeper.hasRead(end - from);
        return end;
    }

    @Override
    public final boolean wantsMore() {
        return keeper.connection().reads() && keeper.connection().conversation() == this;
    }

    @Override
    public final void onCommand(ControlFrame command) throws MalformedFrame {
        if (keeper.peer().isEnding()) {
            return;
        }
        int mostEntries = network().limits().frames().ids();
        switch (command.kind()) {
            case WHOIS -> beginListing(command, Lookups.whois(command.list(mostEntries), directory(), replies()));
            case WHEREIS -> beginListing(command, Lookups.whereis(command.list(mostEntries), directory(), replies()));
            case DISCONNECT -> disconnect(command);
            case ROOMS -> listRooms(command);
            case _KICK -> kick(command);
            case _PLACE, _ROOM, _LISTED -> aboutRooms(command);
            case PING, PONG, ACK -> {
                keeper.hear(command);
                answered();
            }
            case CONNECT -> {
                requireUnconnected();
                connect(command);
            }
            case RECONNECT -> {
                requireUnconnected();
                keeper.reconnect(command, modulePort);
            }
            default -> command(command.text());
        }
    }

    private void requireUnconnected() throws MalformedFrame {
        if (isConnected()) {
            throw new MalformedFrame("this connection has already sent CONNECT; open another for a second one");
        }
    }

    private void command(String word) throws MalformedFrame {
        if (word.equalsIgnoreCase("QUIT")) {
            end(DisconnectReason.QUIT);
        } else if (word.equalsIgnoreCase("FINISH") && keeper.isResumable()) {
            finishInput();
        } else {
            throw new MalformedFrame("the only COMMAND is QUIT, not " + MalformedFrame.quote(word));
        }
    }

    private void disconnect(ControlFrame command) throws MalformedFrame {
        String idTag = modulePort ? "MID" : "ID";
        int id = command.id(idTag);
        int key = command.id("KEY");
        if (!mayGuess()) {
            return;
        }
        if (modulePort && directory().isModuleKey(id, key)) {
            replies().frame("DISACK", idTag, id);
            router().disconnectModule(id, DisconnectReason.DISCONNECTED);
        } else if (!modulePort && directory().isClientKey(id, key)) {
            replies().frame("DISACK", idTag, id);
            router().disconnectClient(id, DisconnectReason.DISCONNECTED);
        } else {
            guessedWrong();
            replies().frame("ERROR", idTag, command.required(idTag));
        }
        answered();
    }

    /** Whether this peer's key or secret may be checked. If not, it has been told. */
    final boolean mayGuess() {
        boolean allowed = network().addresses().mayGuess(keeper.peer().address());
        if (!allowed && isConnected()) {
            replies().error(DisconnectReason.TOO_MANY_GUESSES.sentence());
        } else if (!allowed) {
            close(DisconnectReason.TOO_MANY_GUESSES);
        }
        return allowed;
    }

    final void guessedWrong() {
        network().addresses().guessedWrong(keeper.peer().address());
    }

    private void listRooms(ControlFrame command) throws MalformedFrame {
        int mid = ControlFrame.id("ROOMS", command.text());
        keeper.peer().setPaused(Pause.ANSWERING, true);
        // Later in any case, since the scanner is still at this frame.
        router().rooms(mid)
                .whenCompleteAsync(
                        (rooms, failure) -> listRooms(command, rooms, failure),
                        network().thread());
    }

    private void listRooms(ControlFrame command, List<RoomStatus> rooms, @Nullable Throwable failure) {
        if (keeper.peer().isEnding()) {
            return;
        }
        if (failure != null) {
            Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
            replies().error(String.valueOf(cause.getMessage()));
        }
        beginListing(command, Lookups.rooms(failure == null ? rooms : List.of(), replies()));
    }

    private void beginListing(ControlFrame command, BooleanSupplier frames) {
        listing = frames;
        listingBytes = 32L * command.text().length();
        continueListing(frames, FEW_FRAMES);
    }

    private void continueListing(BooleanSupplier frames, int count) {
        for (int i = 0; i < count; i++) {
            if (!frames.getAsBoolean()) {
                listing = null;
                listingBytes = 0;
                keeper.peer().setPaused(Pause.ANSWERING, false);
                answered();
                return;
            }
        }
        keeper.peer().setPaused(Pause.ANSWERING, true);
    }

    private void answered() {
        if (!isConnected()) {
            close(DisconnectReason.ANSWERED);
        }
    }

    @Override
    public void flushed() {
        // A module that reads and writes on one thread may be stuck in a write, so it is never made to read first.
        if (listing != null && (keeper.peer().backlog() == 0 || (modulePort && isConnected()))) {
            continueListing(listing, FRAMES_PER_TURN);
        }
    }

    @Override
    public void onMalformed(String reason, Damage damage) {
        replies().error(reason);
        if (!isConnected() || damage == Damage.WHOLE_STREAM) {
            close(DisconnectReason.PROTOCOL_ERROR);
        }
    }

    @Override
    public final void unreadable(String reason) {
        onMalformed(reason, Damage.WHOLE_STREAM);
    }

    final void refuseFrame(String reason) {
        onMalformed(reason, Damage.ONE_FRAME);
    }

    @Override
    public final void endOfMessage() {
        scanner.reportStrayText();
    }

    @Override
    public final void endOfInput() {
        // A proxy that loses its client closes in the same way, so a resumable peer says FINISH instead.
        if (keeper.isResumable()) {
            close(DisconnectReason.PEER_CLOSED);
        } else {
            scanner.endOfInput();
            finishInput();
        }
    }

    @Override
    public final void peerIsLeaving() {
        keeper.peerIsLeaving();
    }

    @Override
    public final void close(DisconnectReason reason) {
        if (!keeper.survives(reason)) {
            end(reason);
        }
    }

    @Override
    public final void resumedOn(Connection next, boolean webSocket) {
        keeper.resumedOn(next, webSocket);
    }

    @Override
    public void tick(long silentNanos) {
        keeper.acknowledge();
        if (silentNanos > TYPING_PAUSE_NANOS) {
            scanner.reportStrayText();
        }
    }

    @Override
    public long heldBytes() {
        return scanner.heldBytes() + listingBytes;
    }

    final ReplyWriter replies() {
        return keeper.replies();
    }

    final Network network() {
        return keeper.peer().network();
    }

    final Router router() {
        return network().router();
    }

    final Directory directory() {
        return router().directory();
    }
}
