package org.simsa.core.versions;

import org.simsa.api.Log;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A module's log lines, which may quote its users. */
public final class ModuleLog implements Log {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.written.by.module");

    private final String module;

    public ModuleLog(String module) {
        this.module = module;
    }

    @Override
    public void debug(String text) {
        if (LOG.isDebugEnabled()) {
            LOG.debug("{}: {}", module, Printable.of(text));
        }
    }

    @Override
    public void info(String text) {
        LOG.info("{}: {}", module, Printable.of(text));
    }

    @Override
    public void warn(String text) {
        LOG.warn("{}: {}", module, Printable.of(text));
    }

    @Override
    public void error(String text, Throwable cause) {
        LOG.error(
                "{}: {}: {}",
                module,
                Printable.of(text),
                ForeignFailure.of(cause).describe());
    }
}
