package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LawMean;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PanelLaw;
import org.archimax.numerics.PanelMeans;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.TrapezoidMeans;
import org.archimax.result.Estimate;

/** The likelihood of a model with one frailty and a block that is not max-stable: the mean over log V of the likelihood given V, by {@link TrapezoidMeans} or {@link PanelMeans}. Thread-safe. */
public final class OneFrailtyQuadrature {
    /** The usual number of points in the rule of a row. */
    private static final double USUAL_POINTS = 60;

    /** An interval narrower than this share of its distance from 0 and 1 would lose digits as a difference, and counts as a value. That errs by the square of the share. */
    private static final double NARROW = 1e-5;

    /** The share for which that error, share² / 12, is about the tolerance of a search. */
    private static final double NARROW_IN_SEARCH = 0.02;

    /** The default relative error where a block's likelihood is estimated. */
    private static final double TARGET = 1e-4;

    /** The rule for such a block is placed by a pilot run with this many points of effort. Its noise allows only a loose tolerance, so the panels with over a quarter of the mean are halved again. */
    private static final int PILOT_POINTS = 32;

    private static final double PILOT_TOLERANCE = 3e-4;
    private static final double PILOT_PANEL_SHARE = 0.25;

    /** Points with a smaller share of a row's likelihood than this do not matter to a search. */
    private static final double NEGLIGIBLE_SHARE = 1e-6;

    private final ModelTraits traits;
    private final CompiledModel model;
    private final PanelLaw law;

    /** The variables of the max-stable blocks, and their likelihood without a frailty. */
    private final int[] maxStable;

    private final BiFunction<Cells, Precision, RowResults> withoutFrailty;

    private OneFrailtyQuadrature(
            ModelTraits traits,
            PanelLaw law,
            Function<CompiledModel, BiFunction<Cells, Precision, RowResults>> likelihoodOf) {
        this.traits = traits;
        this.law = law;
        model = traits.model;
        maxStable = model.blocks.stream()
                .flatMapToInt(block -> Arrays.stream(block.visible))
                .toArray();
        withoutFrailty = maxStable.length == 0
                ? (cells, precision) -> new RowResults(cells.rows()).exact()
                : likelihoodOf.apply(model.withoutFrailties().submodel(maxStable));
    }

    /** The quadrature, if one node owns every variable and the law of its frailty is known. The function gives the likelihood of a model of max-stable blocks. */
    public static Optional<OneFrailtyQuadrature> of(
            ModelTraits traits, Function<CompiledModel, BiFunction<Cells, Precision, RowResults>> likelihoodOf) {
        CompiledModel model = traits.model;
        return model.copulaBlocks.isEmpty() || !traits.exactStdf || model.nodeOf[0].variables.length < model.dimension
                ? Optional.empty()
                : FrailtyLaw.of(model, model.nodeOf[0]).map(law -> new OneFrailtyQuadrature(traits, law, likelihoodOf));
    }

    /** The work of a row, for each point of effort. */
    public double cost(RowPattern row) {
        return (model.nodeOf[0].constant() ? 1 : USUAL_POINTS)
                * (Costs.copulaBlocks(model, row) + (maxStable.length == 0 ? 0 : Costs.givenFrailties(model, row)));
    }

    /** The likelihoods of some rows. */
    public RowResults of(Cells given, Precision precision) {
        Cells cells = !given.allValues() && given.anyTwoSided() && traits.hasDensity() && traits.hasAllPartials()
                ? given.withNarrowAsValues(precision.isForSearch() ? NARROW_IN_SEARCH : NARROW)
                : given;
        RowResults results = new RowResults(cells.rows());
        for (int[] rows : cells.byPattern()) {
            precision.workers().checkCancelled();
            Cells alike = rows.length == cells.rows() ? cells : cells.select(rows);
            RowResults found = Optional.of(alike)
                    .filter(any -> precision.isForSearch() && !model.nodeOf[0].constant())
                    .flatMap(any ->
                            AlongOneValue.of(alike, precision.tolerance(), nodes -> ofOnePattern(nodes, precision)))
                    .orElseGet(() -> ofOnePattern(alike, precision));
            IntStream.range(0, rows.length).forEach(k -> results.copy(rows[k], found, k));
        }
        return results;
    }

