package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The test plays the server, on real sockets. */
@Timeout(60)
class ResumingConnectionTest {
    private static final String RESUMABLE = "<TOKEN>t</TOKEN><GRACE>30000</GRACE><PING>30000</PING>";

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    private final List<Boolean> away = new CopyOnWriteArrayList<>();
    private final List<AutoCloseable> opened = new CopyOnWriteArrayList<>();
    private ServerSocket port;
    private Endpoint endpoint;
    private ResumingConnection session;
    private Future<?> reading;

    /** The server's end of one socket. */
    private record Link(Socket socket, FrameReader frames) {
        Link say(String text) throws IOException {
            socket.getOutputStream().write(text.getBytes(UTF_8));
            return this;
        }

        Frame next() throws IOException {
            return frames.next().orElseThrow();
        }

        String nextMessage() throws IOException {
            Frame frame = next();
            return frame.tag().equals("ACK") ? nextMessage() : frame.field("_MSG");
        }

        void cut() throws IOException {
            socket.close();
        }
    }

    @BeforeEach
    void listen() throws IOException {
        port = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        port.setSoTimeout(30_000);
        opened.add(port);
        endpoint = Endpoint.at(port.getInetAddress().getHostAddress(), port.getLocalPort());
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
        threads.shutdownNow();
    }

    private Link accept() throws IOException {
        Socket socket = port.accept();
        socket.setSoTimeout(30_000);
        opened.add(socket);
        return new Link(socket, new FrameReader(socket.getInputStream(), 1 << 20));
    }

    private Link connectWithoutReading(String conack) throws Exception {
        Future<ResumingConnection> joining = threads.submit(() -> endpoint.join("ann", 1, false));
        Link link = accept();
        assertThat(link.next().field("NAME")).isEqualTo("ann");
        link.say("<CONACK><ID>1</ID>" + conack + "</CONACK>");
        session = joining.get();
        opened.add(session);
        session.onAway(away::add);
        return link;
    }

    private Link connect(String conack) throws Exception {
        Link link = connectWithoutReading(conack);
        reading = threads.submit(() -> {
            for (Optional<String> text = session.receive(); text.isPresent(); text = session.receive()) {
                received.add(text.get());
            }
            return null;
        });
        return link;
    }

    private Link resume(int clientReceived, int serverReceived) throws IOException {
        Link link = accept();
        assertThat(link.next().raw())
                .isEqualTo("<RECONNECT><TOKEN>t</TOKEN><RECEIVED>" + clientReceived + "</RECEIVED></RECONNECT>");
        return link.say("<RESUMED><RECEIVED>" + serverReceived + "</RECEIVED><PING>30000</PING></RESUMED>");
    }

    private void exchange(Link link, String... texts) throws IOException {
        for (String text : texts) {
            session.send(text);
            assertThat(link.nextMessage()).isEqualTo(text);
        }
    }

    @Test
    void whatTheServerLacksIsSentAgainInOrderThoughEveryAcknowledgementWasLost() throws Exception {
        Link first = connect(RESUMABLE);
        exchange(first, "1", "2", "3");
        first.cut();
        await().until(() -> away.contains(true));
        session.send("4");

        Link second = resume(0, 2);
        assertThat(List.of(second.nextMessage(), second.nextMessage())).containsExactly("3", "4");
        exchange(second, "5");
        await().untilAsserted(() -> assertThat(away).containsExactly(true, false));
    }

    @Test
    void repeatedAndLateAcknowledgementsForgetNothingMore() throws Exception {
        Link first = connect(RESUMABLE);
        exchange(first, "1", "2", "3", "4");
        first.say("<ACK>2</ACK><ACK>2</ACK><ACK>1</ACK><_MSG>read</_MSG>");
        assertThat(received.take()).isEqualTo("read");
        first.cut();

        Link second = resume(1, 2);
        assertThat(List.of(second.nextMessage(), second.nextMessage())).containsExactly("3", "4");
    }

    @Test
    void neitherAPingNorHalfAFrameCountsAsReceived() throws Exception {
        Link first = connect(RESUMABLE).say("<_MSG>a</_MSG><PING>1</PING><_MSG>b");
        assertThat(first.next().raw()).isEqualTo("<ACK>1</ACK>");
        first.cut();

        resume(1, 0).say("<_MSG>bc</_MSG>");
        assertThat(List.of(received.take(), received.take())).containsExactly("a", "bc");
    }

    @Test
    void anAttemptThatBreaksIsFollowedByAnother() throws Exception {
        Link first = connect(RESUMABLE);
        exchange(first, "1");
        first.cut();
        accept().cut();
        Link third = resume(0, 0);
        assertThat(third.nextMessage()).isEqualTo("1");
        third.cut();
        assertThat(resume(0, 0).nextMessage()).isEqualTo("1");
    }

