package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.client.ConnectRefused;
import org.simsa.client.Endpoint;
import org.simsa.client.RequestFailure;
import org.simsa.client.RequestFailure.Fate;
import org.simsa.client.RoomClient;
import org.simsa.client.RoomTicket;
import org.simsa.harness.CommandResult;
import org.simsa.harness.CuttingRelay;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** The Java library's rooms, and {@code simsa chat}'s seats, against a real server. */
@Tag("external")
@Timeout(120)
class RoomClientIT {
    private static final String CARDS = """
            import java.util.*;
            import java.util.concurrent.*;
            import org.simsa.api.*;

            @ModuleInfo(name = "Cards", type = "GAME")
            @Rooms(size = 2, hold = "10m", watchers = 5)
            public class Cards implements TypedModule {
              record Entry(Optional<String> password) {}
              record Move(int card, String remark) {}

              @Keep Map<Client, List<Integer>> hands = new LinkedHashMap<>();
              @Shared List<Client> players = new ArrayList<>();
              @Shared List<Integer> table = new ArrayList<>();
              ModuleContext context;

              public void onStart(ModuleContext started) { context = started; }
              public void onLeave(Client client) { players.remove(client); }
              public void onJoin(Client client) {
                players.add(client);
                hands.put(client, new ArrayList<>(List.of(10 * players.size(), 10 * players.size() + 1)));
              }

              @Admit void admit(Client who, Entry entry) {
                if (!entry.password().orElse("a<b").equals("a<b")) throw new IllegalArgumentException("Wrong password.");
              }

              @View List<Integer> hand(Client me) { return hands.get(me); }

              @On Move play(Client from, Move move) {
                if (!hands.get(from).remove((Integer) move.card())) throw new IllegalArgumentException("Not your card.");
                table.add(move.card());
                context.broadcast("played", move);
                return move;
              }

              @On CompletionStage<String> ponder(Client from, int mark) {
                table.add(mark);
                return new CompletableFuture<>();
              }

              @On void kick(Client from, String name) {
                players.stream().filter(each -> each.name().equals(name)).toList().forEach(Client::disconnect);
              }
            }
            """;
    private static final Duration LONG = Duration.ofMinutes(1);
    private static ServerProcess server;

    private record Move(int card, String remark) {}

    private record Seen(List<RoomClient.Member> players, List<Integer> table, Optional<List<Integer>> hand) {}

    private final List<RoomClient> clients = new ArrayList<>();
    private final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    private CuttingRelay relay;

