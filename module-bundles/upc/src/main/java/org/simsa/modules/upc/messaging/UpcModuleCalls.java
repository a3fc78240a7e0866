package org.simsa.modules.upc.messaging;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.api.Message;
import org.simsa.common.hosted.PeerCall;
import org.simsa.common.hosted.PeerCalls;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;
import org.simsa.spi.Names;

/**
 * u70 and u71. A client has a connection of its own to each module that it calls, and so has a room to each of its
 * modules. What comes back on one goes to that client or room as a u7 named after the module.
 */
public final class UpcModuleCalls {
    private final PeerCalls<UpcSession, Line> clientLines;
    private final PeerCalls<UpcRoom, Line> roomLines;
    private final UpcServices services;
    private final Predicate<String> isDeployed;

    public UpcModuleCalls(UpcServices services, Predicate<String> isDeployed) {
        this.services = services;
        this.isDeployed = isDeployed;
        this.clientLines = new PeerCalls<>(services.context());
        this.roomLines = new PeerCalls<>(services.context());
        services.on(UpcMessageId.SEND_SERVERMODULE_MESSAGE, this::toServerModule);
        services.on(UpcMessageId.SEND_ROOMMODULE_MESSAGE, this::toRoomModules);
    }

    /** Takes over the previous version's connections, with the answers that are on their way. */
    public void takeOver() {
        for (UpcSession session : services.state().sessions.values()) {
            session.modules.forEach(
                    (module, name) -> findOrOpen(clientLines, session, clientLine(session, module, name)));
        }
        services.state().rooms.values().forEach(this::connect);
    }

    /** The modules in u24's list of {@code type|name}. A name is only ever looked up among the deployed modules. */
    public List<String> resolve(List<String> typesAndNames) {
        Refused.unless(typesAndNames.size() % 2 == 0, "A room's modules must be a list of class|NAME.");
        services.check(UpcLimit.MODULES, typesAndNames.size() / 2);
        Map<String, String> names = new LinkedHashMap<>();
        for (int i = 0; i < typesAndNames.size(); i += 2) {
            Refused.unless(
                    typesAndNames.get(i).matches("(?i)class|script"), "A room module's type must be class or script.");
            String written = typesAndNames.get(i + 1);
            // So that com.example.Quiz and games/Quiz.js both find the module Quiz.
            String bare = written.replaceFirst("\\.(js|py|groovy)$", "");
            String simple = bare.substring(Math.max(bare.lastIndexOf('.'), bare.lastIndexOf('/')) + 1);
            String name = Stream.of(written, simple)
                    .filter(each -> roomLines.isCallable(each) && isDeployed.test(each))
                    .findFirst()
                    .orElseThrow(() -> new Refused("No deployed module is named " + written + "."));
            names.putIfAbsent(Names.fold(name), name);
        }
        return List.copyOf(names.values());
    }

    /** Connects the room to all its modules, or to none. */
    public void connect(UpcRoom room) {
        try {
            room.modules.forEach(module -> line(room, module));
        } catch (Refused tooMany) {
            hangUp(room);
            throw tooMany;
        }
    }

    public void hangUp(UpcRoom room) {
        roomLines.hangUp(room);
    }

    public void hangUp(UpcSession session) {
        clientLines.hangUp(session);
    }

    private void toServerModule(UpcRequest request) {
        UpcSession from = request.from;
        String module = request.at(0);
        Refused.unless(
                clientLines.isCallable(module),
                "u71 must name a module other than " + services.context().name() + ".");
        Line line = clientLines.find(from, module).orElseGet(() -> {
            services.check(UpcLimit.MODULES, from.modules.size() + 1);
            Refused.unless(isDeployed.test(module), "No deployed module is named " + module + ".");
            services.memory().require(UpcMemory.LINE_BYTES);
            return line(from, module);
        });
        from.modules.put(line.module(), line.clientName());
        send(line, request.at(1), request.message.from(2).stream());
    }

