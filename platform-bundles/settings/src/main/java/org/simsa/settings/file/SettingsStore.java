package org.simsa.settings.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.simsa.settings.PrivateFiles;
import org.simsa.settings.SettingsEditor;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.Setting;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The values in force, kept in step with the file. */
final class SettingsStore implements SettingsEditor {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.settings");
    private static final int MAX_FILE_BYTES = 1 << 20;

    private final Path file;
    private final List<SettingAssignment> overrides;
    private final DeclaredKeys declared;
    private final Consumer<Map<String, String>> publisher;
    private Map<String, SettingAssignment> inForce = Map.of();
    private Map<String, SettingAssignment> wanted = Map.of();
    private Optional<String> startProblem = Optional.empty();
    private byte[] applied = {};
    private byte[] lastSeen = {};
    private boolean unreadable;

    /** Writes the file if there is none, and publishes the values unless there is a {@link #startProblem}. */
    SettingsStore(
            Path home,
            List<SettingAssignment> overrides,
            DeclaredKeys declared,
            Consumer<Map<String, String>> publisher) {
        this.declared = declared;
        this.file = home.resolve(SettingsText.NAME);
        this.overrides = new ArrayList<>(overrides);
        this.publisher = publisher;
        try {
            if (Files.notExists(file)) {
                PrivateFiles.write(file, SettingsText.template());
            }
            applied = read();
            lastSeen = applied;
            ResolvedSettings resolution = resolve(applied);
            resolution.warnings.forEach(LOG::warn);
            startProblem = resolution.errors.stream().findFirst();
            wanted = resolution.values;
            inForce = wanted;
        } catch (IOException e) {
            startProblem = Optional.of(file + " cannot be read or written: " + e);
        } catch (AdminException e) {
            startProblem = Optional.ofNullable(e.getMessage());
        }
        if (startProblem.isEmpty()) {
            publisher.accept(ResolvedSettings.texts(inForce));
        }
    }

    /** Applies the file if it has changed and then stayed the same since the last call, as a finished save does. */
    synchronized void checkFile() {
        try {
            byte[] content = read();
            unreadable = false;
            boolean settled = Arrays.equals(content, lastSeen);
            lastSeen = content;
            if (settled && !Arrays.equals(content, applied)) {
                applied = content;
                apply(resolve(content));
            }
        } catch (IOException e) {
            if (!unreadable) {
                LOG.warn("{} cannot be read ({}). The settings stay as they are.", SettingsText.NAME, e.toString());
            }
            unreadable = true;
        } catch (AdminException e) {
            LOG.warn("{} The settings stay as they are.", e.getMessage());
        }
    }

    private byte[] read() throws IOException {
        if (Files.size(file) > MAX_FILE_BYTES) {
            throw new IOException("it is larger than 1 MiB");
        }
        return Files.readAllBytes(file);
    }

    private ResolvedSettings resolve(byte[] content) {
        List<SettingAssignment> assignments = new ArrayList<>(new SettingsText(content).assignments());
        assignments.addAll(overrides);
        return new ResolvedSettings(assignments, wanted);
    }

    private void apply(ResolvedSettings resolution) {
        resolution.warnings.forEach(LOG::warn);
        resolution.errors.forEach(error -> LOG.warn("{} The old value stays in force.", error));
        Map<String, SettingAssignment> next = new LinkedHashMap<>(resolution.values);
        resolution.values.forEach((key, assignment) -> {
            SettingAssignment before = wanted.get(key);
            SettingAssignment inUse = inForce.get(key);
            boolean waits = !Keys.isLive(key) && inUse != null && !inUse.value().equals(assignment.value());
            if (before == null || !before.value().equals(assignment.value())) {
                String verb = waits ? "will, after a restart, be" : "is now";
                LOG.info("{} {} '{}'", key, verb, Printable.of(shown(assignment)));
            }
            if (waits) {
                next.put(key, inUse);
            }
        });
        boolean changed = !ResolvedSettings.texts(next).equals(ResolvedSettings.texts(inForce));
        wanted = resolution.values;
        inForce = next;
        if (changed) {
            publisher.accept(ResolvedSettings.texts(next));
        }
    }