    @Test
    void aLinkThatFallsSilentCountsAsBroken() throws Exception {
        connect("<TOKEN>t</TOKEN><GRACE>30000</GRACE><PING>50</PING>");
        exchange(resume(0, 0), "still here");
    }

    @Test
    void sendingWaitsAtTheBoundUntilTheLinkIsMended() throws Exception {
        endpoint = endpoint.withLimits(1024, 2500);
        connect(RESUMABLE).cut();
        await().until(() -> away.contains(true));
        AtomicInteger sent = new AtomicInteger();
        Thread sender = new Thread(() -> {
            for (; sent.get() < 10; sent.incrementAndGet()) {
                session.send(("" + sent.get()).repeat(1000));
            }
        });
        sender.start();
        await().until(() -> sender.getState() == Thread.State.TIMED_WAITING);
        assertThat(sent).hasValue(3);

        Link second = resume(0, 0);
        for (int i = 0; i < 10; i++) {
            assertThat(second.nextMessage()).isEqualTo(("" + i).repeat(1000));
        }
    }

    @Test
    void acknowledgedFramesLeaveRoomAndAnExpiredSessionFreesTheSender() throws Exception {
        endpoint = endpoint.withLimits(1024, 500);
        Link first = connect(RESUMABLE);
        exchange(first, "x".repeat(1000));
        first.say("<ACK>1</ACK><_MSG>read</_MSG>");
        received.take();
        first.cut();
        await().until(() -> away.contains(true));
        session.send("y".repeat(1000));
        Thread sender = new Thread(() -> session.send("z"));
        sender.start();
        await().until(() -> sender.getState() == Thread.State.TIMED_WAITING);

        accept().say("<EXPIRED><REASON>too late</REASON></EXPIRED>");
        reading.get();
        await().until(() -> !sender.isAlive());
        assertThat(session.endReason()).isEqualTo(ResumingConnection.EXPIRED);
    }

    @Test
    void itGivesUpOnceTheGraceHasPassed() throws Exception {
        Link link = connect("<TOKEN>t</TOKEN><GRACE>100</GRACE><PING>0</PING>");
        port.close();
        link.cut();
        reading.get();
        assertThat(session.endReason()).isEqualTo(ResumingConnection.EXPIRED);
    }

    @Test
    void aSessionThatTheServerEndsIsNotResumed() throws Exception {
        connect(RESUMABLE).say("<ENDED>kicked</ENDED><COMMAND>QUIT</COMMAND>");
        reading.get();
        assertThat(session.endReason()).isEqualTo("kicked");
        assertThat(away).isEmpty();
    }

    @Test
    void withoutATokenAFrameThatIsTooLongEndsTheSession() throws Exception {
        endpoint = endpoint.withLimits(100, 0);
        connect("").say("<_MSG>short</_MSG><_MSG>" + "x".repeat(100) + "</_MSG>");
        reading.get();
        assertThat(received).containsExactly("short");
        assertThat(away).isEmpty();
    }

    @Test
    void textCannotBreakOutOfItsFrameAndAnErrorDoesNotEndTheSession() throws Exception {
        Link link = connectWithoutReading(RESUMABLE);
        session.send("<b></_msg><_KICK>");
        assertThat(link.nextMessage()).isEqualTo("<b>&lt;/_msg>&lt;_KICK>");
        link.say("<ERROR><REASON>no</REASON></ERROR><_MSG>yes</_MSG>");
        assertThatThrownBy(session::receive).isInstanceOf(IOException.class).hasMessage("no");
        assertThat(session.receive()).contains("yes");
    }

    @Test
    void anOldServerIsAskedWithoutResumingAndANameInUseGetsANumber() throws Exception {
        Future<ResumingConnection> joining = threads.submit(() -> endpoint.join("ann", 1, true));
        Link first = accept();
        assertThat(first.next().field("RESUME")).isEqualTo("1");
        first.say("<ERROR><REASON>unknown tag &lt;RESUME&gt;</REASON></ERROR>");
        Link second = accept();
        assertThat(second.next().raw()).isEqualTo("<CONNECT><NAME>ann</NAME><MID>1</MID></CONNECT>");
        second.say("<ERROR><NAME>ann</NAME></ERROR>");
        accept().say("<CONACK><ID>2</ID></CONACK>");
        try (ResumingConnection joined = joining.get(30, SECONDS)) {
            assertThat(joined.name()).isEqualTo("ann-2");
        }
    }
}