    private void toRoomModules(UpcRequest request) {
        UpcRoom room = services.state().rooms.get(request.at(0));
        if (room == null) {
            throw new Refused("There is no room " + request.at(0) + ".");
        }
        room.checkOpenTo(request.from);
        List<String> arguments = request.message.from(2);
        Refused.unless(
                Stream.concat(Stream.of(request.at(1)), arguments.stream())
                        .noneMatch(each -> each.matches("(?s)_(room|client|user)\\|.*")),
                "The names _room, _client and _user are the server's.");
        for (String module : room.modules) {
            Stream<String> sender =
                    Stream.of("_room|" + room.id, "_client|" + request.from.id, "_user|" + request.from.userId());
            send(line(room, module), request.at(1), Stream.concat(sender, arguments.stream()));
        }
    }

    /** The message's name is the first line, and each argument is one more. */
    private static void send(PeerCall line, String name, Stream<String> arguments) {
        Stream<String> lines = arguments.map(
                each -> "\n" + each.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r"));
        String text = name.replace('\n', ' ').replace('\r', ' ') + lines.collect(Collectors.joining());
        try {
            Refused.unless(
                    line.send(Message.of(text).escaped()), "The module " + line.module() + " is not taking messages.");
        } catch (IllegalArgumentException tooLarge) {
            throw new Refused("The message for " + line.module() + " would be larger than the server's limit.payload.");
        }
    }

    private Line line(UpcSession session, String module) {
        try {
            return clientLines.openAs(
                    session, nameOf(session), session.number, name -> clientLine(session, module, name));
        } catch (IllegalStateException tooMany) {
            throw noMoreLines(tooMany);
        }
    }

    /** Its account, or else the attribute in which Union's apps usually keep a guest's name. */
    private static String nameOf(UpcSession session) {
        return Stream.concat(
                        Stream.of(session.userId()),
                        session.attributes.get("", "username").map(Attribute::value).stream())
                .filter(name -> Names.problemWithName(name).isEmpty())
                .findFirst()
                .orElse("Guest" + session.id);
    }

    private static Refused noMoreLines(IllegalStateException tooMany) {
        return new Refused("The server cannot open one more connection to a module: " + tooMany.getMessage() + ".");
    }

    /** The room keeps the module when the line ends, and connects again at the next u70. */
    private Line line(UpcRoom room, String module) {
        Supplier<List<UpcSession>> hearers = () -> room.wanting(Levels.MESSAGES);
        return findOrOpen(roomLines, room, new Line(module, "upc-room-" + room.serial, room.id, hearers, () -> {}));
    }

    private static <O> Line findOrOpen(PeerCalls<O, Line> lines, O owner, Line fresh) {
        try {
            return lines.find(owner, fresh.module()).orElseGet(() -> lines.open(owner, fresh));
        } catch (IllegalStateException tooMany) {
            throw noMoreLines(tooMany);
        }
    }

    private Line clientLine(UpcSession session, String module, String name) {
        return new Line(module, name, "", () -> List.of(session), () -> session.modules.remove(module));
    }

    private final class Line extends PeerCall {
        /** Empty for a client's own line. */
        private final String roomId;

        private final Supplier<List<UpcSession>> hearers;
        private final Runnable whenEnded;

        Line(String module, String name, String roomId, Supplier<List<UpcSession>> hearers, Runnable whenEnded) {
            super(module, name);
            this.roomId = roomId;
            this.hearers = hearers;
            this.whenEnded = whenEnded;
        }

        @Override
        public void onMessage(Message message) {
            int type = roomId.isEmpty() ? Messaging.TO_CLIENTS : Messaging.TO_ROOMS;
            services.send(hearers.get(), UpcMessageId.RECEIVE_MESSAGE.with(module(), type, "", roomId, message.text()));
        }

        @Override
        public void onError(String reason) {
            services.send(hearers.get(), Upc.complaint(module() + ": " + reason));
        }

        @Override
        protected void onEnd(boolean wasConnected, String reason) {
            whenEnded.run();
            onError(reason);
        }
    }
}
