package org.archimax.internal.fit.data;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/** The Kendall's tau of every pair, and the flips that make the dependence positive. */
public final class TauMatrix {
    /** If the number of rows times that of pairs exceeds this, the taus come from a subsample. */
    private static final double BUDGET = 1e8;

    public final PseudoObservations data;
    public final double[][] tau;

    public TauMatrix(PseudoObservations all, Workers workers) {
        int d = all.dimension;
        data = all.asSample().head(Math.max(500, Math.min(20_000, BUDGET / (d * (d - 1.0) / 2))));
        IntFunction<double[]> row = a -> Vectors.of(d, b -> a == b ? 0 : data.tau(a, b));
        tau = workers.quiet().map("", d, row).toArray(double[][]::new);
    }

    /**
     * The critical value, in standard errors, for a group of some size. It allows for the group having been selected
     * among all of that size.
     */
    public double critical(int size) {
        int members = Math.max(2, Math.min(size, tau.length - 2));
        return Math.sqrt(2 * Math.log1p(CombinatoricsUtils.binomialCoefficientDouble(tau.length, members))) + 1;
    }

    /** The size that a tau exceeds only rarely under independence. */
    private double noise() {
        double n = data.rows;
        return critical(2) * Math.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)));
    }

    /**
     * The flips that maximise the sum of the taus that are clearly not 0. Each variable first takes the sign that suits
     * those before it, strongest links first, and signs then change one at a time while that helps. In each set of
     * linked variables, the smaller side is flipped.
     */
    public boolean[] flips() {
        double noise = noise();
        return flips(Matrices.of(tau.length, (a, b) -> Math.abs(tau[a][b]) > noise ? tau[a][b] : 0));
    }

    /** The same for any measures of dependence, in a symmetric matrix with 0 on its diagonal. */
    public static boolean[] flips(double[][] clear) {
        int d = clear.length;
        double[] sign = new double[d];
        boolean[] flips = new boolean[d];
        for (int seed = 0; seed < d; seed++) {
            List<Integer> members = new ArrayList<>();
            for (int next = sign[seed] == 0 ? seed : -1; next >= 0; next = strongestLink(clear, sign)) {
                sign[next] = Vectors.dot(clear[next], sign) < 0 ? -1 : 1;
                members.add(next);
            }
            for (boolean changed = true; changed; ) {
                changed = false;
                for (int j : members) {
                    if (sign[j] * Vectors.dot(clear[j], sign) < -1e-12) {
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
        double[] pulls = Vectors.of(sign.length, j -> sign[j] == 0 ? Math.abs(Vectors.dot(clear[j], sign)) : 0);
        return Doubles.max(pulls) > 0 ? Doubles.indexOf(pulls, Doubles.max(pulls)) : -1;
    }

    /** A warning about the pairs that these flips leave negatively dependent, if there are any. */
    public Optional<String> negative(boolean[] flips, List<String> names) {
        List<String> pairs = new ArrayList<>();
        for (int[] pair : PseudoObservations.pairs(tau.length, Integer.MAX_VALUE)) {
            double own = tau[pair[0]][pair[1]];
            if ((flips[pair[0]] == flips[pair[1]] ? own : -own) < -noise()) {
                pairs.add(
                        names.get(pair[0]) + " with " + names.get(pair[1]) + " (tau " + Decimal.rounded(own, 2) + ")");
            }
        }
        return pairs.isEmpty()
                ? Optional.empty()
                : Optional.of("the model's flips give the wrong sign of dependence to " + Names.list(pairs)
                        + ". Change 'flip', or leave a column out; no choice of flips may suit all pairs");
    }
}
