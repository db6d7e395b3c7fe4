package org.archimax.laws;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.numerics.Vectors;
import org.archimax.result.Transformed;

/** Rosenblatt's transform turns a sample into uniform residuals, and its inverse gives the rows back. */
final class RosenblattResiduals implements Law {
    private static final int ROWS = 256;

    /** A model with a slow or an estimated density is cut down to this many variables, and then to this many rows. */
    private static final int FEW_VARIABLES = 3;

    private static final int FEW_ROWS = 2;

    /** A residual of a row from the model lies this near to 0 or 1 about once in 10⁹ values. */
    private static final double EDGE = 1e-9;

    /** The inverse is found by Newton's method, which ends within this of its aim. */
    private static final double INVERSE_ERROR = 1e-6;

    @Override
    public String name() {
        return "Rosenblatt residuals are uniform and invert";
    }

    @Override
    public double share() {
        return 0.5;
    }

    @Override
    public void check(Trial whole) {
        Trial trial = whole.affordsDensities(ROWS * whole.dimension) ? whole : whole.ofAtMost(FEW_VARIABLES);
        if (!trial.hasDensity() || !trial.hasExactSample()) {
            return;
        }
        double[][] rows = Arrays.copyOf(trial.sample, trial.affordsDensities(ROWS * trial.dimension) ? ROWS : FEW_ROWS);
        String what = "the residuals of " + trial.copula.variables();
        Transformed residuals = trial.call(what, () -> trial.copula.rosenblatt(rows, 0));
        double slack = Agreement.SIGNIFICANT_Z * residuals.standardError();
        for (int j = 0; j < trial.dimension; j++) {
            int column = j;
            double[] values = Vectors.of(rows.length, i -> residuals.rows()[i][column]);
            Agreement.requireUniform(what + " in " + trial.names(j), values, slack);
            Agreement.require(
                    slack > 0 || Arrays.stream(values).allMatch(z -> z > EDGE && z < 1 - EDGE),
                    what + " in " + trial.names(j) + " reach 0 or 1");
        }
        // A row is compared by its residuals, because it is not determined where the conditional cdf is flat.
        double[][] first = {residuals.rows()[0]};
        String inverse = "the inverse of " + Arrays.toString(first[0]) + " in " + trial.copula.variables();
        Transformed back = trial.call(inverse, () -> trial.copula.inverseRosenblatt(first));
        Transformed again = trial.call(inverse, () -> trial.copula.rosenblatt(back.rows(), 0));
        Agreement.require(
                MathArrays.distanceInf(first[0], again.rows()[0])
                        <= INVERSE_ERROR + Agreement.SIGNIFICANT_Z * (back.standardError() + again.standardError()),
                inverse + " is " + Arrays.toString(back.rows()[0]) + ", whose residuals are "
                        + Arrays.toString(again.rows()[0]));
    }
}
