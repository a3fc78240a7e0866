package org.simsa.core.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MailboxTest {
    private final PacedRouter router = new PacedRouter();
    private final NotingSession session = new NotingSession();
    private final HostedLink module = new HostedLink("M", router.services());
    private final Mailbox mailbox = module.mailbox();
    private final VersionLink version = new VersionLink(module, router);
    private final SenderQueue ann = new SenderQueue();
    private final SenderQueue bob = new SenderQueue();
    private final List<String> ran = Collections.synchronizedList(new ArrayList<>());

    @BeforeEach
    void serve() {
        module.accepted(session);
        version.beginReading();
    }

    @AfterEach
    void dismissTheReader() {
        mailbox.setReader(null);
    }

    @Test
    void sendersTakeTurnsAndEachKeepsItsOrder() {
        post(ann, "a1", "a2", "a3", "a4");
        post(bob, "b1", "b2");

        assertThat(run(6)).containsExactly("a1", "b1", "a2", "b2", "a3", "a4");
    }

    @Test
    void aFloodDelaysALaterSenderByOneMessage() {
        post(ann, Collections.nCopies(1000, "flood").toArray(String[]::new));
        run(10);
        post(bob, "b1");

        assertThat(run(2)).containsExactly("flood", "b1");
    }

    @Test
    void aTaskOfNoSenderRunsBeforeAllThatArePostedAfterIt() {
        post(ann, "a1", "a2");
        post(null, "bob joins");
        post(bob, "b1");
        post(null, "cy joins");
        post(ann, "a3");

        assertThat(run(6))
                .startsWith("a1")
                .containsSubsequence("bob joins", "b1")
                .containsSubsequence("bob joins", "cy joins", "a3");
    }

    @Test
    void ownTasksAndMessagesAlternate() {
        post(ann, "a1", "a2");
        Stream.of("t1", "t2", "t3").forEach(name -> version.post(task(name)));

        assertThat(run(5)).containsExactly("t1", "a1", "t2", "a2", "t3");
    }

    @Test
    void aBatchHasOneTimeAndIsHandedOverAtItsEnd() {
        read(version);
        until(mailbox::isIdle);
        Instant first = mailbox.arrivalTime();
        mailbox.post(ann, task("a1"));

        assertThat(mailbox.arrivalTime()).isEqualTo(first);
        assertThat(mailbox.isIdle()).isTrue();
        router.endBatch();
        until(() -> ran.contains("a1"));
        assertThat(mailbox.arrivalTime()).isAfter(first);
    }

    @Test
    void onlyTheRouterThreadMayPost() {
        assertThatThrownBy(CompletableFuture.runAsync(() -> mailbox.post(ann, task("a1")))::join)
                .hasCauseInstanceOf(IllegalStateException.class);
    }

    @Test
    void queuedBytesFallAsTasksAreTaken() {
        post(ann, "a1", "a2");
        post(bob, "b1");
        post(null, "join");
        assertThat(mailbox.queuedBytes()).isEqualTo(4 * MailboxTask.OVERHEAD);

        run(2);
        assertThat(List.of(ann.queuedBytes(), bob.queuedBytes())).containsExactly((long) MailboxTask.OVERHEAD, 0L);
        run(2);
        assertThat(mailbox.queuedBytes()).isZero();
    }

    @Test
    void theRouterHearsOfRoomOnceAndOnlyIfItAsked() {
        post(ann, "a1");
        run(1);
        assertThat(session.notes).isEmpty();

        post(ann, "a2", "a3");
        mailbox.wantRoom();
        run(1);
        assertThat(session.notes).isEmpty();
        run(1);
        assertThat(session.notes).containsExactly("ready");

        post(ann, "a4");
        run(1);
        assertThat(session.notes).containsExactly("ready");
    }

    @Test
    void aLongQueueGivesRoomBeforeItRunsEmpty() {
        int step = 16 * 1024 / MailboxTask.OVERHEAD;
        post(ann, Collections.nCopies(2 * step, "flood").toArray(String[]::new));
        mailbox.wantRoom();

        run(step - 1);
        assertThat(session.notes).isEmpty();
        run(1);
        assertThat(session.notes).containsExactly("ready");
    }

    @Test
    void aFinishingReaderAwaitsItsOwnWorkAndLeavesTheMessagesToTheNext() {
        MailboxTask completion = version.outstanding(() -> ran.add("completion"));
        post(ann, "a1", "a2");
        version.finishReading();
        Thread reader = read(version);
        until(mailbox::isIdle);

        version.post(completion);
        until(() -> !reader.isAlive());
        assertThat(ran).containsExactly("completion");

        VersionLink next = new VersionLink(module, router);
        next.beginReading();
        read(next);
        until(mailbox::isIdle);
        assertThat(ran).containsExactly("completion", "a1", "a2");
    }

    @Test
    void aFinishingReaderAwaitsItsRooms() {
        version.beginWork();
        version.finishReading();
        Thread reader = read(version);
        until(() -> reader.getState() == Thread.State.WAITING);
        assertThat(mailbox.isIdle()).isFalse();

        version.endWork();
        until(() -> !reader.isAlive());
    }

    @Test
    void ownTasksOutlastAFailedSwapAndGoToNoOtherVersion() {
        version.post(task("tick"));
        VersionLink next = new VersionLink(module, router);
        next.beginReading();
        post(ann, "a1");
        assertThat(mailbox.take(version)).isNull();
        mailbox.take(next).run(next);
        assertThat(ran).containsExactly("a1");

        version.beginReading();
        mailbox.dismiss(next);
        assertThat(run(1)).containsExactly("tick");
    }

    @Test
    void anInterruptDoesNotEndTheReadingButADismissalDoes() {
        Thread reader = read(version);
        until(mailbox::isIdle);
        reader.interrupt();
        post(ann, "a1");
        until(() -> ran.contains("a1"));

        mailbox.dismiss(version);
        until(() -> !reader.isAlive());
        assertThat(ran).containsExactly("a1");
    }

    @Test
    void nothingIsLostOrRunTwiceThroughSwapsAndBackPressure() throws InterruptedException {
        Random random = new Random(2006);
        List<SenderQueue> senders = List.of(ann, bob, new SenderQueue());
        int[] sent = new int[senders.size()];
        for (int swap = 0; swap < 40; swap++) {
            VersionLink serving = new VersionLink(module, router);
            serving.beginReading();
            Thread reader = read(serving);
            MailboxTask completion = serving.outstanding(() -> ran.add("completion"));
            PacedRouter.beside(() -> serving.post(completion));
            for (int i = 0; i < 500; i++) {
                int from = random.nextInt(sent.length);
                awaitRoomIn(senders.get(from));
                mailbox.post(senders.get(from), task(from + ":" + sent[from]++));
            }
            router.endBatch();
            serving.finishReading();
            reader.join(10_000);
            assertThat(reader.isAlive()).isFalse();
        }
        version.beginReading();
        read(version);
        until(mailbox::isIdle);

        assertThat(ran).filteredOn("completion"::equals).hasSize(40);
        for (int from = 0; from < sent.length; from++) {
            String prefix = from + ":";
            assertThat(ran.stream().filter(name -> name.startsWith(prefix)).toList())
                    .isEqualTo(IntStream.range(0, sent[from])
                            .mapToObj(number -> prefix + number)
                            .toList());
        }
    }

    /** As the router does: it asks, looks again, and then waits to be told. */
    private void awaitRoomIn(SenderQueue sender) throws InterruptedException {
        while (sender.queuedBytes() >= 20 * MailboxTask.OVERHEAD) {
            session.notes.clear();
            mailbox.wantRoom();
            if (sender.queuedBytes() >= 20 * MailboxTask.OVERHEAD) {
                router.runUntil(() -> session.notes.contains("ready"));
            }
        }
    }

    private MailboxTask task(String name) {
        return serving -> ran.add(name);
    }

    private void post(SenderQueue sender, String... names) {
        Stream.of(names).forEach(name -> mailbox.post(sender, task(name)));
        router.endBatch();
    }

    /** Takes them on another thread, so that a task which never comes fails the test. */
    private List<String> run(int count) {
        ran.clear();
        Thread reader = PacedRouter.beside(() ->
                IntStream.range(0, count).forEach(i -> mailbox.take(version).run(version)));
        until(() -> !reader.isAlive());
        router.endBatch();
        return List.copyOf(ran);
    }

    private Thread read(VersionLink reader) {
        return PacedRouter.beside(() -> {
            for (MailboxTask task = mailbox.take(reader); task != null; task = mailbox.take(reader)) {
                task.run(reader);
            }
        });
    }

    private static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(1)).until(condition);
    }
}
