package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * The likelihood of a model in which one node owns every variable: the {@link AdaptiveMean}, over that node's log V, of
 * the likelihood given V. Its error is that of the rule, of the frailty's law and of the blocks. Thread-safe.
 */
public final class OneFrailtyQuadrature {
    /** The usual number of points in the rule of a row, at a search's tolerance. */
    private static final double USUAL_POINTS = 60;

    /**
     * An interval narrower than this share of its distance from 0 and 1 would lose digits as a difference, and counts
     * as a value. The error of that is about share² / 12, which for the second share is the tolerance of a search.
     */
    private static final double NARROW = 1e-7;

    private static final double NARROW_IN_SEARCH = 0.02;

    /** The default relative error where a block's likelihood is estimated. */
    private static final double TARGET = 1e-4;

    /** The rule for such a block is placed by a pilot run with this many points of effort, to this tolerance. */
    private static final int PILOT_POINTS = 32;

    private static final double PILOT_TOLERANCE = 3e-5;

    /** Points with a smaller share of a row's likelihood than this do not matter to an estimate or a search. */
    private static final double NEGLIGIBLE_SHARE = 1e-7;

    private final ModelTraits traits;
    private final CompiledModel model;
    private final FrailtyLaw frailty;

    private OneFrailtyQuadrature(ModelTraits traits, FrailtyLaw frailty) {
        this.traits = traits;
        this.frailty = frailty;
        model = traits.model;
    }

    /** The quadrature, if one node owns every variable and the law of its frailty is known. */
    public static Optional<OneFrailtyQuadrature> of(ModelTraits traits) {
        CompiledModel model = traits.model;
        return model.nodeOf[0].variables.length < model.dimension
                ? Optional.empty()
                : FrailtyLaw.of(model, model.nodeOf[0]).map(law -> new OneFrailtyQuadrature(traits, law));
    }

    /** About how many times a row's likelihood given the frailty is evaluated. */
    public double points() {
        return model.nodeOf[0].constant() ? 1 : USUAL_POINTS;
    }

    /** The likelihoods of some rows. */
    public RowResults of(Cells given, Precision precision) {
        Cells cells = !given.allValues() && given.anyTwoSided() && traits.hasDensity() && traits.hasAllPartials()
                ? given.withNarrowAsValues(precision.isForSearch() ? NARROW_IN_SEARCH : NARROW)
                : given;
        RowResults results = new RowResults(cells.rows());
        for (int[] rows : cells.byPattern()) {
            precision.workers().checkCancelled();
            CellsGivenFrailties alike =
                    new CellsGivenFrailties(model, rows.length == cells.rows() ? cells : cells.select(rows));
            List<Estimate> logs = alike.exact()
                    ? exact(alike, precision)
                    : Vectors.list(rows.length, k -> estimated(alike, k, precision));
            double unseen =
                    model.nodeOf[0].constant() ? 0 : alike.errorOfUnseenPeaks(alike.plan(precision.tolerance()));
            for (int k = 0; k < rows.length; k++) {
                double error = logs.get(k).standardError()
                        + unseen
                        + (precision.isForSearch() ? 0 : alike.rounding(k) + frailty.error());
                double log = logs.get(k).value() + alike.logJacobian[k];
                // The rule itself may leave the whole tolerance, and so may the rest.
                boolean exact = alike.exact()
                        && Double.isFinite(log)
                        && error <= 2 * AdaptiveMean.attainable(precision.tolerance(), log);
                results.set(rows[k], log, 1, exact ? 0 : error);
            }
        }
        return results;
    }

    private static AdaptiveMean.Integrand integrand(CellsGivenFrailties cells, double tolerance, Effort effort) {
        return (rows, logV, out, errors, n) ->
                cells.logLikelihood(cells.sharing(rows, logV, n), tolerance, effort, out, errors);
    }

    private List<AdaptiveMean> means(CellsGivenFrailties cells, Precision precision) {
        return AdaptiveMean.of(
                frailty.law,
                cells.guesses(),
                cells.plan(precision.tolerance()),
                integrand(cells, precision.tolerance(), Replicates.UNUSED));
    }

