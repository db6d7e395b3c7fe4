package org.archimax.internal.plugins;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.api.WeightedDraws;
import org.archimax.result.PluginInfo;

/** Finds out what a family can do, by making a member of it with typical parameters. */
public final class Capabilities {
    private Capabilities() {}

    /** The typical value of every parameter that is not an alternative to another. */
    public static Parameters typical(Family family) {
        Parameters values = Parameters.none();
        for (Parameter parameter : family.parameters()) {
            if (parameter.group().equals(parameter.name())) {
                values = values.with(parameter.name(), parameter.typical());
            }
        }
        return values;
    }

    /** A typical generator of a d-norm family, in two dimensions. */
    public static DNormGenerator example(DNormFamily family) {
        return family.create(DNormTree.flat(typical(family), 2));
    }

    /** Whether a family's members may nest under each other. */
    public static boolean nests(ArchimedeanFamily family) {
        return family.nesting(family.name(), typical(family), family.name(), typical(family))
                .isPresent();
    }

    /** Every plugin in use. */
    public static List<PluginInfo> list(Catalog catalog) {
        List<PluginInfo> list = new ArrayList<>();
        catalog.generators().all().forEach(family -> list.add(info("generator", family, () -> of(family))));
        for (FrailtySampler sampler : catalog.frailties().all()) {
            list.add(new PluginInfo(
                    "frailty",
                    Catalog.key(sampler),
                    List.of(),
                    "",
                    List.of(),
                    List.of(sampler.parentFamily().isPresent() ? "nested" : "root"),
                    Plugins.source(sampler)));
        }
        catalog.stdfs().all().forEach(family -> list.add(info("stdf", family, () -> of(family))));
        return List.copyOf(list);
    }

    private static PluginInfo info(String kind, Family family, Supplier<List<String>> probe) {
        List<String> capabilities;
        try {
            capabilities = probe.get();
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
        Generator generator = family.create(typical(family));
        List<String> list = new ArrayList<>(List.of("cdf"));
        add(list, generator instanceof SmoothGenerator, "density");
        add(list, generator.independent() || nests(family), "nesting");
        add(list, generator.kendallTau().isPresent(), "tau");
        add(
                list,
                generator.lowerTailIndex().isPresent()
                        && generator.upperTailIndex().isPresent(),
                "tail coefficients");
        return list;
    }

    private static List<String> of(DNormFamily family) {
        DNormGenerator generator = example(family);
        List<String> list = new ArrayList<>();
        add(list, generator instanceof DirectSampler, "direct sampler");
        add(list, generator instanceof WeightedDraws, "weighted draws");
        add(list, generator.bound().isPresent(), "bound");
        add(list, list.isEmpty(), "approximate sampling only");
        add(list, generator instanceof Stdf, "stdf");
        add(list, generator instanceof PartitionSums, "density");
        add(list, generator instanceof SmoothStdf && !(generator instanceof PartitionSums), "density to 12 variables");
        add(list, family.hierarchical(), "trees");
        return list;
    }

    private static void add(List<String> list, boolean present, String capability) {
        if (present) {
            list.add(capability);
        }
    }
}
