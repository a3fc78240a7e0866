package org.simsa.spi.routing;

import java.util.Optional;

/** Who accepts a module's new clients. It travels between nodes by its ordinal, which release 1.1.0 reads as a flag. */
public enum Admission {
    /** The router does, without asking the module. */
    AT_ONCE,
    /** Each client waits for {@link ModuleSession#place} or {@link ModuleSession#refuse}. */
    BY_MODULE,
    /** As {@link #BY_MODULE}, for a module that holds seats. It sees to its players' names itself. */
    WITH_SEATS;

    /**
     * Why such a module cannot take a client, whatever its rooms are like.
     *
     * @param ownsName as {@link ClientInfo#ownsName}
     */
    public Optional<Refusal> refusalOf(JoinRequest request, boolean ownsName) {
        if (this != WITH_SEATS && request.onlyReturns()) {
            return Optional.of(Refusal.SEAT_GONE);
        }
        if (this != WITH_SEATS && !ownsName) {
            return Optional.of(Refusal.NAME_IN_USE);
        }
        return this == AT_ONCE && request.watches() ? Optional.of(Refusal.NO_WATCHERS) : Optional.empty();
    }
}
