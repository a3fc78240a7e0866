package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.HeapWatch;

/**
 * Compiles a module's source files in memory.
 *
 * @param libraries the module's own jars
 */
record SourceCompiler(VisibleClasses visible, List<Path> libraries) {
    private static final List<String> OPTIONS = List.of("-proc:none", "-g", "-parameters", "-implicit:none", "-nowarn");
    private static final int ERRORS_SHOWN = 10;
    private static final int LINE_SHOWN = 240;
    /** Less text than this needs little memory, and is compiled however full the heap is. */
    private static final int LARGE_TEXT = 128 * 1024;
    /** Below the share at which the {@link HeapWatch} looks for a module to blame. */
    private static final double MOST_OF_HEAP = 0.8;

    /** Takes the texts by file name, and returns the class files and those of {@link MarkLines} by path. */
    Map<String, byte[]> compile(Map<String, String> texts) throws IOException, DeployException {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        StandardJavaFileManager jdk = javac.getStandardFileManager(diagnostics, Locale.ROOT, UTF_8);
        jdk.setLocationFromPaths(StandardLocation.CLASS_PATH, libraries);
        jdk.setLocation(StandardLocation.SOURCE_PATH, List.of());
        Map<JavaFileObject, String> names = new LinkedHashMap<>();
        boolean large = texts.values().stream().mapToLong(String::length).sum() > LARGE_TEXT;
        try (MemoryFiles files = new MemoryFiles(jdk, visible, large ? SourceCompiler::requireMemory : () -> {})) {
            texts.forEach((name, text) -> names.put(files.source(name, text), name));
            JavacTask task =
                    (JavacTask) javac.getTask(Writer.nullWriter(), files, diagnostics, OPTIONS, null, names.keySet());
            MarkLines lines = new MarkLines(task, names);
            if (task.call()) {
                Map<String, byte[]> compiled = files.compiled();
                compiled.putAll(lines.files());
                return compiled;
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            // The compiler wraps most errors.
            if (e instanceof OutOfMemoryError || e.getCause() instanceof OutOfMemoryError) {
                throw DeployException.forLackOfMemory();
            }
            throw e;
        }
        List<DeployException.SourceError> located = new ArrayList<>();
        List<String> errors = new ArrayList<>();
        for (Diagnostic<? extends JavaFileObject> error : diagnostics.getDiagnostics()) {
            if (error.getKind() == Diagnostic.Kind.ERROR) {
                String name = names.getOrDefault(
                        error.getSource(), texts.keySet().iterator().next());
                long line = Math.max(0, error.getLineNumber());
                located.add(new DeployException.SourceError(name, line, error.getMessage(Locale.ROOT)));
                errors.add(describe(error, name, texts.getOrDefault(name, "")));
            }
        }
        String more = errors.size() > ERRORS_SHOWN ? "\n... and " + (errors.size() - ERRORS_SHOWN) + " more" : "";
        throw DeployException.untilLibrariesChange("it does not compile.\n"
                        + errors.stream().limit(ERRORS_SHOWN).collect(Collectors.joining("\n")) + more
                        + hint(errors, texts.keySet()))
                .with(located.stream().limit(ERRORS_SHOWN).toList());
    }

    private static void requireMemory() {
        double most = MOST_OF_HEAP * Runtime.getRuntime().maxMemory();
        if (HeapWatch.usedBytes() > most) {
            System.gc();
            if (HeapWatch.usedBytes() > most) {
                throw new OutOfMemoryError("The compiler would fill the heap");
            }
        }
    }

    private static String hint(List<String> errors, Set<String> files) {
        boolean lacksAClass = errors.stream()
                .anyMatch(error ->
                        error.matches("(?s).*(symbol: +(class |variable \\p{Lu})|package \\S+ does not exist).*"));
        if (!lacksAClass) {
            return "";
        }
        boolean alone = files.stream().noneMatch(name -> name.contains("/"));
        return (alone
                        ? "\nA source file does not see those beside it: put a module's files in one folder, such as deploy/game/."
                        : "")
                + "\nA library comes with a line such as //DEPS group:artifact:version.";
    }

    /** As javac prints it: file and line, the message, the line itself and a caret. */
    private static String describe(Diagnostic<?> error, String fileName, String source) {
        List<String> lines =
                new ArrayList<>(error.getMessage(Locale.ROOT).lines().toList());
        if (lines.get(0).contains("'\\u00a0'")) {
            lines.add("  This is a non-breaking space, as in text copied from a web page. Type a space instead.");
        }
        if (error.getPosition() == Diagnostic.NOPOS) {
            lines.set(0, fileName + ": error: " + lines.get(0));
        } else {
            lines.set(0, fileName + ":" + error.getLineNumber() + ": error: " + lines.get(0));
            int at = (int) Math.min(error.getPosition(), source.length());
            int start = Math.max(source.lastIndexOf('\n', at - 1) + 1, at - LINE_SHOWN);
            int lineEnd = source.indexOf('\n', at);
            int end = Math.min(lineEnd < 0 ? source.length() : lineEnd, at + LINE_SHOWN);
            lines.add(1, source.substring(start, end));
            lines.add(2, " ".repeat(shown(source.substring(start, at)).length()) + "^");
        }
        return lines.stream().map(SourceCompiler::shown).collect(Collectors.joining("\n"));
    }

    private static String shown(String line) {
        return Printable.of(line.replace("\t", "    "));
    }
}
