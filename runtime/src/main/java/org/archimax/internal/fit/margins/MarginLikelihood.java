package org.archimax.internal.fit.margins;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;

/**
 * Maximum likelihood for the parameters that a parametric margin leaves out, with sandwich errors. A censored cell and
 * an atom count with their probabilities.
 */
final class MarginLikelihood {
    private static final double STEP = 1e-4;
    /** Rounding swamps a second difference with a shorter step. */
    private static final double SHORTEST_STEP = 3e-7;
    /** Variances that differ by less than this share have settled. */
    private static final double SETTLED = 0.1;

    /** Beyond these, the t law is normal and the negative binomial law is Poisson's for any data. */
    private static final Map<String, Double> LARGEST = Map.of("nu", 1000.0, "size", 1e6);

    /** Below −1 the likelihood of the extreme-value laws has no maximum. */
    private static final double MIN_SHAPE = -0.99;

    /** The value of a point where some cell is impossible. The simplex needs it finite. */
    private static final double IMPOSSIBLE = -1e300;

    /**
     * The search starts afresh from its result until the mean log-likelihood gains less than this, or so many times.
     */
    private static final double LEAST_GAIN = 1e-9;

    private static final int MAX_SEARCHES = 12;

    /** About the change in the mean log-likelihood when a location moves by one scale. */
    private static final double CLEAR_CHANGE = 0.3;

    private final ColumnCells cells;
    private final MarginFamily family;
    private final MarginStarts starts;
    private final List<String> edge = new ArrayList<>();
    private final List<String> free = new ArrayList<>();

    /** The distinct cells of a discrete column, whose probabilities are slow, and each row's place among them. */
    private final Map<Cell, Integer> distinct = new LinkedHashMap<>();

    private final int[] places;
    private final Map<String, Double> units = new HashMap<>();
    private Parameters start;

    MarginLikelihood(ColumnCells cells, MarginFamily family, Parameters fixed) {
        this.cells = cells;
        this.family = family;
        starts = new MarginStarts(cells, family, fixed);
        places = IntStream.range(0, family.isDiscrete() ? cells.size() : 0)
                .map(i -> distinct.computeIfAbsent(cells.cell(i), cell -> distinct.size()))
                .toArray();
        start = fixed;
        for (String key : family.parameters()) {
            if (!fixed.has(key)) {
                (MarginStarts.isEdge(family, key) ? edge : free).add(key);
                start = start.with(key, starts.guess(key));
                if (!family.range(key).contains(start.get(key))) {
                    throw outsideSupport();
                }
            }
        }
    }

    private InputException outsideSupport() {
        return new InputException(Names.quote(cells.name()) + " has values, from " + Decimal.of(starts.sorted[0])
                + " to " + Decimal.of(starts.sorted[cells.size() - 1]) + ", that a " + family.key()
                + " margin cannot take. Choose another family"
                + (starts.sorted[0] == 0 ? "; an empirical one keeps zeros as an atom" : ""));
    }

    /** The parameters at a point of the search, which measures each from its start in a natural unit. */
    private Parameters at(double[] z) {
        Parameters values = start;
        for (int k = 0; k < z.length; k++) {
            String key = free.get(k);
            double from = start.get(key);
            double unit = units.getOrDefault(
                    key,
                    key.equals("mean")
                            ? starts.sd
                            : key.equals("location") && start.has("scale") ? start.get("scale") : 1);
            Range range = family.range(key);
            double below = from - range.lower();
            double above = range.upper() - from;
            double value = Double.isInfinite(below)
                    ? (Double.isInfinite(above) ? from + unit * z[k] : range.upper() - above * Math.exp(-z[k]))
                    : range.lower()
                            + (Double.isInfinite(above)
                                    ? below * Math.exp(z[k])
                                    : (below + above) * below / (below + above * Math.exp(-z[k])));
            values = values.with(key, Math.min(largest(key), Math.max(value, smallest(key))));
        }
        return values;
    }

    private double largest(String key) {
        return family.provider.isPresent()
                ? Double.POSITIVE_INFINITY
                : LARGEST.getOrDefault(key, Double.POSITIVE_INFINITY);
    }

    private double smallest(String key) {
        return family.provider.isEmpty() && key.equals("shape") ? MIN_SHAPE : Double.NEGATIVE_INFINITY;
    }

    /**
     * A plugin's parameter without bounds has no known unit, so it gets the shortest step that changes the likelihood
     * clearly.
     */
    private void measureUnits() {
        double[] z = new double[free.size()];
        double here = value(z);
        for (int k = 0; k < z.length && family.provider.isPresent(); k++) {
            Range range = family.range(free.get(k));
            double unit = 1e-12;
            do {
                unit *= 2;
                units.put(free.get(k), unit);
            } while (Double.isInfinite(range.lower())
                    && unit < 1e100
                    && Math.abs(value(moved(z, k, 1)) - here) < CLEAR_CHANGE);
        }
    }

