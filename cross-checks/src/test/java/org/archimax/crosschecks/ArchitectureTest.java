package org.archimax.crosschecks;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("org.archimax");

    private static final String ROOT = "org.archimax.";

    /** The modules that each module may use. */
    private static final Map<String, Set<String>> MODULES = Map.ofEntries(
            Map.entry("api", Set.of()),
            Map.entry("numerics", Set.of()),
            Map.entry("contracts", Set.of("api")),
            Map.entry("testkit", Set.of("api", "contracts")),
            Map.entry("toolkit", Set.of("api", "numerics")),
            Map.entry("generators", Set.of("api", "numerics", "toolkit")),
            Map.entry("frailty", Set.of("api", "numerics", "toolkit")),
            Map.entry("stdf", Set.of("api", "numerics", "toolkit")),
            Map.entry("runtime", Set.of("api", "numerics", "contracts")),
            Map.entry("io", Set.of("numerics", "runtime")),
            Map.entry("report", Set.of("api", "numerics", "runtime")),
            Map.entry("cli", Set.of("runtime", "io", "report")),
            Map.entry("spark", Set.of("runtime")));

    /** The arrows between the runtime's internal packages. Any of them may also use the two helpers, text and work. */
    private static final Map<String, Set<String>> INTERNALS = Map.of(
            "compiled",
            Set.of("plugins", "margins"),
            "blocks",
            Set.of("compiled"),
            "sampling",
            Set.of("compiled", "margins", "blocks"),
            "evaluation",
            Set.of("compiled", "margins", "blocks", "sampling"),
            "conditional",
            Set.of("compiled", "margins", "blocks", "sampling", "evaluation"),
            "risk",
            Set.of("compiled", "margins", "sampling", "evaluation"),
            "fit",
            Set.of("plugins", "compiled", "margins", "sampling", "evaluation"),
            "cluster",
            Set.of("plugins", "compiled", "sampling", "conditional", "risk", "fit"));

    /** The stages of a fit that each stage may use. The chain itself, in the package above them, uses them all. */
    private static final Map<String, Set<String>> FIT_STAGES = Map.of(
            "margins",
            Set.of("data", "search"),
            "search",
            Set.of("data"),
            "pairs",
            Set.of("data", "search"),
            "trees",
            Set.of("data", "search"),
            "scoring",
            Set.of("data", "search", "pairs"),
            "selection",
            Set.of("data", "search", "pairs", "trees", "scoring", "diagnostics"),
            "diagnostics",
            Set.of("data", "search"));

    /** The first part of a class's package after a prefix, or an empty string. */
    private static String under(String prefix, JavaClass type) {
        String name = type.getBaseComponentType().getPackageName();
        return name.startsWith(prefix) ? name.substring(prefix.length()).replaceFirst("\\..*", "") : "";
    }

    private static String module(JavaClass type) {
        boolean ours = type.getBaseComponentType().getName().startsWith(ROOT);
        return !ours ? "" : MODULES.containsKey(under(ROOT, type)) ? under(ROOT, type) : "runtime";
    }

    /** Every dependency between two different parts that the table does not allow. */
    private static List<String> forbidden(
            Function<JavaClass, String> part, Map<String, Set<String>> allowed, String... usedByAll) {
        return ALL.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(dependency -> {
                    String from = part.apply(dependency.getOriginClass());
                    String to = part.apply(dependency.getTargetClass());
                    return !from.isEmpty()
                            && !to.isEmpty()
                            && !from.equals(to)
                            && !List.of(usedByAll).contains(to)
                            && !allowed.getOrDefault(from, Set.of()).contains(to);
                })
                .map(dependency -> dependency.getDescription())
                .toList();
    }

    @Test
    void theModulesDependOneWay() {
        assertThat(ALL.stream().map(ArchitectureTest::module).distinct())
                .containsExactlyInAnyOrderElementsOf(MODULES.keySet());
        assertThat(forbidden(ArchitectureTest::module, MODULES)).isEmpty();
    }

    @Test
    void theRuntimesPackagesHaveOnlyTheListedArrows() {
        assertThat(forbidden(type -> under(ROOT + "internal.", type), INTERNALS, "text", "work"))
                .isEmpty();
        assertThat(forbidden(type -> under(ROOT + "internal.fit.", type), FIT_STAGES))
                .isEmpty();
    }

    @Test
    void otherModulesSeeOneInternalPackageAtMost() {
        Function<JavaClass, String> part =
                type -> module(type).equals("runtime") ? under(ROOT + "internal.", type) : module(type);
        assertThat(ALL.stream()
                        .filter(type -> !module(type).equals("runtime"))
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(dependency -> !under(ROOT + "internal.", dependency.getTargetClass())
                                .isEmpty())
                        .map(dependency -> part.apply(dependency.getOriginClass()) + " uses "
                                + part.apply(dependency.getTargetClass()))
                        .distinct())
                .containsExactlyInAnyOrder("io uses text", "spark uses cluster");
    }

    @Test
    void noPackagesFormACycle() {

        slices().matching("org.(**)").should().beFreeOfCycles().check(ALL);
    }

    @Test
    void theApiNeedsOnlyTheJdk() {
        classes()
                .that()
                .resideInAPackage("org.archimax.api")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("org.archimax.api", "java..", "org.jspecify..")
                .check(ALL);
    }

    @Test
    void guiceOnlyWiresAndSparkStaysInItsAdapter() {
        noClasses()
                .that()
                .haveNameNotMatching("org\\.archimax\\.Archimax(Module.*|\\$Builder)")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.google.inject..")
                .check(ALL);
        noClasses()
                .that()
                .resideOutsideOfPackage("org.archimax.spark")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.spark..")
                .check(ALL);
    }

    @Test
    void theLibraryNeverPrintsOrExits() {
        noClasses()
                .that()
                .haveNameNotMatching("org\\.archimax\\.(cli\\..*|spark\\.WriteScenarios)")
                .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(ALL);
    }

    @Test
    void everyPackageSaysItsJob() {
        assertThat(ALL.stream()
                        .map(type -> type.getPackageName() + ".package-info")
                        .distinct())
                .allMatch(ALL::contain);
    }
}
