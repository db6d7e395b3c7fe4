package org.archimax.stdf;

import java.util.Optional;

/** The quadrature of Hüsler–Reiss, in which log y shifts all limits alike. */
final class LogNormalQuadrature extends TreeQuadrature {
    LogNormalQuadrature(EffectTree root, int dimension) {
        super(root, dimension);
    }

    @Override
    Optional<double[]> integrate(TreeProbabilities.Marks marks, int[] marked, double[] logEnd, double[] logGap) {
        TreeProbabilities probabilities = new TreeProbabilities(marks, marked, ownSd);
        for (int j = 0; j < ownSd.length; j++) {
            probabilities.limit[j] = variance[j] / 2 - logEnd[j];
            probabilities.length[j] = logGap[j];
        }
        return (probabilities.span() + probabilities.longestInterval() + usualSpan()) / finestStep(marked.length)
                        <= MAX_POINTS
                ? Optional.of(probabilities.overShifts(root))
                : Optional.empty();
    }

    @Override
    double usualSpan() {
        return root.varianceBelow() + 3 * NormalSmoothing.REACH * Math.sqrt(root.varianceBelow());
    }

    @Override
    double levels() {
        return 1;
    }
}
