package org.simsa.modules.mq.protocol;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.mq.delivery.BoxReader;
import org.simsa.modules.mq.delivery.MessageBoxes;
import org.simsa.modules.mq.delivery.MessageDelivery;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;
import org.simsa.spi.Names;

/** Who is logged in, APPID, NOTIFY and PRESENCE. A notify list names users, and queues as {@code #NAME}. */
final class MqPresence {
    private static final int MAX_NOTIFY = 256;
    private static final int MAX_APPS = 64;
    /** A name in a notify list, with its entry among the watchers. */
    private static final int WATCH_BYTES = 384;

    private final Map<String, List<MqSession>> sessionsOf = new HashMap<>();
    private final Map<String, Set<String>> lists = new HashMap<>();
    private final Map<String, Set<String>> watchersOf = new HashMap<>();
    private final MessageDelivery delivery;
    private final MqLogins logins;
    private final HeapShare memory;
    private final Predicate<String> isActiveQueue;

    MqPresence(MessageDelivery delivery, MqLogins logins, HeapShare memory, Predicate<String> isActiveQueue) {
        this.memory = memory;
        this.delivery = delivery;
        this.logins = logins;
        this.isActiveQueue = isActiveQueue;
    }

    /** The heap that the notify lists take. */
    long heldBytes() {
        return WATCH_BYTES * lists.values().stream().mapToLong(Set::size).sum();
    }

    void logIn(MqSession session, String user) {
        List<String> list =
                lists.containsKey(user) ? List.copyOf(listOf(user)) : delivery.ask(tables -> tables.notifyList(user));
        memory.add((long) WATCH_BYTES * (list.size() - listOf(user).size()));
        add(session, user, list);
    }

    void add(MqSession session, String user, List<String> notifyList) {
        session.user = user;
        session.stage = MqSession.Stage.ANY;
        session.loginDeadline.cancel();
        sessionsOf.computeIfAbsent(user, name -> new ArrayList<>()).add(session);
        setList(user, new TreeSet<>(notifyList));
    }

    void remove(MqSession session) {
        String before = statusOf(session.user);
        List<MqSession> sessions = sessionsOf.get(session.user);
        if (sessions != null && sessions.remove(session) && sessions.isEmpty()) {
            sessionsOf.remove(session.user);
            setList(session.user, Set.of());
            lists.remove(session.user);
        }
        announceIfChanged(session.user, before);
    }

    List<MqSession> sessionsOf(String user) {
        return sessionsOf.getOrDefault(user, List.of());
    }

    Set<String> listOf(String user) {
        return lists.getOrDefault(user, Set.of());
    }

    private void setList(String user, Set<String> list) {
        for (String watched : listOf(user)) {
            watchersOf.computeIfPresent(
                    watched, (name, watchers) -> watchers.remove(user) && watchers.isEmpty() ? null : watchers);
        }
        lists.put(user, list);
        list.forEach(watched ->
                watchersOf.computeIfAbsent(watched, name -> new HashSet<>()).add(user));
    }

    void applications(MqSession session, Packet packet) {
        BoxReader inbox = session.inbox;
        Set<Integer> apps = new TreeSet<>(inbox == null ? Set.of() : inbox.apps());
        for (String word : packet.words()) {
            if (word.startsWith("-")) {
                apps.remove(appId(word.substring(1)));
            } else {
                apps.add(appId(word));
            }
        }
        if (apps.size() > MAX_APPS) {
            throw ErrorId.ELIMIT.because("A connection may have " + MAX_APPS + " applications.");
        }
        memory.require((long) MqSession.APP_BYTES
                * (apps.size() - (inbox == null ? 0 : inbox.apps().size())));
        String before = statusOf(session.user);
        if (inbox == null) {
            // Stored messages are sent one at a time, as the protocol's connection sequence has it, unless the client
            // chose a window.
            inbox = delivery.open(
                    session.peer, MessageBoxes.inboxKey(session.user), "", Math.max(1, session.chosenWindow));
            inbox.setMark();
            session.inbox = inbox;
        }
        session.acknowledgeIfAsked(packet, "");
        delivery.setApps(inbox, apps);
        announceIfChanged(session.user, before);
    }

