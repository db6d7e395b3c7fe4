package org.archimax.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.archimax");

    @Test
    void theModulesDependOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("api")
                .definedBy("org.archimax.api")
                .layer("numerics")
                .definedBy("org.archimax.numerics")
                .layer("generators")
                .definedBy("org.archimax.generators")
                .layer("frailty")
                .definedBy("org.archimax.frailty")
                .layer("stdf")
                .definedBy("org.archimax.stdf")
                .layer("runtime")
                .definedBy("org.archimax", "org.archimax.(fault|fit|model|result|risk|run)", "org.archimax.internal..")
                .layer("cli")
                .definedBy("org.archimax.cli..")
                .whereLayer("api")
                .mayNotAccessAnyLayer()
                .whereLayer("numerics")
                .mayNotAccessAnyLayer()
                .whereLayer("generators")
                .mayOnlyAccessLayers("api", "numerics")
                .whereLayer("frailty")
                .mayOnlyAccessLayers("api", "numerics")
                .whereLayer("stdf")
                .mayOnlyAccessLayers("api", "numerics")
                .whereLayer("runtime")
                .mayOnlyAccessLayers("api", "numerics")
                .whereLayer("cli")
                .mayOnlyAccessLayers("api", "numerics", "runtime")
                .check(ALL);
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
    void guiceOnlyWires() {
        noClasses()
                .that()
                .haveNameNotMatching("org\\.archimax\\.Archimax(Module.*|\\$Builder)")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("com.google.inject..", "org.apache.spark..")
                .check(ALL);
    }

    @Test
    void theLibraryNeverPrintsOrExits() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.archimax.cli..")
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
