package org.archimax.internal.structure;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Node;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Exp;
import org.jspecify.annotations.Nullable;

/** Builds the frailty tree from its explicit description, and checks the nesting condition on every edge. */
final class FrailtyTrees {
    private final Catalog catalog;
    private final java.util.function.ToIntFunction<String> index;
    private final Map<FrailtyNode, IntStream.Builder> owned = new HashMap<>();
    /** Equal members share one generator, and so its tables. */
    private final Map<List<Object>, Generator> generators = new HashMap<>();

    FrailtyTrees(Catalog catalog, java.util.function.ToIntFunction<String> index) {
        this.catalog = catalog;
        this.index = index;
    }

    /** Returns the root, and adds all nodes to a list. Without a description, one node with V = 1 owns everything. */
    FrailtyNode build(@Nullable Node description, int dimension, List<FrailtyNode> nodes) {
        if (description == null) {
            FrailtyNode root =
                    new FrailtyNode(0, null, FrailtyNode.Link.TOP, null, Parameters.none(), new NoFrailty(), 1, null);
            root.variables = IntStream.range(0, dimension).toArray();
            nodes.add(root);
        } else {
            add(description, null, nodes);
            owned.forEach(
                    (node, variables) -> node.variables = variables.build().toArray());
        }
        return nodes.get(0);
    }

    private void add(Node description, @Nullable FrailtyNode parent, List<FrailtyNode> nodes) {
        ArchimedeanFamily family =
                catalog.generators().find(description.family().orElseThrow()).orElseThrow();
        Parameters parameters = description.parameters().without(Resolver.POWER);
        double power = description.parameters().has(Resolver.POWER)
                ? description.parameters().get(Resolver.POWER)
                : 1;
        Generator generator = generators.computeIfAbsent(
                List.of(family.name(), parameters),
                key -> Mistakes.calling(
                        family, values -> Mistakes.parameterLocation(description), () -> family.create(parameters)));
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
                throw Mistakes.at(
                        description.location(Resolver.POWER),
                        "the nesting condition fails: under a parent with power " + Decimal.of(parent.power)
                                + ", a child must have the parent's family and parameters and a power at least as large");
            }
            Nesting nesting = parent != null && link == FrailtyNode.Link.NESTED
                    ? nesting(parent, family, parameters, description)
                    : null;
            node = new FrailtyNode(nodes.size(), parent, link, family, parameters, generator, power, nesting);
            nodes.add(node);
            if (parent != null) {
                parent.children.add(node);
            }
        }
        IntStream.Builder variables = owned.computeIfAbsent(node, key -> IntStream.builder());
        description.variables().forEach(name -> variables.add(index.applyAsInt(name)));
        for (Node child : description.children()) {
            add(child, node, nodes);
        }
    }

    private static Nesting nesting(
            FrailtyNode parent, ArchimedeanFamily family, Parameters parameters, Node description) {
        ArchimedeanFamily above = Objects.requireNonNull(parent.family);
        for (ArchimedeanFamily asked : List.of(family, above)) {
            Optional<Nesting> nesting = Mistakes.calling(
                    asked,
                    values -> Mistakes.parameterLocation(description),
                    () -> asked.nesting(above.name(), parent.parameters, family.name(), parameters));
            if (nesting.isPresent()) {
                return nesting.get();
            }
        }
        throw Mistakes.at(
                description.location("family"),
                "the nesting condition is not known to hold for " + family.name() + " under " + above.name()
                        + ". Use the parent's family, or put both under an independence node");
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
        public boolean independent() {
            return true;
        }
    }
}
