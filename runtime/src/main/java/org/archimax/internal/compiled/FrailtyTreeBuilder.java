package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.text.InputErrors;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.jspecify.annotations.Nullable;

/** Has each Archimedean family make its generator, and checks the nesting condition on every edge. */
final class FrailtyTreeBuilder {
    private final List<FrailtyNode> nodes = new ArrayList<>();
    private final Map<FrailtyNode, IntStream.Builder> owned = new HashMap<>();
    /** Equal members share one generator, and so its tables. */
    private final Map<List<Object>, Generator> generators = new HashMap<>();

    private final Catalog catalog;

    private FrailtyTreeBuilder(Catalog catalog) {
        this.catalog = catalog;
    }

    /** The nodes, each after its parent. Without a tree, one node with V = 1 owns every variable. */
    static List<FrailtyNode> build(@Nullable CompiledNode tree, int dimension, Catalog catalog) {
        if (tree == null) {
            FrailtyNode root =
                    new FrailtyNode(0, null, FrailtyNode.Link.TOP, null, Parameters.none(), new NoFrailty(), 1, null);
            root.variables = IntStream.range(0, dimension).toArray();
            return List.of(root);
        }
        FrailtyTreeBuilder builder = new FrailtyTreeBuilder(catalog);
        builder.add(tree, null, () -> "");
        builder.owned.forEach(
                (node, variables) -> node.variables = variables.build().toArray());
        return builder.nodes;
    }

    /** @param under the words that say in a message which node is the parent */
    private void add(CompiledNode description, @Nullable FrailtyNode parent, Supplier<String> under) {
        ArchimedeanFamily family = (ArchimedeanFamily) description.provider();
        Parameters parameters = description.parameters().without(ModelCompiler.POWER);
        double power = description.parameters().has(ModelCompiler.POWER)
                ? description.parameters().get(ModelCompiler.POWER)
                : 1;
        Generator generator = generators.computeIfAbsent(
                List.of(family.name(), parameters),
                key -> PluginFaults.calling(
                        family, values -> description.parameterLocation(), () -> member(family, parameters)));
        boolean samePsi = parent != null
                && (generator.equals(parent.generator) || (generator.independent() && parent.generator.independent()));
        FrailtyNode node;
        if (parent != null && samePsi && power == parent.power) {
            node = parent;
        } else {
            FrailtyNode.Link link = parent == null || parent.constant()
                    ? FrailtyNode.Link.TOP
                    : samePsi ? FrailtyNode.Link.POWER : FrailtyNode.Link.NESTED;
            if (parent != null && parent.power > 1 && (!samePsi || power < parent.power)) {
                throw InputErrors.at(
                        NodeLocations.of(description.source(), ModelCompiler.POWER) + under.get(),
                        "the nesting condition fails: under a parent with power " + Decimal.of(parent.power)
                                + ", a child must have the parent's family and parameters and a power at least as large");
            }
            Nesting nesting = parent != null && link == FrailtyNode.Link.NESTED
                    ? nesting(parent, family, parameters, generator, description, under)
                    : null;
            node = new FrailtyNode(nodes.size(), parent, link, family, parameters, generator, power, nesting);
            nodes.add(node);
            if (parent != null) {
                parent.children.add(node);
            }
        }
        IntStream.Builder variables = owned.computeIfAbsent(node, key -> IntStream.builder());
        description.columns().forEach(variables::add);
        for (CompiledNode child : description.children()) {
            add(child, node, () -> ", under " + NodeLocations.describe(description.source()));
        }
    }

    /**
     * A plugin's member is checked, and kept for the submodels, because it may hold tables that are expensive to make.
     */
    private Generator member(ArchimedeanFamily family, Parameters parameters) {
        return Plugins.builtIn(family)
                ? family.create(parameters)
                : catalog.shared(List.of(family, parameters), Generator.class, () -> {
                    Generator generator = Objects.requireNonNull(family.create(parameters), "it returned null");
                    CompleteMonotonicity.violation(generator).ifPresent(reason -> {
                        throw new ParameterException(
                                parameters,
                                family.name() + " with (" + parameters + ") is not completely monotone: " + reason
                                        + ". It has no frailty, and so is outside this class. For negative dependence, use a valid member and list one of the variables under 'flip'");
                    });
                    return generator;
                });
    }

    private static Nesting nesting(
            FrailtyNode parent,
            ArchimedeanFamily family,
            Parameters parameters,
            Generator generator,
            CompiledNode description,
            Supplier<String> under) {
        ArchimedeanFamily above = Objects.requireNonNull(parent.family);
        for (ArchimedeanFamily asked : List.of(family, above)) {
            Optional<Nesting> nesting = PluginFaults.calling(
                    asked,
                    values -> description.parameterLocation() + under.get(),
                    () -> asked.nesting(above.name(), parent.parameters, family.name(), parameters));
            if (nesting.isPresent()) {
                return nesting.get();
            }
        }
        return PluginFaults.calling(
                        family,
                        values -> description.parameterLocation() + under.get(),
                        () -> generator.nestingUnder(parent.generator))
                .orElseThrow(
                        () -> InputErrors.at(
                                NodeLocations.of(description.source(), "family") + under.get(),
                                "the nesting condition is not known to hold for " + family.name() + " under "
                                        + above.name()
                                        + " with these parameters. Use the parent's family, or put both under an independence node"));
    }

    /** ψ(t) = exp(−t), for a model without a frailty tree. */
    private record NoFrailty() implements SmoothGenerator {
        @Override
        public double psi(double t) {
            return Math.exp(-t);
        }

        @Override
        public void psi(double[] t, double[] out, int n) {
            Columns.scale(-1, t, out, n);
            Exp.exp(out, out, n);
        }

        @Override
        public double inverse(double u) {
            return -Math.log(u);
        }

        @Override
        public double logPsi(double logT) {
            return -Math.exp(logT);
        }

        @Override
        public double logInverse(double logU) {
            return Math.log(-logU);
        }

        @Override
        public double logDerivative(int order, double logT) {
            return logPsi(logT);
        }

        @Override
        public void logInverse(double[] logU, double[] out, int n) {
            Columns.abs(logU, out, n);
            Log.log(out, out, n);
        }

        @Override
        public void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
            System.arraycopy(logU, 0, logSlope, 0, n);
            logInverse(logU, logT, n);
        }

        @Override
        public boolean independent() {
            return true;
        }
    }
}
