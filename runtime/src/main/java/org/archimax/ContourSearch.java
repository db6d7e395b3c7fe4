package org.archimax;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.archimax.fault.InputException;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.risk.LevelCurves;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.Contour;

/** Finds the curve of a joint return period in the units of the margins, and its most likely point. */
final class ContourSearch {
    /** Enough rays for a smooth line. */
    private static final int RAYS = 121;
    /** A rarer event would lose its digits in 1 − P(X &gt; x). */
    private static final double RAREST = 1e-10;

    /** The standard deviation, on the logit scale, of the kernel that smooths the density of an empirical margin. */
    private static final double BANDWIDTH = 1;

    /** That kernel is taken at this many points on each side, which reach to three standard deviations. */
    private static final int KERNEL_POINTS = 60;

    private final Copula copula;
    private final Copula uniform;
    private final double returnPeriod;
    private final double probability;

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
        probability = 1 / rows;
    }

    private Contour.Point inUnits(double[] exceedances) {
        return new Contour.Point(
                copula.quantile(copula.variables().get(0), 1 - exceedances[0]),
                copula.quantile(copula.variables().get(1), 1 - exceedances[1]));
    }

    /** An atom's probability cannot be compared with a density, so a point on one counts only if all are. */
    private double logDensity(double[] exceedances) {
        double log = uniform.logDensity(Vectors.map(exceedances, s -> 1 - s)).value();
        int atoms = 0;
        for (int j = 0; j < 2; j++) {
            MarginDistribution margin = copula.compiled.margins[j];
            if (margin != null) {
                double x = margin.quantile(1 - exceedances[j]);
                boolean empirical = Objects.requireNonNull(copula.model()
                                        .margins()
                                        .get(copula.variables().get(j)))
                                .quantiles()
                                .length
                        > 0;
                // Rounded data make every value an atom of an empirical margin, and only those at its ends are real.
                boolean atom = margin.mass(x) > 0 && (!empirical || margin.below(x) == 0 || margin.survival(x) == 0);
                atoms += atom ? 1 : 0;
                log += atom
                        ? Math.log(margin.mass(x))
                        : empirical ? smoothLogDensity(margin, exceedances[j]) : margin.logDensity(x);
            }
        }
        return Math.max(-1e5, log) - 1e6 * atoms;
    }

    /**
     * An empirical margin's density jumps at each knot and at the threshold of its tail. This one comes from the slope
     * of a kernel regression of the quantiles on logit u, which is exact for an exponential tail.
     */
    private static double smoothLogDensity(MarginDistribution margin, double exceedance) {
        double centre = Math.log((1 - exceedance) / exceedance);
        double products = 0;
        double squares = 0;
        for (int k = -KERNEL_POINTS; k <= KERNEL_POINTS; k++) {
            double z = 3.0 * k / KERNEL_POINTS;
            double weight = Math.exp(-z * z / 2);
            products += weight * z * margin.upperQuantile(1 / (1 + Math.exp(centre + BANDWIDTH * z)));
            squares += weight * z * z;
        }
        return Math.log(exceedance * (1 - exceedance) * BANDWIDTH * squares / Math.max(Double.MIN_NORMAL, products));
    }

    Contour contour(Contour.Joint joint) {
        DoubleFunction<double[]> curve = new LevelCurves(point ->
                        uniform.survival(Vectors.map(point, s -> 1 - s)).value())
                .of(joint, probability);
        DoubleFunction<double[]> onRay = ray -> curve.apply((ray + 0.5) / RAYS);
        List<double[]> exceedances = Vectors.list(RAYS, onRay::apply);
        List<Contour.Point> points = exceedances.stream().map(this::inUnits).toList();
        if (copula.method(Operation.DENSITY).kind() == Method.Kind.UNAVAILABLE) {
            return new Contour(returnPeriod, points, Optional.empty(), joint);
        }
        int best = IntStream.range(0, RAYS)
                .boxed()
                .max(Comparator.comparingDouble(k -> logDensity(exceedances.get(k))))
                .orElseThrow();
        double ray = new BrentOptimizer(1e-10, 1e-4)
                .optimize(
                        MaxEval.unlimited(),
                        new UnivariateObjectiveFunction(x -> logDensity(onRay.apply(x))),
                        GoalType.MAXIMIZE,
                        new SearchInterval(Math.max(0, best - 1), Math.min(RAYS - 1, best + 1), best))
                .getPoint();
        return new Contour(returnPeriod, points, Optional.of(inUnits(onRay.apply(ray))), joint);
    }
}
