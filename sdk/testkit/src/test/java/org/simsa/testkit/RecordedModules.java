package org.simsa.testkit;

import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.simsa.api.Admit;
import org.simsa.api.Alarm;
import org.simsa.api.Atomic;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Scheduled;
import org.simsa.api.Shared;
import org.simsa.api.SimsaModule;
import org.simsa.api.TypedModule;
import org.simsa.api.View;

/** Modules that use all that a recording has to hold, in ordinary Java. */
public final class RecordedModules {
    private RecordedModules() {}

    public abstract static class Game implements TypedModule {
        static final Random SHARED_BY_ROOMS = new Random();
        static final long LOADED = System.nanoTime();

        record Ticket(Optional<String> password) {}

        @Keep
        Map<Client, List<Integer>> hands = new HashMap<>();

        @Keep
        Random kept = new Random();

        @Shared
        List<Integer> table = new ArrayList<>();

        @Shared
        Map<String, Long> seen = new TreeMap<>();

        @Shared
        Instant made = Instant.now();

        @Shared
        int rings;

        // A checkpoint must hold these too.
        int ticks;
        Random dice = new Random();
        Scheduled ticking;
        ModuleConnection oracle;
        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
            context.every(Duration.ofMillis(9), () -> ticks++);
            context.broadcast("started", Math.random());
        }

        @Admit
        void admit(Client who, Ticket ticket) {
            if (!ticket.password().equals(context.setting("password"))) {
                throw new IllegalArgumentException("Wrong password, " + dice.nextInt(100) + ".");
            }
        }

        @Override
        public void onJoin(Client who) {
            List<Integer> hand = new ArrayList<>(List.of(1, 2, 3, 4, 5));
            Collections.shuffle(hand);
            hands.put(who, hand);
            context.broadcastExcept(who, "joined", who.name() + " " + who.player() + " " + who.address());
        }

        @Override
        public void onAway(Client who) {
            seen.put(who.name(), System.currentTimeMillis());
        }

        @Override
        public void onBack(Client who) {
            seen.remove(who.name());
        }

        @Override
        public void onLeave(Client who) {
            context.broadcast(
                    "left",
                    List.of(
                            who.name(),
                            hands.remove(who) != null,
                            context.clients().size()));
            seen.remove(who.name());
        }

        @On
        int play(Client from) {
            table.add(context.random().nextInt(100) + kept.nextInt(3));
            if (table.size() > 6) {
                table.remove(0);
            }
            context.alarm("ring", Duration.ofMillis(dice.nextInt(30)));
            if (SHARED_BY_ROOMS.nextInt(4) == 0) {
                throw new IllegalStateException("Not now.");
            }
            return ticks;
        }

        @Alarm
        void ring() {
            rings++;
            context.broadcast("rang", context.now());
        }

        @On
        void say(Client from, String text) {
            context.broadcast(text);
        }

        @On
        void binary(Client from) {
            from.send(Message.of(
                    new byte[] {-1, 0, (byte) ThreadLocalRandom.current().nextInt()}));
        }

        @On
        List<Object> clocks(Client from) {
            return List.of(LocalDateTime.now(), System.nanoTime() - LOADED + "", new Date(), UUID.randomUUID());
        }

        @On
        String score(Client from) {
            context.store().update("total", total -> "" + (Integer.parseInt(total.orElse("0")) + 1));
            context.whenDone(
                    context.store().put(from.name(), "" + ticks),
                    (done, failure) -> from.send("stored", failure == null));
            return context.store().keys("") + " " + context.store().get("total");
        }

        @On
        void later(Client from) {
            int number = dice.nextInt(20);
            context.after(Duration.ofMillis(number), () -> from.send("later", number));
        }

        @On
        void tick(Client from) {
            if (ticking == null) {
                ticking = context.every(Duration.ofMillis(7), new Runnable() {
                    int count;

                    @Override
                    public void run() {
                        from.send("tick", count++);
                    }
                });
            } else {
                ticking.cancel();
                ticking = null;
            }
        }

        @On
        void ask(Client from) {
            if (oracle == null) {
                oracle = context.connect("Oracle", "asker", answer -> context.broadcast("answer", answer.text()));
            }
            oracle.send("question " + ticks);
        }

        @On
        void crash(Client from) {
            context.after(Duration.ZERO, () -> table.get(99));
            table.get(-1);
        }

        @On
        void kick(Client from) {
            context.clients().get(dice.nextInt(context.clients().size())).disconnect();
        }
    }

    @ModuleInfo(name = "Game")
    public static class WithoutRooms extends Game {}

    @ModuleInfo(name = "Game")
    @Rooms(size = 12)
    public static class WithRooms extends Game {
        @On
        boolean lock(Client from) {
            context.room().lock();
            context.after(Duration.ofMillis(3), context.room()::unlock);
            return context.room().isLocked();
        }
    }

    @ModuleInfo(name = "Game")
    @Rooms(size = 3, hold = "40ms", watchers = 2)
    public static class WithViews extends Game {
        @View
        List<Object> hand(Client me) {
            return List.of(hands.getOrDefault(me, List.of()), System.currentTimeMillis() / 20);
        }
    }

    @ModuleInfo(name = "Game")
    @Rooms(size = 3, hold = "1m", watchers = 2)
    @Atomic
    public static class WithAll extends Game {
        @View
        List<Integer> hand(Client me) {
            return hands.get(me);
        }
    }

    @ModuleInfo(name = "Oracle")
    public static class Oracle implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {
            from.send(message.text() + ": " + new SecureRandom().nextInt());
        }
    }
}
