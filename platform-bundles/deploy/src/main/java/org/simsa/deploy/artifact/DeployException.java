package org.simsa.deploy.artifact;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.ForeignFailure;

/** Why a file does not serve. The message follows the file's name and a colon. */
public final class DeployException extends Exception {
    private static final long serialVersionUID = 1L;

    /** One error of the compiler's. The line is 0 if it names none. */
    public record SourceError(String file, long line, String message) {}

    private final transient List<SourceError> errors = new ArrayList<>();
    private final boolean curableByOthers;
    private final transient List<String> awaitedServices;
    private String moduleName = "";

    /** The file itself has to change. */
    public DeployException(String sentence) {
        this(sentence, false, List.of());
    }

    /** As above, unless the cause is a call that was merely slow. */
    public DeployException(String sentence, @Nullable Throwable cause) {
        this(sentence);
        initCause(cause instanceof ForeignFailure failure && failure.isLate() ? failure : null);
    }

    private DeployException(String sentence, boolean curableByOthers, List<String> awaitedServices) {
        super(sentence);
        this.curableByOthers = curableByOthers;
        this.awaitedServices = awaitedServices;
    }

    /** The file may do as it is, once the libraries around it change. */
    public static DeployException untilLibrariesChange(String sentence) {
        return new DeployException(sentence, true, List.of());
    }

    /** The file may do as it is, once there are services that match these filters. */
    public static DeployException untilServicesArrive(String sentence, List<String> filters) {
        return new DeployException(sentence, true, List.copyOf(filters));
    }

    static DeployException forLackOfMemory() {
        return new DeployException("making it into a bundle takes more memory than is free in the heap of "
                + (Runtime.getRuntime().maxMemory() >> 20) + " MiB. Give Java more with -Xmx, or deploy a bundle.");
    }

    void setModuleName(String name) {
        moduleName = name;
    }

    /** The module that a source file seems to hold although it could not be compiled; otherwise empty. */
    public String moduleName() {
        return moduleName;
    }

    /** Whether a step missed its deadline and has ended since, so that more time might have been enough. */
    public boolean wasSlow() {
        return getCause() instanceof ForeignFailure late && late.hasEnded();
    }

    DeployException with(List<SourceError> found) {
        errors.addAll(found);
        return this;
    }

    /** The first of the errors that the sentence describes, for an editor. */
    public List<SourceError> errors() {
        return List.copyOf(errors);
    }

    public boolean isCurableByOthers() {
        return curableByOthers;
    }

    public List<String> awaitedServices() {
        return awaitedServices;
    }

    public String sentence() {
        return String.valueOf(getMessage());
    }
}
