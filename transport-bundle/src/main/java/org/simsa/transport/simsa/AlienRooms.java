package org.simsa.transport.simsa;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Names;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Seating;
import org.simsa.transport.wire.ControlFrame;
import org.simsa.transport.wire.MalformedFrame;

/** The frames of an alien module that places its clients in rooms itself. */
final class AlienRooms {
    private final List<RoomStatus> listed = new ArrayList<>();
    private @Nullable Consumer<List<RoomStatus>> asker;

    void ask(Consumer<List<RoomStatus>> answer, ReplyWriter replies) {
        asker = answer;
        replies.value("_LIST", "");
    }

    void hear(ControlFrame frame, ModuleSession session) throws MalformedFrame {
        switch (frame.kind()) {
            case _PLACE -> {
                Optional<String> reason = frame.optional("REASON");
                if (reason.isPresent()) {
                    session.refuse(frame.id("ID"), Refusal.because(reason.get()));
                } else {
                    session.place(frame.id("ID"), Seating.in(name(frame, "ROOM")));
                    session.admit(frame.id("ID"));
                }
            }
            case _ROOM -> {
                int size = frame.optional("SIZE").isPresent() ? frame.id("SIZE") : Integer.MAX_VALUE;
                RoomStatus room = new RoomStatus(name(frame, "NAME"), frame.id("CLIENTS"), size, false, false);
                if (asker != null && listed.size() < RoomStatus.MOST_LISTED) {
                    listed.add(room);
                }
            }
            default -> {
                Optional.ofNullable(asker).ifPresent(waiting -> waiting.accept(List.copyOf(listed)));
                asker = null;
                listed.clear();
            }
        }
    }

    private static String name(ControlFrame frame, String child) throws MalformedFrame {
        String name = frame.required(child);
        Optional<String> problem = Names.problemWithName(name);
        if (problem.isPresent()) {
            throw new MalformedFrame("the room's name " + problem.get());
        }
        return name;
    }
}
