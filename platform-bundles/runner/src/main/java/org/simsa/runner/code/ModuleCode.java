package org.simsa.runner.code;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.Digests;
import org.slf4j.LoggerFactory;

/** One version of a module's class, loaded without OSGi. */
public record ModuleCode(Class<? extends SimsaModule> code, ModuleInfo info, URLClassLoader loader, long bundleId)
        implements ModuleSource {
    /** Far above the ids of a framework's bundles, which one host may have too. */
    private static final AtomicLong VERSIONS = new AtomicLong(1L << 40);

    /** @throws AdminException if there is no such module */
    public static ModuleCode load(String className, List<Path> classPath, Weaving weaving) {
        URLClassLoader loader = new ModuleClassLoader(className, classPath, weaving);
        String problem;
        try {
            Class<?> type = Class.forName(className, false, loader);
            ModuleInfo info = type.getAnnotation(ModuleInfo.class);
            if (info != null && SimsaModule.class.isAssignableFrom(type)) {
                return new ModuleCode(type.asSubclass(SimsaModule.class), info, loader, VERSIONS.incrementAndGet());
            }
            problem = className + " is no module: it needs @ModuleInfo and 'implements SimsaModule'.";
        } catch (ClassNotFoundException e) {
            problem = "There is no file " + className + ", and no such class on --class-path.";
        } catch (LinkageError e) {
            problem = className + " cannot be loaded: " + e + ". Give its libraries with --class-path.";
        }
        close(loader);
        throw new AdminException(problem);
    }

    @Override
    public String name() {
        return info.name();
    }

    @Override
    public String type() {
        return info.type();
    }

    @Override
    public String version() {
        return "";
    }

    @Override
    public String identity() {
        return code.getName() + "#" + bundleId;
    }

    @Override
    public ClassLoader classLoader() {
        return code.getClassLoader();
    }

    @Override
    public SimsaModule create() {
        return ModuleSource.construct(code, "it must be a public class with a public constructor without parameters.");
    }

    /** Of the classes in its own jar. A folder's are not looked into, and count as new each time. */
    @Override
    public String codeDigest() {
        MessageDigest digest = Digests.sha256();
        try (ZipFile jar = new ZipFile(new File(
                code.getProtectionDomain().getCodeSource().getLocation().toURI()))) {
            jar.stream()
                    .filter(entry -> entry.getName().endsWith(".class"))
                    .sorted(Comparator.comparing(ZipEntry::getName))
                    .forEach(entry -> digest.update((entry.getName() + " " + entry.getCrc()).getBytes(UTF_8)));
            return HexFormat.of().formatHex(digest.digest());
        } catch (IOException | URISyntaxException noJar) {
            return UUID.randomUUID().toString();
        }
    }

    /** Closes its jars. A thread that it has left behind can load no more classes. */
    public void close() {
        close(loader);
    }

    private static void close(URLClassLoader loader) {
        try {
            loader.close();
        } catch (IOException e) {
            LoggerFactory.getLogger("org.simsa.run").warn("A module's jar stays open: {}", e.toString());
        }
    }
}
