package org.archimax.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;

/**
 * Fits 2,000 rows of each of some models automatically, and compares the joint 1% tails of the fit with the true ones.
 */
public final class FitRecovery {
    private static final int FITTED_ROWS = 2000;

    /** The simulated rows that measure the tails. They give each conditional probability to about 0.008. */
    private static final int TAIL_ROWS = 400_000;

    private static final double TAIL = 0.01;

    private FitRecovery() {}

    /**
     * Prints the table.
     *
     * @param arguments the seed of the samples, and then the model files
     */
    public static void main(String[] arguments) {
        long seed = Long.parseLong(arguments[0]);
        Clock.header("Model", "Upper tail", "Lower tail", "Seconds", "Chosen");
        try (Archimax archimax = Archimax.create()) {
            Arrays.stream(arguments).skip(1).map(Path::of).forEach(file -> recover(archimax, file, seed));
        }
    }

    private static void recover(Archimax archimax, Path file, long seed) {
        Copula truth = archimax.copula(Model.read(file));
        Observations rows = Observations.ofRows(truth.variables(), truth.sample(FITTED_ROWS, seed));
        long start = System.nanoTime();
        FitResult fit = archimax.fit(rows, FitOptions.defaults().withMargins("uniform"));
        double seconds = (System.nanoTime() - start) / 1e9;
        double[][] wanted = truth.sample(TAIL_ROWS, seed + 1);
        double[][] found = archimax.copula(fit.model()).sample(TAIL_ROWS, seed + 1);
        Clock.row(
                file.getFileName().toString().replace(".yaml", ""),
                String.format(Locale.ROOT, "%.3f", largestError(wanted, found, u -> u > 1 - TAIL)),
                String.format(Locale.ROOT, "%.3f", largestError(wanted, found, u -> u < TAIL)),
                String.format(Locale.ROOT, "%.1f", seconds),
                fit.candidates().get(0).description());
    }

    /**
     * The largest error, over all pairs, in the probability that one variable lies in a tail given that the other does.
     */
    private static double largestError(double[][] wanted, double[][] found, DoublePredicate inTail) {
        int d = wanted[0].length;
        double[] differences = Vectors.combined(1, jointCounts(wanted, inTail), -1, jointCounts(found, inTail));
        return IntStream.range(0, d * d)
                        .mapToDouble(k -> Math.abs(differences[k]))
                        .max()
                        .orElseThrow()
                / (TAIL * TAIL_ROWS);
    }

    private static double[] jointCounts(double[][] rows, DoublePredicate inTail) {
        int d = rows[0].length;
        double[] counts = new double[d * d];
        for (double[] row : rows) {
            for (int a : Vectors.where(d, j -> inTail.test(row[j]))) {
                for (int b = 0; b < a; b++) {
                    counts[a * d + b] += inTail.test(row[b]) ? 1 : 0;
                }
            }
        }
        return counts;
    }
}
