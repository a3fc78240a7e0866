package org.simsa.deploy.artifact;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the tests that lie among a module's source files, where no folder's name tells them apart. */
final class TestSources {
    private static final Pattern TEST_IMPORT =
            Pattern.compile("\\bimport\\s+(static\\s+)?(org\\.(junit|testng|simsa\\.testkit)|junit|net\\.jqwik)\\.");
    private static final Pattern COMMENT = Pattern.compile("(?m)^\\s*(//|/?\\*).*");

    private TestSources() {}

    /** The names of those that import a test library. None if the module is one or uses one, as a grader might. */
    static Set<String> among(Map<String, String> texts) {
        Set<String> tests = new HashSet<>();
        texts.forEach((name, text) -> {
            if (TEST_IMPORT.matcher(text).find()) {
                tests.add(name);
            }
        });
        if (tests.isEmpty()) {
            return tests;
        }
        List<String> others = texts.entrySet().stream()
                .filter(file -> !tests.contains(file.getKey()))
                .map(file -> COMMENT.matcher(file.getValue()).replaceAll(""))
                .toList();
        boolean needed = others.stream().noneMatch(text -> text.contains("ModuleInfo"))
                || tests.stream()
                        .map(name -> name.substring(name.lastIndexOf('/') + 1, name.length() - ".java".length()))
                        .map(type -> Pattern.compile("\\b" + Pattern.quote(type) + "\\b"))
                        .anyMatch(type -> others.stream().anyMatch(type.asPredicate()));
        return needed ? Set.of() : tests;
    }
}