    private static String shown(SettingAssignment assignment) {
        return Keys.isSecret(assignment.key()) && !assignment.value().isEmpty() ? "(hidden)" : assignment.value();
    }

    @Override
    public synchronized Optional<String> startProblem() {
        return startProblem;
    }

    @Override
    public synchronized List<Entry> entries() {
        return inForce.keySet().stream().map(this::entry).toList();
    }

    @Override
    public synchronized Entry entry(String typedKey) {
        String key = known(typedKey);
        SettingAssignment value = inForce.getOrDefault(key, new SettingAssignment(key, "", "not set"));
        Optional<String> pending = Optional.ofNullable(wanted.get(key))
                .filter(next -> !next.value().equals(value.value()))
                .map(SettingsStore::shown);
        String help = Keys.setting(key)
                .or(() -> declared.find(key))
                .map(Setting::help)
                .orElse("A module's own setting.");
        Optional<String> demand = inForce.containsKey(key) ? declared.demandOn(key, value.value()) : Optional.empty();
        String source = value.source()
                + demand.map("; not in force, it must be "::concat).orElse("");
        return new Entry(key, shown(value), source, Keys.isLive(key), pending, help);
    }

    @Override
    public boolean isSecret(String key) {
        return Keys.isSecret(Keys.normal(key));
    }

    @Override
    public synchronized String set(String typedKey, String value) {
        String key = known(typedKey);
        Keys.problemWith(key, value).ifPresent(problem -> {
            throw new AdminException(problem);
        });
        declared.demandOn(key, value).ifPresent(demand -> {
            // A URL with a password in it is refused, and must not be repeated.
            throw new AdminException(key + " cannot be that; it must be " + demand + ".");
        });
        return edit(key, text -> text.set(key, value));
    }

    @Override
    public synchronized String reset(String typedKey) {
        String key = known(typedKey);
        return edit(key, text -> text.remove(key));
    }

    private String edit(String key, Consumer<SettingsText> change) {
        try {
            SettingsText text = new SettingsText(Files.exists(file) ? read() : SettingsText.template());
            List<String> oldErrors = new ResolvedSettings(text.assignments(), wanted).errors;
            change.accept(text);
            List<String> newErrors = new ResolvedSettings(text.assignments(), wanted).errors;
            if (newErrors.size() > oldErrors.size()) {
                throw new AdminException(newErrors.get(newErrors.size() - 1));
            }
            PrivateFiles.write(file, text.bytes());
            applied = text.bytes();
        } catch (IOException e) {
            throw new AdminException(SettingsText.NAME + " cannot be changed: " + e, e);
        }
        // What the administrator types now is more recent than the flag that the server was started with.
        Optional<SettingAssignment> override =
                overrides.stream().filter(given -> given.key().equals(key)).findFirst();
        overrides.removeIf(given -> given.key().equals(key));
        apply(resolve(applied));
        return "Saved in " + SettingsText.NAME + whenItApplies(key)
                + override.map(given -> " A start with " + given.source() + " overrides it again.")
                        .orElse("");
    }

    private String whenItApplies(String key) {
        if (DeclaredKeys.isModuleKey(key) && inForce.containsKey(key)) {
            Optional<Setting<?>> declaration = declared.find(key);
            if (declaration.isEmpty()) {
                return ". " + declared.verdictOnUndeclared(key);
            }
            if (!declaration.get().live()) {
                return "; it applies when the module starts again.";
            }
        }
        return entry(key).pending().isEmpty() ? " and in force." : "; it applies after a restart.";
    }

    private static String known(String typedKey) {
        String key = Keys.normal(typedKey);
        if (!Keys.exists(key)) {
            throw new AdminException(Keys.unknown(key));
        }
        return key;
    }
}
