package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Frailty;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * Draws the frailty V of a {@link Chain} from the law proportional to v^k exp(−s v) dF(v).
 *
 * <p>Let the last step h run for the time T that the earlier steps give. By Faà di Bruno's formula, E[V^k exp(−s V) |
 * T] is exp(−T h(s)) Σ_j B_kj T^j, where the B_kj are the Bell polynomials of the derivatives of h. So a draw chooses
 * j, draws T from the same kind of law with j and h(s), and then draws the last step given T. Thread-safe.
 */
final class ChainPosterior implements Frailty.Posterior {
    private final List<Step> steps;
    private final List<Frailty.Posterior> posteriors;

    ChainPosterior(List<Step> steps) {
        this.steps = steps;
        posteriors = steps.stream().map(step -> step.posterior().orElseThrow()).toList();
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, int[] order, double[] logS, double[] out, int n) {
        draw(steps.size() - 1, random, logParent, order, logS, out, n);
    }

    /** Draws the result of the steps up to one of them. */
    private void draw(
            int last, RandomGenerator random, double[] logParent, int[] order, double[] logS, double[] out, int n) {
        double[] logTime = logParent;
        if (last > 0) {
            double[] logH = new double[n];
            steps.get(last).logValue(logS, logH, n);
            int[] counts = new int[n];
            for (int k : Arrays.stream(order, 0, n).distinct().toArray()) {
                int[] rows = Vectors.where(n, i -> order[i] == k);
                int[] chosen = k <= 1
                        ? IntStream.generate(() -> k).limit(rows.length).toArray()
                        : chooseCounts(
                                last,
                                k,
                                random,
                                ArrayPicks.of(logParent, rows),
                                ArrayPicks.of(logS, rows),
                                ArrayPicks.of(logH, rows));
                IntStream.range(0, rows.length).forEach(r -> counts[rows[r]] = chosen[r]);
            }
            logTime = new double[n];
            draw(last - 1, random, logParent, counts, logH, logTime, n);
        }
        posteriors.get(last).drawLog(random, logTime, order, logS, out, n);
    }

    /** Draws j for rows of one order k, with the weights B_kj E[T^j exp(−T h(s))]. */
    private int[] chooseCounts(
            int last, int k, RandomGenerator random, double[] logParent, double[] logS, double[] logH) {
        int n = logS.length;
        Step first = steps.get(0);
        // Up to a factor, the first step run for the time v has the derivatives of exp(−v h₁).
        ArrayDerivatives ofFirst = (lowest, highest, logT, out, count) -> first.compose(
                Vectors.columns(highest, j -> Vectors.map(logParent, log -> (j + 1) * log)),
                lowest,
                highest,
                logT,
                out,
                count);
        try (Scratch scratch = Scratch.open()) {
            double[][] moments = scratch.columns(k, n);
            new Chain(steps.subList(0, last)).composed(ofFirst, 1, k, logH, moments, n);
            double[][] derivatives = scratch.columns(k, n);
            steps.get(last).logDerivatives(1, k, logS, derivatives, n);
            double[][] bell = LogPolynomial.monomial(k, scratch.filled(0, n), n)
                    .through(derivatives, scratch)
                    .terms();
            return IntStream.range(0, n)
                    .map(i -> 1 + Draws.choose(random, Vectors.of(k, j -> bell[j][i] + moments[j][i]), k))
                    .toArray();
        }
    }
}
