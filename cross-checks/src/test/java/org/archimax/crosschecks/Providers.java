package org.archimax.crosschecks;

import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.testkit.ArchimedeanFamilyContract;
import org.archimax.testkit.DNormFamilyContract;
import org.archimax.testkit.FrailtySamplerContract;

/** Finds the built-in providers as the runtime does, and makes contracts for them. */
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
