package org.simsa.classroom.data;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that the database holds of a project but its files, jars and values.
 *
 * @param current the version that is to run; 0 until a push has been accepted
 * @param served the last version that has started; 0 if none has
 * @param refusal why the last push was refused; empty if it was not
 * @param storeName the name that the module's {@code Store} is filed under, which outlasts a change of its own name
 * @param builds of the current version and the served one
 */
public record ProjectDescription(
        String name,
        long current,
        long served,
        boolean stopped,
        String refusal,
        String storeName,
        List<KeptVersion> versions,
        Map<Long, BuildFacts> builds) {
    static final int MOST_VERSIONS = 20;

    public ProjectDescription {
        // PostgreSQL's text cannot hold this character, which a compiler's message may quote.
        refusal = refusal.replace("\0", "\\u0000");
        versions = List.copyOf(versions);
        builds = builds.entrySet().stream()
                .filter(build -> build.getKey() == current || build.getKey() == served)
                .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** The current version's. */
    public BuildFacts build() {
        return buildOf(current);
    }

    public BuildFacts buildOf(long version) {
        return builds.getOrDefault(version, BuildFacts.uncompiled(""));
    }

    /** Whether the current version is stored, and has yet to show that it starts. */
    public boolean isUntried() {
        return current != served;
    }

    boolean hasVersion(long number) {
        return versions.stream().anyMatch(each -> each.number() == number);
    }

    ProjectDescription withCurrent(long version) {
        return new ProjectDescription(name, version, served, stopped, refusal, storeName, versions, builds);
    }

    ProjectDescription withStopped(boolean nowStopped) {
        return new ProjectDescription(name, current, served, nowStopped, refusal, storeName, versions, builds);
    }

    ProjectDescription withRefusal(String sentence) {
        return new ProjectDescription(name, current, served, stopped, sentence, storeName, versions, builds);
    }

    ProjectDescription withVersion(KeptVersion added) {
        List<KeptVersion> all =
                Stream.concat(versions.stream(), Stream.of(added)).toList();
        return new ProjectDescription(name, added.number(), served, stopped, refusal, storeName, all, builds);
    }

    /** The build is the current version's. */
    ProjectDescription withBuild(BuildFacts build, String filedUnder) {
        Map<Long, BuildFacts> all = new HashMap<>(builds);
        all.put(current, build);
        return new ProjectDescription(name, current, served, stopped, refusal, filedUnder, versions, all);
    }

    /** The current version has started, and has registered these modules. */
    ProjectDescription asServed(Map<String, String> types) {
        return new ProjectDescription(
                name,
                current,
                current,
                stopped,
                refusal,
                storeName,
                versions,
                Map.of(current, build().withTypes(types)));
    }

    /** Without the oldest versions, as far as there are too many or they are too large together. */
    ProjectDescription within(long mostBytes) {
        List<KeptVersion> kept = new ArrayList<>(versions);
        for (KeptVersion oldest : versions) {
            boolean over = kept.size() > MOST_VERSIONS
                    || kept.stream().mapToLong(KeptVersion::size).sum() > mostBytes;
            if (over && oldest.number() != current && oldest.number() != served) {
                kept.remove(oldest);
            }
        }
        return new ProjectDescription(name, current, served, stopped, refusal, storeName, kept, builds);
    }
}
