package org.simsa.modules.mq.protocol;

import static java.util.Objects.requireNonNull;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.modules.mq.delivery.MqTransactions;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.modules.mq.wire.NameEncoding;
import org.simsa.modules.mq.wire.Packet;
import org.simsa.modules.mq.wire.PacketType;
import org.simsa.store.Accounts;
import org.simsa.store.Accounts.Hashing;

/** SRVCAP, CLNTCAP and AUTH, and which users exist. The client does the slow hashing; nothing here takes long. */
final class MqLogins {
    private static final int MAX_FAILURES = 5;
    private static final int MAX_WINDOW = 10_000;
    private static final int MAX_REMEMBERED = 10_000;
    private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Map<String, String> recentUsers = new HashMap<>();
    private final Accounts accounts;
    private final MqTransactions transactions;
    private final MqLimits limits;
    private @Nullable SecureRandom random;
    private @Nullable Hashing lastHashing;
    private long rememberedSince = System.nanoTime();

    MqLogins(Accounts accounts, MqTransactions transactions, MqLimits limits) {
        this.accounts = accounts;
        this.transactions = transactions;
        this.limits = limits;
    }

    String newChallenge() {
        if (random == null) {
            random = new SecureRandom();
        }
        byte[] bytes = new byte[16];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    void greet(MqSession session) {
        if (transactions.isFenced()) {
            transactions.requireReady();
        }
        try {
            lastHashing = MqTransactions.answerOf(accounts.hashing(MqDispatcher.REALM));
        } catch (MqRejection down) {
            // The database may be back by the time of AUTH, which otherwise says what is wrong.
            if (lastHashing == null) {
                throw down;
            }
        }
        Hashing hashing = requireNonNull(lastHashing);
        session.peer.send(Packet.of(
                Packet.NO_MID,
                PacketType.SRVCAP,
                session.challenge + " STD SALT=" + hashing.salt() + " ROUNDS=" + hashing.rounds() + " MAXPAYLOAD="
                        + limits.encodedBytes()));
    }

    /** Words that it does not know are ignored, as capabilities are meant to be. */
    void capabilities(MqSession session, Packet packet) {
        for (String word : packet.words()) {
            if (word.startsWith("WINDOW=")) {
                session.chosenWindow =
                        (int) QueueOptions.number("WINDOW", word.substring("WINDOW=".length()), 1, MAX_WINDOW);
            }
        }
        session.stage = MqSession.Stage.AUTH;
        session.peer.acknowledge(packet.mid(), "");
    }

    /** Answers AUTH. {@code admit} is given the user before the answer 1 is sent. */
    void authenticate(MqSession session, Packet packet, Consumer<String> admit) {
        String answer;
        try {
            answer = check(session, packet.words(), admit);
        } catch (MqRejection trouble) {
            answer = "-1|" + trouble.getMessage();
        }
        session.peer.acknowledge(packet.mid(), answer);
        if (!answer.equals("1") && ++session.failedLogins == MAX_FAILURES) {
            session.peer.dismiss(ErrorId.ECLOSED, "Too many failed logins.");
        }
    }

    private String check(MqSession session, List<String> words, Consumer<String> admit) {
        transactions.requireReady();
        String name = words.isEmpty() ? "" : words.get(0);
        byte[] proof = words.size() == 2 && words.get(1).matches("\\p{XDigit}{64}")
                ? HexFormat.of().parseHex(words.get(1))
                : new byte[0];
        Accounts.Outcome outcome = MqTransactions.answerOf(accounts.checkProof(
                MqDispatcher.REALM,
                NameEncoding.unescape(name),
                session.challenge,
                proof,
                session.peer.client.address()));
        if (outcome == Accounts.Outcome.THROTTLED) {
            return "-1|Too many wrong passwords; try again in a minute.";
        }
        Optional<String> user = outcome == Accounts.Outcome.OK ? user(name) : Optional.empty();
        user.ifPresent(admit);
        return user.isPresent() ? "1" : "0";
    }

    /** The account that this word names, as the word that the module files it under. */
    Optional<String> user(String word) {
        if (System.nanoTime() - rememberedSince > MEMORY_NANOS || recentUsers.size() >= MAX_REMEMBERED) {
            forgetUsers();
        }
        return Optional.ofNullable(recentUsers.get(word)).or(() -> {
            Optional<String> found = MqTransactions.answerOf(
                            accounts.find(MqDispatcher.REALM, NameEncoding.unescape(word)))
                    .map(NameEncoding::escape);
            found.ifPresent(user -> recentUsers.put(word, user));
            return found;
        });
    }

    /** The accounts that the words name, or ENOUSER with those that name none. */
    List<String> users(List<String> words) {
        List<String> found = new ArrayList<>();
        List<String> unknown = new ArrayList<>();
        words.forEach(word -> user(word).ifPresentOrElse(found::add, () -> unknown.add(NameEncoding.quote(word))));
        if (!unknown.isEmpty()) {
            throw ErrorId.ENOUSER.because(String.join(" ", unknown));
        }
        return found;
    }

    void forgetUsers() {
        recentUsers.clear();
        rememberedSince = System.nanoTime();
    }
}
