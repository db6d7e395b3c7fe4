package org.archimax.laws;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.fit.Cell;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** A missing cell, a coordinate of 1, a coordinate just below 1 and the submodel all leave a variable out. */
final class Marginalisation implements Law {
    /** The distance from 1 of a coordinate that is just below it. */
    private static final double SLIVER = 1e-11;

    @Override
    public String name() {
        return "missing cells, coordinates of 1 and submodels agree";
    }

    @Override
    public void check(Trial trial) {
        double[] u = RandomCells.point(trial);
        int[] kept = trial.someVariables(1 + trial.random.nextInt(trial.dimension - 1));
        IntPredicate isKept = j -> Ints.contains(kept, j);
        Copula submodel =
                trial.call("the submodel " + trial.names(kept), () -> trial.copula.marginal(trial.names(kept)));

        Cell[] drawn = RandomCells.row(trial, u);
        Cell[] row = IntStream.range(0, u.length)
                .mapToObj(j -> isKept.test(j) ? drawn[j] : Cell.missing())
                .toArray(Cell[]::new);
        Cell[] own = Arrays.stream(kept).mapToObj(j -> row[j]).toArray(Cell[]::new);
        String what =
                "the likelihood of " + Arrays.toString(row) + " in the model and in the submodel " + trial.names(kept);
        Agreement.requireEqual(
                what,
                trial.likelihood(row),
                trial.call(
                        what,
                        () -> submodel.likelihood(Collections.singletonList(own))
                                .get(0)),
                0);

        Estimate cdf =
                trial.call("the cdf of the submodel " + trial.names(kept), () -> submodel.cdf(ArrayPicks.of(u, kept)));
        for (double gap : new double[] {0, SLIVER}) {
            double[] at = Vectors.of(u.length, j -> isKept.test(j) ? u[j] : 1 - gap);
            String whole = "the cdf at " + Arrays.toString(at);
            Agreement.requireEqual(
                    whole + ", and that of the submodel",
                    trial.call(whole, () -> trial.copula.cdf(at)),
                    cdf,
                    gap * u.length);
        }
    }
}
