package org.simsa.settings.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A value given for a key, not yet checked.
 *
 * @param source where it was given, for messages
 */
record SettingAssignment(String key, String value, String source) {
    private static final Map<String, String> FLAGS = Map.of("bind", "--bind", "port.offset", "--port-offset");

    /**
     * The settings given outside the file: the environment's, followed by the command line's.
     *
     * @param commandLine one {@code KEY=VALUE} on each line
     */
    static List<SettingAssignment> overrides(Map<String, String> environment, String commandLine) {
        List<SettingAssignment> overrides = new ArrayList<>();
        new TreeMap<>(environment).forEach((name, value) -> {
            if (name.startsWith("SIMSA_") && !name.equals("SIMSA_HOME")) {
                overrides.add(new SettingAssignment(Keys.ofVariable(name), value.strip(), name));
            }
        });
        for (String line : commandLine.lines().toList()) {
            String[] parts = line.split("=", 2);
            if (parts.length == 2) {
                String key = Keys.normal(parts[0]);
                overrides.add(new SettingAssignment(key, parts[1].strip(), FLAGS.getOrDefault(key, "--set")));
            }
        }
        return overrides;
    }
}
