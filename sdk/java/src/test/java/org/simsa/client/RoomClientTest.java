package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.client.RequestFailure.Fate;

/** The test plays the server, on real sockets. */
@Timeout(60)
class RoomClientTest {
    private static final String SEATED = "<SEAT>4</SEAT><NAME>Ann</NAME>";
    private static final RoomTicket ANN = new RoomTicket("ann");
    private static final Duration LONG = Duration.ofMinutes(1);

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    private final List<AutoCloseable> opened = new CopyOnWriteArrayList<>();
    private ServerSocket port;
    private RoomClient room;
    private int mid;

    /** The server's end of one socket. */
    private record Far(Socket socket, FrameReader frames) {
        Far say(String text) throws IOException {
            socket.getOutputStream().write(text.getBytes(UTF_8));
            return this;
        }

        Far tell(String json) throws IOException {
            return say("<_MSG>" + json.replace('\'', '"') + "</_MSG>");
        }

        /** The next frame that is no ACK, or QUIT. */
        String next() throws IOException {
            String raw = frames.next().map(Frame::text).orElse(frames.sawQuit() ? "QUIT" : "");
            return raw.startsWith("<ACK>") ? next() : raw.replace('"', '\'');
        }

        Far accept(String more) throws IOException {
            return say("<CONACK><ID>9</ID><ROOM>#1</ROOM><TOKEN>t</TOKEN><GRACE>30000</GRACE><PING>30000</PING>" + more
                    + "</CONACK>");
        }

        void end(String reason) throws IOException {
            say("<ENDED>" + reason + "</ENDED><COMMAND>QUIT</COMMAND>");
        }
    }

    @BeforeEach
    void listen() throws IOException {
        port = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        port.setSoTimeout(30_000);
        opened.add(port);
        room = new RoomClient(Endpoint.at(port.getInetAddress().getHostAddress(), port.getLocalPort()), "Cards");
        room.on("error", heard::add);
        room.onAway(away -> heard.add(away ? "down" : "up"));
    }

    @AfterEach
    void closeAll() throws Exception {
        threads.execute(room::close);
        for (AutoCloseable each : opened) {
            each.close();
        }
        threads.shutdown();
    }

    private Far accept() throws IOException {
        Socket socket = port.accept();
        socket.setSoTimeout(30_000);
        opened.add(socket);
        return new Far(socket, new FrameReader(socket.getInputStream(), 1 << 20));
    }

    /** Lists the module, with another MID each time, and returns the connection that follows. */
    private Far lookUp() throws IOException {
        accept().say("<WHERE><NAME>Cards</NAME><MID>" + ++mid + "</MID></WHERE><COMMAND>QUIT</COMMAND>");
        return accept();
    }

    private Future<?> startJoining(RoomTicket ticket) {
        return threads.submit(() -> {
            room.join(ticket);
            return null;
        });
    }

    private Far join(RoomTicket ticket, String conack) throws Exception {
        Future<?> joining = startJoining(ticket);
        Far far = lookUp();
        assertThat(far.next()).startsWith("<CONNECT>");
        far.accept(conack);
        joining.get();
        return far;
    }

    private static Fate fateOf(CompletableFuture<?> reply) {
        return reply.handle((data, failure) -> ((RequestFailure) failure).fate())
                .join();
    }

    @Test
    void aTicketRefusesWhatNoServerWouldTake() {
        Map.<String, Runnable>of(
                        "16 to 128", () -> ANN.player("short"),
                        "letters and digits", () -> ANN.player("</PLAYER>".repeat(3)),
                        "4096 bytes", () -> ANN.options("é".repeat(2048)),
                        "a name must not", () -> new RoomTicket("a</NAME>"),
                        "a room's name", () -> ANN.room("<"),
                        "must name its room", () -> ANN.watch().tags())
                .forEach((named, misuse) -> assertThatIllegalArgumentException()
                        .isThrownBy(misuse::run)
                        .withMessageContaining(named));
        assertThat(ANN.room("r").options(List.of("<")).watch().tags())
                .isEqualTo("<ROOM>r</ROOM><OPTIONS>[\"\\u003c\"]</OPTIONS><WATCH>1</WATCH>");
    }

    @Test
    void aReleasedServerIsAskedWithoutTheSecretUnlessTheUserGaveIt() throws Exception {
        String refusal =
                "<ERROR><REASON>expected one of NAME, MID in CONNECT but found '&lt;PLAYER&gt;a'</REASON></ERROR>";
        Future<?> withSecret = startJoining(ANN.player("a".repeat(16)));
        lookUp().say(refusal);
        assertThatThrownBy(withSecret::get).hasCauseInstanceOf(ConnectRefused.class);

        Future<?> without = startJoining(ANN);
        lookUp().say(refusal);
        Far far = lookUp();
        assertThat(far.next())
                .isEqualTo("<CONNECT><NAME>ann</NAME><MID>3</MID><ROOM></ROOM><RESUME>1</RESUME></CONNECT>");
        far.accept("");
        without.get();
        assertThat(room.me()).contains(new RoomClient.Member(9, "ann"));
        assertThatIllegalStateException().isThrownBy(() -> room.join(ANN));
    }

