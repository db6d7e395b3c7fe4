package org.archimax.laws;

import java.util.Arrays;
import java.util.Collections;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.archimax.Distribution;
import org.archimax.fit.Cell;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** The cdf, the survival function and the probability of a box are the shares of a sample that lie there. */
final class Frequencies implements Law {
    @Override
    public String name() {
        return "probabilities against sample frequencies";
    }

    @Override
    public void check(Trial trial) {
        if (!trial.hasExactSample()) {
            return;
        }
        // In the margins' units, the corners are values of the sample and so fall on atoms.
        Distribution joint = trial.withMargins.inDataUnits();
        double[][] sample =
                trial.call("the sample", () -> trial.withMargins.sample(Trial.SAMPLE_ROWS, trial.random.nextLong()));
        double[][] few = Arrays.copyOf(sample, 2 + trial.dimension / 2);
        double[] low = Vectors.of(
                trial.dimension,
                j -> Arrays.stream(few).mapToDouble(x -> x[j]).min().orElseThrow());
        double[] high = Vectors.of(
                trial.dimension,
                j -> Arrays.stream(few).mapToDouble(x -> x[j]).max().orElseThrow());

        compare(trial, sample, "the cdf", j -> Cell.atMost(high[j]), row -> joint.cdf(high));
        compare(trial, sample, "the survival function", j -> Cell.above(low[j]), row -> joint.survival(low));
        compare(
                trial,
                sample,
                "the probability",
                j -> switch (trial.random.nextInt(5)) {
                    case 0 -> Cell.missing();
                    case 1 -> Cell.atMost(high[j]);
                    default -> Cell.between(low[j], high[j]);
                },
                row -> joint.likelihood(Collections.singletonList(row)).get(0));
    }

    private static void compare(
            Trial trial,
            double[][] sample,
            String name,
            IntFunction<Cell> cell,
            Function<Cell[], Estimate> probability) {
        Cell[] row = IntStream.range(0, trial.dimension).mapToObj(cell).toArray(Cell[]::new);
        String what = name + " of " + Arrays.toString(row);
        Agreement.requireFrequency(
                what,
                trial.call(what, () -> probability.apply(row)),
                RandomCells.within(row, sample).length,
                sample.length);
    }
}
