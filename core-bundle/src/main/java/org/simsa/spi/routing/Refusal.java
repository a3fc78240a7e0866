package org.simsa.spi.routing;

import java.util.Optional;
import org.simsa.spi.Names;

/**
 * Why a connection was not accepted.
 *
 * @param name the name is in use or not allowed
 * @param mid there is no such module
 * @param reason all of it in a sentence
 */
public record Refusal(boolean name, boolean mid, String reason) {
    public static final Refusal NAME_IN_USE = new Refusal(true, false, "the name is in use");

    /** For a client that wants its held seat or none. */
    public static final Refusal SEAT_GONE = because("the seat is no longer held");

    public static final Refusal NO_WATCHERS = because("the module takes no watchers");

    public static Refusal noSuchModule(int mid) {
        return new Refusal(false, true, "there is no module with MID " + mid);
    }

    /** For a hosted module, whose author can do something about it. */
    public static Refusal heldByAlien(String name) {
        return new Refusal(
                true,
                false,
                "the name " + name
                        + " is in use by an alien module; disconnect that, or change the name in @ModuleInfo");
    }

    public static Refusal notWorkerOf(int mid) {
        return new Refusal(true, false, "the name and key are not those of module " + mid);
    }

    /** What is wrong with a new module, whatever names are in use. */
    public static Optional<Refusal> ofModule(String name, String type, int modules, int mostModules) {
        return Names.problemWithName(name)
                .map(problem -> new Refusal(true, false, "the name " + problem))
                .or(() -> Names.problemWithType(type).map(problem -> because("the type " + problem)))
                .or(() -> modules < mostModules
                        ? Optional.empty()
                        : Optional.of(because(
                                "the server has all the " + mostModules + " modules it allows (limit.modules)")));
    }

    /** A refusal that is no fault of the name or the MID. */
    public static Refusal because(String reason) {
        return new Refusal(false, false, reason);
    }
}
