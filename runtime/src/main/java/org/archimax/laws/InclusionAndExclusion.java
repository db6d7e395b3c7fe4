package org.archimax.laws;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.archimax.fit.Cell;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** The probability of a box is the alternating sum of the cdf at its corners. */
final class InclusionAndExclusion implements Law {
    @Override
    public String name() {
        return "inclusion-exclusion";
    }

    @Override
    public void check(Trial trial) {
        double[] u = RandomCells.point(trial);
        int[] pair = trial.someVariables(2);
        boolean othersMissing = trial.random.nextBoolean();
        Cell[] box = Arrays.stream(u)
                .mapToObj(level -> othersMissing ? Cell.missing() : Cell.atMost(level))
                .toArray(Cell[]::new);
        for (int j : pair) {
            box[j] = trial.random.nextBoolean()
                    ? Cell.above(u[j])
                    : Cell.between(u[j], u[j] + (1 - u[j]) * trial.random.nextDouble(0.1, 0.9));
        }
        List<Estimate> negative = new ArrayList<>(List.of(trial.likelihood(box)));
        List<Estimate> positive = new ArrayList<>();
        for (int corner = 0; corner < 4; corner++) {
            double[] at = Vectors.of(u.length, j -> Math.min(1, box[j].upper()));
            for (int k = 0; k < 2; k++) {
                at[pair[k]] = (corner >> k & 1) == 1 ? u[pair[k]] : at[pair[k]];
            }
            (Integer.bitCount(corner) == 1 ? negative : positive)
                    .add(trial.call("the cdf at " + Arrays.toString(at), () -> trial.copula.cdf(at)));
        }
        Agreement.requireEqual(
                "the box " + Arrays.toString(box) + " and its odd corners, against its even corners",
                negative,
                positive,
                0);
    }
}
