package org.simsa.harness;

/** How a run of {@code simsa} ended, and what it printed on standard output and standard error. */
public record CommandResult(int exitCode, String out, String err) {
    /**
     * Standard output.
     *
     * @throws IllegalStateException if the command failed
     */
    public String outOrFail() {
        if (exitCode != 0) {
            throw new IllegalStateException("The command ended with " + exitCode + ":\n" + out + err);
        }
        return out;
    }
}
