package org.simsa.settings.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.Dictionary;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.felix.cm.PersistenceManager;
import org.apache.felix.cm.file.ConfigurationHandler;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.settings.PrivateFiles;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each of Config Admin's configurations in a file, in Felix's format. The server's own stay in memory, so that
 * {@code etc/simsa.conf} is the one copy of the settings and their secrets.
 */
@SuppressWarnings({"rawtypes", "unchecked", "JdkObsolete"}) // The interface is older than generics.
@Component(immediate = true, property = PersistenceManager.PROPERTY_NAME + "=simsa")
public final class ConfigurationFiles implements PersistenceManager {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.settings");
    private static final Set<String> SERVERS_OWN =
            Set.of(Settings.PID, SettingsPublisher.RECEIPT_PID, SettingsPublisher.LOGGING_PID);

    private final Map<String, Dictionary> configurations = new HashMap<>();
    private final Path folder;

    /** The launcher has told Config Admin to wait for the storage that is named {@code simsa}. */
    @Activate
    public ConfigurationFiles(BundleContext context) {
        this(Path.of(context.getProperty(Settings.HOME_PROPERTY), "data", "configurations"));
    }

    ConfigurationFiles(Path folder) {
        this.folder = folder;
        if (Files.exists(folder)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.config")) {
                for (Path file : files) {
                    read(file);
                }
            } catch (IOException | DirectoryIteratorException e) {
                LOG.warn("Some saved configurations are not used, since {} cannot be read: {}", folder, e.toString());
            }
        }
    }

    private void read(Path file) throws IOException {
        Dictionary properties = parse(Files.readAllBytes(file));
        if (properties.get(Constants.SERVICE_PID) instanceof String pid
                && isSaved(properties)
                && fileOf(pid).equals(file)) {
            configurations.put(pid, properties);
        } else {
            Path kept = file.resolveSibling(file.getFileName() + ".damaged");
            Files.move(file, kept, StandardCopyOption.REPLACE_EXISTING);
            LOG.warn("A saved configuration is damaged and is not used; it is kept as {}", Printable.of("" + kept));
        }
    }

    /** Empty if the text is damaged. */
    private static Dictionary parse(byte[] text) {
        try {
            return copyOf(
                    ConfigurationHandler.read(new ByteArrayInputStream(text)), key -> URLDecoder.decode(key, UTF_8));
        } catch (IOException | RuntimeException damaged) {
            return new Hashtable<>();
        }
    }

    /** Config Admin's notes to itself have no PID. After a bar comes the bundle that a configuration is aimed at. */
    private static boolean isSaved(Dictionary properties) {
        Object factory = properties.get(ConfigurationAdmin.SERVICE_FACTORYPID);
        return (factory == null ? properties.get(Constants.SERVICE_PID) : factory) instanceof String pid
                && !SERVERS_OWN.contains(pid.split("\\|", 2)[0]);
    }

    /** A PID may be too long for a file's name, or differ from another only in what a file system ignores. */
    private Path fileOf(String pid) {
        String readable = pid.substring(0, Math.min(pid.length(), 80)).replaceAll("[^\\w.-]|^\\.", "_");
        return folder.resolve(readable + "-" + UUID.nameUUIDFromBytes(pid.getBytes(UTF_8)) + ".config");
    }

    @Override
    public synchronized boolean exists(String pid) {
        return configurations.containsKey(pid);
    }

    @Override
    public synchronized Dictionary load(String pid) throws IOException {
        Dictionary properties = configurations.get(pid);
        if (properties == null) {
            throw new IOException("There is no configuration " + pid);
        }
        return copyOf(properties);
    }

    @Override
    public synchronized Enumeration getDictionaries() {
        return Collections.enumeration(
                configurations.values().stream().map(ConfigurationFiles::copyOf).toList());
    }

    @Override
    public synchronized void store(String pid, Dictionary properties) throws IOException {
        if (isSaved(properties)) {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            // The format loses some keys, such as one that starts like a comment.
            ConfigurationHandler.write(text, copyOf(properties, key -> URLEncoder.encode(key, UTF_8)));
            PrivateFiles.write(fileOf(pid), text.toByteArray());
        }
        configurations.put(pid, copyOf(properties));
    }

    @Override
    public synchronized void delete(String pid) throws IOException {
        Files.deleteIfExists(fileOf(pid));
        configurations.remove(pid);
    }

    private static Dictionary copyOf(Dictionary properties) {
        return copyOf(properties, key -> key);
    }

    private static Dictionary copyOf(Dictionary properties, UnaryOperator<String> newKey) {
        Dictionary copy = new Hashtable<>();
        Collections.list((Enumeration<String>) properties.keys())
                .forEach(key -> copy.put(newKey.apply(key), properties.get(key)));
        return copy;
    }
}
