package org.archimax.internal.fit.margins;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;

/** Maximum likelihood for the parameters that a parametric margin leaves out, with sandwich errors. */
public final class MarginLikelihood {
    private static final double STEP = 1e-4;
    private static final double MAX_NU = 1000;
    /** Below −1 the likelihood of the extreme-value laws has no maximum. */
    private static final double MIN_SHAPE = -0.99;

    private final String variable;
    private final MarginFamily family;
    private final double[] sorted;
    private final double mean;
    private final double sd;
    /** The end of the support, which is estimated by the smallest value and not by the search. */
    private final List<String> edge = new ArrayList<>();

    private final List<String> free = new ArrayList<>();
    private Parameters start;

    public MarginLikelihood(String variable, MarginFamily family, Parameters fixed, double[] sorted) {
        this.variable = variable;
        this.family = family;
        this.sorted = sorted;
        mean = Arrays.stream(sorted).average().orElseThrow();
        sd = Math.sqrt(Arrays.stream(sorted)
                        .map(x -> (x - mean) * (x - mean))
                        .average()
                        .orElseThrow())
                + 1e-300;
        boolean positive = Set.of(MarginFamily.LOGNORMAL, MarginFamily.GAMMA, MarginFamily.WEIBULL, MarginFamily.PARETO)
                .contains(family);
        if ((positive && sorted[0] <= 0) || (family == MarginFamily.EXPONENTIAL && sorted[0] < 0)) {
            throw outsideSupport();
        }
        start = fixed;
        for (String key : family.parameters()) {
            if (!fixed.has(key)) {
                boolean isEdge = (family == MarginFamily.PARETO && key.equals("scale"))
                        || (family == MarginFamily.GPD && key.equals("location"));
                (isEdge ? edge : free).add(key);
                start = start.with(key, isEdge ? sorted[0] : guess(key));
            }
        }
    }

    private InputException outsideSupport() {
        return new InputException(Names.quote(variable) + " has values, from " + Decimal.of(sorted[0]) + " to "
                + Decimal.of(sorted[sorted.length - 1]) + ", that a " + family.key()
                + " margin cannot take. Choose another family");
    }

    private double guess(String key) {
        double median = sorted[sorted.length / 2];
        double spread = Math.max(sorted[3 * sorted.length / 4] - sorted[sorted.length / 4], 0.01 * sd);
        double[] logs = sorted[0] > 0 ? Arrays.stream(sorted).map(Math::log).toArray() : new double[] {0};
        double logMean = Arrays.stream(logs).average().orElseThrow();
        double logSd = Math.sqrt(Arrays.stream(logs)
                .map(x -> (x - logMean) * (x - logMean))
                .average()
                .orElseThrow());
        return switch (key) {
            case "mean" -> mean;
            case "sd" -> sd;
            case "mu" -> logMean;
            case "sigma" -> logSd;
            case "nu" -> 5;
            case "rate" -> 1 / mean;
            case "location" -> median;
            case "scale" ->
                family == MarginFamily.GAMMA
                        ? sd * sd / mean
                        : family == MarginFamily.WEIBULL ? Math.exp(logMean) : spread;
            default ->
                switch (family) {
                    case GAMMA -> (mean / sd) * (mean / sd);
                    case WEIBULL -> 1.28 / logSd;
                    case PARETO -> 1 / (logMean - Math.log(sorted[0]));
                    default -> 0;
                };
        };
    }

    private Parameters at(double[] z) {
        Parameters values = start;
        for (int k = 0; k < z.length; k++) {
            String key = free.get(k);
            double unit = key.equals("mean") ? sd : key.equals("location") ? start.get("scale") : 1;
            double value = family.positive(key) ? start.get(key) * Math.exp(z[k]) : start.get(key) + unit * z[k];
            values = values.with(
                    key,
                    key.equals("nu")
                            ? Math.min(value, MAX_NU)
                            : key.equals("shape") ? Math.max(value, MIN_SHAPE) : value);
        }
        return values;
    }

    private double[] rows(double[] z) {
        MarginDistribution distribution = family.create(at(z));
        return Arrays.stream(sorted).map(distribution::logDensity).toArray();
    }

    private double value(double[] z) {
        double value = Arrays.stream(z).allMatch(x -> Math.abs(x) < 100)
                ? Arrays.stream(rows(z)).average().orElseThrow()
                : Double.NaN;
        return Double.isFinite(value) ? value : -1e300;
    }

    /** The estimates, named by their keys alone. */
    public List<FittedParameter> maximise() {
        double[] z = new double[free.size()];
        for (int tries = 0; value(z) == -1e300; tries++) {
            if (tries == 60 || !free.contains("scale")) {
                throw outsideSupport();
            }
            start = start.with("scale", 2 * start.get("scale"));
        }
        // A second, smaller simplex mends one that collapsed early.
        for (double size : z.length == 0 ? new double[0] : new double[] {0.2, 0.01}) {
            z = new SimplexOptimizer(new SimpleValueChecker(0, 1e-13, 2000))
                    .optimize(
                            MaxEval.unlimited(),
                            new ObjectiveFunction(this::value),
                            GoalType.MAXIMIZE,
                            new InitialGuess(z),
                            new NelderMeadSimplex(z.length, size))
                    .getPoint();
        }
        Parameters estimate = at(z);
        Optional<double[][]> covariance = z.length == 0 ? Optional.empty() : covariance(z);
        List<FittedParameter> fitted = new ArrayList<>();
        for (String key : edge) {
            double density = Math.exp(family.create(estimate).logDensity(sorted[0]));
            fitted.add(new FittedParameter(key, sorted[0], OptionalDouble.of(1 / (density * sorted.length)), false));
        }
        for (int k = 0; k < z.length; k++) {
            String key = free.get(k);
            double value = estimate.get(key);
            double slope = (at(moved(z, k, STEP)).get(key) - value) / STEP;
            boolean boundary = (key.equals("nu") && value >= MAX_NU) || (key.equals("shape") && value <= MIN_SHAPE);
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

    private Optional<double[][]> covariance(double[] z) {
        double[][] curvature = new double[z.length][z.length];
        double[][] scores = new double[z.length][];
        for (int a = 0; a < z.length; a++) {
            double[] ahead = moved(z, a, STEP);
            double[] behind = moved(z, a, -STEP);
            scores[a] = rows(ahead);
            Columns.combine(0.5 / STEP, scores[a], -0.5 / STEP, rows(behind), 0, scores[a], sorted.length);
            for (int b = 0; b < z.length; b++) {
                curvature[a][b] = (value(moved(ahead, b, -STEP))
                                + value(moved(behind, b, STEP))
                                - value(moved(ahead, b, STEP))
                                - value(moved(behind, b, -STEP)))
                        / (4 * STEP * STEP);
            }
        }
        return Matrices.sandwich(curvature, scores, sorted.length);
    }

    /** A parameter under its full name. */
    public static FittedParameter renamed(FittedParameter parameter, String variable, String prefix) {
        return new FittedParameter(
                "margins." + variable + "." + prefix + parameter.name(),
                parameter.estimate(),
                parameter.standardError(),
                parameter.atBoundary());
    }
}
