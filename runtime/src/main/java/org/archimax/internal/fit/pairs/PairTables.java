package org.archimax.internal.fit.pairs;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Computes the {@link PairTable} of a pair of an Archimax copula, and remembers recent results. Thread-safe.
 *
 * <p>A pair whose block spans two frailty nodes has no closed form. Its cdf, E exp(−ℓ(V₁ ψ₁⁻¹(u), V₂ ψ₂⁻¹(v))), is a
 * mean over simulated frailties. The result is the same whenever the parameters are, but it is not smooth in those of
 * the frailties.
 */
public final class PairTables {
    /**
     * The draws of each frailty. Their noise in a log-likelihood of 2,000 rows is a fraction of one parameter's
     * penalty.
     */
    private static final int DRAWS = 8192;

    /** The results of each kind that are remembered. The largest kind then takes 16 MB. */
    private static final int REMEMBERED = 512;

    /** Beyond this log of V ψ⁻¹(u), the probability exp(−ℓ) is 0 to rounding. */
    private static final double LARGEST_LOG = 4;

    private static final int INSIDE = Bins.COUNT - 1;
    private static final Cells CORNERS = corners();

    private final long seed;
    private final Cache<Object, PairTable> tables = cache(8 * REMEMBERED);
    private final Cache<Object, TabulatedStdf> stdfs = cache(REMEMBERED);
    private final Cache<Object, FrailtyPoints> points = cache(REMEMBERED);
    private final Cache<Object, double[]> draws = cache(REMEMBERED / 4);

    public PairTables(long seed) {
        this.seed = seed;
    }

    private static <T> Cache<Object, T> cache(int size) {
        return CacheBuilder.newBuilder().maximumSize(size).build();
    }

    private static <T> T remembered(Cache<Object, T> cache, Object key, Supplier<T> make) {
        T known = cache.getIfPresent(key);
        if (known == null) {
            known = make.get();
            cache.put(key, known);
        }
        return known;
    }

    /** The rows whose likelihoods are the cdf at the edges inside the unit square. */
    private static Cells corners() {
        Cells cells = Cells.ofSize(2, INSIDE * INSIDE);
        for (int k = 0; k < cells.rows(); k++) {
            cells.columns()[0].set(k, Levels.between(0, Bins.EDGES[1 + k / INSIDE]));
            cells.columns()[1].set(k, Levels.between(0, Bins.EDGES[1 + k % INSIDE]));
        }
        return cells;
    }

    /** The table of a model of two variables. */
    PairTable of(CompiledModel pair) {
        return remembered(
                tables,
                pair.copulaKey(),
                () -> pair.closedForm() ? exact(pair) : PluginFaults.guarded(pair, () -> simulated(pair)));
    }

    private static PairTable exact(CompiledModel pair) {
        RowResults cdf = new RowLikelihood(pair).withoutSimulation(CORNERS, Precision.forSearch(Workers.ONE_THREAD));
        return new PairTable((a, b) -> Math.exp(cdf.logForSearch((a - 1) * INSIDE + b - 1)));
    }

    private PairTable simulated(CompiledModel pair) {
        TabulatedStdf stdf = remembered(stdfs, pair.stdfBlocks.get(0).top, () -> new TabulatedStdf(pair));
        FrailtyPoints frailties = remembered(
                points,
                List.of(lawOf(pair.nodeOf[0]), lawOf(pair.nodeOf[1])),
                () -> FrailtyPoints.of(drawn(pair, pair.nodeOf[0]), drawn(pair, pair.nodeOf[1])));
        Arguments[] first = arguments(pair.nodeOf[0], frailties.first());
        Arguments[] second = arguments(pair.nodeOf[1], frailties.second());
        double[] terms = new double[frailties.weights().length];
        double[][] cdf = Matrices.of(Bins.COUNT + 1, (a, b) -> {
            if (a == 0 || b == 0) {
                return 0;
            }
            double[] x = first[a - 1].values;
            double[] y = second[b - 1].values;
            double[] logX = first[a - 1].logs;
            double[] logY = second[b - 1].logs;
            boolean marginal = a == Bins.COUNT || b == Bins.COUNT;
            for (int k = 0; k < terms.length; k++) {
                terms[k] = marginal ? -x[k] - y[k] : -stdf.value(x[k], y[k], logX[k] - logY[k]);
            }
            Exp.exp(terms, terms, terms.length);
            return Vectors.dot(terms, frailties.weights());
        });
        return PairTable.withUniformMargins(Matrices.of(
                Bins.COUNT, (a, b) -> Math.max(0, cdf[a + 1][b + 1] - cdf[a][b + 1] - cdf[a + 1][b] + cdf[a][b])));
    }

    /** V ψ⁻¹(u) at one level u for each of some frailties, and the logarithms. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Arguments(double[] values, double[] logs) {}

    /** The arguments of ℓ at the upper edge of each bin. */
    private static Arguments[] arguments(FrailtyNode node, double[] logFrailties) {
        Arguments[] all = new Arguments[Bins.COUNT];
        for (int bin = 0; bin < INSIDE; bin++) {
            double logInverse = node.power * node.generator.logInverse(Math.log(Bins.EDGES[bin + 1]));
            double[] logs = Vectors.map(logFrailties, logV -> Math.min(LARGEST_LOG, logV + logInverse));
            double[] values = new double[logs.length];
            Exp.exp(logs, values, logs.length);
            all[bin] = new Arguments(values, logs);
        }
        all[INSIDE] = new Arguments(new double[logFrailties.length], logFrailties);
        return all;
    }

    /** All that a node's draws depend on. */
    private static List<Object> lawOf(@Nullable FrailtyNode node) {
        return node == null
                ? List.of()
                : Arrays.asList(node.index, node.family, node.parameters, node.power, lawOf(node.parent));
    }

    /** The draws of a node's log frailty. */
    private double[] drawn(CompiledModel pair, FrailtyNode node) {
        return remembered(draws, lawOf(node), () -> {
            double[] above = node.parent == null ? new double[DRAWS] : drawn(pair, node.parent);
            FrailtyDraws sampler = new FrailtyDraws(pair);
            RandomGenerator random = new RandomStream(seed ^ "frailties".hashCode(), node.index);
            return Doubles.concat(Vectors.columns(DRAWS / Simulator.BATCH_ROWS, batch -> {
                int from = batch * Simulator.BATCH_ROWS;
                double[] own = new double[Simulator.BATCH_ROWS];
                sampler.draw(node, random, Arrays.copyOfRange(above, from, from + own.length), own, own.length);
                return own;
            }));
        });
    }
}
