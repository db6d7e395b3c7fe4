package org.archimax.internal.evaluation.closed;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Integrates one frailty out. A subtree's likelihood given its frailty V is exp(−V s) times a polynomial in V. Given
 * the parent's frailty it has that form again, and at the root it is a sum of derivatives of ψ. Every term is positive.
 * A polynomial of null stands for the constant 1. Thread-safe.
 */
public final class ChainRule {
    private final Map<Double, ChainRuleTable> tables = new ConcurrentHashMap<>();

    /**
     * Why the frailty tree has no derivatives, if so. Those of the nestings are not needed when frailties are drawn.
     */
    public static Optional<String> obstacle(CompiledModel model, boolean needsNestings) {
        for (FrailtyNode node : model.nodes) {
            String lacking = !(node.generator instanceof SmoothGenerator)
                    ? "psi"
                    : needsNestings
                                    && isGeneral(node)
                                    && Objects.requireNonNull(node.nesting)
                                            .derivatives()
                                            .isEmpty()
                            ? "its nesting"
                            : null;
            if (lacking != null) {
                return Optional.of("no density can be computed: " + PluginFaults.label(node.provider())
                        + " gives no derivatives of " + lacking);
            }
        }
        return Optional.empty();
    }

    /** Whether a node's nesting needs the general chain rule, which costs far more than that of a power. */
    static boolean isGeneral(FrailtyNode node) {
        return node.nesting != null && !(node.nesting instanceof Nesting.Power);
    }

    /**
     * Turns a child's log s, in place, into the log of its term in its parent's s, and returns its polynomial in the
     * parent's frailty.
     */
    @Nullable
    public LogPolynomial toParent(
            FrailtyNode child, double[] logS, @Nullable LogPolynomial own, int n, Scratch scratch) {
        LogPolynomial weights = withoutPower(child, logS, own, n, scratch);
        if (child.link == FrailtyNode.Link.POWER) {
            return weights;
        }
        double[] logPsi = scratch.doubles(n);
        child.generator.logPsi(logS, logPsi, n);
        LogPolynomial above = weights == null ? null : throughNesting(child, logS, logPsi, weights, n, scratch);
        Coordinates.invert(Objects.requireNonNull(child.parent).generator, logPsi, logS, n);
        return above;
    }

    /** The log of the mean over the root's frailty. It overwrites log s. */
    void atRoot(FrailtyNode root, double[] logS, @Nullable LogPolynomial own, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            LogPolynomial weights = withoutPower(root, logS, own, n, scratch);
            sumDerivatives(root.generator, weights, logS, out, n);
        }
    }

    private @Nullable LogPolynomial withoutPower(
            FrailtyNode node, double[] logS, @Nullable LogPolynomial own, int n, Scratch scratch) {
        double alpha = node.outerPower() / node.power;
        if (alpha >= 1) {
            return own;
        }
        LogPolynomial weights = own == null ? null : throughPower(own, alpha, finite(logS, own, n, scratch), scratch);
        Columns.scale(alpha, logS, logS, n);
        return weights;
    }

    private LogPolynomial throughPower(LogPolynomial weights, double alpha, double[] logS, Scratch scratch) {
        return weights.mapDerivatives(rest -> rest.throughPower(alpha, table(alpha), logS, scratch));
    }

    public ChainRuleTable table(double alpha) {
        return tables.computeIfAbsent(alpha, ChainRuleTable::power);
    }

    private LogPolynomial throughNesting(
            FrailtyNode child, double[] logS, double[] logPsi, LogPolynomial weights, int n, Scratch scratch) {
        Nesting nesting = child.nesting;
        if (nesting == null) {
            // Under an independence node the subtree is a factor of its own.
            double[] factor = scratch.doubles(n);
            sumDerivatives(child.generator, weights, logS, factor, n);
            Columns.subtract(factor, logPsi, factor, n);
            return LogPolynomial.monomial(0, factor, n);
        }
        double[] at = finite(logS, weights, n, scratch);
        if (nesting instanceof Nesting.Power power) {
            if (power.shift() > 0) {
                Columns.affine(1, at, -Math.log(power.shift()), at, n);
                Log.log1pExp(at, at, n);
                Columns.affine(1, at, Math.log(power.shift()), at, n);
            }
            return throughPower(weights, power.exponent(), at, scratch);
        }
        return weights.mapDerivatives(rest -> {
            double[][] derivatives = scratch.columns(rest.highest(), n);
            nesting.derivatives().orElseThrow().logDerivatives(1, rest.highest(), at, derivatives, n);
            return rest.through(derivatives, scratch);
        });
    }

    /**
     * A copy of log s at which derivatives can be taken. Where s is 0, all of a row's cells are missing and no
     * derivative has any weight.
     */
    private static double[] finite(double[] logS, LogPolynomial weights, int n, Scratch scratch) {
        double[] copy = scratch.copy(logS, n);
        for (int i = weights.lowest() == 0 ? 0 : n; i < n; i++) {
            copy[i] = copy[i] == Double.NEGATIVE_INFINITY ? 0 : copy[i];
        }
        return copy;
    }

    /** log Σ_k weight_k |ψ⁽ᵏ⁾(s)|. */
    static void sumDerivatives(
            Generator generator, @Nullable LogPolynomial weights, double[] logS, double[] out, int n) {
        if (weights == null) {
            generator.logPsi(logS, out, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[][] derivatives = new double[weights.terms().length][];
            // Every derivative of exp(−t) has the size of exp(−t) itself.
            int equalToPsi = generator.independent() ? derivatives.length : weights.lowest() == 0 ? 1 : 0;
            if (equalToPsi > 0) {
                Arrays.fill(derivatives, scratch.doubles(n));
                generator.logPsi(logS, derivatives[0], n);
            }
            if (equalToPsi < derivatives.length) {
                double[][] higher = scratch.columns(derivatives.length - equalToPsi, n);
                ((SmoothGenerator) generator)
                        .logDerivatives(
                                weights.lowest() + equalToPsi,
                                weights.highest(),
                                finite(logS, weights, n, scratch),
                                higher,
                                n);
                System.arraycopy(higher, 0, derivatives, equalToPsi, higher.length);
            }
            LogSum.products(weights.terms(), 0, derivatives, 0, 1, derivatives.length, out, n);
        }
    }
}
