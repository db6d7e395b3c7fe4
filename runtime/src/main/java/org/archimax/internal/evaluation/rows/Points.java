package org.archimax.internal.evaluation.rows;

import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/** A batch of points, checked, on the unit cube or in the margins' units. */
public final class Points {
    /** What a coordinate may be. */
    public enum Domain {
        /** A number in [0, 1]. */
        CUBE(0, 1, "in [0, 1]"),
        /** Any number, which the variable's margin maps to [0, 1]. */
        DATA(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, "a number"),
        /** A finite number that is not negative. */
        NOT_NEGATIVE(0, Double.MAX_VALUE, "in [0, inf)");

        private final double lower;
        private final double upper;
        private final String description;

        Domain(double lower, double upper, String description) {
            this.lower = lower;
            this.upper = upper;
            this.description = description;
        }

        /** Refuses a coordinate outside the domain. */
        public void require(double x, int row, int j, CompiledModel model) {
            if (!(x >= lower && x <= upper)) {
                throw new InputException("point " + (row + 1) + ", variable " + Names.quote(model.name(j)) + ": "
                        + Decimal.of(x) + " is not " + description + ". Correct it");
            }
        }
    }

    /** The caller's own arrays, which must not be changed. */
    public final double[][] rows;

    public final Domain domain;

    /** Checks every row, and names the first fault. */
    public Points(CompiledModel model, double[][] rows, Domain domain) {
        this.rows = rows;
        this.domain = domain;
        for (int i = 0; i < rows.length; i++) {
            requireLength(rows[i].length, i, model);
            for (int j = 0; j < rows[i].length; j++) {
                domain.require(rows[i][j], i, j, model);
            }
        }
    }

    public static void requireLength(int length, int row, CompiledModel model) {
        if (length != model.dimension) {
            throw new InputException("point " + (row + 1) + " has " + length + " values, but the model has "
                    + model.dimension + " variables. Give one for each");
        }
    }

    /** The number of points. */
    public int count() {
        return rows.length;
    }
}
