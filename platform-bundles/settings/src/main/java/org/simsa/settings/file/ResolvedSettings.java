package org.simsa.settings.file;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.settings.catalogue.Catalogue;
import org.simsa.spi.Printable;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/** The outcome of laying assignments over the defaults and checking them. */
final class ResolvedSettings {
    final Map<String, SettingAssignment> values = new LinkedHashMap<>();
    /** What stops a server from starting. */
    final List<String> errors = new ArrayList<>();

    final List<String> warnings = new ArrayList<>();

    /**
     * Checks the assignments, of which a later one overrides an earlier.
     *
     * @param previous the values that stay where an assignment is refused
     */
    ResolvedSettings(List<SettingAssignment> assignments, Map<String, SettingAssignment> previous) {
        for (Setting<?> setting : Catalogue.all()) {
            values.put(setting.key(), new SettingAssignment(setting.key(), setting.defaultText(), "default"));
        }
        Map<String, SettingAssignment> last = new LinkedHashMap<>();
        for (SettingAssignment assignment : assignments) {
            SettingAssignment earlier = last.put(assignment.key(), assignment);
            if (earlier != null && isInFile(earlier) && isInFile(assignment)) {
                warnings.add(assignment.source() + ": " + Printable.of(assignment.key()) + " is set again, overriding "
                        + earlier.source() + ".");
            }
        }
        last.values().forEach(assignment -> take(assignment, previous));
        checkPorts();
    }

    private static boolean isInFile(SettingAssignment assignment) {
        return assignment.source().startsWith(SettingsText.NAME);
    }

    private void take(SettingAssignment assignment, Map<String, SettingAssignment> previous) {
        String key = assignment.key();
        if (!Keys.exists(key)) {
            // The file and the environment outlive releases. A flag was typed just now, and can be corrected at once.
            (assignment.source().startsWith("--") ? errors : warnings)
                    .add(assignment.source() + ": " + Keys.unknown(key));
            return;
        }
        Optional<String> problem = Keys.problemWith(key, assignment.value());
        problem.ifPresent(sentence -> errors.add(assignment.source() + ": " + sentence));
        SettingAssignment taken = problem.isEmpty() ? assignment : previous.get(key);
        if (taken != null) {
            values.put(key, taken);
        }
    }

    private void checkPorts() {
        Settings settings = new Settings(texts(values));
        int offset = settings.get(NetworkSettings.PORT_OFFSET);
        for (Setting<?> setting : Catalogue.all()) {
            if (setting.key().endsWith(".port")
                    && settings.get(setting) instanceof Integer port
                    && port != 0
                    && (port + offset < 1 || port + offset > 65535)) {
                errors.add("port.offset (--port-offset) " + offset + " moves " + setting.key() + " to "
                        + (port + offset) + "; a port must be from 1 to 65535.");
                return;
            }
        }
    }

    static Map<String, String> texts(Map<String, SettingAssignment> values) {
        Map<String, String> texts = new HashMap<>();
        values.forEach((key, assignment) -> texts.put(key, assignment.value()));
        return texts;
    }
}
