package org.archimax.testkit;

import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;

/** Finds the built-in providers as the runtime does, and runs a contract as dynamic tests. */
final class Providers {
    private Providers() {}

    static <F extends Family> F family(Class<F> service, String name) {
        return ServiceLoader.load(service).stream()
                .map(ServiceLoader.Provider::get)
                .filter(family -> family.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    static FrailtySampler sampler(String family, String parent) {
        return ServiceLoader.load(FrailtySampler.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(sampler -> sampler.family().equals(family)
                        && sampler.parentFamily().orElse("").equals(parent))
                .findFirst()
                .orElseThrow();
    }

    static List<Parameters> thetas(double... values) {
        return Arrays.stream(values)
                .mapToObj(theta -> Parameters.of("theta", theta))
                .toList();
    }

    static Stream<DynamicTest> run(String name, Object contract) {
        return Arrays.stream(contract.getClass().getMethods())
                .filter(method -> method.isAnnotationPresent(Test.class))
                .map(method -> dynamicTest(name + " " + method.getName(), () -> {
                    try {
                        method.invoke(contract);
                    } catch (java.lang.reflect.InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }

    static ArchimedeanFamilyContract contract(ArchimedeanFamily family, List<Parameters> members) {
        return new ArchimedeanFamilyContract() {
            @Override
            protected ArchimedeanFamily family() {
                return family;
            }

            @Override
            protected List<Parameters> members() {
                return members;
            }
        };
    }

    static DNormFamilyContract contract(DNormFamily family, List<DNormTree> trees) {
        return new DNormFamilyContract() {
            @Override
            protected DNormFamily family() {
                return family;
            }

            @Override
            protected List<DNormTree> trees() {
                return trees.isEmpty() ? super.trees() : trees;
            }
        };
    }

    static FrailtySamplerContract contract(
            FrailtySampler sampler, double parentTheta, List<Double> parentFrailties, List<Parameters> members) {
        return new FrailtySamplerContract() {
            @Override
            protected FrailtySampler sampler() {
                return sampler;
            }

            @Override
            protected ArchimedeanFamily family() {
                return Providers.family(ArchimedeanFamily.class, sampler.family());
            }

            @Override
            protected List<Parameters> members() {
                return members;
            }

            @Override
            protected ArchimedeanFamily parentFamily() {
                return Providers.family(
                        ArchimedeanFamily.class, sampler.parentFamily().orElseThrow());
            }

            @Override
            protected Parameters parent() {
                return Parameters.of("theta", parentTheta);
            }

            @Override
            protected List<Double> parentFrailties() {
                return parentFrailties;
            }
        };
    }
}
