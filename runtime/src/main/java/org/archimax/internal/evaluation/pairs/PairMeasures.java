package org.archimax.internal.evaluation.pairs;

import com.google.common.collect.Iterables;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.fit.Cell;
import org.archimax.internal.blocks.BlockValues;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.KendallTau;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.ChebyshevTable;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Quadrature;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/** Kendall's tau, Spearman's rho and the tail coefficients of a model with two variables. */
public final class PairMeasures {
    private static final int BATCHES = 32;
    private static final int BATCH_ROWS = 8192;
    /** The edges of the panels for Spearman's rho, which close in on both ends. */
    private static final double[] EDGES = {0, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999, 0.99999, 1};

    /**
     * The most parts into which a panel is cut, and the change of rho at which that ends. Only a kink in ℓ needs many.
     */
    private static final int MAX_PARTS = 8;

    private static final double RHO_TOLERANCE = 1e-8;

    /** The error of the table of log ℓ, and how often its panels may be halved, which only a kink of ℓ needs. */
    private static final double TABLE_TOLERANCE = 1e-9;

    private static final int TABLE_HALVINGS = 12;

    /** An argument of ℓ that is smaller than the other by e to this power adds nothing to it. */
    private static final double NEGLIGIBLE_LOG_RATIO = 31;

    /** A quadrature of tau that leaves a smaller error than this counts as exact. */
    private static final double TAU_TOLERANCE = 1e-9;

    private static final double DIFFERENCE_STEP = 1e-6;

    private final CompiledModel pair;
    private final FrailtyNode root;
    private final @Nullable StdfBlock block;
    private final double sign;

    /** The measures of the submodel of two variables, whose root owns both if it has a closed form. */
    public PairMeasures(CompiledModel pair) {
        this.pair = pair;
        this.root = pair.root;
        this.block = Iterables.getFirst(pair.stdfBlocks, null);
        this.sign = pair.flipped[0] == pair.flipped[1] ? 1 : -1;
    }

    /** Whether tau comes from a formula or a quadrature, and not from simulation. */
    public boolean exact() {
        return (pair.closedForm() && pair.exactStdf()) || blockTau().isPresent();
    }

    /** The tau of a pair that is a block with no frailty, if the block knows it. */
    private OptionalDouble blockTau() {
        return pair.blockOf[0] instanceof CopulaBlock own && pair.nodes.stream().allMatch(FrailtyNode::constant)
                ? own.copula.kendallTau()
                : OptionalDouble.empty();
    }

    private Estimate tailCoefficient(boolean upper, Precision precision) {
        boolean firstHigh = upper != pair.flipped[0];
        if (pair.blockOf[0] instanceof CopulaBlock own) {
            return new BlockCopulaTails(pair, own, firstHigh, upper != pair.flipped[1], precision).value();
        }
        // With one variable flipped, the two tails are the corners in which positive dependence leaves no mass.
        return sign < 0 ? Estimate.exact(0) : new TailCoefficient(pair, firstHigh, precision).value();
    }

    /** All four measures. */
    public Dependence all(Precision precision, int truncation) {
        return PluginFaults.guarded(pair, () -> {
            Estimate[] ranks = pair.closedForm() && pair.exactStdf()
                    ? new Estimate[] {kendallTau(), spearmanRho()}
                    : simulated(truncation, precision);
            ranks[0] = ranks[0].isExact() || !exact() ? ranks[0] : kendallTau();
            Estimate lower = tailCoefficient(false, precision);
            Estimate upper = tailCoefficient(true, precision);
            if (Double.isNaN(ranks[0].value() + ranks[1].value() + lower.value() + upper.value())) {
                throw PluginFaults.notANumber(pair, "a measure of dependence");
            }
            return new Dependence(ranks[0], ranks[1], lower, upper);
        });
    }

    /** Kendall's tau alone. */
    public Estimate tau(Precision precision) {
        return exact() ? kendallTau() : simulated(Sampler.DEFAULT_TRUNCATION, precision)[0];
    }

