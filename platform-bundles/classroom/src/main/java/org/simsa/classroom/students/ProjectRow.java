package org.simsa.classroom.students;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A project at one moment. Empty text stands for none.
 *
 * @param refused whether its last push does not serve, and can be read
 * @param asleep whether it is listed while its student's JVM does not run
 */
public record ProjectRow(
        String project,
        String module,
        Activity state,
        String problem,
        int clients,
        boolean hasPage,
        long version,
        boolean refused,
        boolean asleep) {

    /** What a project is doing, in rising order of what a teacher should look at. */
    public enum Activity {
        STOPPED,
        LIVE,
        STARTING,
        FAILING,
        STUCK;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Map<String, @Nullable Object> toJson() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("project", project);
        json.put("module", module.isEmpty() ? null : module);
        json.put("state", state.word());
        json.put("problem", problem.isEmpty() ? null : problem);
        json.put("clients", clients);
        json.put(
                "page",
                hasPage ? "../modules/" + URLEncoder.encode(module, UTF_8).replace("+", "%20") + "/" : null);
        json.put("version", version);
        json.put("refused", refused);
        json.put("asleep", asleep);
        return json;
    }
}