    private RowResults ofOnePattern(Cells cells, Precision precision) {
        int n = cells.rows();
        CellsGivenFrailties group = new CellsGivenFrailties(model, cells);
        double[] logs = new double[n];
        double[] errors = new double[n];
        if (!group.exact()) {
            for (int k = 0; k < n; k++) {
                Estimate log = estimated(group, k, precision);
                logs[k] = log.value();
                errors[k] = log.standardError();
            }
        } else if (model.nodeOf[0].constant()) {
            integrand(group, precision, Replicates.UNUSED)
                    .logAt(IntStream.range(0, n).toArray(), new double[n], logs, errors, n);
        } else {
            List<LawMean> means = means(group, precision);
            Arrays.setAll(logs, k -> means.get(k).logMean());
            Arrays.setAll(errors, k -> means.get(k).error());
        }
        RowResults results = new RowResults(n);
        for (int k = 0; k < n; k++) {
            results.set(k, logs[k] + group.logJacobian[k], 1, errors[k] > precision.tolerance() ? errors[k] : 0);
        }
        return results;
    }

    private List<LawMean> means(CellsGivenFrailties group, Precision precision) {
        return TrapezoidMeans.of(
                law,
                group.guesses(),
                group.plan(precision.tolerance(), precision.tolerance()),
                integrand(group, precision, Replicates.UNUSED));
    }

    private PanelMeans.Integrand integrand(CellsGivenFrailties group, Precision precision, Effort effort) {
        return (rows, logV, out, errors, n) -> {
            CellsGivenFrailties.At at = group.sharing(rows, logV, n);
            Columns.scale(group.values(), logV, out, n);
            group.addSingles(model::isSingle, at, out);
            group.addCopulaBlocks(at, precision.tolerance(), effort, out, errors);
            if (maxStable.length > 0) {
                RowResults results = withoutFrailty.apply(group.levelsOf(maxStable, at), precision);
                for (int i = 0; i < n; i++) {
                    out[i] += results.logForSearch(i);
                    errors[i] += Math.min(1, results.relativeError(i));
                }
            }
        };
    }

    /** The log-likelihood of one row whose blocks can only be estimated. Each point of the rule has draws of its own, in proportion to its share. */
    private Estimate estimated(CellsGivenFrailties group, int row, Precision precision) {
        ToDoubleBiFunction<Double, Effort> logAt = (logV, effort) -> {
            double[] out = new double[1];
            integrand(group, precision, effort).logAt(new int[] {row}, new double[] {logV}, out, new double[1], 1);
            return out[0];
        };
        // The pilot's points share their draws, so that its integrand is nearly smooth.
        PanelMeans.Integrand pilot = (rows, logV, out, errors, n) -> {
            precision.workers().checkCancelled();
            for (int i = 0; i < n; i++) {
                out[i] = logAt.applyAsDouble(
                        logV[i], new Replicates.FixedEffort(PILOT_POINTS, RandomStream.light(precision.seed(), 0)));
            }
        };
        PanelMeans mean = PanelMeans.of(
                        law,
                        new double[] {group.guesses()[row]},
                        group.plan(PILOT_TOLERANCE, PanelMeans.FULL_ACCURACY),
                        pilot)
                .get(0);
        mean.refine(0, PILOT_PANEL_SHARE, pilot);
        record Point(double logV, double logWeight, double share) {}
        List<Point> points = new ArrayList<>();
        mean.forEachPoint(
                PanelMeans.FULL_ACCURACY, (logV, logWeight, share) -> points.add(new Point(logV, logWeight, share)));
        if (points.isEmpty()) {
            return new Estimate(mean.logMean(), Double.POSITIVE_INFINITY);
        }
        double largest = points.stream().mapToDouble(Point::share).max().orElseThrow();
        return Replicates.inLogScale(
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
                group.work() / largest,
                precision);
    }

    /**
     * The derivatives of the weighted log-likelihood by the first block's correlation matrix, for rows of values and missing
     * cells. By Fisher's identity they are the posterior means of the derivatives given V.
     */
    public double[][] correlationScores(Cells cells, double[] weights, Precision precision) {
        int[] columns = model.copulaBlocks.get(0).columns;
        double[][] sum = new double[columns.length][columns.length];
        for (int[] rows : cells.byPattern()) {
            CellsGivenFrailties group =
                    new CellsGivenFrailties(model, rows.length == cells.rows() ? cells : cells.select(rows));
            List<LawMean> means = model.nodeOf[0].constant() ? List.of() : means(group, precision);
            IntStream.Builder owners = IntStream.builder();
            DoubleStream.Builder places = DoubleStream.builder();
            DoubleStream.Builder shares = DoubleStream.builder();
            for (int k = 0; k < rows.length; k++) {
                int row = k;
                LawMean.PointSink sink = (logV, logWeight, share) -> {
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
                        group.rowsOf(columns, group.sharing(all, places.build().toArray(), all.length), scratch);
                group.likelihood(0)
                        .correlationScores()
                        .orElseThrow()
                        .add(points, shares.build().toArray(), sum);
            }
        }
        return sum;
    }
}
