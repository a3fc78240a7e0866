package org.simsa.deploy.folder;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Version;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.spi.Printable;

/** Decides between files that hold the same bundle, or modules of the same name. */
final class FileConflicts {
    private FileConflicts() {}

    /** Why another file's version should run rather than this one; empty if none should. */
    static Optional<String> objection(DeployedFile deployed, Artifact wanted, Collection<DeployedFile> all) {
        for (DeployedFile other : all) {
            Artifact theirs = other == deployed || other.isGone() ? null : claim(other, wanted);
            if (theirs != null
                    && order(wanted).compare(new Contender(other, theirs), new Contender(deployed, wanted)) < 0) {
                return Optional.of(Printable.of(explain(deployed.name, wanted, other.name, theirs)));
            }
        }
        return Optional.empty();
    }

    /** The file that takes the place of one that has gone, even if it turns out not to work. */
    static Optional<DeployedFile> replacementOf(DeployedFile gone, Artifact lastGood, Collection<DeployedFile> all) {
        List<DeployedFile> free = all.stream()
                .filter(deployed -> !deployed.isGone() && deployed.running == null)
                .toList();
        return free.stream()
                .filter(deployed -> deployed.isRenamed(gone))
                .findFirst()
                .or(() -> free.stream()
                        .filter(deployed -> !deployed.busy && !deployed.unread)
                        .filter(deployed -> holdsTheSame(deployed, gone, lastGood))
                        .findFirst());
    }

    private static boolean holdsTheSame(DeployedFile deployed, DeployedFile gone, Artifact lastGood) {
        if (deployed.offered != null) {
            return deployed.offered.competesWith(lastGood);
        }
        return FileNames.stem(deployed.name).equals(FileNames.stem(gone.name))
                || (deployed.failure != null && lastGood.holdsModule(deployed.failure.moduleName()));
    }

    private record Contender(DeployedFile file, Artifact artifact) {}

    private static @Nullable Artifact claim(DeployedFile deployed, Artifact wanted) {
        Artifact candidate = deployed.candidate();
        if (candidate != null && candidate.competesWith(wanted)) {
            return candidate;
        }
        return runsCompetitorOf(deployed, wanted)
                ? requireNonNull(deployed.running).artifact()
                : null;
    }

    static boolean runsCompetitorOf(DeployedFile deployed, Artifact wanted) {
        return deployed.running != null && deployed.running.artifact().competesWith(wanted);
    }

    /** The winner first: the newer version, or else the one that was there first, or else the plainer name. */
    private static Comparator<Contender> order(Artifact wanted) {
        Comparator<Contender> newer =
                (one, other) -> areVersions(one.file().name, one.artifact(), other.file().name, other.artifact())
                        ? other.artifact().version().compareTo(one.artifact().version())
                        : 0;
        return newer.thenComparing(claim -> !runsCompetitorOf(claim.file(), wanted))
                .thenComparing(claim ->
                        claim.file().lastGood == null || !claim.file().lastGood.competesWith(wanted))
                .thenComparing(claim -> FileNames.isFolder(claim.file().name))
                .thenComparing(claim -> claim.file().name.length())
                .thenComparing(claim -> claim.file().name);
    }

    /** A number in one plain jar's name says nothing about a jar with another name and no number. */
    private static boolean areVersions(String oneName, Artifact one, String otherName, Artifact other) {
        boolean bothNumbered =
                !one.version().equals(Version.emptyVersion) && !other.version().equals(Version.emptyVersion);
        return one.isSameBundleAs(other)
                && (bothNumbered || FileNames.stem(oneName).equals(FileNames.stem(otherName)));
    }

    private static String explain(String name, Artifact ours, String winner, Artifact theirs) {
        if (areVersions(name, ours, winner, theirs) && !ours.version().equals(theirs.version())) {
            return "it is version " + ours.version() + ", and " + winner + " holds the newer " + theirs.version()
                    + ". Delete one of them.";
        }
        if (ours.module() == null || ours.digest().equals(theirs.digest())) {
            return "it is a copy of " + winner + ", so it is not used. Delete one of them.";
        }
        if (theirs.holdsModule(ours.module().name())) {
            return "the module name " + ours.module().name() + " is in use by " + winner
                    + ". Change the name in @ModuleInfo, or delete " + winner + " to replace it.";
        }
        return winner + " is the same bundle, " + ours.symbolicName()
                + ". Change the Bundle-SymbolicName, or delete one of them.";
    }
}
