package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * The full or the pairwise pseudo-log-likelihood, relative to independence. Its derivatives come from a reverse sweep
 * where the model allows one, and otherwise from differences.
 */
final class LikelihoodObjective implements Objective {
    static final double GRADIENT_STEP = 1e-6;

    /** Up to so many parameters, differences cost no more than a sweep. */
    static final int FEW_PARAMETERS = 3;

    private final CompiledTemplate template;
    private final LikelihoodTerms terms;
    private final Workers workers;
    private final int rows;

    /** For each class of tuples, the rows' log-likelihoods at the point whose value was taken last. */
    private List<double[]> last = List.of();

    LikelihoodObjective(CompiledTemplate template, List<TupleClass> classes, PseudoObservations data, Workers workers) {
        this.template = template;
        this.workers = workers.quiet();
        terms = new LikelihoodTerms(classes, data, workers);
        rows = data.rows;
    }

    @Override
    public double value(double[] z) {
        Optional<CompiledModel> model = template.validAt(z);
        last = workers.map("", terms.classes.size(), t -> terms.rows(t, terms.likelihood(t, model)));
        double sum = last.stream().mapToDouble(terms::sum).sum();
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    @Override
    public double[] rowValues(double[] z) {
        value(z);
        double[] sums = new double[rows];
        last.forEach(ofClass -> Columns.add(sums, ofClass, sums, rows));
        return sums;
    }

    static double[] shifted(double[] z, int k, double step) {
        double[] shifted = z.clone();
        shifted[k] += step;
        return shifted;
    }

    @Override
    public Slope slope(double[] z) {
        Slope total = new Slope(new double[z.length], new double[z.length][z.length]);
        Optional<SweptScores> swept =
                terms.isWhole() && z.length > FEW_PARAMETERS ? SweptScores.at(template, z, false) : Optional.empty();
        if (swept.isPresent()) {
            add(
                    Arrays.stream(terms.cells(terms.classes.get(0).tuples().get(0))
                                    .scores(swept.get(), false, workers)
                                    .byCoordinate())
                            .map(score -> Double.isFinite(terms.sum(score)) ? score : new double[0])
                            .toList(),
                    1,
                    terms,
                    total);
            return total;
        }
        Optional<CompiledModel> here = template.validAt(z);
        double[] steps = new double[z.length];
        List<Optional<CompiledModel>> moved = new ArrayList<>();
        for (int k = 0; k < z.length; k++) {
            boolean room = z[k] + GRADIENT_STEP <= template.highest[k];
            Optional<CompiledModel> ahead = room ? template.validAt(shifted(z, k, GRADIENT_STEP)) : Optional.empty();
            steps[k] = ahead.isPresent() ? GRADIENT_STEP : -GRADIENT_STEP;
            moved.add(ahead.isPresent() ? ahead : template.validAt(shifted(z, k, -GRADIENT_STEP)));
        }
        Iterator<TupleClass> order = terms.classes.iterator();
        workers.<List<double[]>>inOrder(
                "",
                terms.classes.size(),
                t -> scores((int) t, here, moved, steps),
                scores -> add(scores, order.next().tuples().size(), terms, total));
        return total;
    }

    /**
     * For each coordinate, the derivative of each row's term of one class; an empty array if the class does not depend
     * on it.
     */
    private List<double[]> scores(
            int t, Optional<CompiledModel> here, List<Optional<CompiledModel>> moved, double[] steps) {
        RowLikelihood base = terms.likelihood(t, here);
        return workers.map("", steps.length, k -> {
            RowLikelihood likelihood = terms.likelihood(t, moved.get(k));
            if (!terms.differ(likelihood, base)) {
                return new double[0];
            }
            double[] score = terms.rows(t, likelihood);
            Columns.combine(1 / steps[k], score, -1 / steps[k], last.get(t), 0, score, rows);
            return Double.isFinite(terms.sum(score)) ? score : new double[0];
        });
    }

    /**
     * Adds a class's gradient, and the outer product of its scores as its curvature. The scores are centred, and rows
     * that the model fits badly are scaled down. Without either step the curvature would be far too large, and the
     * search would stall.
     */
    static void add(List<double[]> scores, int tuples, LikelihoodTerms terms, Slope total) {
        int rows = terms.data.rows;
        int[] active = IntStream.range(0, scores.size())
                .filter(k -> scores.get(k).length > 0)
                .toArray();
        double[][] columns = Arrays.stream(active).mapToObj(scores::get).toArray(double[][]::new);
        double weight = terms.data.effectiveRows();
        double[] size = new double[rows];
        double[] squares = new double[rows];
        for (int a = 0; a < active.length; a++) {
            double sum = terms.sum(columns[a]);
            total.gradient()[active[a]] += sum;
            Columns.affine(1, columns[a], -sum / weight, columns[a], rows);
            Columns.multiply(columns[a], columns[a], squares, rows);
            Columns.combine(1, size, weight / (terms.sum(squares) + 1e-300) / active.length, squares, 0, size, rows);
        }
        Arrays.setAll(size, i -> Math.sqrt(terms.data.weights.values[i] / (tuples * Math.max(1, size[i]))));
        Arrays.stream(columns).forEach(column -> Columns.multiply(column, size, column, rows));
        double[][] gram = Matrices.gram(columns);
        for (int a = 0; a < active.length; a++) {
            for (int b = 0; b < active.length; b++) {
                total.curvature()[active[a]][active[b]] += gram[a][b];
            }
        }
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return SandwichCovariance.of(template, terms, z, free);
    }
}