    @Test
    void aHandlerMayWaitForAReplyAndOneThatThrowsEndsNothing() throws Exception {
        room.on("turn", data -> {
            Thread.currentThread().setUncaughtExceptionHandler((thread, bug) -> heard.add(bug.getMessage()));
            throw new IllegalStateException("a bug");
        });
        room.on("turn", Integer.class, card -> heard.add(room.request("play", List.of(card), String.class)));
        room.on("turn", heard::add).run();
        room.on("text", heard::add);
        Far far = join(ANN, "").tell("{'type':'turn','data':8}").tell("[not typed");
        assertThat(far.next()).isEqualTo("<_MSG>{'type':'play','data':[8],'id':1}</_MSG>");
        far.tell("{'type':'reply','id':77}").tell("{'type':'reply','id':1,'data':'played'}");
        far.say("<ERROR><REASON>too long</REASON></ERROR>").end("kicked");
        assertThat(room.closed().get()).isEqualTo("kicked");
        assertThat(heard).containsExactly("a bug", "played", "[not typed", "too long");
    }

    @Test
    void theReadingThreadRefusesToWaitForItself() throws Exception {
        Far far = join(ANN, "");
        CompletableFuture<?> second = room.requestAsync("one", null, LONG).thenApply(one -> room.request("two", null));
        far.tell("{'type':'reply','id':1}");
        // Waiting in get() could make this thread run the stage.
        await().until(second::isDone);
        assertThatThrownBy(second::get).hasMessageContaining("use requestAsync");
    }

    @Test
    void aPatchThatDoesNotFitLeavesTheLastTrueStateUntilTheWholeComes() throws Exception {
        Far far = join(ANN, "").tell("{'type':'state','data':{'n':1}}");
        far.tell("{'type':'patch','data':[{'op':'replace','path':'/n','value':2},{'op':'remove','path':'/x'}]}");
        far.tell("{'type':'patch','data':[{'op':'replace','path':'/n','value':3}]}");
        far.tell("{'type':'error','message':'last'}");
        assertThat(heard.take()).asString().contains("out of date", "cannot remove '/x'");
        assertThat(heard.take()).isEqualTo("last");
        assertThat(room.isStale()).isTrue();
        room.watch(heard::add);
        assertThat(heard.take()).isEqualTo(Map.of("n", 1L));

        far.tell("{'type':'state','data':{'n':4}}");
        assertThat(heard.take()).isEqualTo(Map.of("n", 4L));
        assertThat(room.isStale()).isFalse();
    }

    @Test
    void aWatcherThatIsBehindGetsTheNewestStateOnce() throws Exception {
        room.watch(state -> heard.add(state.get("n").equals(0L) ? room.request("move", null) : state));
        Far far = join(ANN, "").tell("{'type':'state','data':{'n':0}}");
        assertThat(far.next()).contains("move");
        for (int n = 1; n <= 3; n++) {
            far.tell("{'type':'patch','data':[{'op':'replace','path':'/n','value':" + n + "}]}");
        }
        far.tell("{'type':'reply','id':1,'data':'moved'}").end("kicked");
        room.closed().get();
        assertThat(heard).containsExactly("moved", Map.of("n", 3L));
    }

    @Test
    void readingWaitsForHandlersThatAreFarBehindAndLosesNothing() throws Exception {
        CompletableFuture<Void> released = new CompletableFuture<>();
        room.on("n", Integer.class, n -> {
            released.join();
            heard.add(n);
        });
        Far far = join(ANN, "");
        CompletableFuture<?> behind = room.requestAsync("ask", null, LONG);
        int count = HandlerQueue.MOST_WAITING + 10;
        for (int n = 0; n < count; n++) {
            far.tell("{'type':'n','data':" + n + "}");
        }
        far.tell("{'type':'reply','id':1}").end("kicked");
        await().until(() -> Thread.getAllStackTraces().values().stream()
                .anyMatch(stack -> List.of(stack).toString().matches(".*awaitChange.*HandlerQueue\\.put\\(.*")));
        assertThat(behind).isNotDone();
        released.complete(null);
        room.closed().get();
        assertThat(behind).isCompletedWithValue(null);
        assertThat(heard)
                .containsExactlyElementsOf(IntStream.range(0, count).boxed().toList());
    }

