package org.simsa.transport.simsa;

import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;

/** The start of a connection to a private port, whose first byte says whether a module or a client is calling. */
public record PortChoice(Connection connection, ModuleAdmission admission) implements Conversation {

    @Override
    public int read(byte[] data, int from, int to) {
        if (from == to) {
            return to;
        }
        connection.switchTo(
                data[from] == 'M'
                        ? new ModuleConversation(connection, admission)
                        : new ClientConversation(connection, false));
        return connection.conversation().read(data, from + 1, to);
    }

    @Override
    public void endOfInput() {
        close(DisconnectReason.PEER_CLOSED);
    }

    @Override
    public void close(DisconnectReason reason) {
        connection.finish(reason);
    }

    @Override
    public long heldBytes() {
        return 0;
    }

    @Override
    public String toString() {
        return "a connection";
    }
}
