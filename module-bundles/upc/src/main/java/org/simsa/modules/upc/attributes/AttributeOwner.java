package org.simsa.modules.upc.attributes;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Attributes;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** The client or the account that has some attributes. An account that is logged in has a session too. */
public record AttributeOwner(
        @Nullable UpcSession session, @Nullable Account account, Attributes attributes) {
    public static AttributeOwner of(UpcSession session) {
        return new AttributeOwner(session, null, session.attributes);
    }

    public static AttributeOwner of(Account account) {
        return new AttributeOwner(account.session, account, account.attributes);
    }

    public String clientId() {
        return session == null ? "" : session.id;
    }

    public String userId() {
        return account == null ? "" : account.name;
    }

    /** Everyone who knows the attribute, the owner included, and each only once. */
    public Set<UpcSession> audience(Attribute attribute) {
        Set<UpcSession> audience = new LinkedHashSet<>();
        if (session != null) {
            audience.add(session);
        }
        if (session != null && attribute.is(Attribute.SHARED)) {
            audience.addAll(
                    attribute.scope().isEmpty()
                            ? session.audience(Levels.GLOBAL_ATTRIBUTES, room -> true)
                            : session.audience(Levels.SCOPED_ATTRIBUTES, room -> room.id.equals(attribute.scope())));
        }
        if (account != null && attribute.is(Attribute.SHARED)) {
            audience.addAll(account.observers);
        }
        return audience;
    }

    public Upc update(Attribute attribute) {
        return UpcMessageId.CLIENT_ATTR_UPDATE.with(
                attribute.scope(), clientId(), userId(), attribute.name(), attribute.value(), attribute.options());
    }

    Upc removal(Attribute attribute) {
        return UpcMessageId.CLIENT_ATTR_REMOVED.with(
                attribute.scope(), clientId(), userId(), attribute.name(), attribute.options());
    }
}
