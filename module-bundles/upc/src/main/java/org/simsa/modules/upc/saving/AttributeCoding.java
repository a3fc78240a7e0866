package org.simsa.modules.upc.saving;

import java.util.function.Consumer;
import java.util.stream.Stream;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.upc.state.Attribute;

/** How attributes are written, in a snapshot and in the store. */
final class AttributeCoding {
    private AttributeCoding() {}

    static StateWriter write(StateWriter out, Stream<Attribute> attributes) {
        return out.each(
                attributes.toList(),
                each -> out.text(each.scope())
                        .text(each.name())
                        .text(each.value())
                        .number(each.options())
                        .number(each.setter()));
    }

    static void read(StateReader in, Consumer<Attribute> taker) {
        in.each(() -> taker.accept(new Attribute(in.text(), in.text(), in.text(), in.number(), in.number())));
    }
}
