package org.simsa.core.directory;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.simsa.spi.Names;
import org.simsa.spi.routing.MidHistory;

/** Remembers which module had which MID, so that a MID never comes to mean another module. */
public final class MidTable implements MidHistory {
    /** How many modules get their old MID back when they return. The one that came longest ago is forgotten first. */
    private static final int MOST_NAMES = 10_000;

    private final Map<String, Integer> mids = new LinkedHashMap<>();
    private Runnable onChange = () -> {};
    private int lastMid;

    /** Gives the named modules MIDs 1, 2 and so on, whoever had those before. */
    public synchronized void putFirst(List<String> names) {
        List<String> first = names.stream().map(Names::fold).distinct().toList();
        mids.values().removeIf(mid -> mid <= first.size());
        first.forEach(name -> record(name, first.indexOf(name) + 1, true));
    }

    /** Gives each of these that has no MID the next one. */
    public synchronized void reserve(List<String> foldedNames) {
        foldedNames.stream().filter(name -> !mids.containsKey(name)).forEach(name -> record(name, lastMid + 1, true));
    }

    /** The name's usual MID; or a new one, if a second module of that name has the usual one. */
    synchronized int assign(String foldedName, Predicate<Integer> inUse) {
        Integer usual = mids.get(foldedName);
        boolean second = usual != null && inUse.test(usual);
        int mid = usual == null || second ? lastMid + 1 : usual;
        record(foldedName, mid, !second);
        return mid;
    }

    @Override
    public synchronized void record(String foldedName, int mid, boolean usual) {
        boolean changed = mid > lastMid;
        lastMid = Math.max(lastMid, mid);
        if (usual) {
            if (!Objects.equals(mids.remove(foldedName), mid)) {
                // Only a cluster gives out a MID that this server remembers under another name.
                if (!changed) {
                    mids.values().remove(mid);
                }
                changed = true;
            }
            mids.put(foldedName, mid);
        }
        if (mids.size() > MOST_NAMES) {
            mids.remove(mids.keySet().iterator().next());
        }
        if (changed) {
            onChange.run();
        }
    }

    @Override
    public synchronized Map<String, Integer> usualMids() {
        return new LinkedHashMap<>(mids);
    }

    @Override
    public synchronized int lastMid() {
        return lastMid;
    }

    /** The listener must not block. */
    synchronized void onChange(Runnable listener) {
        onChange = listener;
    }
}
