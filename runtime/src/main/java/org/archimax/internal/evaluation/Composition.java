package org.archimax.internal.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.api.Effort;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.structure.FrailtyNode;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Triangle;
import org.jspecify.annotations.Nullable;

/**
 * The closed form of a model in which no dependent block spans two frailty nodes. A node's value is ψ(s), where s is ℓ of
 * its own variables plus ψ⁻¹ of each child's value. For a mixed derivative each subtree also yields a polynomial whose
 * k-th coefficient weighs the k-th derivative in s; siblings multiply, and edges apply the chain rule. Thread-safe.
 */
final class Composition {
    private final Structure structure;
    private final int[][] singles;
    private final List<List<TailBlock>> blocks = new ArrayList<>();
    private final Map<Double, Triangle> tables = new ConcurrentHashMap<>();

    /** The polynomials of the leaves. Null stands for the constant 1. */
    interface Leaves {
        /** The polynomial of some variables with independent E. */
        @Nullable
        LogPolynomial singles(int[] variables, Scratch scratch);

        /** The polynomial of a block; it also writes log ℓ. */
        @Nullable
        LogPolynomial block(TailBlock block, double[] logValue, Scratch scratch);

        /** Terms above this degree are dropped. */
        default int maxDegree() {
            return Integer.MAX_VALUE;
        }
    }

    /** The closed form with these blocks, which may be none, for the nested Archimedean copula of the same frailties. */
    Composition(Structure structure, List<TailBlock> dependent) {
        this.structure = structure;
        singles = new int[structure.nodes.size()][];
        for (FrailtyNode node : structure.nodes) {
            singles[node.index] = Arrays.stream(node.variables)
                    .filter(j -> dependent.isEmpty() || structure.blockOf[j] == null)
                    .toArray();
            blocks.add(new ArrayList<>());
        }
        dependent.forEach(
                block -> blocks.get(structure.nodeOf[block.visible[0]].index).add(block));
    }

    /** Why the frailty tree has no derivatives, if so. */
    static Optional<String> obstacle(Structure structure, boolean needsEdges) {
        for (FrailtyNode node : structure.nodes) {
            if (!(node.generator instanceof SmoothGenerator)) {
                return Optional.of("no density can be computed: " + Catalog.label(node.provider())
                        + " gives no derivatives of psi");
            }
            if (needsEdges
                    && node.nesting != null
                    && !(node.nesting instanceof Nesting.Power)
                    && node.nesting.derivatives().isEmpty()) {
                return Optional.of("no density can be computed: " + Catalog.label(node.provider())
                        + " gives no derivatives of its nesting");
            }
        }
        return Optional.empty();
    }

    /** log C. */
    void logCdf(double[][] logT, double[] out, int n, Effort effort) {
        Leaves constant = new Leaves() {
            @Override
            public @Nullable LogPolynomial singles(int[] variables, Scratch scratch) {
                return null;
            }

            @Override
            public @Nullable LogPolynomial block(TailBlock block, double[] logValue, Scratch scratch) {
                BlockValues.logValues(block, logT, logValue, n, effort);
                return null;
            }
        };
        logMixed(logT, constant, out, n);
    }

