package org.simsa.distribution;

import static com.tngtech.archunit.core.domain.JavaModifier.ABSTRACT;
import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.core.domain.JavaModifier.STATIC;
import static com.tngtech.archunit.core.domain.JavaModifier.SYNTHETIC;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;

/** Holds the packages that the manual promises to their list. To add to it, run with {@code -Dsimsa.docs.update}. */
class PublicSurfaceIT {
    private static final Path LIST = Path.of("src/test/resources/public-api.txt");

    private static Set<String> packages;
    private static List<JavaClass> types;

    static Set<String> promisedPackages() throws IOException {
        return Pattern.compile("org\\.simsa\\.[a-z.]+")
                .matcher(Manual.page("modules/modules.md").text().split("## What stays compatible")[1])
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
    }

    @BeforeAll
    static void read() throws IOException {
        packages = promisedPackages();
        types = Unpacked.classesIn("{bundles/simsa-*,sdk/simsa-testkit,sdk/simsa-client}.jar").stream()
                .filter(type -> packages.contains(type.getPackageName()) && isVisible(type))
                .toList();
    }

    @Test
    void nothingGoesAndNothingComesUnlisted() throws IOException {
        List<String> present = types.stream()
                .flatMap(type -> Stream.concat(
                        Stream.of(type.getName()), visibleMembers(type).map(PublicSurfaceIT::describe)))
                .sorted()
                .toList();
        assertThat(present).as("what programs rely on must stay").containsAll(Files.readAllLines(LIST));
        if (System.getProperty("simsa.docs.update") != null) {
            Files.write(LIST, present);
        }
        assertThat(Files.readAllLines(LIST))
                .as("what is public stays for good: hide it, or list it")
                .containsAll(present);
    }

    @Test
    void noPublicMemberNeedsAHiddenType() {
        assertThat(types.stream()
                        .flatMap(PublicSurfaceIT::visibleMembers)
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                        .map(type -> type.getBaseComponentType().getPackageName())
                        .filter(name -> !name.matches("javax?\\..*")))
                .isNotEmpty()
                .isSubsetOf(packages);
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(PUBLIC)
                && type.getEnclosingClass().map(PublicSurfaceIT::isVisible).orElse(true);
    }

    private static Stream<JavaMember> visibleMembers(JavaClass type) {
        return type.getMembers().stream()
                .filter(member -> member.getModifiers().contains(PUBLIC)
                        || member.getModifiers().contains(PROTECTED))
                .filter(member -> !member.getModifiers().contains(SYNTHETIC))
                .filter(member -> !member.getName().matches("equals|hashCode|toString"));
    }

    /** "Abstract" is shown where users implement the type, since a new method there needs a default. */
    private static String describe(JavaMember member) {
        boolean mustImplement = member.getModifiers().contains(ABSTRACT)
                && member.getOwner().isAnnotatedWith("org.osgi.annotation.versioning.ConsumerType");
        JavaType type = member instanceof JavaCodeUnit code
                ? code.getReturnType()
                : member.getOwner().getField(member.getName()).getType();
        return member.getFullName() + " " + type.getName()
                + (member.getModifiers().contains(STATIC) ? " static" : "")
                + (mustImplement ? " abstract" : "");
    }
}
