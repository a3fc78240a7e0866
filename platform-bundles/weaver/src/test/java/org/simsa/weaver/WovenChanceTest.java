package org.simsa.weaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.weaver.WovenExpressions.Source;

class WovenChanceTest {
    private static final String NULL = "{ Random dice = Held.none; return Held.none.nextInt(1, 7); }";
    private static final String SECURE = "{ Random secure = new SecureRandom(); return secure.nextLong(); }";
    private static final String SERIALIZED = "copy((Supplier<UUID> & Serializable) UUID::randomUUID).get()";
    private static final List<String> ROUTED = List.of(
            "new Random().nextLong()",
            "Cases.<Random>get(Random::new).nextLong()",
            "new Random() {}.nextLong()",
            "Held.RANDOM.nextGaussian()",
            "all(Held.RANDOM)",
            "all(Held.SPLITTABLE)",
            "all(Held.DEFAULT)",
            "Held.LOCAL.nextLong()",
            "Held.SPLITTABLE.split().nextLong()",
            "copy(new Random()).nextLong()",
            "Math.random()",
            "StrictMath.random()",
            "get(Math::random)",
            "{ List<Integer> cards = cards(); Collections.shuffle(cards); return cards; }",
            "{ List<Integer> cards = cards(); Stream.of(cards).forEach(Collections::shuffle); return cards; }",
            "{ List<Integer> cards = cards(); Collections.shuffle(cards, ThreadLocalRandom.current()); return cards; }",
            "new java.math.BigInteger(99, ThreadLocalRandom.current())",
            "ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE)",
            "ThreadLocalRandom.current().nextDouble(5)",
            "Cases.<Long>get(ThreadLocalRandom.current()::nextLong)",
            "Cases.<ThreadLocalRandom, Long>apply(ThreadLocalRandom::nextLong, get(ThreadLocalRandom::current))",
            "{ Random held = ThreadLocalRandom.current(); return held.ints(9, 0, 999).boxed().toList(); }",
            "all(ThreadLocalRandom.current())",
            "new SplittableRandom().nextLong()",
            "Cases.<SplittableRandom>get(SplittableRandom::new).nextLong()",
            "get(RandomGenerator::getDefault).nextLong()",
            "RandomGenerator.of(\"Xoshiro256PlusPlus\").nextLong()",
            "RandomGenerator.of(\"Random\").nextLong()",
            "UUID.randomUUID()",
            "get(UUID::randomUUID)");
    private static final List<String> SEEDED = List.of(
            "all(new Random(7))",
            "all(new SplittableRandom(7).split())",
            "{ Random later = new Random(); later.nextGaussian(); later.setSeed(7); return all(later); }",
            "{ Random later = new Random(); later.setSeed(7); later.nextGaussian(); return all(copy(later)); }");
    private static final WovenExpressions CODE = new WovenExpressions(
            """
            static class Held {
              static final Random RANDOM = new Random();
              static final SplittableRandom SPLITTABLE = new SplittableRandom();
              static final RandomGenerator DEFAULT = RandomGenerator.getDefault();
              static final ThreadLocalRandom LOCAL = ThreadLocalRandom.current();
              static Random none;
            }
            static List<Integer> cards() { return IntStream.range(0, 52).boxed().collect(Collectors.toList()); }
            static Object all(RandomGenerator r) {
              byte[] bytes = new byte[5];
              r.nextBytes(bytes);
              return List.of(Arrays.toString(bytes), r.nextBoolean(), r.nextInt(), r.nextInt(6), r.nextInt(1, 7),
                  r.nextLong(), r.nextLong(9), r.nextLong(1, 9), r.nextFloat(), r.nextFloat(2), r.nextFloat(1, 2),
                  r.nextDouble(), r.nextDouble(2), r.nextDouble(1, 2), r.nextGaussian(), r.nextGaussian(1, 2),
                  r.nextExponential(), r.ints().limit(2).sum(), r.ints(2).sum(), r.ints(1, 9).limit(2).sum(),
                  r.ints(2, 1, 9).sum(), r.longs().limit(2).sum(), r.longs(2).sum(), r.longs(1, 9).limit(2).sum(),
                  r.longs(2, 1, 9).sum(), r.doubles().limit(2).sum(), r.doubles(2).sum(),
                  r.doubles(1, 9).limit(2).sum(), r.doubles(2, 1, 9).sum());
            }
            @SuppressWarnings("unchecked")
            static <T> T copy(T value) throws Exception {
              ByteArrayOutputStream bytes = new ByteArrayOutputStream();
              try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(value); }
              return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
            }
            """,
            Stream.of(ROUTED, SEEDED, List.of(NULL, SECURE, SERIALIZED))
                    .flatMap(List::stream)
                    .toList());
    private static final ClassLoader WOVEN = CODE.loader(Rewrite.SERVED);

    static List<String> routed() {
        return ROUTED;
    }

    static List<String> seeded() {
        return SEEDED;
    }

    @ParameterizedTest
    @MethodSource("routed")
    void theSameSourceGivesTheSameWheneverTheClassWasLoaded(String expression) throws Exception {
        assertThat(CODE.run(expression, WOVEN, null)).isNotEqualTo(CODE.run(expression, WOVEN, null));
        assertThat(CODE.run(expression, WOVEN, new Source(null)))
                .isNotEqualTo(CODE.run(expression, WOVEN, new Source(null)));
        Source source = new Source(1);
        assertThat(CODE.run(expression, WOVEN, source))
                .isEqualTo(CODE.run(expression, WOVEN, new Source(1)))
                .isEqualTo(CODE.run(expression, CODE.loader(Rewrite.CHECKED), new Source(1)))
                .isNotEqualTo(CODE.run(expression, WOVEN, new Source(2)));
        assertThat(source.calls).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("seeded")
    void aSeedGivesTheJdksNumbers(String expression) throws Exception {
        assertThat(CODE.run(expression, CODE.loader(Set.of()), null))
                .isEqualTo(CODE.run(expression, WOVEN, null))
                .isEqualTo(CODE.run(expression, WOVEN, new Source(1)));
    }

    @Test
    void aUuidIsOfTheRandomKind() throws Exception {
        UUID id = (UUID) CODE.run("UUID.randomUUID()", WOVEN, new Source(1));
        assertThat(List.of(id.version(), id.variant())).containsExactly(4, 2);
    }

    @Test
    void aSecureRandomStays() throws Exception {
        assertThat(CODE.run(SECURE, WOVEN, new Source(1))).isNotEqualTo(CODE.run(SECURE, WOVEN, new Source(1)));
    }

    @Test
    void aSerializableReferenceCanStillBeReadBackAndIsReported() throws Exception {
        Source source = new Source(1);
        assertThat(CODE.run(SERIALIZED, WOVEN, source)).isInstanceOf(UUID.class);
        assertThat(source.calls).containsOnly("a serializable reference to UUID::randomUUID");
    }

    @Test
    void aNullGeneratorIsNamed() {
        assertThatThrownBy(() -> CODE.run(NULL, WOVEN, null)).hasMessageContaining("Held.none\" is null");
    }
}
