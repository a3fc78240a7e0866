package org.simsa.core.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.core.events.PaperHost.PATCH_TIME;
import static org.simsa.core.events.PaperHost.at;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.Shared;
import org.simsa.api.SimsaModule;
import org.simsa.core.events.PaperHost.PlannedTimer;

class ModuleObjectTest {
    /** A shared field is kept too, so a change to it sets this timer. */
    private static final PlannedTimer SAVE = new PlannedTimer(PaperHost.SAVE_TIME, Duration.ZERO);

    @Test
    void patchesArePacedByTheHostsClockAndNotByTheEventsTimes() {
        PaperHost host = new PaperHost(new SharedScore(), 1);
        Client ann = host.join(at(0), "ann");
        assertThat(host.output).singleElement().asString().contains("\"state\"", "\"score\":0");
        host.output.clear();

        host.nanos = Duration.ofMillis(20).toNanos();
        host.handle(new RoomEvent.Received(at(60_000), ann, Message.of("1")));
        host.handle(new RoomEvent.Received(at(120_000), ann, Message.of("2")));
        assertThat(host.output).isEmpty();
        assertThat(host.timers.values())
                .containsExactly(SAVE, new PlannedTimer(PATCH_TIME.minusMillis(20), Duration.ZERO));

        host.nanos = PATCH_TIME.toNanos();
        host.ring(at(120_000));
        assertThat(host.output).singleElement().asString().contains("\"patch\"", "/score", "\"value\":2");
        host.ring(at(121_000));
        assertThat(host.timers).as("an idle object sets no timer").isEmpty();
    }

    @Test
    void aChangeAfterAQuietTimeIsSentAtOnce() {
        PaperHost host = new PaperHost(new SharedScore(), 1);
        Client ann = host.join(at(0), "ann");

        host.nanos = PATCH_TIME.toNanos();
        host.handle(new RoomEvent.Received(at(0), ann, Message.of("7")));
        assertThat(host.output).hasSize(2).last().asString().contains("\"value\":7");
        assertThat(host.timers.values()).containsExactly(SAVE);
    }

    @Test
    void aNewcomerGetsTheCopyThatTheOthersHoldAndThenTheirPatch() {
        PaperHost host = new PaperHost(new SharedScore(), 1);
        host.handle(new RoomEvent.Received(at(0), host.join(at(0), "ann"), Message.of("7")));
        host.join(at(0), "bob");
        host.ring(at(50));

        assertThat(host.output)
                .filteredOn(line -> line.startsWith("bob<"))
                .satisfiesExactly(
                        whole -> assertThat(whole).contains("\"score\":0"),
                        patch -> assertThat(patch).contains("\"value\":7"));
    }

    @Test
    void changesCloseTogetherAreSavedOnce() {
        KeptScore module = new KeptScore();
        PaperHost host = new PaperHost(module, 1);
        List<Integer> saved = new ArrayList<>();
        host.onSave = () -> saved.add(module.score);
        Client ann = host.join(at(0), "ann");
        host.handle(new RoomEvent.Received(at(1), ann, Message.of("1")));
        host.handle(new RoomEvent.Received(at(2), ann, Message.of("2")));
        assertThat(host.timers.values()).containsExactly(SAVE);

        host.ring(at(1000));
        assertThat(host.timers).isEmpty();
        host.handle(new RoomEvent.Received(at(1001), ann, Message.of("3")));
        host.ring(at(2001));
        assertThat(saved).containsExactly(2, 3);
    }

    @Property(seed = "2006", tries = 30)
    void theSameEventsAndSeedGiveTheSameOutput(@ForAll long script, @ForAll long seed) {
        assertThat(play(script, seed)).isNotEmpty().isEqualTo(play(script, seed));
    }

    @Property(seed = "2006", tries = 10)
    void everyBitOfTheSeedChangesTheRandomNumbers(@ForAll long seed) {
        long first = new PaperHost(new Raffle(), seed).context.random().nextLong();
        for (int bit = 0; bit < Long.SIZE; bit++) {
            assertThat(new PaperHost(new Raffle(), seed ^ (1L << bit))
                            .context
                            .random()
                            .nextLong())
                    .isNotEqualTo(first);
        }
    }

    private static List<String> play(long script, long seed) {
        Random steps = new Random(script);
        PaperHost host = new PaperHost(new Raffle(), seed);
        List<Client> clients = new ArrayList<>(List.of(host.join(at(0), "first")));
        for (int step = 0; step < 40; step++) {
            host.nanos += Duration.ofMillis(steps.nextInt(40)).toNanos();
            int kind = steps.nextInt(8);
            if (kind == 0) {
                clients.add(host.join(host.now(), "guest" + step));
            } else if (kind < 4 && !host.timers.isEmpty()) {
                host.ring(host.now());
            } else {
                Client from = clients.get(steps.nextInt(clients.size()));
                host.handle(new RoomEvent.Received(host.now().minusMillis(steps.nextInt(60)), from, Message.of("go")));
            }
        }
        return host.output;
    }

    public static final class SharedScore implements SimsaModule {
        @Shared
        int score;

        @Override
        public void onMessage(Client from, Message message) {
            score = Integer.parseInt(message.text());
        }
    }

    public static final class KeptScore implements SimsaModule {
        @Keep
        int score;

        @Override
        public void onMessage(Client from, Message message) {
            score = Integer.parseInt(message.text());
        }
    }

    /** Its output depends on the time, on chance and on its timers. */
    public static final class Raffle implements SimsaModule {
        @Shared
        List<Integer> drawn = new ArrayList<>();

        private ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
        }

        @Override
        public void onMessage(Client from, Message message) {
            from.send(context.now() + " " + context.random().nextLong());
            context.after(
                    Duration.ofMillis(context.random().nextInt(100)),
                    () -> drawn.add(context.random().nextInt()));
        }
    }
}
