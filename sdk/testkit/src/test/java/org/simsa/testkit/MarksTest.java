package org.simsa.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Admit;
import org.simsa.api.Alarm;
import org.simsa.api.Client;
import org.simsa.api.Keep;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.On;
import org.simsa.api.Rooms;
import org.simsa.api.Shared;
import org.simsa.api.TypedModule;
import org.simsa.api.View;

/** Alarms and admission in a module without rooms, and views that come and go. */
class MarksTest {
    private final TestServer server = new TestServer();

    @AfterEach
    void close() {
        server.close();
    }

    /** It has no kept field. */
    @ModuleInfo(name = "Club")
    public static class Club implements TypedModule {
        ModuleContext context;

        @Override
        public void onStart(ModuleContext given) {
            context = given;
        }

        @Admit
        void admit(Client who, Map<String, Integer> options) {
            if (context.clients().size() >= options.getOrDefault("most", 1)) {
                throw new IllegalStateException("We are " + context.clients().size() + " already.");
            }
        }

        @On
        void remind(Client from, int days) {
            context.alarm("late", Duration.ofDays(days));
            context.alarm("early", Duration.ofDays(days).minusHours(1));
        }

        @Alarm
        void late() {
            context.store().update("rung", old -> old.orElse("") + " late");
        }

        @Alarm
        void early() {
            context.store().update("rung", old -> old.orElse("") + " early");
        }

        @On
        String rung(Client from) {
            return context.store().get("rung").orElse("");
        }
    }

    @ModuleInfo(name = "Club")
    public static class Viewing extends Club {
        @View
        String you(Client me) {
            return me.name();
        }
    }

    @ModuleInfo(name = "Club")
    public static class Bare implements TypedModule {
        @Keep
        int unused;
    }

    @Test
    void aClientIsNoneOfTheModulesUntilItIsAdmitted() {
        TestModule club = server.deploy(Club::new);
        club.join("ann");

        assertThatThrownBy(() -> club.join("bob")).hasMessageEndingWith("We are 1 already.");
        assertThat(club.join("bob", TestJoin.anyRoom().options(Map.of("most", 2)))
                        .isConnected())
                .isTrue();
    }

    @Test
    void alarmsThatCameDueWhileTheModuleWasStoppedRingAtItsStartInTheirOrder() {
        TestModule club = server.deploy(Club::new);
        club.join("ann").request("remind", 2);
        club.stop();
        server.advance(Duration.ofDays(3));

        assertThat(server.deploy(Club::new).join("ann").request("rung")).isEqualTo(" early late");
    }

    @Test
    void anAlarmWhoseMethodIsRemovedIsDropped() {
        TestModule club = server.deploy(Club::new);
        TestClient ann = club.join("ann");
        ann.request("remind", 1);

        club.swap(Bare::new);
        club.swap(Club::new);
        server.advance(Duration.ofDays(2));

        assertThat(ann.request("rung")).isEqualTo("");
    }

    @Test
    void anAlarmTooFarAheadFailsTheCall() {
        TestClient ann = server.deploy(Club::new).join("ann");

        assertThatThrownBy(() -> ann.request("remind", 4000)).hasMessageContaining("at most 3650 days");
    }

    @Test
    void aViewComesAndGoesWithASwap() {
        TestModule club = server.deploy(Club::new);
        TestClient ann = club.join("ann");

        club.swap(Viewing::new);
        assertThat(ann.state()).isEqualTo(Map.of("you", "ann"));
        club.swap(Club::new);

        assertThat(ann.state()).isEmpty();
    }

    @ModuleInfo(name = "Ticking")
    @Rooms(patchTime = "33ms")
    public static class Ticking implements TypedModule {
        @Shared
        int steps;

        @On
        void step(Client from) {
            steps++;
        }
    }

    @Test
    void aModuleHasItsOwnPatchTime() {
        TestClient ann = server.deploy(Ticking::new).join("ann");
        ann.send("step");

        server.advance(Duration.ofMillis(32));
        assertThat(ann.state()).containsEntry("steps", 0);
        server.advance(Duration.ofMillis(1));
        assertThat(ann.state()).containsEntry("steps", 1);
    }
}
