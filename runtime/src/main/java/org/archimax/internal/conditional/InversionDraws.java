package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.Comparator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.internal.evaluation.ConditionalLaw;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.Draws;
import org.jspecify.annotations.Nullable;

/**
 * Draws one variable after another by inverting its conditional cdf. It is exact wherever the likelihood is, and slow.
 * Variables with an interval come first, because an interval makes every likelihood more expensive until it has become
 * a value.
 */
final class InversionDraws implements UniformDraws {
    /**
     * Rows are solved in groups of a fixed size, so that a short sample is the start of a longer one to the last bit. A
     * group has this many rows, or just one if a row takes more than about ten milliseconds.
     */
    private static final int GROUP_ROWS = 64;

    private static final double SLOW_ROW = Costs.SECOND / 100;

    /** Newton's method takes about this many steps, each with a conditional cdf and a density. */
    private static final int NEWTON_STEPS = 5;

    private final Conditions conditions;
    private final int[] order;
    private final int groupRows;

    /** The work of one row, in the unit of {@link Costs}. It is infinite if a likelihood on the way is not exact. */
    final double work;

    InversionDraws(Conditions conditions) {
        this.conditions = conditions;
        CellColumn[] columns = conditions.row.columns();
        order = IntStream.range(0, columns.length)
                .filter(j -> !columns[j].isValue(0))
                .boxed()
                .sorted(Comparator.comparing(j -> columns[j].isMissing(0)))
                .mapToInt(j -> j)
                .toArray();
        work = workOfRow(conditions, order);
        groupRows = work > SLOW_ROW ? 1 : GROUP_ROWS;
    }

    private static double workOfRow(Conditions conditions, int[] order) {
        Planner planner = conditions.evaluator.likelihood().planner;
        Cells cells = conditions.row.select(0);
        double work = 0;
        for (int j : order) {
            CellColumn column = cells.columns()[j];
            double logLevel = column.isMissing(0)
                    ? -1
                    : (column.logUpper()[0] + Math.max(column.logLower()[0], 2 * column.logUpper()[0] - 1)) / 2;
            column.set(0, column.logLower()[0], logLevel, column.logWeight()[0]);
            work += planner.exactCost(cells);
            column.set(0, logLevel, logLevel, 0);
            work += planner.exactCost(cells);
        }
        return NEWTON_STEPS * work;
    }

    @Override
    public int coordinates() {
        return order.length;
    }

    @Override
    public void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted) {
        for (int j : order) {
            if (quasi == null) {
                Draws.uniform(random, out[j], n);
            } else {
                quasi.next(out[j]);
            }
        }
        for (int from = 0; from < wanted; from += groupRows) {
            Cells cells = conditions.row.select(new int[groupRows]);
            for (int j : order) {
                conditions.precision.workers().checkCancelled();
                double[] logOdds = Arrays.stream(out[j], from, from + groupRows)
                        .map(p -> Math.log(p / (1 - p)))
                        .toArray();
                cells.columns()[j] = CellColumn.ofValues(
                        ConditionalLaw.of(conditions.evaluator.likelihood(), cells, j, conditions.precision)
                                .logQuantiles(logOdds));
            }
            for (int j = 0; j < out.length; j++) {
                for (int i = 0; i < groupRows; i++) {
                    out[j][from + i] = Math.exp(cells.columns()[j].logUpper()[i]);
                }
            }
        }
    }
}
