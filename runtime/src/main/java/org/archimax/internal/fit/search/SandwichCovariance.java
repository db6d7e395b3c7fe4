package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of a pseudo-likelihood estimate. It allows for a model that is only nearly right, and for the error of
 * the ranks themselves.
 */
final class SandwichCovariance {
    private static final double CURVATURE_STEP = 2e-4;

    /**
     * The step of a level, as a share of its distance from the nearer end of (0, 1). Intervals need a longer one,
     * because their likelihoods have fewer digits.
     */
    private static final double VALUE_STEP = 1e-4;

    private static final double INTERVAL_STEP = 1e-3;

    /**
     * The two matrices of the sandwich come from a subsample that takes about this work, within these limits on its
     * rows.
     */
    private static final double BUDGET = 15 * Costs.SECOND;

    private static final int MIN_ROWS = 1000;
    private static final int MAX_ROWS = 20_000;

    /** A pair is taken to depend on at most so many parameters. */
    private static final int PARAMETERS_OF_PAIR = 4;

    /** A sweep that also differentiates by the levels costs about so many likelihoods. */
    private static final double SWEEP_EVALUATIONS = 5;

    private final Function<double[], Optional<CompiledModel>> models;
    private final LikelihoodTerms terms;
    private final double[] z;
    private final int[] free;
    private final int rows;

    /** The mean of minus the second derivatives, and each row's influence on the gradient, by the free coordinates. */
    final double[][] curvature;

    final double[][] influences;

    /**
     * A column with one end of its cells moved a little: the cells, each row's step, and its log-likelihoods at the
     * estimate.
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Nudge(TupleCells cells, double[] steps, double[] logs) {}

    /** Prepares the two matrices at a point well inside the box. The function gives the model at a point. */
    SandwichCovariance(
            Function<double[], Optional<CompiledModel>> models, LikelihoodTerms terms, double[] z, int[] free) {
        this.models = models;
        this.terms = terms;
        this.z = z;
        this.free = free;
        rows = terms.data.rows;
        curvature = new double[free.length][free.length];
        influences = new double[free.length][rows];
    }

    static Optional<double[][]> of(CompiledTemplate template, LikelihoodTerms all, double[] z, int[] free) {
        double[] inside = inside(template, z, free);
        double rowCost = new LikelihoodTerms(all.classes, all.data.head(MIN_ROWS), all.workers)
                .cells(all.classes.get(0).tuples().get(0))
                .cost(new RowLikelihood(all.classes.get(0).submodel(template.at(z))).planner);
        DoubleFunction<SandwichCovariance> costing = evaluations -> new SandwichCovariance(
                template::validAt,
                new LikelihoodTerms(
                        all.classes,
                        all.data.head(Math.max(MIN_ROWS, Math.min(MAX_ROWS, BUDGET / (rowCost * evaluations)))),
                        all.workers),
                inside,
                free);
        SandwichCovariance sandwich = costing.apply(SWEEP_EVALUATIONS * (free.length + 1));
        if (!all.isWhole()
                || all.data.dimension <= LikelihoodObjective.FEW_PARAMETERS
                || !sandwich.bySweeps(template)) {
            double moving = all.isWhole() ? free.length : Math.min(free.length, PARAMETERS_OF_PAIR);
            sandwich = costing.apply(all.classes.stream()
                            .flatMap(term -> term.tuples().stream())
                            .mapToDouble(tuple -> (moving + 1) * (tuple.length + 1) + moving * moving / 2)
                            .sum())
                    .byDifferences();
        }
        Arrays.stream(sandwich.influences).forEach(sandwich.terms.data.weights::scaleInfluence);
        return Matrices.sandwich(sandwich.curvature, sandwich.influences, all.data.rows);
    }

    /** A point whose free coordinates have room for a step each way. */
    static double[] inside(CompiledTemplate template, double[] z, int[] free) {
        double[] inside = z.clone();
        for (int k : free) {
            inside[k] = Math.max(
                    template.lowest[k] + CURVATURE_STEP, Math.min(template.highest[k] - 2 * CURVATURE_STEP, z[k]));
        }
        return inside;
    }

    /** Fills both matrices from one sweep for each coordinate, unless a sweep does not serve every row. */
    private boolean bySweeps(CompiledTemplate template) {
        TupleCells cells = terms.cells(terms.classes.get(0).tuples().get(0));
        Function<double[], Optional<SweptScores.Rows>> sweep = point -> SweptScores.at(template, point, false)
                .map(swept -> cells.scores(swept, true, terms.workers))
                .filter(found -> Arrays.stream(found.byUpper()).allMatch(column -> Double.isFinite(terms.sum(column))));
        Optional<SweptScores.Rows> centre = sweep.apply(z);
        return centre.isPresent()
                && !terms.workers
                        .map(
                                "standard errors",
                                free.length,
                                a -> sweep.apply(LikelihoodObjective.shifted(z, free[a], CURVATURE_STEP))
                                        .map(moved -> {
                                            for (int b = 0; b < free.length; b++) {
                                                curvature[a][b] =
                                                        (terms.sum(centre.get().byCoordinate()[free[b]])
                                                                        - terms.sum(moved.byCoordinate()[free[b]]))
                                                                / CURVATURE_STEP
                                                                / terms.data.effectiveRows();
                                            }
                                            influences[a] = centre.get()
                                                    .byCoordinate()[free[a]]
                                                    .clone();
                                            for (int j = 0; j < terms.data.dimension; j++) {
                                                Columns.combine(
                                                        1 / CURVATURE_STEP,
                                                        moved.byLower()[j],
                                                        -1 / CURVATURE_STEP,
                                                        centre.get().byLower()[j],
                                                        0,
                                                        moved.byLower()[j],
                                                        rows);
                                                Columns.combine(
                                                        1 / CURVATURE_STEP,
                                                        moved.byUpper()[j],
                                                        -1 / CURVATURE_STEP,
                                                        centre.get().byUpper()[j],
                                                        0,
                                                        moved.byUpper()[j],
                                                        rows);
                                                terms.data.addRankEffect(
                                                        j, moved.byLower()[j], moved.byUpper()[j], influences[a]);
                                            }
                                            return true;
                                        })
                                        .isPresent())
                        .contains(false);
    }

