package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.archimax.api.Effort;
import org.archimax.api.PartitionSums;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.structure.FrailtyNode;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.jspecify.annotations.Nullable;

/** The log-density of a model, in log scale throughout. Thread-safe. */
public final class Densities {
    private final Structure structure;
    private final @Nullable Composition composition;
    private final Supplier<FrailtyIntegral> integral;
    private final Method method;

    /** Prepares the density of a model, or the reason why it has none. */
    public Densities(Structure structure) {
        this.structure = structure;
        this.composition = structure.closedForm() ? new Composition(structure, structure.blocks) : null;
        this.integral = com.google.common.base.Suppliers.memoize(() -> new FrailtyIntegral(structure));
        this.method = structure.guarded(this::choose);
    }

    private Method choose() {
        Optional<String> obstacle = structure.blocks.stream()
                .flatMap(block -> BlockDensity.obstacle(block).stream())
                .findFirst()
                .or(() -> Composition.obstacle(structure, composition != null));
        if (obstacle.isPresent()) {
            return new Method(Method.Kind.UNAVAILABLE, obstacle.get());
        }
        if (composition == null) {
            Method sampling = Sampler.method(structure, Sampler.DEFAULT_TRUNCATION);
            return sampling.kind() == Method.Kind.UNAVAILABLE
                    ? sampling
                    : new Method(Method.Kind.ESTIMATED, "integration over the frailties");
        }
        if (!structure.exactStdf()) {
            return new Method(Method.Kind.ESTIMATED, "subset recursion, with estimated derivatives of the stdf");
        }
        return new Method(
                Method.Kind.EXACT,
                polynomial() ? "closed form, in polynomial time" : "closed form, by the subset recursion");
    }

    /** How the density is computed. */
    public Method method() {
        return method;
    }

    /** Whether no block needs the subset recursion. */
    public boolean polynomial() {
        return structure.blocks.stream().allMatch(block -> block.generator instanceof PartitionSums);
    }

    /** The work of one exact value, in evaluations of a normal probability. */
    public double cost() {
        return BlockDensity.cost(structure) + structure.dimension * (1 + structure.nodes.size()) / 16.0;
    }

    /** How many rows to evaluate at once, so that their polynomials stay within a few megabytes. */
    public int chunk() {
        long columns = 16L * structure.dimension;
        for (FrailtyNode node : structure.nodes) {
            for (FrailtyNode above = node; above != null; above = above.parent) {
                columns += 4L * node.variables.length;
            }
        }
        for (TailBlock block : structure.blocks) {
            int m = block.visible.length;
            columns += block.generator instanceof PartitionSums ? 32L * m : (long) m << Math.min(m, 20);
        }
        return (int) Math.max(1, Math.min(1024, (1 << 21) / columns));
    }

    /** The log-density for columns of log u in (−∞, 0), before any flip, from the closed form. */
    public void closedForm(double[][] logU, double[] out, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[] logJacobian = scratch.doubles(n);
            double[][] logT = Inverses.withJacobian(structure, logU, logJacobian, n, scratch);
            Composition.Leaves leaves = new Composition.Leaves() {
                @Override
                public LogPolynomial singles(int[] variables, Scratch loan) {
                    return LogPolynomial.monomial(variables.length, loan.filled(0, n), n);
                }

                @Override
                public LogPolynomial block(TailBlock block, double[] logValue, Scratch loan) {
                    return BlockDensity.sums(block, logT, logValue, n, effort, loan);
                }
            };
            Objects.requireNonNull(composition).logMixed(logT, leaves, out, n);
            Columns.add(out, logJacobian, out, n);
        }
    }

    /** The same for a model whose method is exact. */
    public void exact(double[][] logU, double[] out, int n) {
        closedForm(logU, out, n, Replicates.UNUSED);
    }

    /** The log-density at one point of log u, for a model whose method is an estimate. */
    Estimate estimate(double[] logU, Precision precision) {
        if (composition == null) {
            return integrated(logU, precision);
        }
        double[] out = new double[1];
        ToDoubleFunction<Effort> log = effort -> {
            closedForm(Inverses.columns(logU), out, 1, effort);
            return out[0];
        };
        return Replicates.inLogScale(log, precision.target(1e-4), BlockDensity.cost(structure), precision);
    }

    private Estimate integrated(double[] logU, Precision precision) {
        double[] logJacobian = new double[1];
        double[] logT = new double[logU.length];
        try (Scratch scratch = Scratch.open()) {
            double[][] columns = Inverses.withJacobian(structure, Inverses.columns(logU), logJacobian, 1, scratch);
            Arrays.setAll(logT, j -> columns[j][0]);
        }
        FrailtyIntegral.Point point = new FrailtyIntegral.Point(
                logT,
                Arrays.stream(logU).map(Math::exp).toArray(),
                Arrays.stream(logU).map(log -> -Math.expm1(log)).toArray());
        double cost = 2 * BlockDensity.cost(structure);
        Estimate mean = integral.get().logMean(point, this::conditional, null, precision.target(5e-3), cost, precision);
        return new Estimate(mean.value() + logJacobian[0] - Arrays.stream(logT).sum(), mean.standardError());
    }

    /** The density of log E at log y: Π y_j times exp(−ℓ) times the sums over partitions. */
    private void conditional(double[][] logY, double[] log, double[] factor, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[] term = scratch.doubles(n);
            for (int j = 0; j < logY.length; j++) {
                Columns.add(log, logY[j], log, n);
                if (structure.blockOf[j] == null) {
                    Exp.exp(logY[j], term, n);
                    Columns.subtract(log, term, log, n);
                }
            }
            for (TailBlock block : structure.blocks) {
                try (Scratch inner = Scratch.open()) {
                    double[] sums = inner.doubles(n);
                    LogSum.of(
                            BlockDensity.sums(block, logY, term, n, effort, inner)
                                    .terms(),
                            sums,
                            n);
                    if (block.exact()) {
                        Exp.exp(term, term, n);
                    } else {
                        FrailtyIntegral.exponent(block, logY, term, n, effort);
                    }
                    Columns.subtract(sums, term, sums, n);
                    Columns.add(log, sums, log, n);
                }
            }
        }
    }
}
