package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.search.IntervalScale;
import org.archimax.internal.margins.families.FrequencyFamily;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.margin.MarginLaw;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * Estimates a location, a scale and a shape by matching L-moments (Hosking 1990). The errors come from a parametric
 * bootstrap. Values at a stated minimum make its atom, and the L-moments are those of the others.
 */
final class LMomentFit implements MarginEstimates {
    /** The bootstrap samples, which give an error to 5%, and their longest length. Errors fall with its square root. */
    private static final int REPLICATES = 200;

    private static final int MAX_SIMULATED = 500;

    private final FrequencyFamily family;
    private final ColumnCells cells;

    /** The values that are not estimated, and those of them that the caller stated. */
    private final Parameters fixed;

    private final Parameters stated;
    private final Parameters values;

    LMomentFit(FrequencyFamily family, ColumnCells cells, Parameters stated) {
        this(family, cells, stated, stated);
    }

    private LMomentFit(FrequencyFamily family, ColumnCells all, Parameters fixed, Parameters stated) {
        this.family = family;
        this.cells = all;
        this.fixed = fixed;
        this.stated = stated;
        ColumnCells above = aboveMinimum();
        Parameters matched = matched(sample(Vectors.of(above.size(), above::typical), above.weights().values), fixed);
        values = estimatesAtom()
                ? matched.with(MarginFamily.ATOM.name(), 1 - above.weights().total / all.weights().total)
                : matched;
    }

    private boolean estimatesAtom() {
        return stated.has(MarginFamily.MINIMUM) && !stated.has(MarginFamily.ATOM.name());
    }

    private ColumnCells aboveMinimum() {
        return stated.has(MarginFamily.MINIMUM) ? cells.above(stated.get(MarginFamily.MINIMUM)) : cells;
    }

    /**
     * The unbiased sample L-moments, from the probability-weighted moments b_r. The value at which the running weight
     * rises from v to w has the coefficient (C(w, r + 1) − C(v, r + 1)) / (n C(n − 1, r)) in b_r.
     */
    private FrequencyFamily.LMoments sample(double[] x, double[] weights) {
        double n = StatUtils.sum(weights);
        double[] b = new double[3];
        double before = 0;
        for (int i : IntStream.range(0, x.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> x[k]))
                .toList()) {
            double after = before + weights[i];
            double rise = 1;
            double fall = 1;
            for (int r = 0; r < b.length; r++) {
                rise *= (after - r) / (n - r);
                fall *= (before - r) / (n - r);
                b[r] += family.transformed(x[i]) * (rise - fall) / (r + 1);
            }
            before = after;
        }
        double scale = 2 * b[1] - b[0];
        return new FrequencyFamily.LMoments(b[0], scale, (6 * b[2] - 6 * b[1] + b[0]) / scale);
    }

    /** The shape at which a rising function of it is 0, or the nearer end of the shapes. */
    private double solved(UnivariateFunction gap) {
        Range shapes = family.shapesWithLMoments();
        if (!(gap.value(shapes.lower()) < 0 && gap.value(shapes.upper()) > 0)) {
            return gap.value(shapes.lower()) < 0 ? shapes.upper() : shapes.lower();
        }
        return new BrentSolver(1e-10).solve(Integer.MAX_VALUE, gap, shapes.lower(), shapes.upper());
    }

    /** Some fixed values, completed. If the start of the support is known, two L-moments are enough. */
    private Parameters matched(FrequencyFamily.LMoments seen, Parameters given) {
        List<String> keys = Lists.transform(family.parameters(), Parameter::name);
        boolean knownStart = family.supportStart().filter(given::has).isPresent();
        UnivariateFunction gap = x -> {
            FrequencyFamily.LMoments own = family.standardLMoments(x);
            return knownStart
                    ? own.scale() / own.mean() - seen.scale() / (seen.mean() - given.get(keys.get(0)))
                    : own.skewness() - seen.skewness();
        };
        double shape = given.has(keys.get(2)) ? given.get(keys.get(2)) : solved(gap);
        FrequencyFamily.LMoments standard = family.standardLMoments(shape);
        double byData =
                knownStart ? (seen.mean() - given.get(keys.get(0))) / standard.mean() : seen.scale() / standard.scale();
        double scale = given.has(keys.get(1)) ? given.get(keys.get(1)) : byData;
        double location = given.has(keys.get(0)) ? given.get(keys.get(0)) : seen.mean() - scale * standard.mean();
        return given.with(keys.get(0), location).with(keys.get(1), scale).with(keys.get(2), shape);
    }

    @Override
    public Parameters values() {
        return values;
    }

    @Override
    public MarginEstimates withShapeZero() {
        return new LMomentFit(family, cells, fixed.with(family.shape(), 0), stated);
    }

    @Override
    public List<FittedParameter> parameters() {
        double rows = aboveMinimum().weights().total;
        int n = (int) Math.min(MAX_SIMULATED, Math.round(rows));
        MarginLaw law = family.create(values);
        RandomGenerator random = RandomStream.light(0, 0);
        List<Parameters> refits = Vectors.list(
                REPLICATES,
                r -> matched(
                        sample(Vectors.of(n, i -> law.quantile(Draws.uniform(random))), Vectors.of(n, i -> 1)),
                        stated));
        List<FittedParameter> found = new ArrayList<>();
        for (Parameter own : Iterables.filter(family.parameters(), parameter -> !stated.has(parameter.name()))) {
            double x = values.get(own.name());
            double squares = Vectors.sum(REPLICATES, r -> Math.pow(refits.get(r).get(own.name()) - x, 2));
            boolean constrained = fixed.has(own.name());
            found.add(IntervalScale.ofMargin(own)
                    .parameter(
                            own.name(),
                            x,
                            Math.sqrt(squares / REPLICATES * n / rows),
                            constrained ? Range.atLeast(0) : own.range(),
                            constrained));
        }
        double atom = estimatesAtom() ? values.get(MarginFamily.ATOM.name()) : 0;
        if (atom > 0) {
            double error = Math.sqrt(atom * (1 - atom) / cells.weights().total);
            found.add(IntervalScale.LOGIT.parameter(
                    MarginFamily.ATOM.name(), atom, error, MarginFamily.ATOM.range(), false));
        }
        return found;
    }
}
