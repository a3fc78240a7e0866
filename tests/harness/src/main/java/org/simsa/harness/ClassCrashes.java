package org.simsa.harness;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Kills a server while its students push, store and put each other to sleep, and then checks that all is there that it
 * had acknowledged. Give it more students than may be awake.
 */
public final class ClassCrashes {
    private static final String MODULE = """
            import java.util.stream.*;
            import org.simsa.api.*;
            @ModuleInfo(name = "Ledger")
            public class Main implements SimsaModule {
                ModuleContext context;
                public void onStart(ModuleContext given) { context = given; }
                public void onMessage(Client from, Message message) {
                    String[] words = message.text().split(" ");
                    if (words[0].equals("put")) {
                        context.store().put(words[1], "value " + words[1]).whenComplete((done, failure) -> from.send(failure == null ? "stored" : "failed"));
                    } else {
                        from.send("%d " + IntStream.rangeClosed(1, Integer.parseInt(words[1]))
                                .filter(key -> !context.store().get("" + key).orElse("").equals("value " + key)).boxed().toList());
                    }
                }
            }
            """;

    /** What the server has acknowledged to one student. */
    private static final class Ledger {
        final ClassMember student;
        int writes;
        int lastMark;

        /** By the number of the version. */
        final NavigableMap<Long, Integer> marks = new TreeMap<>();

        Ledger(ClassMember student) {
            this.student = student;
        }
    }

    private final ServerProcess server;
    private final List<Ledger> ledgers;
    private final Random random;
    private final Semaphore acknowledged = new Semaphore(0);
    private final AtomicInteger pushes = new AtomicInteger();
    private volatile boolean killing;

    public ClassCrashes(ServerProcess server, List<ClassMember> students, long seed) {
        this.server = server;
        this.ledgers = students.stream().map(Ledger::new).toList();
        this.random = new Random(seed);
        ledgers.forEach(this::push);
    }

    /** @throws IllegalStateException if something is lost */
    public void round() {
        killing = false;
        acknowledged.drainPermits();
        List<CompletableFuture<Void>> workers = new ArrayList<>();
        for (Ledger ledger : ledgers) {
            Random own = new Random(random.nextLong());
            workers.add(CompletableFuture.runAsync(() -> work(ledger, own), task -> new Thread(task).start()));
        }
        // After some steps, and then at no particular point of the next ones.
        boolean busy = awaitSteps(1 + random.nextInt(12));
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(300)));
        killing = true;
        server.kill();
        workers.forEach(CompletableFuture::join);
        if (!busy) {
            throw new IllegalStateException("The server acknowledged nothing: " + server.output());
        }
        server.restart();
        ledgers.forEach(this::check);
    }

    private boolean awaitSteps(int count) {
        try {
            return acknowledged.tryAcquire(count, 2 * Simsa.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void work(Ledger ledger, Random own) {
        while (!killing) {
            try {
                if (own.nextInt(3) == 0) {
                    push(ledger);
                } else {
                    store(ledger, 1 + own.nextInt(40));
                }
                acknowledged.release();
            } catch (IllegalStateException | UncheckedIOException | CompletionException e) {
                if (!killing && !String.valueOf(e.getMessage()).contains("class.awake")) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        }
    }

    private void push(Ledger ledger) {
        int mark = ++ledger.lastMark;
        String row = ledger.student.push("ledger", MODULE.formatted(mark)).orFail();
        ledger.marks.put(Long.parseLong(row.replaceFirst("(?s).*\"version\":(\\d+).*", "$1")), mark);
        pushes.incrementAndGet();
    }

    private void store(Ledger ledger, int count) {
        try (WirePeer peer = client(ledger)) {
            for (int i = 0; i < count; i++) {
                String answer = peer.sendMessage("put " + (ledger.writes + 1)).readMessage();
                if (!answer.equals("stored")) {
                    throw new IllegalStateException("A write was answered with " + answer);
                }
                ledger.writes++;
            }
        }
    }

    private WirePeer client(Ledger ledger) {
        return server.client(ledger.student.name() + "-" + System.nanoTime(), ledger.student.name() + ":Ledger");
    }

    private void check(Ledger ledger) {
        String name = ledger.student.name();
        try (WirePeer peer = client(ledger)) {
            String[] answer =
                    peer.sendMessage("check " + ledger.writes).readMessage().split(" ", 2);
            if (Integer.parseInt(answer[0]) < ledger.marks.lastEntry().getValue() || !answer[1].equals("[]")) {
                throw new IllegalStateException(name + " runs push " + answer[0] + " of " + ledger.marks.values()
                        + ", and has lost the keys " + answer[1]);
            }
            peer.send(WirePeer.QUIT).readToEnd();
        }
        // Twenty versions are kept, of which the newest may be one that was never acknowledged.
        ledger.marks.headMap(ledger.marks.lastKey() - 10).clear();
        ledger.marks.forEach((version, mark) -> {
            if (!ledger.student.get("projects/ledger?version=" + version).contains("send(\\\"" + mark + " ")) {
                throw new IllegalStateException(
                        "Version " + version + " of " + name + " is not the one that was pushed");
            }
        });
    }

    /** What has been acknowledged in all. */
    public String summary() {
        return pushes.get() + " pushes and "
                + ledgers.stream().mapToInt(ledger -> ledger.writes).sum() + " store writes";
    }
}
