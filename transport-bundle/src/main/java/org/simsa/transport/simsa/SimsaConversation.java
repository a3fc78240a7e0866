package org.simsa.transport.simsa;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.Router;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.Pause;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.FrameListener;
import org.simsa.transport.wire.FrameScanner;
import org.simsa.transport.wire.MalformedFrame;

/** What the client port and the module port have in common: look-ups, DISCONNECT, QUIT and errors. */
abstract class SimsaConversation implements Conversation, FrameListener {
    /** A long answer is written this many frames at a time, and other peers get their turn in between. */
    private static final int FRAMES_PER_TURN = 128;

    private static final int FEW_FRAMES = 8;
    private static final long TYPING_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(2);

    protected final Connection connection;
    private final FrameScanner scanner = new FrameScanner(this);
    private final boolean webSocket;
    private @Nullable BooleanSupplier listing;
    private long listingBytes;

    SimsaConversation(Connection connection, boolean webSocket) {
        this.connection = connection;
        this.webSocket = webSocket;
    }

    abstract boolean isConnected();

    abstract void connect(ControlFrame connect) throws MalformedFrame;

    /** {@code ID} on the client port, {@code MID} on the module port. */
    abstract String idTag();

    abstract boolean isKey(int id, int key);

    abstract void disconnect(int id);

    /** Whether the next part of a long answer should be written although some output is still unread. */
    abstract boolean mayAddTo(long backlog);

    void kick(ControlFrame kick) throws MalformedFrame {
        throw new MalformedFrame("_KICK is for modules that connected with EVENTS");
    }

    @Override
    public final int read(byte[] data, int from, int to) {
        return scanner.scan(data, from, to, connection.network().limits().frames());
    }

    @Override
    public final boolean wantsMore() {
        return connection.reads();
    }

    @Override
    public final void onCommand(ControlFrame command) throws MalformedFrame {
        if (connection.isEnding()) {
            return;
        }
        int mostEntries = connection.network().limits().frames().ids();
        switch (command.kind()) {
            case WHOIS -> beginListing(command, Lookups.whois(command.list(mostEntries), directory(), replies()));
            case WHEREIS -> beginListing(command, Lookups.whereis(command.list(mostEntries), directory(), replies()));
            case DISCONNECT -> disconnect(command);
            case _KICK -> kick(command);
            case CONNECT -> {
                if (isConnected()) {
                    throw new MalformedFrame("this connection has already sent CONNECT; open another for a second one");
                }
                connect(command);
            }
            default -> {
                if (!command.text().equalsIgnoreCase("QUIT")) {
                    throw new MalformedFrame("the only COMMAND is QUIT, not " + MalformedFrame.quote(command.text()));
                }
                close(DisconnectReason.QUIT);
            }
        }
    }

    private void disconnect(ControlFrame command) throws MalformedFrame {
        int id = command.id(idTag());
        int key = command.id("KEY");
        if (!mayGuess()) {
            return;
        }
        if (isKey(id, key)) {
            replies().frame("DISACK", idTag(), id);
            disconnect(id);
        } else {
            guessedWrong();
            replies().frame("ERROR", idTag(), command.required(idTag()));
        }
        answered();
    }

    /** Whether this peer's key or secret may be checked. If not, it has been told. */
    final boolean mayGuess() {
        boolean allowed = connection.network().addresses().mayGuess(connection.address());
        if (!allowed && isConnected()) {
            replies().error(DisconnectReason.TOO_MANY_GUESSES.sentence());
        } else if (!allowed) {
            close(DisconnectReason.TOO_MANY_GUESSES);
        }
        return allowed;
    }

    final void guessedWrong() {
        connection.network().addresses().guessedWrong(connection.address());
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
                connection.setPaused(Pause.ANSWERING, false);
                answered();
                return;
            }
        }
        connection.setPaused(Pause.ANSWERING, true);
    }

    private void answered() {
        if (!isConnected()) {
            close(DisconnectReason.ANSWERED);
        }
    }

    @Override
    public void flushed() {
        if (listing != null && mayAddTo(connection.output().backlog())) {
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
    public void endOfInput() {
        scanner.endOfInput();
    }

    @Override
    public void tick(long silentNanos) {
        if (silentNanos > TYPING_PAUSE_NANOS) {
            scanner.reportStrayText();
        }
    }

    @Override
    public long heldBytes() {
        return scanner.heldBytes() + listingBytes;
    }

    final ReplyWriter replies() {
        return new ReplyWriter(connection, FrameStyle.of(scanner.speaksLowerCase(), webSocket));
    }

    final Router router() {
        return connection.network().router();
    }

    final Directory directory() {
        return router().directory();
    }
}
