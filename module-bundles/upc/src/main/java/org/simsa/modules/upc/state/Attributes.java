package org.simsa.modules.upc.state;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.api.ModuleContext;

/** The attributes of one client, account or room, in the order they were first set. */
public final class Attributes {
    private record Key(String scope, String name) {}

    private final Map<Key, Attribute> all = new LinkedHashMap<>();
    private int length;
    private long bytes;

    public Optional<Attribute> get(String scope, String name) {
        return Optional.ofNullable(all.get(new Key(scope, name)));
    }

    public Stream<Attribute> stream() {
        return all.values().stream();
    }

    /** Refuses the attribute if it would not fit beside the others. */
    public void checkRoomFor(Attribute attribute, ModuleContext context, UpcMemory memory) {
        Optional<Attribute> old = get(attribute.scope(), attribute.name());
        UpcLimit.ATTRIBUTES.check(context, all.size() + (old.isPresent() ? 0 : 1));
        UpcLimit.ATTRIBUTE_TEXT.check(
                context,
                length + attribute.length() - old.map(Attribute::length).orElse(0));
        memory.require(attribute.bytes() - old.map(Attribute::bytes).orElse(0L));
    }

    /** Forgets the oldest attributes that are no longer needed, for as long as this one would not fit. */
    public void makeRoomFor(Attribute attribute, ModuleContext context, Predicate<Attribute> isSpare) {
        Optional<Attribute> old = get(attribute.scope(), attribute.name());
        int mostOthers = UpcLimit.ATTRIBUTES.value(context) - (old.isPresent() ? 0 : 1);
        int mostLength = UpcLimit.ATTRIBUTE_TEXT.value(context)
                - attribute.length()
                + old.map(Attribute::length).orElse(0);
        if (all.size() <= mostOthers && length <= mostLength) {
            return;
        }
        for (Attribute spare : stream().filter(isSpare).toList()) {
            if (all.size() > mostOthers || length > mostLength) {
                remove(spare);
            }
        }
    }

    long bytes() {
        return bytes;
    }

    public void put(Attribute attribute) {
        Attribute old = all.put(new Key(attribute.scope(), attribute.name()), attribute);
        length += attribute.length() - (old == null ? 0 : old.length());
        bytes += attribute.bytes() - (old == null ? 0 : old.bytes());
    }

    public void remove(Attribute attribute) {
        Attribute old = all.remove(new Key(attribute.scope(), attribute.name()));
        length -= old == null ? 0 : old.length();
        bytes -= old == null ? 0 : old.bytes();
    }
}
