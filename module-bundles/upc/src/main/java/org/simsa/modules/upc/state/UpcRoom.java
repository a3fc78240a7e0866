package org.simsa.modules.upc.state;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;

/** A room and who is in it. */
public final class UpcRoom {
    public final String id;
    public final String qualifier;
    /** Tells this room from an earlier one of the same id. */
    public final int serial;

    public final String creator;
    public final Attributes attributes = new Attributes();
    public final List<String> modules = new ArrayList<>();
    public RoomSettings settings = RoomSettings.STANDARD;
    /** Whether its persistent attributes have been read from the store. */
    public boolean recalled;

    private final Set<UpcSession> occupants = new LinkedHashSet<>();
    private final Set<UpcSession> observers = new LinkedHashSet<>();
    /** Everyone in either role, with their update levels at hand for each message. */
    private final Map<UpcSession, Integer> members = new LinkedHashMap<>();

    public UpcRoom(String id, int serial, String creator) {
        this.id = id;
        this.qualifier = id.substring(0, Math.max(0, id.lastIndexOf('.')));
        this.serial = serial;
        this.creator = creator;
    }

    public String simpleId() {
        return id.substring(id.lastIndexOf('.') + 1);
    }

    public Set<UpcSession> clients(Role role) {
        return Collections.unmodifiableSet(role == Role.OCCUPANT ? occupants : observers);
    }

    public boolean has(UpcSession session) {
        return members.containsKey(session);
    }

    public void add(UpcSession session, Role role) {
        (role == Role.OCCUPANT ? occupants : observers).add(session);
        session.rooms(role).add(this);
        members.put(session, session.levelsFor(id));
    }

    public void remove(UpcSession session, Role role) {
        (role == Role.OCCUPANT ? occupants : observers).remove(session);
        session.rooms(role).remove(this);
        if (!session.rooms(role.other()).contains(this)) {
            members.remove(session);
        }
    }

    public void levelsChanged(UpcSession session) {
        members.replace(session, session.levelsFor(id));
    }

    /** The occupants and observers whose update levels have all these bits, as a list for the caller to keep. */
    public List<UpcSession> wanting(int bits) {
        List<UpcSession> found = new ArrayList<>(members.size());
        members.forEach((member, levels) -> {
            if (Levels.has(levels, bits)) {
                found.add(member);
            }
        });
        return found;
    }

    /** A password also keeps outsiders from writing into the room. */
    public boolean isOpenTo(UpcSession session) {
        return settings.password().isEmpty() || has(session) || creator.equals(session.id) || session.isModerator();
    }

    public void checkOpenTo(UpcSession session) {
        if (!isOpenTo(session)) {
            throw new Refused(
                    Status.PERMISSION_DENIED, "The room " + id + " has a password: join or observe it first.");
        }
    }
}