    private double[] rows(double[] z) {
        MarginDistribution distribution = family.create(at(z));
        if (family.isDiscrete()) {
            return ArrayPicks.of(
                    distinct.keySet().stream()
                            .mapToDouble(cell -> Levels.of(cell, distribution).logWeight())
                            .toArray(),
                    places);
        }
        double[] lower = cells.lower();
        return IntStream.range(0, lower.length)
                .mapToDouble(i -> lower[i] == cells.upper()[i] && distribution.mass(lower[i]) == 0
                        ? distribution.logDensity(lower[i])
                        : Levels.of(cells.cell(i), distribution).logWeight())
                .toArray();
    }

    /** The weighted mean log-likelihood. */
    private double value(double[] z) {
        if (!Arrays.stream(z).allMatch(x -> Math.abs(x) < 100)) {
            return IMPOSSIBLE;
        }
        double[] rows;
        try {
            rows = rows(z);
        } catch (InputException refused) {
            return IMPOSSIBLE;
        }
        Columns.multiply(rows, cells.weights().values, rows, rows.length);
        double value = Arrays.stream(rows).sum() / cells.weights().total();
        return Double.isFinite(value) ? value : IMPOSSIBLE;
    }

    /** The estimates, named by their keys alone. */
    List<FittedParameter> maximise() {
        double[] z = new double[free.size()];
        for (int tries = 0; value(z) == IMPOSSIBLE; tries++) {
            if (tries == 60 || !free.contains("scale")) {
                throw outsideSupport();
            }
            start = start.with("scale", 2 * start.get("scale"));
        }
        // Each result becomes the next start. That mends a simplex that collapsed early, and gives the steps and the
        // errors the units of the estimate.
        double gain = Double.POSITIVE_INFINITY;
        for (int search = 0; z.length > 0 && gain > LEAST_GAIN && search < MAX_SEARCHES; search++) {
            measureUnits();
            PointValuePair best = new SimplexOptimizer(new SimpleValueChecker(0, 1e-13, 2000))
                    .optimize(
                            MaxEval.unlimited(),
                            new ObjectiveFunction(this::value),
                            GoalType.MAXIMIZE,
                            new InitialGuess(z),
                            new NelderMeadSimplex(z.length, search == 0 ? 0.2 : 0.05));
            gain = best.getValue() - value(z);
            start = at(best.getPoint());
        }
        Parameters estimate = at(z);
        Optional<double[][]> covariance = z.length == 0 ? Optional.empty() : covariance(z);
        List<FittedParameter> fitted = new ArrayList<>();
        for (String key : edge) {
            double density = Math.exp(family.create(estimate).logDensity(starts.sorted[0]));
            fitted.add(new FittedParameter(
                    key,
                    starts.sorted[0],
                    OptionalDouble.of(1 / (density * cells.weights().total())),
                    false));
        }
        for (int k = 0; k < z.length; k++) {
            String key = free.get(k);
            double value = estimate.get(key);
            double slope = (at(moved(z, k, STEP)).get(key) - value) / STEP;
            boolean boundary = value >= largest(key) || value <= smallest(key);
            double error = covariance.isEmpty() || boundary
                    ? Double.NaN
                    : slope * Math.sqrt(covariance.get()[k][k]);
            fitted.add(new FittedParameter(
                    key, value, error > 0 ? OptionalDouble.of(error) : OptionalDouble.empty(), boundary));
        }
        return fitted;
    }

    private static double[] moved(double[] z, int k, double step) {
        double[] moved = z.clone();
        moved[k] += step;
        return moved;
    }

    /**
     * Differences mislead where the end of the support lies close to a value, so their step shrinks until the variances
     * settle.
     */
    private Optional<double[][]> covariance(double[] z) {
        Optional<double[][]> coarse = covariance(z, STEP);
        for (double step = STEP / 4; step >= SHORTEST_STEP; step /= 4) {
            Optional<double[][]> fine = covariance(z, step);
            if (coarse.isPresent() && fine.isPresent() && agree(coarse.get(), fine.get())) {
                return coarse;
            }
            coarse = fine;
        }
        return Optional.empty();
    }

    private static boolean agree(double[][] first, double[][] second) {
        return IntStream.range(0, first.length)
                .allMatch(k -> Math.abs(first[k][k] - second[k][k]) <= SETTLED * second[k][k]);
    }

    private Optional<double[][]> covariance(double[] z, double step) {
        double[][] curvature = new double[z.length][z.length];
        double[][] scores = new double[z.length][];
        for (int a = 0; a < z.length; a++) {
            double[] ahead = moved(z, a, step);
            double[] behind = moved(z, a, -step);
            scores[a] = rows(ahead);
            Columns.combine(0.5 / step, scores[a], -0.5 / step, rows(behind), 0, scores[a], cells.size());
            cells.weights().scaleInfluence(scores[a]);
            for (int b = 0; b < z.length; b++) {
                curvature[a][b] = (value(moved(ahead, b, -step))
                                + value(moved(behind, b, step))
                                - value(moved(ahead, b, step))
                                - value(moved(behind, b, -step)))
                        / (4 * step * step);
            }
        }
        // The sandwich is noisy in a short column and more often too small, so the model's own information bounds it.
        return Matrices.sandwich(curvature, scores, cells.size())
                .map(sandwich -> Matrices.atLeast(
                        sandwich,
                        Matrices.inverse(curvature, 0)
                                .orElseThrow()
                                .scalarMultiply(1 / cells.weights().total())
                                .getData()));
    }
}