    /** Fills both matrices from likelihoods alone. */
    SandwichCovariance byDifferences() {
        Optional<CompiledModel> here = models.apply(z);
        List<Optional<CompiledModel>> ahead = Arrays.stream(free)
                .mapToObj(k -> models.apply(LikelihoodObjective.shifted(z, k, CURVATURE_STEP)))
                .toList();
        for (int t = 0; t < terms.classes.size(); t++) {
            terms.workers.progress("standard errors", t, terms.classes.size());
            RowLikelihood base = terms.likelihood(t, here);
            @Nullable RowLikelihood[] moved = new RowLikelihood[free.length];
            for (int a = 0; a < free.length; a++) {
                moved[a] = terms.likelihood(t, ahead.get(a));
            }
            int[] active = IntStream.range(0, free.length)
                    .filter(a -> terms.differ(moved[a], base))
                    .toArray();
            double[] sums = new double[free.length];
            double centre = 0;
            for (int[] tuple : terms.classes.get(t).tuples()) {
                centre += addInfluence(tuple, base, moved, active, sums);
            }
            addCurvature(t, active, centre, sums);
        }
        return this;
    }

    /**
     * Adds one tuple's scores and rank effects, and its sums at the moved points. It returns the tuple's sum at the
     * estimate.
     */
    private double addInfluence(
            int[] tuple, @Nullable RowLikelihood base, @Nullable RowLikelihood[] moved, int[] active, double[] sums) {
        Workers workers = terms.workers;
        double[] centre = terms.cells(tuple).logLikelihoods(base, workers);
        List<double[]> gains = workers.quiet().map("", active.length, index -> {
            int a = active[index];
            double[] gain = terms.cells(tuple).logLikelihoods(moved[a], workers);
            sums[a] += terms.sum(gain);
            Columns.subtract(gain, centre, gain, rows);
            Columns.combine(1, influences[a], 1 / CURVATURE_STEP, gain, 0, influences[a], rows);
            return gain;
        });
        for (int position = 0; position < tuple.length; position++) {
            if (terms.classes.size() == 1) {
                workers.progress("standard errors", position, tuple.length);
            }
            int j = tuple[position];
            Nudge up = nudge(tuple, position, true, base);
            Nudge down = terms.data.column(j).hasIntervals ? nudge(tuple, position, false, base) : null;
            workers.quiet().forEach("", active.length, index -> {
                int a = active[(int) index];
                double[] upper = mixedDerivatives(up, moved[a], gains.get((int) index));
                double[] lower =
                        down == null ? new double[rows] : mixedDerivatives(down, moved[a], gains.get((int) index));
                for (int i = 0; i < rows; i++) {
                    if (terms.data.column(j).lower[i] == terms.data.column(j).upper[i]) {
                        upper[i] /= 2;
                        lower[i] = upper[i];
                    }
                }
                terms.data.addRankEffect(j, lower, upper, influences[a]);
            });
        }
        return terms.sum(centre);
    }

    /** Moves values and upper ends up, or the lower ends of intervals down. */
    private Nudge nudge(int[] tuple, int position, boolean up, @Nullable RowLikelihood base) {
        RankedColumn column = terms.data.column(tuple[position]);
        double[] lower = column.lower.clone();
        double[] upper = column.upper.clone();
        double[] steps = new double[rows];
        for (int i = 0; i < rows; i++) {
            boolean value = lower[i] == upper[i];
            double end = up ? upper[i] : lower[i];
            steps[i] = (up ? 1 : value ? 0 : -1)
                    * (column.hasIntervals ? INTERVAL_STEP : VALUE_STEP)
                    * Math.min(end, 1 - end);
            lower[i] += value || !up ? steps[i] : 0;
            upper[i] += up ? steps[i] : 0;
        }
        TupleCells cells = terms.cells(tuple, position, new RankedColumn(lower, upper));
        return new Nudge(cells, steps, cells.logLikelihoods(base, terms.workers));
    }

    /** Each row's second derivative by one coordinate and by the end that a nudge moves. */
    private double[] mixedDerivatives(Nudge nudge, @Nullable RowLikelihood moved, double[] gain) {
        double[] mixed = nudge.cells.logLikelihoods(moved, terms.workers);
        Arrays.setAll(
                mixed,
                i -> nudge.steps[i] == 0
                        ? 0
                        : (mixed[i] - nudge.logs[i] - gain[i]) / (CURVATURE_STEP * nudge.steps[i]));
        return mixed;
    }

    private void addCurvature(int t, int[] active, double centre, double[] sums) {
        double h = CURVATURE_STEP;
        double weight = terms.data.effectiveRows();
        terms.workers.quiet().forEach("", (long) active.length * active.length, index -> {
            int a = active[(int) index / active.length];
            int b = active[(int) index % active.length];
            if (b <= a) {
                double[] moved = LikelihoodObjective.shifted(z, free[a], a == b ? -h : h);
                moved[free[b]] += a == b ? 0 : h;
                double there = terms.sum(terms.rows(t, terms.likelihood(t, models.apply(moved))));
                double second = a == b ? sums[a] + there - 2 * centre : there - sums[a] - sums[b] + centre;
                curvature[a][b] -= second / (h * h * weight);
                curvature[b][a] = curvature[a][b];
            }
        });
    }
}
