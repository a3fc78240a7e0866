package org.simsa.spi.woven;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.LibraryView;

/** The caller's classes, those of the module whose thread this is, and those of the libraries. */
final class CallersView extends LibraryView {
    private final Optional<ClassLoader> module =
            Optional.ofNullable(Thread.currentThread().getContextClassLoader());

    CallersView(@Nullable ClassLoader caller) {
        super(caller);
    }

    @Override
    protected List<ClassLoader> others() {
        return Stream.concat(module.stream(), super.others().stream()).toList();
    }
}
