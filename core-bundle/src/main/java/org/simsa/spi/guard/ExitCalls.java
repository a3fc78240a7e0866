package org.simsa.spi.guard;

import java.util.Set;

/** Ends the module that tried to end the process. */
public final class ExitCalls {
    /** Unwinds the caller. It is an error so that {@code catch (Exception e)} lets it pass. */
    public static final class ModuleExit extends Error {
        private static final long serialVersionUID = 1L;

        private ModuleExit(String call) {
            super(call + " ends this module, and not the server");
        }

        @Override
        public String toString() {
            return String.valueOf(getMessage());
        }
    }

    /** A method reference such as {@code System::exit} has only a hidden frame. */
    private static final StackWalker CALLERS = StackWalker.getInstance(
            Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_HIDDEN_FRAMES));

    private ExitCalls() {}

    /** @param call such as {@code System.exit(1)} */
    public static ModuleExit endCaller(String call) {
        ModuleExit exit = new ModuleExit(call);
        CALLERS.walk(frames -> frames.flatMap(frame ->
                                CodeOwner.loadedBy(frame.getDeclaringClass().getClassLoader()).stream())
                        .findFirst())
                .or(() -> CodeOwner.of(Thread.currentThread()))
                .ifPresent(owner -> owner.exited("called " + call + Stacks.place(exit.getStackTrace())));
        return exit;
    }
}
