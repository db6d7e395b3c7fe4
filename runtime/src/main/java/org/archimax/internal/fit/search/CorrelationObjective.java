package org.archimax.internal.fit.search;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.Derivatives;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * The full pseudo-log-likelihood of a template with free correlation matrices, minus the penalty of their
 * {@link Shrinkage}. Where the block offers the derivatives by its matrix, one pass gives them all, and the steps in
 * the matrix are those of Fisher scoring.
 */
final class CorrelationObjective extends LikelihoodObjective {
    private final FitState state;
    private final boolean scored;
    final boolean takesMiddles;

    /** The rows at which the derivatives by the entries are taken. */
    private final PseudoObservations scoredRows;

    CorrelationObjective(FitState state, LikelihoodTerms terms) {
        super(state.template(), terms);
        this.state = state;
        PseudoObservations data = terms.data();
        scored = hasScores(state, data);
        takesMiddles = scored && data.hasIntervals();
        scoredRows = takesMiddles ? data.with(j -> data.column(j).middles()) : data;
    }

    /**
     * Whether one pass gives the derivatives by all entries. With intervals it takes their middles, and so serves only
     * where differences are too expensive.
     */
    static boolean hasScores(FitState state, PseudoObservations data) {
        return state.isByWholeRows()
                && state.shrinkages().size() == 1
                && !state.capped()
                && (!data.hasIntervals() || state.entries() > Tuning.DIFFERENCED_ENTRIES)
                && new RowLikelihood(state.start()).hasCorrelationScores();
    }

    @Override
    public double penalty(double[] z) {
        return state.shrinkages().stream().mapToDouble(one -> one.penalty(z)).sum();
    }

    @Override
    public double value(double[] z) {
        double penalty = penalty(z);
        return Double.isFinite(penalty) ? super.value(z) - penalty : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Derivatives derivatives(double[] z) {
        Derivatives plain = derivatives(z, scored ? template.free.size() : z.length);
        double[] gradient = Arrays.copyOf(plain.gradient(), z.length);
        Shrinkage first = state.shrinkages().get(0);
        if (scored) {
            RowLikelihood likelihood = new RowLikelihood(template.at(z));
            first.write(
                    scoredRows.allCells().correlationScores(likelihood, first.matrix.columns.length, terms.workers()),
                    gradient);
        }
        double[] pulls = new double[z.length];
        state.shrinkages().forEach(shrinkage -> shrinkage.write(shrinkage.pull(z), pulls));
        Vectors.add(gradient, 1, pulls);
        return new Derivatives(
                gradient, plain.information(), rest -> scored ? scoringStep(first, first.in(z), rest) : rest);
    }

    /**
     * The step R (G − Λ) R / n of a normal sample with the gradient G, where the diagonal matrix Λ keeps the diagonal
     * of R at 1.
     */
    private double[] scoringStep(Shrinkage shrinkage, double[][] r, double[] gradient) {
        int d = r.length;
        double[][] g = shrinkage.matrix.in(gradient, 0);
        double[][] free = Matrices.product(Matrices.product(r, g), r);
        double[][] lambda = Vectors.columns(d, a -> new double[] {free[a][a]});
        Cholesky squares = new Cholesky(Matrices.of(d, (a, b) -> r[a][b] * r[a][b]));
        squares.solve(lambda, d, 1);
        squares.solveTransposed(lambda, d, 1);
        for (int a = 0; a < d; a++) {
            g[a][a] -= lambda[a][0];
        }
        double[] move = new double[gradient.length];
        shrinkage.matrix.write(Matrices.product(Matrices.product(r, g), r), move, 0);
        return MathArrays.scale(1 / (terms.data().effectiveRows() + shrinkage.pseudoRows), move);
    }
}
