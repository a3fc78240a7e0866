package org.simsa.runner.code;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.runtime.Weaver;
import org.simsa.weaver.WeavingLoader;

/** A module's class path. Its libraries win over the host's own, which may be other versions of the same. */
final class ModuleClassLoader extends WeavingLoader {
    private static final Pattern ALWAYS_SHARED =
            Pattern.compile("(java|javax\\.xml|org\\.w3c|org\\.xml|org\\.slf4j|org\\.simsa\\.(api|spi|core))\\..*");

    private final String moduleClass;
    private final Weaving weaving;
    private @Nullable Path ownEntry;

    ModuleClassLoader(String moduleClass, List<Path> entries, Weaving weaving) {
        super(entries, ModuleClassLoader.class.getClassLoader());
        this.moduleClass = moduleClass;
        this.weaving = weaving;
        this.ownEntry = weaving == Weaving.LOCAL_RUN || entries.isEmpty() ? null : entries.get(0);
    }

    @Override
    protected boolean isShared(String className) {
        return ALWAYS_SHARED.matcher(className).matches();
    }

    @Override
    protected Optional<byte[]> weave(String className, byte[] classFile, Path entry) throws IOException {
        if (ownEntry == null) {
            ownEntry = entryOf(moduleClass).orElse(entry);
        }
        boolean isOwn = Files.exists(ownEntry) && Files.isSameFile(entry, ownEntry);
        return Weaver.woven(className, classFile, weaving.rewrites(isOwn));
    }
}
