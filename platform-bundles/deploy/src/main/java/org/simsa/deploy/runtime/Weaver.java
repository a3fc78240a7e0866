package org.simsa.deploy.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.framework.hooks.weaving.WovenClass;
import org.simsa.deploy.Deployments;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.LoadedClasses;
import org.simsa.spi.woven.Exits;
import org.slf4j.LoggerFactory;

/** Sees each deployed class as it loads, and redirects the calls that would harm the server or fail in a bundle. */
public final class Weaver implements WeavingHook {
    @Override
    public void weave(WovenClass woven) {
        // This runs for the deployer's own classes too, so the test must load none of them. The constant is inlined.
        if (!woven.getBundleWiring().getBundle().getLocation().startsWith(Deployments.LOCATION)) {
            return;
        }
        LoadedClasses.add(woven.getBundleWiring().getClassLoader(), woven.getClassName());
        woven(woven.getClassName(), woven.getBytes()).ifPresent(changed -> {
            woven.setBytes(changed);
            woven.getDynamicImports().add(Exits.class.getPackageName());
        });
    }

    /** The class with its calls redirected; empty if it needs no change. */
    public static Optional<byte[]> woven(String className, byte[] original) {
        try {
            return mayNeedStandIns(original) ? CallRedirector.redirect(original) : Optional.empty();
        } catch (RuntimeException unreadable) {
            // A hook that throws is switched off for good. The JVM reports a damaged class itself.
            LoggerFactory.getLogger("org.simsa.deploy")
                    .warn("{} may end the server: {}", Printable.of(className), unreadable.toString());
            return Optional.empty();
        }
    }

    /** A class file holds each name that it uses after the name's length. Most classes are spared the parsing. */
    private static boolean mayNeedStandIns(byte[] classFile) {
        String text = new String(classFile, ISO_8859_1);
        return Stream.of(
                        "\0\4exit",
                        "\0\4halt",
                        "\0\7forName",
                        "\0\7console",
                        "\0\13getDataFile",
                        "/ServiceLoader",
                        "/DriverManager")
                .anyMatch(text::contains);
    }
}
