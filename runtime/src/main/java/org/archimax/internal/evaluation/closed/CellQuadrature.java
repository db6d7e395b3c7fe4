package org.archimax.internal.evaluation.closed;

import java.util.Arrays;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of one row as the integral of the closed form over its narrow cells and its rarest cell, where
 * differences would cancel. The other two-sided cells are taken by differences. A narrow cell gets Gauss's rule. Any
 * other gets the tanh-sinh rule, which also suits a cell that reaches 1, where the integrand behaves as a power. The
 * error is the distance from the result of coarser rules.
 */
public final class CellQuadrature {
    private static final GaussIntegratorFactory FACTORY = new GaussIntegratorFactory();

    /** The outermost points of the tanh-sinh rule lie within 3e-14 of the ends of the cell. */
    private static final double TANH_SINH_REACH = 3;

    private static final Rules FINE = new Rules(FACTORY.legendre(5, 0, 1), tanhSinh(48));
    private static final Rules COARSE = new Rules(FACTORY.legendre(4, 0, 1), tanhSinh(24));

    /** The rules on (0, 1) for a narrow cell and for another. */
    private record Rules(GaussIntegrator narrow, GaussIntegrator wide) {
        GaussIntegrator of(RowPattern row, int j) {
            return row.kindOrNarrow(j) == CellKind.NARROW ? narrow : wide;
        }

        /** The number of points of the product rule. */
        double points(RowPattern row) {
            return Arrays.stream(integrated(row))
                    .mapToDouble(j -> of(row, j).getNumberOfPoints())
                    .reduce(1, (a, b) -> a * b);
        }
    }

    private CellQuadrature() {}

    private static GaussIntegrator tanhSinh(int steps) {
        double step = TANH_SINH_REACH / steps;
        double[] x = Vectors.of(2 * steps + 1, k -> (k - steps) * step);
        double[] odds = Vectors.map(x, t -> Math.exp(Math.PI * Math.sinh(t)));
        return new GaussIntegrator(
                Vectors.map(odds, r -> r / (1 + r)),
                Vectors.of(
                        x.length, k -> step * Math.PI * Math.cosh(x[k]) * odds[k] / ((1 + odds[k]) * (1 + odds[k]))));
    }

    /** The cells that are integrated. */
    private static int[] integrated(RowPattern row) {
        return Vectors.where(row.dimension(), j -> j == row.rarestTwoSided || row.kindOrNarrow(j) == CellKind.NARROW);
    }

    /** The work of a row. */
    public static double work(CompiledModel model, RowPattern row) {
        return (FINE.points(row) + COARSE.points(row)) * Costs.differences(model, row.withValuesAt(integrated(row)));
    }

    /** The result for one row of a model with an exact ℓ. */
    public static RowResults of(ClosedFormSums sums, Cells row) {
        RowResults fine = sum(sums, row, FINE);
        RowResults coarse = sum(sums, row, COARSE);

        double change = Math.abs(fine.factor[0] - coarse.factor[0] * Math.exp(coarse.logScale[0] - fine.logScale[0]));
        fine.error[0] += change <= RowResults.CONVERGED * fine.factor[0] ? change : Double.POSITIVE_INFINITY;
        return fine.withoutNegligibleErrors();
    }

    private static RowResults sum(ClosedFormSums sums, Cells row, Rules rules) {
        RowPattern pattern = new RowPattern(row, 0);
        int n = (int) rules.points(pattern);
        Cells points = row.select(new int[n]);
        int stride = 1;
        for (int j : integrated(pattern)) {
            GaussIntegrator rule = rules.of(pattern, j);
            CellColumn cell = row.columns()[j];
            int size = rule.getNumberOfPoints();
            for (int i = 0; i < n; i++) {
                int k = i / stride % size;
                points.columns()[j].setWithin(
                        i, cell, 0, rule.getPoint(k), cell.logWeight()[0] + Math.log(size * rule.getWeight(k)));
            }
            stride *= size;
        }
        return sums.differences(points, Replicates.UNUSED).mean();
    }
}
