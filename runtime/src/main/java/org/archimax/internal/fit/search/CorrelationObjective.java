package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * The full pseudo-log-likelihood of a template with free correlation matrices, less the penalty of their
 * {@link Shrinkage}. Where the block offers the derivatives by its matrix, one pass gives them all, and the steps in the
 * matrix are those of Fisher scoring.
 */
final class CorrelationObjective implements Objective {
    private final FitState state;
    private final CompiledTemplate template;
    private final LikelihoodTerms terms;
    private final LikelihoodObjective likelihood;
    private final boolean scored;
    final boolean takesMiddles;

    /** The cells at which the derivatives by the entries are taken. */
    private final LikelihoodTerms scoredTerms;

    CorrelationObjective(FitState state, LikelihoodTerms terms) {
        this.state = state;
        this.terms = terms;
        template = state.template();
        likelihood = new LikelihoodObjective(template, terms);
        scored = hasScores(state, terms.data);
        takesMiddles = scored && terms.data.hasIntervals();
        scoredTerms = takesMiddles ? terms.with(terms.classes, terms.data.middles()) : terms;
    }

    /** Whether one pass gives the derivatives by all entries, perhaps from the middles of intervals. Otherwise each takes a difference. */
    static boolean hasScores(FitState state, PseudoObservations data) {
        return state.shrinkages().size() == 1
                && !state.capped()
                && (!data.hasIntervals() || needsMiddles(state, data))
                && new RowLikelihood(state.start()).hasCorrelationScores();
    }

    /** Whether the entries are too many for differences, so that their derivatives would have to take each interval at its middle. */
    static boolean needsMiddles(FitState state, PseudoObservations data) {
        return data.hasIntervals()
                && state.method() == FitMethod.LIKELIHOOD
                && state.z().length - state.template().free.size() > Tuning.DIFFERENCED_ENTRIES;
    }

    private double[][] matrixAt(double[] z, Shrinkage shrinkage) {
        return shrinkage.matrix.in(z, template.firstEntry(shrinkage.matrix));
    }

    @Override
    public double penalty(double[] z) {
        return state.shrinkages().stream()
                .mapToDouble(shrinkage -> shrinkage.penalty(matrixAt(z, shrinkage)))
                .sum();
    }

    @Override
    public double value(double[] z) {
        double penalty = penalty(z);
        return Double.isFinite(penalty) ? likelihood.value(z) - penalty : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Slope slope(double[] z) {
        Slope plain = likelihood.slope(z, scored ? template.free.size() : z.length);
        double[] gradient = Arrays.copyOf(plain.gradient(), z.length);
        double[] added = new double[z.length];
        for (Shrinkage shrinkage : state.shrinkages()) {
            shrinkage.matrix.write(
                    shrinkage.pull(matrixAt(z, shrinkage)), added, template.firstEntry(shrinkage.matrix));
        }
        Columns.add(gradient, added, gradient, z.length);
        if (!scored) {
            return new Slope(gradient, plain.curvature());
        }
        Shrinkage only = state.shrinkages().get(0);
        double[][] scores = scoredTerms
                .whole()
                .correlationScores(
                        new RowLikelihood(template.at(z)),
                        only.matrix.columns.length,
                        terms.data.weights.values,
                        terms.workers);
        only.matrix.write(scores, added, template.free.size());
        Columns.add(gradient, added, gradient, z.length);
        double[][] r = matrixAt(z, only);
        return new Slope(
                gradient,
                plain.curvature(),
                entries -> scoringStep(only.matrix, r, entries, terms.data.effectiveRows() + only.pseudoRows));
    }

    /** The step R (G − Λ) R / n of a normal sample with the gradient G, where the diagonal matrix Λ keeps the diagonal of R at 1. */
    private static double[] scoringStep(FreeMatrix matrix, double[][] r, double[] gradient, double n) {
        int d = r.length;
        double[][] g = matrix.in(gradient, 0);
        double[][] free = Matrices.product(Matrices.product(r, g), r);
        double[][] lambda =
                IntStream.range(0, d).mapToObj(a -> new double[] {free[a][a]}).toArray(double[][]::new);
        Cholesky squares = new Cholesky(
                Arrays.stream(r).map(row -> MathArrays.ebeMultiply(row, row)).toArray(double[][]::new));
        squares.solve(lambda, d, 1);
        squares.solveTransposed(lambda, d, 1);
        IntStream.range(0, d).forEach(a -> g[a][a] -= lambda[a][0]);
        double[] step = new double[gradient.length];
        matrix.write(Matrices.product(Matrices.product(r, g), r), step, 0);
        return MathArrays.scale(1 / n, step);
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return Refits.giveErrors(state, terms.data) ? Optional.empty() : likelihood.covariance(z, free);
    }

    @Override
    public Optional<double[]> lastRows(double[] z) {
        return likelihood.lastRows(z);
    }

    @Override
    public double resolution() {
        return likelihood.resolution();
    }
}
