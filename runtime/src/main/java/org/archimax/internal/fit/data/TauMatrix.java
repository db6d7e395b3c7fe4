package org.archimax.internal.fit.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Decimal;

/** The Kendall's tau of every pair, and the flips that make the dependence positive. */
public final class TauMatrix {
    /** Rows times pairs; past this a subsample serves. */
    private static final double BUDGET = 1e8;

    public final PseudoObservations data;
    public final double[][] tau;

    public TauMatrix(PseudoObservations all, Workers workers) {
        int d = all.dimension;
        data = all.asSample().head(Math.max(500, Math.min(20_000, BUDGET / (d * (d - 1.0) / 2))));
        tau = new double[d][d];
        workers.forEach("measuring tau", d, index -> {
            int a = (int) index;
            for (int b = 0; b < a; b++) {
                tau[a][b] = data.tau(a, b);
                tau[b][a] = tau[a][b];
            }
        });
    }

    /**
     * How many standard errors a difference in tau needs to count, given that it may be the largest among all pairs.
     */
    public double critical() {
        return Math.sqrt(2 * Math.log(tau.length * (tau.length - 1.0) / 2 + 1)) + 1;
    }

    /** The size that a tau exceeds only rarely under independence. */
    private double noise() {
        double n = data.rows;
        return critical() * Math.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)));
    }

    /**
     * The flips that maximise the sum of the taus that are clearly not 0. Each variable first takes the sign that suits
     * those before it, strongest links first, and signs then change one at a time while that helps. In each set of
     * linked variables, the smaller side is flipped.
     */
    public boolean[] flips() {
        double noise = noise();
        return flips(Arrays.stream(tau)
                .map(row ->
                        Arrays.stream(row).map(t -> Math.abs(t) > noise ? t : 0).toArray())
                .toArray(double[][]::new));
    }

    /** The same for any measures of dependence, in a symmetric matrix with 0 on its diagonal. */
    public static boolean[] flips(double[][] clear) {
        int d = clear.length;
        double[] sign = new double[d];
        boolean[] flips = new boolean[d];
        for (int seed = 0; seed < d; seed++) {
            if (sign[seed] != 0) {
                continue;
            }
            List<Integer> members = new ArrayList<>();
            for (int next = seed; next >= 0; next = strongestLink(clear, sign)) {
                sign[next] = Cholesky.dot(clear[next], sign, d) < 0 ? -1 : 1;
                members.add(next);
            }
            for (boolean changed = true; changed; ) {
                changed = false;
                for (int j : members) {
                    if (sign[j] * Cholesky.dot(clear[j], sign, d) < -1e-12) {
                        sign[j] = -sign[j];
                        changed = true;
                    }
                }
            }
            double majority = members.stream().mapToDouble(j -> sign[j]).sum() + 0.5 * sign[seed];
            members.forEach(j -> flips[j] = sign[j] * majority < 0);
        }
        return flips;
    }

    private static int strongestLink(double[][] clear, double[] sign) {
        int best = -1;
        double strongest = 0;
        for (int j = 0; j < sign.length; j++) {
            double pull = sign[j] == 0 ? Math.abs(Cholesky.dot(clear[j], sign, sign.length)) : 0;
            if (pull > strongest) {
                strongest = pull;
                best = j;
            }
        }
        return best;
    }

    /** A warning about the pairs that these flips leave negatively dependent, if there are any. */
    public Optional<String> negative(boolean[] flips, List<String> names) {
        List<String> pairs = new ArrayList<>();
        double noise = noise();
        for (int a = 0; a < tau.length; a++) {
            for (int b = a + 1; b < tau.length; b++) {
                if ((flips[a] == flips[b] ? tau[a][b] : -tau[a][b]) < -noise) {
                    pairs.add(names.get(a) + " with " + names.get(b) + " (tau " + Decimal.rounded(tau[a][b], 2) + ")");
                }
            }
        }
        return pairs.isEmpty()
                ? Optional.empty()
                : Optional.of("the model's flips give the wrong sign of dependence to " + Names.list(pairs)
                        + ". Change 'flip', or leave a column out; no choice of flips may suit all pairs");
    }
}
