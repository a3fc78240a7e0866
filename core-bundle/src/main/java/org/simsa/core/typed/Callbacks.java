package org.simsa.core.typed;

import org.simsa.api.Client;
import org.simsa.api.Message;

/** How one object's callbacks are run and answered, which differs for an atomic module. */
public interface Callbacks {
    /** Throws what the callback throws, or why it could not be stored. */
    void run(Runnable callback);

    /** Sends the answer to a request. In an atomic callback that waits for its end, and follows the state. */
    void answer(Client to, Message answer);

    /** The connection that the client has now. An answer is not for a later one in the same seat. */
    Client connectionOf(Client client);
}
