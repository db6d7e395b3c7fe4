package org.archimax.internal.plugins;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Generator;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.api.WeightedDraws;
import org.archimax.margin.MarginProvider;
import org.archimax.result.PluginInfo;

/** Finds out what a family can do, by making a member of it with typical parameters. */
public final class Capabilities {
    private Capabilities() {}

    /** A typical generator of a d-norm family, in three dimensions or, if it refuses those, in two. */
    public static DNormGenerator example(DNormFamily family) {
        try {
            return family.create(DNormTree.flat(family.typical(3), 3));
        } catch (IllegalArgumentException refused) {
            return family.create(DNormTree.flat(family.typical(2), 2));
        }
    }

    /** Whether a family's members may nest under each other. */
    public static boolean nests(ArchimedeanFamily family) {
        return NestingRule.find(family, family.typical(1), family, family.typical(1))
                .isPresent();
    }

    /** Every plugin in use. */
    public static List<PluginInfo> list(Catalog catalog) {
        return List.copyOf(byProvider(catalog).values());
    }

    /** A provider in one of its roles, of which one class may have several. */
    public record Provided(Object provider, String kind) {}

    /** Every plugin with what is known of it, in the order of the list. */
    public static Map<Provided, PluginInfo> byProvider(Catalog catalog) {
        Map<Provided, PluginInfo> all = new LinkedHashMap<>();
        catalog.generators()
                .all()
                .forEach(family ->
                        all.put(new Provided(family, "generator"), info("generator", family, () -> of(family))));
        for (FrailtySampler sampler : catalog.frailties().all()) {
            all.put(
                    new Provided(sampler, "frailty"),
                    new PluginInfo(
                            "frailty",
                            Catalog.key(sampler),
                            List.of(),
                            "",
                            List.of(),
                            List.of(sampler.parentFamily().isPresent() ? "nested" : "root"),
                            Plugins.source(sampler)));
        }
        catalog.stdfs()
                .all()
                .forEach(family -> all.put(new Provided(family, "stdf"), info("stdf", family, () -> of(family))));
        catalog.margins()
                .all()
                .forEach(family -> all.put(new Provided(family, "margin"), info("margin", family, () -> of(family))));
        return all;
    }

    private static PluginInfo info(String kind, Family family, Supplier<List<String>> probe) {
        List<String> capabilities;
        try {
            capabilities = Plugins.withOwnLoader(family.getClass().getClassLoader(), probe);
        } catch (RuntimeException | LinkageError e) {
            capabilities = List.of("fails with typical parameters: " + e);
        }
        return new PluginInfo(
                kind,
                family.name(),
                family.aliases(),
                family.description(),
                family.parameters(),
                capabilities,
                Plugins.source(family));
    }

    private static List<String> of(ArchimedeanFamily family) {
        Generator generator = family.create(family.typical(1));
        List<String> list = new ArrayList<>(List.of("cdf"));
        add(list, generator instanceof SmoothGenerator, "density");
        add(list, generator.independent() || nests(family), "nesting");
        add(list, generator.frailty().isPresent(), "frailty");
        add(list, generator.kendallTau().isPresent(), "tau");
        add(
                list,
                generator.lowerTailIndex().isPresent()
                        && generator.upperTailIndex().isPresent(),
                "tail coefficients");
        return list;
    }

    private static List<String> of(DNormFamily family) {
        if (family instanceof BlockCopulaFamily) {
            return Stream.of(
                            "not max-stable",
                            "direct sampler",
                            "density",
                            family.hierarchical() ? "trees" : "",
                            family instanceof BlockEstimator ? "own estimator" : "")
                    .filter(text -> !text.isEmpty())
                    .toList();
        }
        DNormGenerator generator = example(family);
        List<String> list = new ArrayList<>();
        add(list, generator instanceof DirectSampler, "direct sampler");
        add(list, generator instanceof WeightedDraws, "weighted draws");
        add(list, generator.bound().isPresent(), "bound");
        add(list, generator instanceof ConditionalPoints, "several given values");
        add(list, list.isEmpty(), "approximate sampling only");
        add(list, generator instanceof Stdf, "stdf");
        add(list, generator instanceof PartitionSums, "density");
        add(list, generator instanceof SmoothStdf && !(generator instanceof PartitionSums), "density to 12 variables");
        add(list, family.hierarchical(), "trees");
        add(list, family instanceof BlockEstimator, "own estimator");
        return list;
    }

    private static List<String> of(MarginProvider family) {
        return switch (family.atoms()) {
            case NONE -> List.of("cdf", "density", "quantile");
            case SOME -> List.of("cdf", "density", "quantile", "atoms");
            case COUNTS -> List.of("cdf", "quantile", "counts");
        };
    }

    private static void add(List<String> list, boolean present, String capability) {
        if (present) {
            list.add(capability);
        }
    }
}
