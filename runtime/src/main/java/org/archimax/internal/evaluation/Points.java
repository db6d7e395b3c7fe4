package org.archimax.internal.evaluation;

import org.archimax.fault.InputException;
import org.archimax.internal.margins.Univariate;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;

/** A batch of points, checked, on the unit cube or in the margins' units. */
public final class Points {
    private final Structure structure;
    private final double[][] rows;
    private final boolean dataUnits;

    /** What a coordinate may be. */
    public enum Domain {
        /** A number in [0, 1]. */
        CUBE,
        /** Any number, which the variable's margin maps to [0, 1]. */
        DATA,
        /** A finite number that is not negative. */
        ORTHANT
    }

    /** Checks every row, and names the first fault. */
    public Points(Structure structure, double[][] rows, Domain domain) {
        this.structure = structure;
        this.rows = rows;
        this.dataUnits = domain == Domain.DATA;
        double lower = dataUnits ? Double.NEGATIVE_INFINITY : 0;
        double upper = dataUnits ? Double.POSITIVE_INFINITY : domain == Domain.CUBE ? 1 : Double.MAX_VALUE;
        for (int i = 0; i < rows.length; i++) {
            double[] row = rows[i];
            if (row.length != structure.dimension) {
                throw new InputException("point " + (i + 1) + " has " + row.length + " values, but the model has "
                        + structure.dimension + " variables. Give one for each");
            }
            for (int j = 0; j < row.length; j++) {
                if (!(row[j] >= lower && row[j] <= upper)) {
                    throw new InputException("point " + (i + 1) + ", variable " + Names.quote(structure.name(j)) + ": "
                            + Decimal.of(row[j]) + " is not "
                            + (dataUnits ? "a number" : domain == Domain.CUBE ? "in [0, 1]" : "in [0, inf)")
                            + ". Correct it");
                }
            }
        }
    }

    int count() {
        return rows.length;
    }

    double[] row(int i) {
        return rows[i];
    }

    /**
     * Writes variable j's levels and their complements for a run of rows. For a density, a value at an atom of its margin
     * takes the middle of the step.
     */
    void levels(int j, int from, int n, boolean middle, double[] level, double[] complement) {
        Univariate margin = dataUnits ? structure.margins[j] : null;
        for (int i = 0; i < n; i++) {
            level[i] = rows[from + i][j];
        }
        if (!dataUnits) {
            Columns.affine(-1, level, 1, complement, n);
            return;
        }
        for (int i = 0; i < n; i++) {
            double x = level[i];
            level[i] = margin == null ? Math.max(0, Math.min(1, x)) : margin.cdf(x);
            complement[i] = margin == null ? 1 - level[i] : margin.survival(x);
            if (middle && margin != null) {
                double half = (level[i] - margin.below(x)) / 2;
                level[i] -= half;
                complement[i] += half;
            }
        }
    }

    /** The sum of the margins' log-densities in a row. */
    double logMargins(int i) {
        double sum = 0;
        for (int j = 0; dataUnits && j < structure.dimension; j++) {
            Univariate margin = structure.margins[j];
            sum += margin == null ? 0 : margin.logDensity(rows[i][j]);
        }
        return sum;
    }
}
