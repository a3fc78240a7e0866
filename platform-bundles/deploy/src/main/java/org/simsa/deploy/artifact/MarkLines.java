package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.Trees;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.JavaFileObject;

/**
 * Notes the lines of a module's marked methods and of its {@code @Rooms}, which no class file holds. The host reads
 * them from a file beside the class, to say where a mark is misused.
 */
final class MarkLines implements TaskListener {
    private static final Set<String> METHOD_MARKS = Set.of("On", "Admit", "View", "Alarm");

    private final Map<String, StringBuilder> linesByPath = new HashMap<>();
    private final Map<URI, String> fileNames = new HashMap<>();
    private final Trees trees;

    MarkLines(JavacTask task, Map<JavaFileObject, String> names) {
        trees = Trees.instance(task);
        names.forEach((file, name) -> fileNames.put(file.toUri(), name.substring(name.lastIndexOf('/') + 1)));
        task.addTaskListener(this);
    }

    @Override
    public void finished(TaskEvent event) {
        if (event.getKind() == TaskEvent.Kind.PARSE) {
            CompilationUnitTree unit = event.getCompilationUnit();
            String folder = unit.getPackageName() == null
                    ? ""
                    : unit.getPackageName().toString().replace('.', '/') + "/";
            noteClasses(unit, unit.getTypeDecls(), folder);
        }
    }

    private void noteClasses(CompilationUnitTree unit, List<? extends Tree> members, String prefix) {
        for (Tree member : members) {
            if (member instanceof ClassTree type) {
                noteClass(unit, type, prefix + type.getSimpleName());
                noteClasses(unit, type.getMembers(), prefix + type.getSimpleName() + "$");
            }
        }
    }

    private void noteClass(CompilationUnitTree unit, ClassTree type, String path) {
        marks(type.getModifiers(), Set.of("Rooms")).forEach(mark -> note(unit, path, "Rooms", mark));
        for (Tree member : type.getMembers()) {
            if (member instanceof MethodTree method
                    && method.getReturnType() != null
                    && !marks(method.getModifiers(), METHOD_MARKS).isEmpty()) {
                note(unit, path, method.getName() + "/" + method.getParameters().size(), method.getReturnType());
            }
        }
    }

    private static List<? extends AnnotationTree> marks(ModifiersTree modifiers, Set<String> names) {
        return modifiers.getAnnotations().stream()
                .filter(mark ->
                        names.contains(mark.getAnnotationType().toString().replaceFirst(".*\\.", "")))
                .toList();
    }

    private void note(CompilationUnitTree unit, String path, String key, Tree where) {
        long line = unit.getLineMap().getLineNumber(trees.getSourcePositions().getStartPosition(unit, where));
        linesByPath
                .computeIfAbsent(path + ".lines", first -> new StringBuilder())
                .append(key + "=" + fileNames.get(unit.getSourceFile().toUri()) + ":" + line + "\n");
    }

    /** By path. */
    Map<String, byte[]> files() {
        Map<String, byte[]> files = new HashMap<>();
        linesByPath.forEach((path, lines) -> files.put(path, lines.toString().getBytes(UTF_8)));
        return files;
    }
}
