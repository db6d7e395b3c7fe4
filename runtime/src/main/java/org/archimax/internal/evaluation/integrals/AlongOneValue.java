package org.archimax.internal.evaluation.integrals;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.LogScale;

/**
 * The log-likelihoods of rows that differ in one value alone, as rows with zeros in all other columns do. They lie on a
 * smooth curve, so a search takes them from its Chebyshev polynomial in the value's logit, wherever that meets its tolerance.
 */
final class AlongOneValue {
    /** The number of rows that are evaluated. A batch of sorted rows covers a short range, which this many resolve. */
    private static final int NODES = 12;

    private AlongOneValue() {}

    /** The results for rows of one pattern, if they are of that kind and the polynomial's last two terms are within a tolerance. */
    static Optional<RowResults> of(Cells cells, double tolerance, Function<Cells, RowResults> exactly) {
        int n = cells.rows();
        int[] values = cells.where(0, CellColumn::isValue);
        if (n < 2 * NODES
                || values.length != 1
                || !Arrays.stream(cells.columns()).allMatch(column -> column.isValue(0) || isConstant(column, n))) {
            return Optional.empty();
        }
        CellColumn column = cells.columns()[values[0]];
        double[] logits = Arrays.stream(column.logUpper(), 0, n)
                .map(logU -> logU - LogScale.log1mExp(logU))
                .toArray();
        double middle = (Doubles.max(logits) + Doubles.min(logits)) / 2;
        double half = Doubles.max(logits) - middle;
        Cells nodes = cells.select(new int[NODES]);
        for (int k = 0; k < NODES; k++) {
            double logU = -LogScale.log1pExp(-middle - half * Math.cos(Math.PI * (k + 0.5) / NODES));
            nodes.columns()[values[0]].set(k, logU, logU, 0);
        }
        RowResults atNodes = exactly.apply(nodes);
        double[] terms = new double[NODES];
        for (int k = 0; k < NODES; k++) {
            for (int degree = 0; degree < NODES; degree++) {
                terms[degree] += 2.0 / NODES * atNodes.logForSearch(k) * Math.cos(Math.PI * degree * (k + 0.5) / NODES);
            }
        }
        if (!(half > 0 && Math.abs(terms[NODES - 1]) + Math.abs(terms[NODES - 2]) < tolerance)) {
            return Optional.empty();
        }
        RowResults results = new RowResults(n);
        for (int i = 0; i < n; i++) {
            results.set(i, column.logWeight()[i] + clenshaw(terms, (logits[i] - middle) / half), 1, 0);
        }
        return Optional.of(results);
    }

    private static boolean isConstant(CellColumn column, int n) {
        return IntStream.range(1, n)
                .allMatch(i ->
                        column.logLower()[i] == column.logLower()[0] && column.logUpper()[i] == column.logUpper()[0]);
    }

    private static double clenshaw(double[] terms, double x) {
        double next = 0;
        double afterNext = 0;
        for (int degree = NODES - 1; degree > 0; degree--) {
            double now = terms[degree] + 2 * x * next - afterNext;
            afterNext = next;
            next = now;
        }
        return terms[0] / 2 + x * next - afterNext;
    }
}
