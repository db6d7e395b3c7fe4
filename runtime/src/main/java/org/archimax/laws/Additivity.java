package org.archimax.laws;

import java.util.Arrays;
import java.util.List;
import org.archimax.fit.Cell;

/** The likelihood of a row is the sum of those of the two rows that splitting one interval gives, also in far tails. */
final class Additivity implements Law {
    @Override
    public String name() {
        return "a cell split in two adds up";
    }

    @Override
    public void check(Trial trial) {
        double[] u = RandomCells.point(trial);
        Cell[] row = RandomCells.row(trial, u);
        int j = trial.random.nextInt(trial.dimension);
        split(
                trial,
                RandomCells.with(
                        row, j, trial.random.nextBoolean() ? Cell.missing() : RandomCells.wide(u[j], trial.random)),
                j,
                u[j]);

        // The joint tail of two variables and the rest of the first one's tail add up to that tail, which is known.
        int[] pair = trial.someVariables(2);
        double tail = RandomCells.small(trial.random);
        boolean upper = trial.random.nextBoolean();
        Cell first = upper ? Cell.above(1 - tail) : Cell.atMost(tail);
        split(
                trial,
                RandomCells.with(RandomCells.missing(trial.dimension), pair[0], first),
                pair[1],
                upper ? 1 - tail : tail);
    }

    private static void split(Trial trial, Cell[] row, int j, double at) {
        Agreement.requireEqual(
                Arrays.toString(row) + ", and its parts when " + trial.names(j) + " is split at " + at,
                List.of(trial.likelihood(row)),
                List.of(
                        trial.likelihood(RandomCells.with(row, j, Cell.between(row[j].lower(), at))),
                        trial.likelihood(RandomCells.with(row, j, Cell.between(at, row[j].upper())))),
                0);
    }
}
