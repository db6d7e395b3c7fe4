package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.Comparator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.internal.evaluation.ConditionalLaw;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.Draws;
import org.jspecify.annotations.Nullable;

/**
 * Draws one variable after another by inverting its conditional cdf. It is exact wherever the likelihood is, and slow.
 * Variables with an interval come first, because an interval makes every likelihood dearer until it has become a value.
 */
final class InversionDraws implements UniformDraws {
    /**
     * Rows are solved in groups of this fixed size, so that a short sample is the start of a longer one to the last
     * bit.
     */
    private static final int GROUP_ROWS = 64;

    private final Conditions conditions;
    private final int[] order;

    InversionDraws(Conditions conditions) {
        this.conditions = conditions;
        CellColumn[] columns = conditions.row.columns();
        order = IntStream.range(0, columns.length)
                .filter(j -> !columns[j].isValue(0))
                .boxed()
                .sorted(Comparator.comparing(j -> columns[j].isMissing(0)))
                .mapToInt(j -> j)
                .toArray();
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
        for (int from = 0; from < wanted; from += GROUP_ROWS) {
            Cells cells = conditions.row.select(new int[GROUP_ROWS]);
            for (int j : order) {
                conditions.precision.workers().checkCancelled();
                double[] logOdds = Arrays.stream(out[j], from, from + GROUP_ROWS)
                        .map(p -> Math.log(p / (1 - p)))
                        .toArray();
                cells.columns()[j] = CellColumn.ofValues(
                        ConditionalLaw.of(conditions.evaluator.likelihood(), cells, j, conditions.precision)
                                .logQuantiles(logOdds));
            }
            for (int j = 0; j < out.length; j++) {
                for (int i = 0; i < GROUP_ROWS; i++) {
                    out[j][from + i] = Math.exp(cells.columns()[j].logUpper()[i]);
                }
            }
        }
    }
}