    /** The probability that one variable lies in a tail of width p given that the other does. */
    public Estimate concentration(double p, boolean upper, Precision precision) {
        Cell tail = upper ? Cell.above(1 - p) : Cell.atMost(p);
        double width = upper ? 1 - (1 - p) : p;
        Precision rough = new Precision(
                Double.isNaN(precision.wanted()) ? 6e-3 : precision.wanted(),
                precision.workers().quiet());
        Estimate joint = new Evaluator(pair).probability(new Cell[] {tail, tail}, false, rough);
        return new Estimate(joint.value() / width, joint.standardError() / width);
    }

    /** τ = τ_ℓ + (1 − τ_ℓ) τ_ψ, for an exact pair. */
    public Estimate kendallTau() {
        if (blockTau().isPresent()) {
            return Estimate.exact(sign * blockTau().getAsDouble() + 0);
        }
        Estimate own = root.generator.independent() ? Estimate.exact(0) : KendallTau.of(root.generator);
        double generator = 1 - (1 - own.value()) / root.power;
        Estimate extreme = block == null ? Estimate.exact(0) : extremeValueTau(block);
        double error = own.standardError() + extreme.standardError();
        return new Estimate(
                sign * (extreme.value() + (1 - extreme.value()) * generator) + 0, error > TAU_TOLERANCE ? error : 0);
    }

    /** τ_ℓ = 1 − ∫ D₁ℓ D₂ℓ / ℓ² along (t, 1 − t), on panels that close in on the ends and on the middle. */
    private Estimate extremeValueTau(StdfBlock tail) {
        Stdf stdf = (Stdf) tail.generator;
        OptionalDouble known = stdf.dimension() == 2 ? stdf.kendallTau() : OptionalDouble.empty();
        if (known.isPresent()) {
            return Estimate.exact(known.getAsDouble());
        }
        DoubleUnaryOperator ratio = t -> {
            double[] gradient = gradient(tail, t);
            double value = t * gradient[0] + (1 - t) * gradient[1];
            return gradient[0] * gradient[1] / (value * value);
        };
        DoubleUnaryOperator folded =
                h -> DoubleStream.of(h, 0.5 - h, 0.5 + h, 1 - h).map(ratio).sum();
        Quadrature.Integral integral = Quadrature.towardsZero(folded, 0.25, TAU_TOLERANCE);
        // Derivatives by differences smooth a kink over their own width.
        return new Estimate(
                1 - integral.value(),
                integral.error() + (stdf instanceof SmoothStdf || integral.error() == 0 ? 0 : DIFFERENCE_STEP));
    }

    private double[] gradient(StdfBlock tail, double t) {
        if (tail.generator instanceof SmoothStdf smooth && smooth.dimension() == 2 && !smooth.singular()) {
            double[] logX = {Math.log(t), Math.log1p(-t)};
            return new double[] {
                Math.exp(smooth.logPartial(logX, new int[] {0}, Replicates.UNUSED)),
                Math.exp(smooth.logPartial(logX, new int[] {1}, Replicates.UNUSED))
            };
        }
        double h = Math.min(DIFFERENCE_STEP, 0.25 * Math.min(Math.abs(t - 0.5), Math.min(t, 1 - t)));
        double before = stdf(tail, t - h, 1 - t + h, Replicates.UNUSED);
        double after = stdf(tail, t + h, 1 - t - h, Replicates.UNUSED);
        double slope = (after - before) / (2 * h);
        return new double[] {(before + after) / 2 + (1 - t) * slope, (before + after) / 2 - t * slope};
    }

    static double stdf(StdfBlock tail, double x, double y, Effort effort) {
        double[] out = new double[1];
        BlockValues.logValues(tail, new double[][] {{Math.log(x)}, {Math.log(y)}}, out, 1, effort);
        return Math.exp(out[0]);
    }

