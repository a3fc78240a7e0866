package org.simsa.classroom.students;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.classroom.process.CompilerPool;
import org.simsa.classroom.process.JvmStarter;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/**
 * What every student needs from the server.
 *
 * @param properties the settings, as Config Admin has them
 * @param starts lets a few JVMs start at a time, so that each is quick enough for its modules' deadlines
 */
public record ClassServices(
        JvmStarter starter,
        CompilerPool compilers,
        RemoteHosts hosts,
        Administration administration,
        Supplier<Map<String, Object>> properties,
        Supplier<Settings> currentSettings,
        ScheduledExecutorService timer,
        Semaphore starts,
        AwakeStudents awake) {

    public Settings settings() {
        return currentSettings.get();
    }

    /** Whoever gets the name next must not find them. It waits its turn behind what the JVM has sent last. */
    void forgetRecordings(Predicate<String> foldedModule) {
        hosts.thread().execute(() -> hosts.recordings().ifPresent(all -> all.forget(foldedModule)));
    }

    /** How large a project's versions may be together. */
    long mostVersionBytes() {
        return 4 * settings().get(ClassSettings.PROJECT_SIZE);
    }

    /** How many modules one student may have listed, pushed or not. */
    int mostModules() {
        return 2 * settings().get(ClassSettings.PROJECTS);
    }

    /** The settings that hosting a module goes by, and those of the student's modules. The others may hold secrets. */
    Map<String, String> settingsFor(String student) {
        Set<String> general = Stream.of(HostingSettings.ALL, LimitSettings.ALL)
                .flatMap(List::stream)
                .map(Setting::key)
                .collect(Collectors.toSet());
        String own = "module." + student + ":";
        Map<String, String> chosen = new HashMap<>();
        properties.get().forEach((key, value) -> {
            if (general.contains(key)) {
                chosen.put(key, value.toString());
            } else if (key.regionMatches(true, 0, own, 0, own.length())) {
                // A module's own name may have the prefix or lack it.
                chosen.put(key, value.toString());
                chosen.put("module." + key.substring(own.length()), value.toString());
            }
        });
        return chosen;
    }
}
