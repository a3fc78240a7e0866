package org.simsa.modules.upc.console;

/** Does for a test what the {@code upc} command does. */
public final class TestOperator {
    private TestOperator() {}

    public static void grant(UpcModuleAccess access, String user) {
        try {
            access.askAndAwait(upc -> upc.moderation.setModerator(upc.accounts.open(user), true));
        } catch (InterruptedException interrupted) {
            throw new IllegalStateException(interrupted);
        }
    }
}