    /** The log-likelihoods on the scale of t, with their relative errors. Without a frailty there is no integral. */
    private List<Estimate> exact(CellsGivenFrailties cells, Precision precision) {
        if (!model.nodeOf[0].constant()) {
            return means(cells, precision).stream()
                    .map(mean -> new Estimate(mean.logMean(), mean.error()))
                    .toList();
        }
        int n = cells.logJacobian.length;
        double[] logs = new double[n];
        double[] errors = new double[n];
        integrand(cells, precision.tolerance(), Replicates.UNUSED)
                .logAt(Vectors.indices(n), new double[n], logs, errors, n);
        return Vectors.list(n, k -> new Estimate(logs[k], errors[k]));
    }

    /**
     * The same for one row whose blocks can only be estimated. A pilot run places the rule, and then each of its points
     * gets draws of its own, in proportion to its share of the mean.
     */
    private Estimate estimated(CellsGivenFrailties cells, int row, Precision precision) {
        double tolerance = precision.target(TARGET) / TARGET * PILOT_TOLERANCE;
        ToDoubleBiFunction<Double, Effort> logAt = (logV, effort) -> {
            double[] out = new double[1];
            integrand(cells, tolerance, effort).logAt(new int[] {row}, new double[] {logV}, out, new double[1], 1);
            return out[0];
        };
        // The pilot's points share their draws, so that its integrand is nearly smooth.
        AdaptiveMean mean = AdaptiveMean.of(
                        frailty.law,
                        new double[] {cells.guesses()[row]},
                        cells.plan(tolerance),
                        (rows, logV, out, errors, n) -> {
                            for (int i = 0; i < n; i++) {
                                out[i] = logAt.applyAsDouble(
                                        logV[i],
                                        new Replicates.FixedEffort(
                                                PILOT_POINTS, RandomStream.light(precision.seed(), 0)));
                            }
                        })
                .get(0);
        record Point(double logV, double logWeight, double share) {}
        List<Point> points = new ArrayList<>();
        mean.forEachPoint(NEGLIGIBLE_SHARE, (logV, logWeight, share) -> points.add(new Point(logV, logWeight, share)));
        if (points.isEmpty()) {
            return new Estimate(mean.logMean(), Double.POSITIVE_INFINITY);
        }
        double largest = points.stream().mapToDouble(Point::share).max().orElseThrow();
        Estimate log = Replicates.inLogScale(
                effort -> points.stream()
                        .mapToDouble(point -> point.logWeight
                                + logAt.applyAsDouble(
                                        point.logV,
                                        new Replicates.FixedEffort(
                                                Integer.highestOneBit(
                                                        1 + (int) (effort.points() * point.share / largest)),
                                                effort.random())))
                        .reduce(Double.NEGATIVE_INFINITY, LogScale::add),
                precision.target(TARGET),
                cells.work() / largest,
                precision);
        return new Estimate(log.value(), Math.hypot(log.standardError(), mean.error()));
    }

    /**
     * The derivatives of the weighted log-likelihood by the first block's correlation matrix, for rows of values and
     * missing cells. By Fisher's identity they are the posterior means of the derivatives given V.
     */
    public double[][] correlationScores(Cells cells, double[] weights, Precision precision) {
        DependentBlock block = traits.blockWithCorrelationScores().orElseThrow();
        double[][] sum = new double[block.columns.length][block.columns.length];
        for (int[] rows : cells.byPattern()) {
            CellsGivenFrailties alike =
                    new CellsGivenFrailties(model, rows.length == cells.rows() ? cells : cells.select(rows));
            List<AdaptiveMean> means = model.nodeOf[0].constant() ? List.of() : means(alike, precision);
            IntStream.Builder owners = IntStream.builder();
            DoubleStream.Builder places = DoubleStream.builder();
            DoubleStream.Builder shares = DoubleStream.builder();
            for (int k = 0; k < rows.length; k++) {
                int row = k;
                AdaptiveMean.PointSink sink = (logV, logWeight, share) -> {
                    owners.add(row);
                    places.add(logV);
                    shares.add(share * weights[rows[row]]);
                };
                if (means.isEmpty()) {
                    sink.accept(0, 0, 1);
                } else {
                    means.get(k).forEachPoint(NEGLIGIBLE_SHARE, sink);
                }
            }
            int[] all = owners.build().toArray();
            try (Scratch scratch = Scratch.open()) {
                BlockCopula.Rows points =
                        alike.rowsOf(block, alike.sharing(all, places.build().toArray(), all.length), scratch);
                alike.likelihood(model.blocks.indexOf(block))
                        .correlationScores()
                        .orElseThrow()
                        .add(points, shares.build().toArray(), sum);
            }
        }
        return sum;
    }
}
