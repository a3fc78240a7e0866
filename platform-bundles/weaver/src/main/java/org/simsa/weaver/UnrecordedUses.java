package org.simsa.weaver;

import static org.simsa.spi.woven.Unrecorded.FILE;
import static org.simsa.spi.woven.Unrecorded.NETWORK;
import static org.simsa.spi.woven.Unrecorded.THREAD;
import static org.simsa.weaver.StandIns.words;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which calls do what a recording cannot hold. */
final class UnrecordedUses {
    /** A method of {@code Unrecorded} that is shown an operand of the call, where the call alone does not tell. */
    enum Test {
        STARTS("starts", "(Ljava/lang/Object;)V"),
        EXECUTES("executes", "(Ljava/lang/Object;)V"),
        STREAMS("streams", "(Z)V"),
        OPENS("opens", "(Ljava/net/URL;)V");

        final String method;
        final String descriptor;

        Test(String method, String descriptor) {
            this.method = method;
            this.descriptor = descriptor;
        }
    }

    private static final Set<String> EXECUTORS = words(
            "ExecutorService ScheduledExecutorService AbstractExecutorService"
                    + " ThreadPoolExecutor ScheduledThreadPoolExecutor ForkJoinPool CompletionService ExecutorCompletionService");
    private static final Set<String> EXECUTING =
            words("execute submit schedule scheduleAtFixedRate scheduleWithFixedDelay invoke invokeAll invokeAny");
    private static final Set<String> DELAYING = words("delayedExecutor orTimeout completeOnTimeout");
    private static final Set<String> ONE_TASK =
            words("Ljava/lang/Runnable; Ljava/util/concurrent/Callable; Ljava/util/Collection;");
    private static final Set<String> ON_DISK = words("exists isFile isDirectory length lastModified list listFiles"
            + " canRead canWrite createNewFile createTempFile delete mkdir mkdirs renameTo");
    private static final Set<String> ON_THE_WIRE =
            words("<init> open connect bind accept send receive read write getInputStream getOutputStream");

    private UnrecordedUses() {}

    /** What follows "uses", if the call always does. */
    static @Nullable String of(MethodName call) {
        if (startsThreads(call)) {
            return THREAD;
        }
        if (!call.isJdks()) {
            return null;
        }
        if (usesFile(call)) {
            return FILE;
        }
        if (usesNetwork(call)) {
            return NETWORK;
        }
        String name = call.name();
        return switch (call.owner()) {
            case "java/security/SecureRandom" -> "SecureRandom";
            case "java/sql/DriverManager" -> name.equals("getConnection") ? "a database of its own" : null;
            case "java/lang/System" -> name.equals("getenv") ? "the environment" : null;
            case "java/lang/ProcessBuilder" -> name.startsWith("start") ? "another process" : null;
            case "java/lang/Runtime" -> name.equals("exec") ? "another process" : null;
            default -> null;
        };
    }

    static @Nullable Test testOf(MethodName call) {
        if (call.is("start", "()V")) {
            return Test.STARTS;
        }
        if (EXECUTING.contains(call.name()) && ONE_TASK.contains(call.parameters())) {
            return Test.EXECUTES;
        }
        if (call.owner().equals("java/util/stream/StreamSupport")
                && call.parameters().endsWith("Z")) {
            return Test.STREAMS;
        }
        boolean opens = call.name().startsWith("open") || call.name().equals("getContent");
        return opens && call.owner().equals("java/net/URL") && call.parameters().isEmpty() ? Test.OPENS : null;
    }

    private static boolean startsThreads(MethodName call) {
        String name = call.name();
        // These are known by their signatures, so also in a subclass.
        if (call.is("parallelStream", "()Ljava/util/stream/Stream;")
                || call.is("fork", "()Ljava/util/concurrent/ForkJoinTask;")
                || (name.startsWith("schedule") && call.result().equals("Ljava/util/concurrent/ScheduledFuture;"))
                || (name.startsWith("schedule") && call.parameters().startsWith("Ljava/util/TimerTask;"))) {
            return true;
        }
        if (call.owner().startsWith("java/util/concurrent/")) {
            return (call.simpleOwner().startsWith("Complet") && (name.endsWith("Async") || DELAYING.contains(name)))
                    || (EXECUTORS.contains(call.simpleOwner()) && EXECUTING.contains(name));
        }
        return switch (call.owner()) {
            case "java/lang/Thread",
                    "java/lang/Thread$Builder",
                    "java/lang/Thread$Builder$OfPlatform",
                    "java/lang/Thread$Builder$OfVirtual" -> name.startsWith("start");
            case "java/util/Timer" -> call.isConstructor();
            case "java/util/Arrays" -> name.equals("parallelSetAll") || name.equals("parallelPrefix");
            default -> call.owner().startsWith("java/util/stream/") && name.equals("parallel");
        };
    }

    private static boolean usesFile(MethodName call) {
        String first = call.parameters();
        boolean ofFile = first.startsWith("Ljava/io/File;") || first.startsWith("Ljava/nio/file/Path;");
        return switch (call.owner()) {
            case "java/nio/file/Files" -> true;
            case "java/io/File" -> ON_DISK.contains(call.name());
            case "java/io/RandomAccessFile" -> !call.name().equals("close");
            case "java/io/FileInputStream",
                    "java/io/FileOutputStream",
                    "java/io/FileReader",
                    "java/io/FileWriter",
                    "java/io/PrintStream",
                    "java/io/PrintWriter",
                    "java/util/Formatter",
                    "java/util/jar/JarFile",
                    "java/util/zip/ZipFile" ->
                call.isConstructor() && (ofFile || first.startsWith("Ljava/lang/String;"));
            case "java/util/Scanner" -> call.isConstructor() && ofFile;
            case "java/nio/channels/FileChannel", "java/nio/channels/AsynchronousFileChannel" ->
                call.name().equals("open");
            default -> false;
        };
    }

    private static boolean usesNetwork(MethodName call) {
        String owner = call.owner();
        if (owner.endsWith("Socket") || owner.endsWith("SocketChannel") || owner.endsWith("/DatagramChannel")) {
            return ON_THE_WIRE.contains(call.name());
        }
        return switch (owner) {
            case "java/net/http/HttpClient" ->
                call.name().startsWith("send") || call.name().equals("newWebSocketBuilder");
            case "java/net/URL" -> call.is("openConnection", "(Ljava/net/Proxy;)Ljava/net/URLConnection;");
            default -> owner.endsWith("SocketFactory") && call.name().startsWith("create");
        };
    }
}
