package org.simsa.deploy.folder;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.runtime.InstalledBundle;
import org.simsa.spi.admin.StatePolicy;

/** All that is known about one file name in the folder. Used on the deployer's thread alone. */
final class DeployedFile {
    /** What a failure may be cured by: a count of library changes, and the ids of the services waited for. */
    record Surroundings(long libraries, Set<Object> services) {}

    final String name;

    /** Null once the file is gone. */
    DeployDirectory.@Nullable Stamp stamp;
    /** What it was before it went. */
    DeployDirectory.@Nullable Stamp lastStamp;
    /** When the file was last written, or went. */
    long changedAt;
    /** The file has to be read (again). */
    boolean unread;
    /** Start the file's version even if the same bytes run already. */
    boolean startAnew;
    /** Compile the file even if the same text was compiled before. */
    boolean compileAnew;
    /** A worker is reading or starting it. */
    boolean busy;
    /** The number of the job that it is busy with. The result of an earlier one is ignored. */
    long job;
    /** What the console has asked for; a file that is only saved has the usual policy. */
    StatePolicy policy = StatePolicy.KEEP_UNLESS_STUCK;
    /** How often its start has been tried again for being slow. */
    int slowRetries;

    /** The file as it is now, unless it could not be made into a bundle. */
    @Nullable
    Artifact offered;
    /** Why the file as it is now did not work. */
    @Nullable
    DeployException failure;

    List<String> awaitedServices = List.of();
    Surroundings triedIn = new Surroundings(0, Set.of());
    /** Why another file runs in its place; empty if none does. */
    String outranked = "";
    /** The problem that was last logged, so that it is logged once. */
    String reported = "";

    @Nullable
    InstalledBundle running;
    /** A version that failed while none ran. It stays installed, so that the console can show and load it. */
    @Nullable
    InstalledBundle stalled;

    @Nullable
    Artifact lastGood;

    boolean lastGoodFailed;
    /** The count of library changes at which its wiring was last checked. */
    long wiringCheckedAt;

    int rewirings;

    DeployedFile(String name, long now) {
        this.name = name;
        this.changedAt = now;
    }

    boolean isGone() {
        return stamp == null;
    }

    /** Whether this is a file that has gone, under a new name. Giving it an ending such as .txt is a way to stop it. */
    boolean isRenamed(DeployedFile gone) {
        return stamp != null
                && stamp.equals(gone.lastStamp)
                && FileNames.isJar(name) == FileNames.isJar(gone.name)
                && FileNames.isCompiled(name) == FileNames.isCompiled(gone.name);
    }

    /** Forgets the failure, so that the file as it is now starts anew. */
    void retry() {
        failure = null;
        lastGoodFailed = false;
        startAnew = true;
    }

    /** The best version there is to run for this file. */
    @Nullable
    Artifact candidate() {
        if (offered != null && failure == null) {
            return offered;
        }
        if (running != null) {
            return running.artifact();
        }
        return lastGoodFailed || Objects.equals(lastGood, offered) ? null : lastGood;
    }

    /** The candidate, if it is not what runs. */
    @Nullable
    Artifact toStart() {
        Artifact candidate = candidate();
        boolean runs = running != null && running.artifact().equals(candidate);
        return runs && !(startAnew && failure == null) ? null : candidate;
    }

    Stream<Artifact> artifacts() {
        return Stream.concat(Stream.of(offered, lastGood), bundles().map(InstalledBundle::artifact))
                .filter(Objects::nonNull);
    }

    /** The name in its {@code @ModuleInfo}, as far as known; otherwise empty. */
    String declaredModule() {
        return artifacts()
                .flatMap(artifact -> Stream.ofNullable(artifact.module()))
                .map(Artifact.DeclaredModule::name)
                .findFirst()
                .orElse("");
    }

    Stream<InstalledBundle> bundles() {
        return Stream.of(running, stalled).filter(Objects::nonNull);
    }

    /** Why the file as it is now does not run, if that is known. */
    String problem() {
        if (failure == null && outranked.isEmpty()) {
            return "";
        }
        String[] lines = (failure == null ? outranked : failure.sentence()).split("\n", 2);
        String sentence = lines[0].endsWith(".") ? lines[0] : lines[0] + ".";
        return sentence
                + (running == null || running.isStopped() ? "" : " The last good version is serving.")
                + (lines.length > 1 ? "\n" + lines[1] : "");
    }
}
