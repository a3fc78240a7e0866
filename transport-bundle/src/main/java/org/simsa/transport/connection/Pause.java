package org.simsa.transport.connection;

/** Why a connection is not being read. It is read again when no reason is left. */
public enum Pause {
    /** Its module has no room for its messages; or, for an alien module, one of its clients lags. */
    ROUTER,
    /** The answer to its last command is not complete. */
    ANSWERING,
    /** It has sent many HTTP requests ahead of their answers. */
    PIPELINED,
    /** It has reached {@code limit.message-rate}. */
    RATE,
    /** It is behind with reading, so it is not allowed to ask for more. */
    OWN_BACKLOG
}
