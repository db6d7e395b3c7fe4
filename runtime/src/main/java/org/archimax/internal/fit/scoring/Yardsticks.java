package org.archimax.internal.fit.scoring;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;

/**
 * Fits the Gaussian and the t copula that practitioners would use instead. Correlations come from the likelihood,
 * except that a t pair of values takes its own from Kendall's tau, and ν from a grid. Thread-safe.
 */
public final class Yardsticks {
    /** The names of the two, in the order of their forecasts. */
    public static final List<String> NAMES = List.of("Gaussian copula", "t copula");
    /** The likelihood is so flat in ν that a finer grid gains nothing. */
    private static final double[] DEGREES = {2, 3, 4, 5.5, 8, 12, 20, 50};
    /** So many pairs choose ν, and fewer if their cells are intervals. */
    private static final int PAIRS_FOR_NU = 40;

    private static final int INTERVAL_PAIRS_FOR_NU = 3;
    private static final double LARGEST_CORRELATION = 0.9999;
    /** The iteration for a t matrix gains nothing after so many steps. */
    private static final int REWEIGHTINGS = 6;

    /** This weight of independent rows keeps a matrix positive definite when the rows are fewer than the columns. */
    private static final double RIDGE_ROWS = 0.01;

    private final EllipticalPair normal = new EllipticalPair(Double.POSITIVE_INFINITY);
    private final List<EllipticalPair> students =
            Arrays.stream(DEGREES).mapToObj(EllipticalPair::new).toList();

    /** The two copulas, fitted to some rows. */
    public List<Forecast> fittedTo(PseudoObservations training) {
        PseudoObservations equal = training.expanded();
        double[][] byTau = new double[training.dimension][training.dimension];
        for (int a = 0; a < byTau.length; a++) {
            byTau[a][a] = 1;
            for (int b = 0; b < a; b++) {
                byTau[a][b] = LARGEST_CORRELATION * Math.sin(Math.PI / 2 * equal.tau(a, b));
                byTau[b][a] = byTau[a][b];
            }
        }
        List<int[]> all = PseudoObservations.pairs(training.dimension, Integer.MAX_VALUE);
        int count = Math.min(all.size(), training.hasIntervals() ? INTERVAL_PAIRS_FOR_NU : PAIRS_FOR_NU);
        EllipticalPair forPairs = best(law -> IntStream.range(0, count)
                .mapToObj(k -> all.get(k * all.size() / count))
                .mapToDouble(pair -> training.mean(
                                new Fitted(training, byTau, law, () -> law).ofPair(training, pair[0], pair[1]))
                        .value())
                .sum());

        return List.of(
                new Fitted(
                        training,
                        IntStream.range(0, byTau.length).allMatch(j -> training.column(j).allValues)
                                ? correlations(normal, training)
                                : byTau,
                        normal,
                        () -> normal),
                new Fitted(
                        training,
                        byTau,
                        forPairs,
                        () -> best(law ->
                                training.mean(joint(law, training, training)).value())));
    }

    private EllipticalPair best(ToDoubleFunction<EllipticalPair> value) {
        return students.stream()
                .map(law -> Map.entry(law, value.applyAsDouble(law)))
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Fitted(
            PseudoObservations training,
            double[][] correlations,
            EllipticalPair forPairs,
            Supplier<EllipticalPair> forAll)
            implements Forecast {
        @Override
        public double[] ofPair(PseudoObservations rows, int a, int b) {
            double rho = !training.column(a).hasIntervals && !training.column(b).hasIntervals
                    ? correlations[a][b]
                    : new BrentOptimizer(1e-3, 3e-3)
                            .optimize(
                                    MaxEval.unlimited(),
                                    GoalType.MAXIMIZE,
                                    new SearchInterval(-LARGEST_CORRELATION, LARGEST_CORRELATION, correlations[a][b]),
                                    new UnivariateObjectiveFunction(tried -> training.mean(forPairs.logLikelihoods(
                                                    training.column(a), training.column(b), tried))
                                            .value()))
                            .getPoint();
            return forPairs.logLikelihoods(rows.column(a), rows.column(b), rho);
        }

        @Override
        public Optional<double[]> ofAll(PseudoObservations rows) {
            return Optional.of(joint(forAll.get(), training, rows));
        }
    }

    private static double[][] quantiles(EllipticalPair margin, PseudoObservations rows) {
        return IntStream.range(0, rows.dimension)
                .mapToObj(j ->
                        Arrays.stream(rows.column(j).u).map(margin::quantile).toArray())
                .toArray(double[][]::new);
    }

    /**
     * The correlations of the quantiles. For a t law the rows are reweighted again and again, as in the EM algorithm.
     */
    private static double[][] correlations(EllipticalPair margin, PseudoObservations rows) {
        double[][] x = quantiles(margin, rows);
        double nu = margin.law.nu();
        double[] weights = rows.weights.values;
        for (int step = 0; ; step++) {
            double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
            double[][] sums = Matrices.gram(Arrays.stream(x)
                    .map(column -> MathArrays.ebeMultiply(column, roots))
                    .toArray(double[][]::new));
            double[][] found = IntStream.range(0, x.length)
                    .mapToObj(a -> IntStream.range(0, x.length)
                            .mapToDouble(b -> a == b
                                    ? 1
                                    : LARGEST_CORRELATION
                                            * sums[a][b]
                                            / Math.sqrt((sums[a][a] + RIDGE_ROWS) * (sums[b][b] + RIDGE_ROWS)))
                            .toArray())
                    .toArray(double[][]::new);
            if (margin.law.isNormal() || step == REWEIGHTINGS) {
                return found;
            }
            double[] squares = squaredDistances(new Cholesky(found), x);
            weights = IntStream.range(0, rows.rows)
                    .mapToDouble(i -> rows.weights.values[i] * (nu + x.length) / (nu + squares[i]))
                    .toArray();
        }
    }

    /** Each row's squared Mahalanobis distance. */
    private static double[] squaredDistances(Cholesky factor, double[][] x) {
        double[] whitened = new double[x.length];
        return IntStream.range(0, x[0].length)
                .mapToDouble(i -> {
                    for (int j = 0; j < x.length; j++) {
                        whitened[j] = (x[j][i] - Cholesky.dot(factor.row(j), whitened, j)) / factor.row(j)[j];
                    }
                    return Cholesky.dot(whitened, whitened, x.length);
                })
                .toArray();
    }

    /** The log-density of each row of values, with the correlations of some training rows. */
    private static double[] joint(EllipticalPair margin, PseudoObservations training, PseudoObservations rows) {
        Cholesky factor = new Cholesky(correlations(margin, training));
        int d = rows.dimension;
        double nu = margin.law.nu();
        double constant = (margin.law.isNormal()
                        ? -0.5 * d * Math.log(2 * Math.PI)
                        : Gamma.logGamma((nu + d) / 2) - Gamma.logGamma(nu / 2) - 0.5 * d * Math.log(nu * Math.PI))
                - IntStream.range(0, d)
                        .mapToDouble(j -> Math.log(factor.row(j)[j]))
                        .sum();
        double[][] x = quantiles(margin, rows);
        double[] squares = squaredDistances(factor, x);
        return IntStream.range(0, rows.rows)
                .mapToDouble(i -> constant
                        - Arrays.stream(x)
                                .mapToDouble(column -> margin.law.logDensity(column[i]))
                                .sum()
                        - (margin.law.isNormal() ? squares[i] : (nu + d) * Math.log1p(squares[i] / nu)) / 2)
                .toArray();
    }
}
