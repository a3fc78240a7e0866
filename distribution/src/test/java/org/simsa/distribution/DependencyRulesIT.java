package org.simsa.distribution;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The rules of docs/internals/architecture.md, checked on the jars that are shipped. */
class DependencyRulesIT {
    private static final String BUNDLES = "{bundles,cluster,modules}/simsa-*.jar";

    private static JavaClasses code;

    @BeforeAll
    static void read() throws IOException {
        code = Unpacked.classesIn(
                "{bundles/simsa-*,cluster/simsa-*,modules/*,lib/simsa-launcher,lib/simsa-runner,sdk/simsa-client}.jar");
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.simsa.(**)").should().beFreeOfCycles().check(code);
    }

    @Test
    void onlyTheTransportKnowsNettyAndOnlyTheGridHazelcast() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.simsa.transport..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.netty..")
                .check(code);
        noClasses()
                .that()
                .resideOutsideOfPackage("org.simsa.cluster.grid")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.hazelcast..")
                .check(code);
    }

    /** A FileChannel is no socket, and is the only way to map a file. */
    @Test
    void theCoreKnowsNoSocket() {
        noClasses()
                .that()
                .resideInAnyPackage("org.simsa.core..", "org.simsa.api", "org.simsa.spi..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.(net\\..*Socket.*|nio\\.channels\\.(?!FileChannel|OverlappingFileLock).*)")
                .check(code);
    }

    @Test
    void eachPackageOfTheHostUsesOnlyThoseBelowIt() {
        List<String> packages = Stream.of(
                        "hosting", "rooms", "versions", "delivery", "storage", "events", "typed", "state", "atomic")
                .map(name -> "org.simsa.core." + name + "..")
                .toList();
        for (int i = 1; i < packages.size(); i++) {
            noClasses()
                    .that()
                    .resideInAPackage(packages.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages.subList(0, i).toArray(String[]::new))
                    .check(code);
        }
    }

    @Test
    void theHostKnowsNoRouterAndNoDirectory() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "org.simsa.runner..", "org.simsa.core.[hosting|rooms|versions|delivery|storage|events]")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "org\\.simsa\\.(core\\.(routing|directory)\\..*|core\\.Core|spi\\.routing\\.(Router|Directory))")
                .check(code);
    }

    @Test
    void aRoomsEventsNeedNoThreadAndReadNoClock() {
        noClasses()
                .that()
                .resideInAPackage("org.simsa.core.events")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*(Thread|Executor).*")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(code);
    }

    @Test
    void theApiNeedsOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("org.simsa.api")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "org.simsa.api",
                        "java..",
                        "org.jspecify..",
                        "org.osgi.annotation..",
                        "org.osgi.service.component.annotations")
                .check(code);
    }

    /** The launcher has no core on its class path. */
    @Test
    void theCommonCodeNeedsOnlyExportedPackagesAndTheClientLibraryOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("org.simsa.common.hosted")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "org.simsa.common.hosted", "org.simsa.api", "org.simsa.spi..", "java..", "org.jspecify..")
                .check(code);
        classes()
                .that()
                .resideInAPackage("org.simsa.client")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("org.simsa.client", "java..", "javax.net..", "org.jspecify..")
                .check(code);
    }

    @Test
    void onlyShippedModulesUseTheCommonHelpers() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.simsa.modules..", "org.simsa.common..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.simsa.common.hosted")
                .check(code);
    }

    @Test
    void bundlesMeetOnlyThroughVersionedExportsOfThePlatform() throws IOException {
        List<String> exports = new ArrayList<>();
        for (Path jar : Unpacked.files("bundles/simsa-*.jar")) {
            exports.addAll(ourClauses(jar, "Export-Package"));
        }
        assertThat(exports).isNotEmpty().allMatch(clause -> clause.contains(";version="));
        List<String> exported =
                exports.stream().map(DependencyRulesIT::packageOf).toList();
        for (Path jar : Unpacked.files(BUNDLES)) {
            assertThat(ourClauses(jar, "Import-Package"))
                    .as(jar.toString())
                    .map(DependencyRulesIT::packageOf)
                    .isSubsetOf(exported);
            assertThat(headers(jar).keySet())
                    .map(Object::toString)
                    .as(jar.toString())
                    .doesNotContain("Bundle-Activator", "DynamicImport-Package", "Require-Bundle");
        }
        for (Path module : Unpacked.files("modules/*.jar")) {
            assertThat(ourClauses(module, "Export-Package"))
                    .as(module.toString())
                    .isEmpty();
        }
    }

    private static String packageOf(String clause) {
        return clause.split(";")[0];
    }

    private static List<String> ourClauses(Path jar, String header) throws IOException {
        String value = Objects.requireNonNullElse(headers(jar).getValue(header), "");
        return Stream.of(value.replaceAll("\"[^\"]*\"", "").split(","))
                .filter(clause -> clause.startsWith("org.simsa."))
                .toList();
    }

    private static Attributes headers(Path jar) throws IOException {
        try (JarFile file = new JarFile(jar.toFile())) {
            return file.getManifest().getMainAttributes();
        }
    }
}
