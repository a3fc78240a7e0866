package org.simsa.common.hosted;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.simsa.api.ModuleContext;
import org.simsa.spi.Names;

/**
 * The connections that a protocol's peers have to other modules, one for each owner and module. For the module's
 * thread alone.
 *
 * @param <O> what owns lines, such as a session or a room
 */
public final class PeerCalls<O, L extends PeerCall> {
    private final Map<O, Map<String, L>> byOwner = new HashMap<>();
    private final ModuleContext context;

    public PeerCalls(ModuleContext context) {
        this.context = context;
    }

    /** This module is left out, since each call to it would make one more client that could do the same. */
    public boolean isCallable(String module) {
        return Names.problemWithName(module).isEmpty() && !Names.fold(module).equals(Names.fold(context.name()));
    }

    /** The owner's line to the module, in any letter case. */
    public Optional<L> find(O owner, String module) {
        return Optional.ofNullable(byOwner.get(owner)).map(lines -> lines.get(Names.fold(module)));
    }

    /**
     * Connects a line to a module that the owner has none to.
     *
     * @throws IllegalStateException if another owner's line has the same names, or this module may have no more
     */
    public L open(O owner, L line) {
        String key = Names.fold(line.module());
        line.connect(
                context,
                () -> byOwner.computeIfPresent(owner, (same, lines) -> {
                    lines.remove(key);
                    return lines.isEmpty() ? null : lines;
                }));
        byOwner.computeIfAbsent(owner, absent -> new HashMap<>()).put(key, line);
        return line;
    }

    /**
     * As {@link #open}, for a line that goes by a user's name. If another of that user's sessions has such a line, this
     * one gets the session's number too.
     */
    public L openAs(O owner, String user, int session, Function<String, L> lineNamed) {
        try {
            return open(owner, lineNamed.apply(Names.withSuffix(user, "")));
        } catch (IllegalStateException takenByAnotherSession) {
            return open(owner, lineNamed.apply(Names.withSuffix(user, "#" + session)));
        }
    }

    public List<L> linesOf(O owner) {
        return List.copyOf(byOwner.getOrDefault(owner, Map.of()).values());
    }

    public void forEach(Consumer<L> action) {
        byOwner.values().forEach(lines -> lines.values().forEach(action));
    }

    /** Closes the owner's lines, after what was sent on them. They hear nothing more. */
    public void hangUp(O owner) {
        linesOf(owner).forEach(PeerCall::close);
        byOwner.remove(owner);
    }
}
