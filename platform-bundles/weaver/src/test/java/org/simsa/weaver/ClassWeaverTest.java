package org.simsa.weaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.Serializable;
import java.lang.invoke.SerializedLambda;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.simsa.harness.JarBuilder;
import org.simsa.spi.guard.ExitCalls;
import org.simsa.spi.guard.GivenUpCode;
import org.simsa.weaver.WovenExpressions.Source;

class ClassWeaverTest {
    private static final List<String> ENDLESS = List.of(
            "{ while (true) { turns++; } }",
            "{ while (true) { try { turn(); } catch (Throwable t) {} } }",
            "{ for (;;) { try { for (;;) { try { turn(); } catch (Throwable t) { continue; } } } catch (Throwable t) {} } }",
            "{ while (true) { try { do { turns++; } while (turns != 0); } finally { continue; } } }",
            "{ synchronized (this) { try { while (true) { turns++; } } finally { turn(); } } }",
            "{ turns++; try { return call(); } catch (Throwable t) { return call(); } }",
            "IntStream.generate(() -> 1).peek(one -> turn()).sum()");
    private static final List<String> CALLBACKS = List.of(
            "{ String held = \"it\"; return (Runnable) () -> held.length(); }",
            "(Runnable) \"it\"::length",
            "{ String held = \"it\"; return (org.simsa.api.ModuleConnection.Listener) message -> held.length(); }");
    private static final String OTHER_LAMBDA = "(Supplier<Object>) () -> 1";
    private static final String EXIT = "{ Runnable leave = () -> System.exit(1); leave.run(); return 1; }";
    private static final WovenExpressions CODE = new WovenExpressions(
            "public static volatile long turns; static void turn() { turns++; }",
            Stream.of(ENDLESS, CALLBACKS, List.of(OTHER_LAMBDA, EXIT))
                    .flatMap(List::stream)
                    .toList());

    static List<String> endless() {
        return ENDLESS;
    }

    static List<String> callbacks() {
        return CALLBACKS;
    }

    @ParameterizedTest
    @MethodSource("endless")
    void codeThatIsGivenUpEndsAndOtherCodeGoesOn(String body) throws Exception {
        ClassLoader loader = CODE.loader(Rewrite.CHECKED);
        FutureTask<Object> running = new FutureTask<>(() -> CODE.run(body, loader, null));
        Thread thread = new Thread(running);
        thread.setDaemon(true);
        thread.start();
        await().until(() -> loader.loadClass("Cases").getField("turns").getLong(null) > 0);
        GivenUpCode.giveUp(loader);
        assertThatThrownBy(() -> running.get(20, TimeUnit.SECONDS)).hasCauseInstanceOf(GivenUpCode.GivenUp.class);
        assertThat(CODE.run(OTHER_LAMBDA, CODE.loader(Rewrite.CHECKED), null)).isNotNull();
    }

    @Test
    void aLoaderThatWasGivenUpCanBeCollected() throws Exception {
        WeakReference<ClassLoader> loader = givenUpLoader();
        await().until(() -> {
            System.gc();
            return loader.get() == null;
        });
    }

    private static WeakReference<ClassLoader> givenUpLoader() {
        ClassLoader loader = CODE.loader(Rewrite.CHECKED);
        GivenUpCode.giveUp(loader);
        assertThatThrownBy(() -> CODE.run(ENDLESS.get(0), loader, null)).hasCauseInstanceOf(GivenUpCode.GivenUp.class);
        return new WeakReference<>(loader);
    }

    @ParameterizedTest
    @MethodSource("callbacks")
    void aCallbackTellsWhatItCaptured(String expression) throws Exception {
        Object callback = CODE.run(expression, CODE.loader(Rewrite.REPLAYABLE), null);
        Method writeReplace = callback.getClass().getDeclaredMethod("writeReplace");
        writeReplace.setAccessible(true);
        assertThat(((SerializedLambda) writeReplace.invoke(callback)).getCapturedArg(0))
                .isEqualTo("it");
    }

    @Test
    void otherLambdasAndThoseOfLibrariesStay() throws Exception {
        assertThat(CODE.run(OTHER_LAMBDA, CODE.loader(Rewrite.CHECKED), null)).isNotInstanceOf(Serializable.class);
        assertThat(CODE.run(CALLBACKS.get(0), CODE.loader(Rewrite.LIBRARY), null))
                .isNotInstanceOf(Serializable.class);
    }

    @Test
    void aCheckCannotEndTheJvm() {
        assertThatThrownBy(() -> CODE.run(EXIT, CODE.loader(Rewrite.CHECKED), null))
                .isInstanceOf(ExitCalls.ModuleExit.class);
    }

    private static byte[] classFile(String body) {
        return new JarBuilder("public class Old implements java.util.concurrent.Callable<Object> {"
                        + " public Object call() { " + body + " } }")
                .files()
                .get("Old.class");
    }

    @Test
    void everyClassFileVersionRuns() throws Exception {
        byte[] code = classFile("""
                long sum = 0;
                for (int i = 0; i < 3; i++) { sum += new java.util.Random().nextInt(1000) + new java.util.Date().getTime(); }
                return sum;""");
        Object expected = runOld(code);
        for (byte version = 46; version < 61; version++) {
            code[7] = version;
            assertThat(runOld(code)).isEqualTo(expected);
            assertThat(WovenExpressions.run(
                            WovenExpressions.loader(Map.of("Old.class", code), Rewrite.SERVED)
                                    .loadClass("Old"),
                            new Source(1)))
                    .isEqualTo(expected);
        }
    }

    private static Object runOld(byte[] code) throws Exception {
        ClassLoader loader = WovenExpressions.loader(Map.of("Old.class", code), Rewrite.CHECKED);
        return WovenExpressions.run(loader.loadClass("Old"), new Source(1));
    }

    @Test
    void aMethodThatWouldGrowTooLargeStillRuns() throws Exception {
        assertThat(runOld(classFile("new java.util.Date();".repeat(8000) + "return 1;")))
                .isEqualTo(1);
    }

    @Test
    void aPlainClassIsLeftAloneAndACheckedOneIsWovenOnce() {
        byte[] code = classFile("return Math.max(12345678901L, 1.5);");
        assertThat(ClassWeaver.weave(code, Rewrite.SERVED)).isEmpty();
        assertThat(ClassWeaver.weave(code, Rewrite.CHECKED).orElseThrow())
                .isSameAs(ClassWeaver.weave(code.clone(), Rewrite.CHECKED).orElseThrow());
    }

    @Test
    void theCacheForgetsWhatWasUsedLongestAgo() {
        WovenCache cache = new WovenCache(4);
        byte[] first = cache.get(new byte[] {1}, byte[]::clone);
        byte[] second = cache.get(new byte[] {2}, byte[]::clone);
        cache.get(new byte[] {1}, byte[]::clone);
        cache.get(new byte[] {3}, byte[]::clone);
        assertThat(cache.get(new byte[] {1}, byte[]::clone)).isSameAs(first);
        assertThat(cache.get(new byte[] {2}, byte[]::clone)).isNotSameAs(second);
    }
}