    /** log E[exp(−ℓ(V t)) Π leaf(V)], where each leaf is a polynomial in its node's frailty. */
    void logMixed(double[][] logT, Leaves leaves, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logS = scratch.doubles(n);
            LogPolynomial weights = new Pass(logT, leaves, scratch, n).node(structure.root, logS);
            close(structure.root.generator, weights, logS, out, n);
        }
    }

    /** log Σ_k weight_k |ψ⁽ᵏ⁾(s)|. Only under an independence node is there a term of degree 0. */
    private static void close(
            Generator generator, @Nullable LogPolynomial weights, double[] logS, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            if (weights == null) {
                generator.logPsi(logS, out, n);
            } else if (generator.independent()) {
                double[] logPsi = scratch.doubles(n);
                generator.logPsi(logS, logPsi, n);
                LogSum.of(weights.terms(), out, n);
                Columns.add(out, logPsi, out, n);
            } else {
                double[][] derivatives = scratch.columns(weights.terms().length, n);
                ((SmoothGenerator) generator).logDerivatives(weights.lowest(), weights.highest(), logS, derivatives, n);
                LogSum.products(weights.terms(), 0, derivatives, 0, 1, derivatives.length, out, n);
            }
        }
    }

    private final class Pass {
        private final double[][] logT;
        private final Leaves leaves;
        private final Scratch scratch;
        private final int n;

        Pass(double[][] logT, Leaves leaves, Scratch scratch, int n) {
            this.logT = logT;
            this.leaves = leaves;
            this.scratch = scratch;
            this.n = n;
        }

        /** Writes log s and returns the weights, both with the node's power undone as far as its parent needs. */
        @Nullable
        LogPolynomial node(FrailtyNode node, double[] logS) {
            int[] own = singles[node.index];
            List<double[]> terms = new ArrayList<>();
            List<LogPolynomial> factors = new ArrayList<>();
            for (int j : own) {
                terms.add(logT[j]);
            }
            add(factors, own.length == 0 ? null : leaves.singles(own, scratch));
            for (TailBlock block : blocks.get(node.index)) {
                terms.add(scratch.doubles(n));
                add(factors, leaves.block(block, terms.get(terms.size() - 1), scratch));
            }
            for (FrailtyNode child : node.children) {
                terms.add(scratch.doubles(n));
                add(factors, edge(node, child, terms.get(terms.size() - 1)));
            }
            LogSum.of(terms.toArray(double[][]::new), logS, n);
            LogPolynomial weights =
                    factors.isEmpty() ? null : LogPolynomial.product(factors, leaves.maxDegree(), scratch);
            double alpha = node.outerPower() / node.power;
            if (alpha < 1) {
                weights = weights == null ? null : power(weights, alpha, logS);
                Columns.scale(alpha, logS, logS, n);
            }
            return weights;
        }

        private void add(List<LogPolynomial> factors, @Nullable LogPolynomial factor) {
            if (factor != null) {
                factors.add(factor);
            }
        }

        private LogPolynomial power(LogPolynomial weights, double alpha, double[] logS) {
            return weights.throughPower(alpha, tables.computeIfAbsent(alpha, Triangle::power), logS, scratch);
        }

        /** Writes the log of the child's term in the parent's s, and returns its weights there. */
        private @Nullable LogPolynomial edge(FrailtyNode parent, FrailtyNode child, double[] term) {
            if (child.link == FrailtyNode.Link.POWER) {
                return node(child, term);
            }
            double[] logS = scratch.doubles(n);
            double[] logPsi = scratch.doubles(n);
            LogPolynomial weights = node(child, logS);
            child.generator.logPsi(logS, logPsi, n);
            Inverses.invert(parent.generator, logPsi, term, n);
            if (weights == null) {
                return null;
            }
            if (child.nesting == null) {
                // Under an independence node the subtree is a factor of its own.
                close(child.generator, weights, logS, logS, n);
                Columns.subtract(logS, logPsi, logS, n);
                return LogPolynomial.monomial(0, logS, n);
            }
            if (child.nesting instanceof Nesting.Power power) {
                if (power.shift() > 0) {
                    Columns.affine(1, logS, -Math.log(power.shift()), logS, n);
                    Log.log1pExp(logS, logS, n);
                    Columns.affine(1, logS, Math.log(power.shift()), logS, n);
                }
                return power(weights, power.exponent(), logS);
            }
            double[][] derivatives = scratch.columns(weights.highest(), n);
            child.nesting.derivatives().orElseThrow().logDerivatives(1, weights.highest(), logS, derivatives, n);
            return weights.through(derivatives, scratch);
        }
    }
}