    @BeforeAll
    static void start() throws IOException {
        server = ServerProcess.builder()
                .shortLived()
                .set("limit.resume-time", "2s")
                .start();
        Files.writeString(server.home().resolve("deploy/Cards.java"), CARDS);
        server.awaitOutput("Module Cards is up");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void openRelay() throws IOException {
        relay = new CuttingRelay(server.port(ServerProcess.CLIENT_PORT), 1);
    }

    @AfterEach
    void leave() throws IOException {
        clients.forEach(RoomClient::leave);
        relay.close();
    }

    private static Endpoint direct() {
        return Endpoint.at("127.0.0.1", server.port(ServerProcess.CLIENT_PORT));
    }

    private RoomClient join(RoomTicket ticket) throws IOException {
        return join(new RoomClient(direct(), "Cards"), ticket);
    }

    private RoomClient join(RoomClient room, RoomTicket ticket) throws IOException {
        clients.add(room);
        room.join(ticket);
        sees(room, state -> true);
        return room;
    }

    /** Its link can be cut, and {@link #heard} gets the news of that. */
    private RoomClient joinThroughRelay(RoomTicket ticket) throws IOException {
        RoomClient room = new RoomClient(Endpoint.at("127.0.0.1", relay.port()), "Cards");
        room.onAway(away -> heard.add(away ? "down" : "up"));
        return join(room, ticket);
    }

    private static Seen sees(RoomClient room, Predicate<Seen> wanted) {
        return await().atMost(LONG)
                .until(() -> room.state(Seen.class).filter(wanted.and(any -> !room.isStale())), Optional::isPresent)
                .orElseThrow();
    }

    private static Fate fateOf(CompletableFuture<?> reply) {
        return reply.handle((data, failure) -> ((RequestFailure) failure).fate())
                .join();
    }

    @Test
    void playersSeeTheirOwnHandsAndAWatcherSeesNone() throws Exception {
        RoomClient ann = join(new RoomTicket("Ann").room("views"));
        assertThat(direct().rooms("Cards")).contains(new Endpoint.OpenRoom("views", 1, OptionalInt.of(2)));
        RoomClient bob = join(new RoomTicket("Bob").room("views"));
        RoomClient eve = join(new RoomTicket("Eve").room("views").watch());
        eve.on("played", Move.class, heard::add);

        Move move = new Move(10, "</_MSG> é 😀");
        assertThat(ann.request("play", move, Move.class)).isEqualTo(move);
        assertThat(heard.take()).isEqualTo(move);
        Predicate<Seen> played = state -> state.table().equals(List.of(10));
        assertThat(sees(ann, played).hand()).contains(List.of(11));
        assertThat(sees(bob, played).hand()).contains(List.of(20, 21));
        List<RoomClient.Member> players =
                List.of(ann.me().orElseThrow(), bob.me().orElseThrow());
        assertThat(sees(eve, played)).isEqualTo(new Seen(players, List.of(10), Optional.empty()));
        assertThat(eve.me()).isEmpty();

        assertThatThrownBy(() -> bob.request("play", move)).hasMessage("Not your card.");
        assertThat(fateOf(eve.requestAsync("play", move, LONG))).isEqualTo(Fate.REFUSED);
        assertThat(fateOf(bob.requestAsync("ponder", 1, Duration.ofMillis(100))))
                .isEqualTo(Fate.TIMED_OUT);
        bob.leave();
        assertThat(bob.closed().get()).isEqualTo("quit");
        sees(ann, state -> state.players().equals(players.subList(0, 1)));
    }

    @Test
    void aRefusalNamesItsCauseAndTheSameClientMayTryAgain() throws Exception {
        RoomTicket ticket = new RoomTicket("Ann").room("locked");
        RoomClient room = new RoomClient(direct(), "Cards");
        assertThatThrownBy(() -> room.join(ticket.options(Map.of("password", "guess"))))
                .isInstanceOf(ConnectRefused.class)
                .hasMessage("Wrong password.");
        assertThat(join(room, ticket.options(Map.of("password", "a<b"))).name()).isEqualTo("locked");
        assertThatThrownBy(() -> join(ticket))
                .isInstanceOfSatisfying(
                        ConnectRefused.class,
                        refused -> assertThat(refused.nameInUse()).isTrue());
        assertThatThrownBy(() -> new RoomClient(direct(), "Nope").join(ticket))
                .hasMessage("the server has no module Nope");
    }

    @Test
    void afterItsSessionHasExpiredAPlayerIsBackInTheSeatAndNothingIsPlayedTwice() throws Exception {
        RoomClient ann = joinThroughRelay(new RoomTicket("Ann"));
        RoomClient bob = join(new RoomTicket("Bob").room(ann.name()));
        RoomClient.Member me = ann.me().orElseThrow();
        CompletableFuture<?> handled = ann.requestAsync("ponder", 1, LONG);
        sees(ann, state -> !state.table().isEmpty());
        cutUntilExpired();
        CompletableFuture<?> queued = ann.requestAsync("ponder", 2, LONG);
        bob.request("play", new Move(20, ""));

        relay.setRefusing(false);
        assertThat(heard.take()).isEqualTo("up");
        assertThat(fateOf(handled)).isEqualTo(Fate.UNKNOWN);
        assertThat(fateOf(queued)).isIn(Fate.UNKNOWN, Fate.NOT_SENT);
        ann.request("play", new Move(10, ""));
        Seen seen = sees(ann, state -> state.table().contains(10));
        assertThat(seen.table()).containsExactly(1, 20, 10);
        assertThat(seen.players()).hasSize(2).startsWith(me);
        assertThat(ann.me()).contains(me);
    }

    private void cutUntilExpired() throws InterruptedException {
        int mark = server.output().length();
        relay.setRefusing(true);
        relay.reset();
        assertThat(heard.take()).isEqualTo("down");
        await().atMost(LONG).until(() -> server.output().substring(mark).contains("not_resumed"));
    }

    @Test
    void aPlayerAndAWatcherGoOnAfterARestart() throws Exception {
        RoomClient ann = joinThroughRelay(new RoomTicket("Ann").room("restart"));
        RoomClient eve = join(new RoomTicket("Eve").room("restart").watch());
        ann.request("play", new Move(10, ""));
        server.stop();
        assertThat(heard.take()).isEqualTo("down");
        assertThat(fateOf(ann.requestAsync("ponder", 1, LONG))).isEqualTo(Fate.NOT_SENT);

        server.restart();
        assertThat(heard.take()).isEqualTo("up");
        assertThat(sees(ann, state -> true).hand()).contains(List.of(11));
        ann.request("play", new Move(11, ""));
        assertThat(sees(eve, state -> state.table().equals(List.of(10, 11))).players())
                .containsExactly(ann.me().orElseThrow());
    }

    @Test
    void theSecretTakesTheSeatFromAnOlderConnectionAndAKickIsFinal() throws Exception {
        RoomClient old = join(new RoomTicket("Ann").room("replaced"));
        RoomClient bob = join(new RoomTicket("Bob").room("replaced"));
        RoomClient ann = join(new RoomTicket("Other").player(old.player()));
        assertThat(old.closed().get()).isEqualTo("replaced");
        assertThat(ann.me()).isEqualTo(old.me());
        assertThat(ann.name()).isEqualTo("replaced");

        bob.request("kick", "Ann");
        assertThat(ann.closed().get()).isEqualTo("kicked");
    }

    @Test
    void aSeatThatWasLostMeanwhileIsNotReplacedByANewOne() throws Exception {
        RoomClient ann = joinThroughRelay(new RoomTicket("Ann").room("gone"));
        ann.on("error", heard::add);
        RoomClient bob = join(new RoomTicket("Bob").room("gone"));
        cutUntilExpired();
        bob.request("kick", "Ann");
        sees(bob, state -> state.players().size() == 1);

        relay.setRefusing(false);
        assertThat(ann.closed().get()).isEqualTo("seat_gone");
        assertThat(heard).singleElement().asString().startsWith("could not join again: ");
    }

    @Test
    void aProgramThatEndsKeepsItsSeatOnlyIfItHasReadItsSecret(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(folder.resolve("Visit.java"), """
                import org.simsa.client.*;
                public class Visit {
                  public static void main(String[] words) throws Exception {
                    RoomClient room = new RoomClient(Endpoint.at("127.0.0.1", Integer.parseInt(words[0])), "Cards");
                    room.join(new RoomTicket(words[1]).room("visit"));
                    if (words[1].equals("Keeper")) System.out.print(room.player());
                  }
                }""");
        String jar = Simsa.distribution().resolve("sdk/simsa-client.jar").toString();
        Function<String, String> visit =
                name -> Simsa.runProgram(Simsa.jdkTool("java"), "-cp", jar, source.toString(), "" + relay.port(), name)
                        .outOrFail();
        visit.apply("Passer");
        RoomClient keeper = join(new RoomTicket("Other").player(visit.apply("Keeper")));
        assertThat(sees(keeper, state -> !state.players().isEmpty()).players())
                .map(RoomClient.Member::name)
                .containsExactly("Keeper");
    }

    private static CommandResult chat(String input, String... options) {
        List<String> words = new ArrayList<>(List.of("chat", "--module", "Cards", "--name", "Zoe"));
        words.addAll(List.of("--port-offset", "" + server.portOffset()));
        words.addAll(List.of(options));
        return Simsa.run(Simsa.command(Simsa.distribution(), words), input);
    }

    @Test
    void simsaChatKeepsItsSeatUntilItSaysQuitAndCanWatch() throws Exception {
        String secret = "zoe".repeat(6);
        RoomClient ann = join(new RoomTicket("Ann").room("chat"));
        assertThat(chat("", "--options", "{\"password\":\"guess\"}").err()).contains("Wrong password.");
        assertThat(chat("", "--options", "{password}").err()).contains("--options", "not valid JSON");
        assertThat(chat("", "--watch").err()).contains("--watch needs --room");

        chat("play {\"card\":20,\"remark\":\"\"}\n", "--room", "chat", "--player", secret)
                .outOrFail();
        assertThat(chat("", "--room", "chat", "--watch", "--name", "Eve").outOrFail())
                .contains("\"table\":[20]", "Zoe")
                .doesNotContain("hand");
        assertThat(chat("", "--player", secret).outOrFail()).contains("\"hand\":[21]");
        chat("/quit\n", "--player", secret).outOrFail();
        sees(ann, state -> state.players().size() == 1 && !state.table().isEmpty());
    }
}
