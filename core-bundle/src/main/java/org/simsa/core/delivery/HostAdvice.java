package org.simsa.core.delivery;

/** What a module's author is told to do, which depends on where the module runs. */
public interface HostAdvice {
    HostAdvice FOR_THE_SERVER = new HostAdvice() {
        @Override
        public String howToDropState(String module) {
            return "'load --fresh " + module + "' goes on without that state.";
        }

        @Override
        public String howToStartAgain(String module) {
            return " Saving its file or 'load " + module + "' starts it again.";
        }
    };

    /** A sentence for a start that is refused because of the state. */
    String howToDropState(String module);

    /** A space and a sentence for a module that was stopped for a fault; empty if it starts again by itself. */
    default String howToStartAgain(String module) {
        return "";
    }
}