    @Test
    void aRequestThatTimedOutOrWasCancelledIsNotPlayedOnTheMendedLink() throws Exception {
        Far first = join(ANN, "");
        CompletableFuture<?> lost = room.requestAsync("lost", null, LONG);
        assertThat(first.next()).contains("lost");
        first.socket().close();
        assertThat(heard.take()).isEqualTo("down");
        lost.cancel(false);
        assertThat(fateOf(room.requestAsync("late", null, Duration.ofMillis(50))))
                .isEqualTo(Fate.TIMED_OUT);
        CompletableFuture<Object> wanted = room.requestAsync("wanted", null, LONG);

        Far second = accept();
        assertThat(second.next()).startsWith("<RECONNECT>");
        second.say("<RESUMED><RECEIVED>0</RECEIVED><PING>30000</PING></RESUMED>");
        assertThat(second.next()).isEqualTo("<_MSG>{'type':'wanted','id':3}</_MSG>");
        second.tell("{'type':'error','id':3,'message':'No.'}");
        assertThat(fateOf(wanted)).isEqualTo(Fate.REFUSED);
        assertThat(heard.take()).isEqualTo("up");
    }

    @ParameterizedTest
    @ValueSource(strings = {"shutdown", "module_ended", "cluster_split", "not_resumed", "slow_reader"})
    void theSeatIsTakenAgainThroughFailedTriesAndNoRequestIsRepeated(String reason) throws Exception {
        Far first = join(ANN, SEATED).tell("{'type':'state','data':{}}");
        CompletableFuture<?> unanswered = room.requestAsync("play", 1, LONG);
        first.end(reason);
        assertThat(fateOf(unanswered)).isEqualTo(Fate.UNKNOWN);
        assertThat(heard.take()).isEqualTo("down");
        assertThat(room.isStale()).isTrue();
        assertThat(fateOf(room.requestAsync("play", 2, LONG))).isEqualTo(Fate.NOT_SENT);
        assertThatThrownBy(() -> room.send("play", 3)).hasMessageContaining("there is no session");

        accept().say("<COMMAND>QUIT</COMMAND>");
        lookUp().say("<ERROR><MID>2</MID></ERROR>");
        Far second = lookUp();
        assertThat(second.next())
                .isEqualTo("<CONNECT><NAME>ann</NAME><MID>3</MID><ROOM>#1</ROOM><PLAYER>" + room.player()
                        + "</PLAYER><SEAT>4</SEAT><RESUME>1</RESUME></CONNECT>");
        second.accept(SEATED);
        assertThat(heard.take()).isEqualTo("up");
        room.send("play", 4);
        assertThat(second.next()).isEqualTo("<_MSG>{'type':'play','data':4}</_MSG>");
        assertThat(room.me()).contains(new RoomClient.Member(4, "Ann"));
        assertThat(room.closed()).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(strings = {"replaced", "kicked", "administrator", "disconnected"})
    void anEndThatSomebodyWantedIsFinal(String reason) throws Exception {
        join(ANN, SEATED).end(reason);
        assertThat(room.closed().get()).isEqualTo(reason);
        assertThat(heard).isEmpty();
    }

    @Test
    void aClientWithoutASeatDoesNotJoinAgain() throws Exception {
        join(ANN, "").end("shutdown");
        assertThat(room.closed().get()).isEqualTo("shutdown");
    }

    @Test
    void tryingEndsAtItsTimeLimit() throws Exception {
        Far far = join(ANN.rejoinFor(Duration.ofMillis(300)), SEATED);
        port.close();
        far.end("shutdown");
        assertThat(room.closed().get()).isEqualTo("expired");
        assertThat(List.copyOf(heard)).last().asString().startsWith("could not join again within");
    }

    @Test
    void aSeatThatIsGrantedAfterLeavingIsGivenUp() throws Exception {
        join(ANN, SEATED).end("shutdown");
        Far second = lookUp();
        assertThat(second.next()).contains("<SEAT>");
        room.leave();
        assertThat(room.closed().get()).isEqualTo("quit");
        assertThat(second.accept(SEATED).next()).isEqualTo("QUIT");
    }

    @Test
    void leavingDuringTheFirstJoinGivesItsSeatUp() throws Exception {
        Future<?> joining = startJoining(ANN);
        Far far = lookUp();
        assertThat(far.next()).startsWith("<CONNECT>");
        room.leave();
        assertThat(far.accept(SEATED).next()).isEqualTo("QUIT");
        far.end("quit");
        joining.get();
        assertThat(room.closed().get()).isEqualTo("quit");
    }

    @Test
    void leavingStopsTheTries() throws Exception {
        Far far = join(ANN, SEATED);
        port.close();
        far.end("shutdown");
        assertThat(heard.take()).isEqualTo("down");
        room.leave();
        assertThat(room.closed().get()).isEqualTo("quit");
    }
}
