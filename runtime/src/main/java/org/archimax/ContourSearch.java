package org.archimax;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.archimax.fault.InputException;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.Contour;

/** Finds the curve P(X &gt; x, Y &gt; y) = p. Along each ray P(X &gt; x) = exp(−r cos φ), P(Y &gt; y) = exp(−r sin φ), that chance falls with r. */
final class ContourSearch {
    /** Enough rays for a smooth line. */
    private static final int RAYS = 121;
    /** A rarer event would lose its digits in 1 − P(X &gt; x). */
    private static final double RAREST = 1e-10;

    private final Copula copula;
    private final Copula uniform;
    private final double returnPeriod;
    private final double logChance;

    ContourSearch(Copula copula, double returnPeriod) {
        if (copula.variables().size() != 2) {
            throw new InputException("a contour takes two variables, and there are "
                    + copula.variables().size() + ". Choose two columns");
        }
        OptionalDouble perYear = copula.model().perYear();
        double rows = returnPeriod * perYear.orElse(1);
        if (!(rows > 1 && rows <= 1 / RAREST)) {
            throw new InputException("the return period is " + Decimal.of(returnPeriod)
                    + (perYear.isPresent() ? " years, which is " + Decimal.rounded(rows, 3) : "")
                    + " rows. Choose one that is longer than a row, and at most 1e10 rows");
        }
        this.copula = copula;
        this.returnPeriod = returnPeriod;
        uniform = copula.uniform();
        logChance = -Math.log(rows);
    }

    private Contour.Point on(double ray) {
        double angle = Math.PI / 2 * (ray + 0.5) / RAYS;
        DoubleFunction<double[]> levels =
                r -> new double[] {-Math.expm1(-r * Math.cos(angle)), -Math.expm1(-r * Math.sin(angle))};
        // At this distance one margin alone is rarer than the event.
        double farthest = -1.001 * logChance / Math.max(Math.cos(angle), Math.sin(angle));
        double[] u = levels.apply(new BrentSolver(1e-10)
                .solve(
                        Integer.MAX_VALUE,
                        r -> Math.log(uniform.survival(levels.apply(r)).value() + Double.MIN_NORMAL) - logChance,
                        0,
                        farthest));
        return new Contour.Point(
                copula.quantile(copula.variables().get(0), u[0]),
                copula.quantile(copula.variables().get(1), u[1]));
    }

    /** An atom's probability cannot be compared with a density, so a point on one counts only if all are. */
    private double logDensity(Contour.Point point) {
        double[] values = {point.x(), point.y()};
        long atoms = IntStream.range(0, 2)
                .filter(j -> Optional.ofNullable(copula.compiled.margins[j])
                        .filter(margin -> margin.mass(values[j]) > 0)
                        .isPresent())
                .count();
        return Math.max(-1e5, copula.inDataUnits().logDensity(values).value()) - 1e6 * (double) atoms;
    }

    Contour contour() {
        List<Contour.Point> points = IntStream.range(0, RAYS).mapToObj(this::on).toList();
        if (copula.method(Operation.DENSITY).kind() == Method.Kind.UNAVAILABLE) {
            return new Contour(returnPeriod, points, Optional.empty());
        }
        int best = IntStream.range(0, RAYS)
                .boxed()
                .max(Comparator.comparingDouble(k -> logDensity(points.get(k))))
                .orElseThrow();
        double ray = new BrentOptimizer(1e-10, 1e-4)
                .optimize(
                        MaxEval.unlimited(),
                        new UnivariateObjectiveFunction(x -> logDensity(on(x))),
                        GoalType.MAXIMIZE,
                        new SearchInterval(Math.max(0, best - 1), Math.min(RAYS - 1, best + 1), best))
                .getPoint();
        return new Contour(returnPeriod, points, Optional.of(on(ray)));
    }
}
