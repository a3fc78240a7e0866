package org.simsa.core.hosting;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.Printable;
import org.slf4j.LoggerFactory;

/** Tells a module's author of the fields that a swap has reset, since that is easy to overlook. */
final class ResetFields {
    private ResetFields() {}

    /** Each field is named once in the module's life. Call it while the old version is paused. */
    static void hint(ModuleInstance old, ModuleInstance fresh, HostedLink link) {
        Set<String> stillUnmarked = fresh.moduleIfAny().stream()
                .flatMap(module -> KeptClass.of(module.getClass()).unmarked().stream())
                .map(Field::getName)
                .collect(Collectors.toSet());
        List<String> names = old.program().objects().stream()
                .limit(1)
                .flatMap(object -> object.unmarkedState().stream())
                .filter(stillUnmarked::contains)
                .filter(link::isNewHint)
                .toList();
        if (!names.isEmpty()) {
            LoggerFactory.getLogger("org.simsa.module")
                    .warn(
                            "{}: the swap has reset the {} {}. Put @Keep on a field to carry its value over.",
                            fresh.source().name(),
                            names.size() == 1 ? "field" : "fields",
                            Printable.of(String.join(", ", names)));
        }
    }
}
