package org.simsa.modules.upc.state;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An account that is in use. Its password is with the server's accounts service. */
public final class Account {
    private static final String ROLES = "_ROLES";
    private static final String MODERATOR = "2";

    public final String name;
    public final Attributes attributes = new Attributes();
    public final Set<UpcSession> observers = new LinkedHashSet<>();
    public @Nullable UpcSession session;

    public Account(String name) {
        this.name = name;
        attributes.put(roles(false));
    }

    public static Attribute roles(boolean moderator) {
        int options = Attribute.SHARED | Attribute.PERSISTENT | Attribute.SERVER_ONLY;
        return new Attribute("", ROLES, moderator ? MODERATOR : "0", options, 0);
    }

    public boolean isModerator() {
        return attributes.get("", ROLES).map(Attribute::value).orElse("").equals(MODERATOR);
    }

    /** Empty unless it is logged in. */
    public String clientId() {
        return session == null ? "" : session.id;
    }
}