    static int appId(String word) {
        return (int) QueueOptions.number("An APPID", word, 0, Integer.MAX_VALUE);
    }

    /** Ends the connection sequence. The PRESENCE is sent even if it is empty, so that a client can wait for it. */
    void synced(MqSession session) {
        session.synced = true;
        requireNonNull(session.inbox).setWindow(session.window());
        tell(session, present(listOf(session.user)));
    }

    void notify(MqSession session, Packet packet) {
        List<String> words = packet.words();
        Set<String> before = listOf(session.user);
        if (words.isEmpty()) {
            session.peer.acknowledge(packet.mid(), String.join(" ", before));
            return;
        }
        Set<String> list = changed(before, words);
        memory.require((long) WATCH_BYTES * (list.size() - before.size()));
        String user = session.user;
        delivery.change(tables -> tables.saveNotifyList(user, list));
        setList(user, list);
        session.peer.acknowledge(packet.mid(), "");
        String news =
                present(list.stream().filter(name -> !before.contains(name)).toList());
        if (!news.isEmpty()) {
            sessionsOf(user).forEach(each -> tell(each, news));
        }
    }

    private Set<String> changed(Set<String> before, List<String> words) {
        if (words.stream().anyMatch(word -> !word.matches("(?s)[+-].+"))) {
            throw ErrorId.ESYNTAX.because("Each word of NOTIFY is +USER or -USER.");
        }
        List<String> added = words.stream()
                .filter(word -> word.startsWith("+"))
                .map(word -> word.substring(1))
                .distinct()
                .toList();
        if (added.size() > MAX_NOTIFY) {
            throw ErrorId.NOTLISTFULL.because("");
        }
        logins.users(added.stream().filter(name -> !name.startsWith("#")).toList());
        Set<String> list = new TreeSet<>(before);
        for (String word : words) {
            String name = word.substring(1);
            boolean queue = name.startsWith("#");
            if (word.startsWith("-")) {
                String folded = Names.fold(name);
                list.removeIf(listed ->
                        queue ? listed.equals(name) : Names.fold(listed).equals(folded));
            } else {
                list.add(
                        queue
                                ? "#" + Queues.validName(name.substring(1))
                                : logins.users(List.of(name)).get(0));
            }
        }
        if (list.size() > MAX_NOTIFY) {
            throw ErrorId.NOTLISTFULL.because("");
        }
        return list;
    }

    private String present(Collection<String> names) {
        return names.stream()
                .map(this::statusOf)
                .filter(status -> status.startsWith("+"))
                .collect(Collectors.joining(" "));
    }

    private String statusOf(String name) {
        if (name.startsWith("#")) {
            return (isActiveQueue.test(name.substring(1)) ? "+" : "-") + name;
        }
        List<BoxReader> inboxes = sessionsOf(name).stream()
                .flatMap(session -> Stream.ofNullable(session.inbox))
                .toList();
        return (inboxes.isEmpty() ? "-" : "+")
                + name
                + inboxes.stream()
                        .flatMap(inbox -> inbox.apps().stream())
                        .sorted()
                        .distinct()
                        .map(app -> " " + app)
                        .collect(Collectors.joining());
    }

    private void announceIfChanged(String user, String before) {
        if (!statusOf(user).equals(before)) {
            announce(user);
        }
    }

    void announce(String name) {
        String status = statusOf(name);
        watchersOf
                .getOrDefault(name, Set.of())
                .forEach(watcher -> sessionsOf(watcher).forEach(session -> tell(session, status)));
    }

    private static void tell(MqSession session, String news) {
        if (session.synced) {
            try {
                session.peer.send(Packet.of(Packet.NO_MID, PacketType.PRESENCE, news));
            } catch (IllegalArgumentException tooLarge) {
                session.peer.send(ErrorId.ETOOBIG.packet(Packet.NO_MID, "A PRESENCE is over limit.payload."));
            }
        }
    }
}
