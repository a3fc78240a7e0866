package org.simsa.modules.upc.attributes;

import java.util.Optional;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Attributes;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;

/** A client's wish to set an attribute, and the rules that all attributes share. */
record AttributeUpdate(UpcSession setter, String scope, String name, String value, int options) {
    private static final int LONGEST_NAME = 128;
    private static final int KEPT_OPTIONS =
            Attribute.SHARED | Attribute.PERSISTENT | Attribute.UNIQUE | Attribute.IMMUTABLE;

    static int options(String written) {
        return written.isEmpty() ? 0 : Upc.number(written, "An attribute's options");
    }

    static void checkChangeable(Attribute old) {
        Refused.unless(!old.is(Attribute.SERVER_ONLY), Status.SERVER_ONLY);
        Refused.unless(!old.is(Attribute.IMMUTABLE), Status.IMMUTABLE);
    }

    boolean asks(int option) {
        return (options & option) != 0;
    }

    /** The attribute that would result among these. It changes nothing. */
    Attribute resolve(Attributes attributes, UpcServices services) {
        Refused.unless(
                !name.isEmpty() && name.length() <= LONGEST_NAME,
                "An attribute's name must have 1 to " + LONGEST_NAME + " characters.");
        Optional<Attribute> old = attributes.get(scope, name);
        old.ifPresent(AttributeUpdate::checkChangeable);
        Refused.unless(!asks(Attribute.SERVER_ONLY), Status.SERVER_ONLY);
        String result = asks(Attribute.EVALUATE)
                ? Arithmetic.evaluate(value, old.map(Attribute::value).orElse(""))
                : value;
        Refused.unless(!name.contains("|") && !result.contains("|"), "An attribute's name and value cannot hold a |.");
        Attribute attribute = new Attribute(scope, name, result, options & KEPT_OPTIONS, setter.number);
        attributes.checkRoomFor(attribute, services.context(), services.memory());
        return attribute;
    }
}
