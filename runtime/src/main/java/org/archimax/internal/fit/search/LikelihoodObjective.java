package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * The full or the pairwise pseudo-log-likelihood, relative to independence. Its derivatives come from a reverse sweep
 * where the model allows one, and otherwise from differences.
 */
final class LikelihoodObjective implements Objective {
    /** The step of a difference. A block that is not max-stable may need a quadrature, which has fewer digits and needs the longer one. */
    private static final double GRADIENT_STEP = 1e-6;

    private static final double QUADRATURE_STEP = 2e-4;

    /** With the longer step, a search cannot resolve a smaller gain than this. */
    private static final double QUADRATURE_RESOLUTION = 0.01;

    /** The most parameters for which differences cost no more than a sweep. */
    static final int FEW_PARAMETERS = 3;

    private final CompiledTemplate template;
    private final LikelihoodTerms terms;

    /** For each class of tuples, the rows' log-likelihoods at the point whose value was taken last. */
    private List<double[]> last = List.of();

    private double[] lastPoint = {};

    LikelihoodObjective(CompiledTemplate template, LikelihoodTerms terms) {
        this.template = template;
        this.terms = terms;
    }

    @Override
    public double value(double[] z) {
        lastPoint = z;
        last = terms.rows(template.validAt(z));
        double sum = last.stream().mapToDouble(terms::sum).sum();
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Optional<double[]> lastRows(double[] z) {
        return last.stream().findFirst().filter(any -> terms.isWhole() && Arrays.equals(z, lastPoint));
    }

    @Override
    public Slope slope(double[] z) {
        return slope(z, z.length);
    }

    /** The slope by the first coordinates. */
    Slope slope(double[] z, int count) {
        Slope total = new Slope(new double[count], new double[count][count]);
        Optional<SweptScores> swept =
                terms.isWhole() && count > FEW_PARAMETERS ? SweptScores.at(template, z, false) : Optional.empty();
        if (swept.isPresent()) {
            add(
                    Arrays.asList(terms.whole()
                            .scores(swept.get(), false, terms.workers)
                            .byCoordinate()),
                    1,
                    terms,
                    total);
            return total;
        }
        Optional<CompiledModel> here = terms.isWhole() ? Optional.empty() : template.validAt(z);
        List<Neighbour> neighbours = neighbours(template, z, count);
        Iterator<TupleClass> order = terms.classes.iterator();
        terms.workers.<List<double[]>>inOrder(
                "",
                terms.classes.size(),
                t -> scores((int) t, here, neighbours),
                scores -> add(scores, order.next().tuples().size(), terms, total));
        return total;
    }

    static double step(CompiledTemplate template) {
        return template.hasCopulaBlock() ? QUADRATURE_STEP : GRADIENT_STEP;
    }

    @Override
    public double resolution() {
        return template.hasCopulaBlock() ? QUADRATURE_RESOLUTION : 0;
    }

    /** The model one step away along a coordinate. */
    record Neighbour(Optional<CompiledModel> model, double step) {}

    /** For each of the first coordinates, the model a step ahead, or else a step behind. */
    static List<Neighbour> neighbours(CompiledTemplate template, double[] z, int count) {
        double step = step(template);
        return IntStream.range(0, count)
                .mapToObj(k -> {
                    Optional<CompiledModel> ahead = z[k] + step <= template.highest[k]
                            ? template.validAt(Objective.shifted(z, k, step))
                            : Optional.empty();
                    return ahead.isPresent()
                            ? new Neighbour(ahead, step)
                            : new Neighbour(template.validAt(Objective.shifted(z, k, -step)), -step);
                })
                .toList();
    }

    /** For each coordinate, the derivative of each row's term of one class; an empty array if the class does not depend on it. */
    private List<double[]> scores(int t, Optional<CompiledModel> here, List<Neighbour> neighbours) {
        Predicate<Optional<CompiledModel>> differs = terms.differsFrom(terms.submodel(t, here));
        return terms.workers.map("", neighbours.size(), k -> {
            Neighbour there = neighbours.get(k);
            Optional<CompiledModel> moved = terms.submodel(t, there.model);
            double[] score = differs.test(moved)
                    ? terms.rows(t, moved.map(RowLikelihood::new).orElse(null))
                    : new double[0];
            Columns.combine(1 / there.step, score, -1 / there.step, last.get(t), 0, score, score.length);
            return score;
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
                .filter(k -> scores.get(k).length > 0 && Double.isFinite(terms.sum(scores.get(k))))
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
