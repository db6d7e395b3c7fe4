package org.archimax;

import java.util.Collections;
import java.util.List;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.conditional.Rosenblatt;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.result.Estimate;
import org.archimax.result.Transformed;

/**
 * A joint distribution that can be evaluated at one point, or at a batch on all threads. A point has one value for each
 * variable, in the model's order. Results repeat, whatever the number of threads. Immutable and thread-safe.
 */
public sealed class Distribution permits Copula {
    final CompiledModel compiled;
    final Settings settings;
    final Evaluator evaluator;
    private final Points.Domain domain;

    Distribution(CompiledModel compiled, Settings settings, Evaluator evaluator, Points.Domain domain) {
        this.compiled = compiled;
        this.settings = settings;
        this.evaluator = evaluator;
        this.domain = domain;
    }

    /**
     * {@return P(X ≤ x)}
     *
     * @param point x
     * @throws InputException if the point has the wrong length, or a value outside the domain
     */
    public final Estimate cdf(double... point) {
        return cdf(new double[][] {point}).get(0);
    }

    /**
     * {@return P(X ≤ x) for each point}
     *
     * @param points one array for each
     */
    public final List<Estimate> cdf(double[][] points) {
        return evaluator.probabilities(checked(points), false, settings.precision());
    }

    /**
     * {@return P(X &gt; x) in every coordinate, accurate in the far tail}
     *
     * @param point x
     */
    public final Estimate survival(double... point) {
        return survival(new double[][] {point}).get(0);
    }

    /**
     * {@return P(X &gt; x) for each point}
     *
     * @param points one array for each
     */
    public final List<Estimate> survival(double[][] points) {
        return evaluator.probabilities(checked(points), true, settings.precision());
    }

    /**
     * {@return the logarithm of the density, which is −∞ on the boundary of the unit cube} In data units, a value at an
     * atom of its margin counts with the atom's probability.
     *
     * @param point x
     * @throws InputException if the model has no density, or none that can be computed
     */
    public final Estimate logDensity(double... point) {
        return logDensity(new double[][] {point}).get(0);
    }

    /**
     * {@return the logarithm of the density at each point}
     *
     * @param points one array for each
     */
    public final List<Estimate> logDensity(double[][] points) {
        return evaluator.logDensities(checked(points), settings.precision());
    }

    /**
     * {@return the density, which may overflow or underflow in many dimensions}
     *
     * @param point x
     */
    public final Estimate density(double... point) {
        return density(new double[][] {point}).get(0);
    }

    /**
     * {@return the density at each point}
     *
     * @param points one array for each
     */
    public final List<Estimate> density(double[][] points) {
        return evaluator.densities(checked(points), settings.precision());
    }

    /**
     * {@return the log-likelihood of a row that is only partly known} It is the log of the density in the row's values,
     * integrated over its intervals and its missing cells. Without values, it is the log of a probability.
     */
    public final Estimate logLikelihood(Cell... row) {
        return logLikelihood(Collections.singletonList(row)).get(0);
    }
    /** {@return the log-likelihood of each of some rows that are only partly known} */
    public final List<Estimate> logLikelihood(List<Cell[]> rows) {
        return evaluator.logLikelihoods(rows.size(), rows::get, domain, settings.precision());
    }

    /**
     * {@return Rosenblatt's transform of each point} Each variable becomes its conditional cdf given those before it,
     * so points from the model become independent and uniform. At an atom of a margin, the result is drawn from the
     * atom's step with the seed.
     */
    public final Transformed rosenblatt(double[][] points, long seed) {
        return transform().forward(checked(points), seed);
    }
    /** {@return the points whose Rosenblatt transforms are given, each strictly inside the unit cube} */
    public final Transformed inverseRosenblatt(double[][] levels) {
        return transform().inverse(new Points(compiled, levels, Points.Domain.CUBE));
    }

    private Rosenblatt transform() {
        return new Rosenblatt(compiled, evaluator, domain == Points.Domain.DATA, settings.precision());
    }

    private Points checked(double[][] points) {
        return new Points(compiled, points, domain);
    }

    /**
     * {@return the likelihood itself of each of some rows that are only partly known} It may overflow or underflow in
     * many dimensions.
     */
    public final List<Estimate> likelihood(List<Cell[]> rows) {
        return evaluator.likelihoods(rows.size(), rows::get, domain, 0, settings.precision());
    }
}
