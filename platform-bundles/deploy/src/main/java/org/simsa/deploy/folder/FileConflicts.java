package org.simsa.deploy.folder;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/** Decides between files that hold the same bundle, or modules of the same name. */
final class FileConflicts {
    private FileConflicts() {}

    /** Why another file's version should run rather than this one; empty if none should. */
    static Optional<String> objection(DeployedFile slot, Artifact wanted, Collection<DeployedFile> all) {
        for (DeployedFile other : all) {
            Artifact theirs = other == slot || other.isGone() ? null : claim(other, wanted);
            if (theirs != null && order(wanted).compare(new Claim(other, theirs), new Claim(slot, wanted)) < 0) {
                return Optional.of(Printable.of(explain(wanted, other.name, theirs)));
            }
        }
        return Optional.empty();
    }

    /** The file that takes the place of one that has gone, even if it turns out not to work. */
    static Optional<DeployedFile> heir(DeployedFile gone, Artifact estate, Collection<DeployedFile> all) {
        return all.stream()
                .filter(slot -> !slot.isGone() && !slot.busy && !slot.unread && slot.running == null)
                .filter(slot -> slot.offered == null
                        ? FileNames.stem(slot.name).equals(FileNames.stem(gone.name))
                        : slot.offered.competesWith(estate))
                .findFirst();
    }

    private record Claim(DeployedFile slot, Artifact artifact) {}

    private static @Nullable Artifact claim(DeployedFile slot, Artifact wanted) {
        Artifact candidate = slot.candidate();
        if (candidate != null && candidate.competesWith(wanted)) {
            return candidate;
        }
        return runsRivalOf(slot, wanted) ? requireNonNull(slot.running).artifact() : null;
    }

    static boolean runsRivalOf(DeployedFile slot, Artifact wanted) {
        return slot.running != null && slot.running.artifact().competesWith(wanted);
    }

    /** The winner first: the newer version, or else the one that was there first, or else the plainer name. */
    private static Comparator<Claim> order(Artifact wanted) {
        Comparator<Claim> newer = (one, other) -> one.artifact().isSameBundleAs(other.artifact())
                ? other.artifact().version().compareTo(one.artifact().version())
                : 0;
        return newer.thenComparing(claim -> !runsRivalOf(claim.slot(), wanted))
                .thenComparing(claim ->
                        claim.slot().lastGood == null || !claim.slot().lastGood.competesWith(wanted))
                .thenComparing(claim -> claim.slot().name.length())
                .thenComparing(claim -> claim.slot().name);
    }

    private static String explain(Artifact ours, String winner, Artifact theirs) {
        if (ours.isSameBundleAs(theirs) && !ours.version().equals(theirs.version())) {
            return "it is version " + ours.version() + ", and " + winner + " holds the newer " + theirs.version()
                    + ". Delete one of them.";
        }
        if (ours.module() == null || ours.digest().equals(theirs.digest())) {
            return "it is a copy of " + winner + ", so it is not used. Delete one of them.";
        }
        if (theirs.module() != null
                && Names.fold(ours.module().name())
                        .equals(Names.fold(theirs.module().name()))) {
            return "the module name " + ours.module().name() + " is in use by " + winner
                    + ". Change the name in @ModuleInfo, or delete " + winner + " to replace it.";
        }
        return winner + " is the same bundle, " + ours.symbolicName()
                + ". Change the Bundle-SymbolicName, or delete one of them.";
    }
}
