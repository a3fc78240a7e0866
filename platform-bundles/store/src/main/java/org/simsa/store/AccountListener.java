package org.simsa.store;

import java.util.concurrent.CompletionStage;
import org.osgi.annotation.versioning.ConsumerType;

/** Whoever uses a realm of {@link Accounts} registers this as a service. It must not block. */
@ConsumerType
public interface AccountListener {
    /**
     * The account has gone, so whatever is filed under its name must go too. This is called again and again, on
     * every server that shares the database, until a listener answers true within 3 s. Until then a new account of
     * that name is neither found nor let in. Calls must be worked off in order.
     *
     * @return true once all is durably discarded; false if the realm is another's. With no answer it is asked again.
     */
    CompletionStage<Boolean> accountRemoved(String realm, String name);
}