    /**
     * Refines the rule until it settles. If it does not, its error falls with the square of the parts, and the last two
     * changes bound it.
     */
    private Estimate spearmanRho() {
        DoubleUnaryOperator logStdf = logStdfByRatio();
        double rho = spearmanRho(1, logStdf);
        double error = 0;
        for (int parts = 2; parts <= MAX_PARTS; parts *= 2) {
            double finer = spearmanRho(parts, logStdf);
            error = Math.max(Math.abs(finer - rho), error / 4);
            rho = finer;
            if (error < RHO_TOLERANCE) {
                return Estimate.exact(sign * rho + 0);
            }
        }
        return new Estimate(sign * rho + 0, error);
    }

    /** log(ℓ(x, y) / max(x, y)) as a function of log(y / x), from a table. */
    private DoubleUnaryOperator logStdfByRatio() {
        StdfBlock own = block;
        return own == null
                ? log -> LogScale.log1pExp(-Math.abs(log))
                : new ChebyshevTable(
                        log -> Math.log(
                                stdf(own, Math.exp(Math.min(0, -log)), Math.exp(Math.min(0, log)), Replicates.UNUSED)),
                        TABLE_TOLERANCE,
                        TABLE_HALVINGS);
    }

    /** 1 − 12 ∫∫ (min(u, v) − C), over the triangles on either side of the diagonal, along which C is not smooth. */
    private double spearmanRho(int parts, DoubleUnaryOperator logStdf) {
        if (root.constant() && block == null) {
            return 0;
        }

        double[][] grid = Quadrature.nodes(IntStream.rangeClosed(0, parts * (EDGES.length - 1))
                .mapToDouble(k -> k % parts == 0
                        ? EDGES[k / parts]
                        : EDGES[k / parts] + (EDGES[k / parts + 1] - EDGES[k / parts]) * (k % parts) / parts)
                .toArray());
        int n = grid[0].length;
        double[] logLarge = new double[n];
        Coordinates.logT(root, Vectors.map(grid[0], Math::log), logLarge, n);
        double[] logSmall = new double[n];
        double[] out = new double[n];
        int triangles = block == null ? 1 : 2;
        double sum = 0;
        for (int a = 0; a < n; a++) {
            Interrupts.check();
            double u = grid[0][a];
            Coordinates.logT(root, Vectors.map(grid[0], share -> Math.log(u * share)), logSmall, n);
            for (int side = 0; side < triangles; side++) {
                // The smaller level has the larger t.
                for (int b = 0; b < n; b++) {
                    double gap = Math.min(NEGLIGIBLE_LOG_RATIO, logSmall[b] - logLarge[a]);
                    out[b] = (logSmall[b] + logStdf.applyAsDouble(side == 0 ? gap : -gap)) / root.power;
                }
                root.generator.logPsi(out, out, n);
                for (int b = 0; b < n; b++) {
                    sum += grid[1][a] * grid[1][b] * u * (u * grid[0][b] - Math.exp(out[b]));
                }
            }
        }
        return Math.max(0, Math.min(1, 1 - 24 * sum / triangles));
    }

    private Estimate[] simulated(int truncation, Precision precision) {
        Sampler sampler = new Sampler(pair, RandomSource.standard(), truncation);
        double[][] u = new double[2][BATCH_ROWS];
        double[] tau = new double[BATCHES];
        double[] rho = new double[BATCHES];
        for (int b = 0; b < BATCHES; b++) {
            precision.workers().checkCancelled();
            sampler.draw(new RandomStream(precision.seed(), b), u, BATCH_ROWS, BATCH_ROWS);
            Ranks first = new Ranks(u[0]);
            Ranks second = new Ranks(u[1]);
            tau[b] = first.kendallTau(second);
            rho[b] = first.spearmanRho(second);
        }
        return new Estimate[] {Replicates.mean(tau), Replicates.mean(rho)};
    }
}
