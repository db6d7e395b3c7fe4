package org.archimax.internal.evaluation.closed;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.api.SubsetQuadrature;
import org.archimax.internal.blocks.AlternatingSum;
import org.archimax.internal.blocks.BlockValues;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;

/**
 * The likelihood of one row's intervals in a block, given the frailty V, as exp(−V ℓ) at the far ends times a power
 * series in V. Its k-th coefficient, times k!, sums over all sequences of k Poisson points that between them fall in
 * every two-sided cell.
 */
public abstract class BlockSeries {
    /** The most two-sided cells. The masses of k cells combine in 4^k steps. */
    static final int MAX_MASS_CELLS = 10;

    /** log ℓ at the far ends. */
    final double logValue;

    private BlockSeries(double logValue) {
        this.logValue = logValue;
    }

    /**
     * Writes the logs of the coefficients into one row of some columns. A relative rounding of ℓ is applied in the
     * direction that raises them.
     */
    abstract void write(double rounding, double[][] terms, int row);

    /** Whether a block gives the masses of a number of two-sided cells, so that nothing cancels. */
    public static boolean hasMasses(StdfBlock block, int twoSided) {
        return block.generator instanceof SubsetQuadrature && twoSided > 0 && twoSided <= MAX_MASS_CELLS;
    }

    /** The series of one row, given log t at the near end of each variable's cell and the log of its length. */
    static BlockSeries of(StdfBlock block, double[][] logNear, double[][] logLength, int row) {
        Function<double[][], double[]> own = all -> Arrays.stream(block.columns)
                .mapToDouble(j -> j < 0 ? Double.NEGATIVE_INFINITY : all[j][row])
                .toArray();
        double[] near = own.apply(logNear);
        double[] length = own.apply(logLength);
        int[] twoSided = IntStream.range(0, near.length)
                .filter(k -> length[k] > Double.NEGATIVE_INFINITY)
                .toArray();
        Optional<double[]> masses = hasMasses(block, twoSided.length)
                ? ((SubsetQuadrature) block.generator).logMasses(near, length, twoSided)
                : Optional.empty();
        double[] corners = new double[masses.isPresent() ? 1 : 1 << twoSided.length];
        double[][] logT = new double[logNear.length][];
        for (int k = 0; k < near.length; k++) {
            int position = k;
            int bit = Arrays.binarySearch(twoSided, k);
            if (block.columns[k] >= 0) {
                logT[block.columns[k]] = IntStream.range(0, corners.length)
                        .mapToDouble(corner -> bit >= 0 && (masses.isPresent() || (corner >> bit & 1) == 1)
                                ? LogScale.add(near[position], length[position])
                                : near[position])
                        .toArray();
            }
        }
        BlockValues.logValues(block, logT, corners, corners.length, Replicates.UNUSED);
        return masses.isPresent() ? new FromMasses(corners[0], masses.get()) : new FromCorners(corners);
    }

    /**
     * The coefficients of Σ ± exp(V (ℓ at the far corner − ℓ at each corner)), from log ℓ at every corner. The last
     * corner is the farthest.
     */
    private static final class FromCorners extends BlockSeries {
        private final double[] logs;

        FromCorners(double[] logs) {
            super(logs[logs.length - 1]);
            this.logs = logs;
        }

        @Override
        void write(double rounding, double[][] terms, int row) {
            double slack = logs.length == 1 ? 0 : rounding * (1 + Math.abs(logValue));
            double[] gaps = new double[logs.length];
            Arrays.setAll(
                    gaps,
                    corner -> logs.length == 1
                            ? 0
                            : Math.max(0, -Math.expm1(logs[corner] - logValue) + AlternatingSum.sign(corner) * slack));
            double widest = Arrays.stream(gaps).max().orElseThrow() + Double.MIN_NORMAL;
            double[] powers = new double[logs.length];
            Arrays.setAll(powers, AlternatingSum::sign);
            terms[0][row] = logs.length == 1 ? 0 : Double.NEGATIVE_INFINITY;
            double logFactor = 0;
            for (int k = 1; k < terms.length; k++) {
                double moment = 0;
                for (int corner = 0; corner < logs.length; corner++) {
                    powers[corner] *= gaps[corner] / widest;
                    moment += powers[corner];
                }
                logFactor += logValue + Math.log(widest / k);
                terms[k][row] = logFactor + Math.log(Math.max(0, moment));
            }
        }
    }

    /** The same coefficients from positive terms alone, by following which cells the points have reached so far. */
    private static final class FromMasses extends BlockSeries {
        /**
         * For each set of cells, and each of its subsets from the largest down, the log of the mass of the points that
         * lead from the subset to the set.
         */
        private final double[][] steps;

        FromMasses(double logValue, double[] logMasses) {
            super(logValue);
            steps = new double[logMasses.length][];
            double[] terms = new double[logMasses.length];
            for (int set = 1; set < steps.length; set++) {
                steps[set] = new double[1 << Integer.bitCount(set)];
                for (int k = 0, before = set; k < steps[set].length; k++, before = (before - 1) & set) {
                    int count = 1 << Integer.bitCount(before);
                    for (int m = 0, again = before; m < count; m++, again = (again - 1) & before) {
                        int reached = (set ^ before) | again;
                        terms[m] = reached == 0 ? Double.NEGATIVE_INFINITY : logMasses[reached];
                    }
                    steps[set][k] = LogSum.ofValues(terms, count);
                }
            }
        }

        @Override
        void write(double rounding, double[][] terms, int row) {
            double[] reached = new double[steps.length];
            double[] ways = new double[steps.length];
            Arrays.fill(reached, 1, reached.length, Double.NEGATIVE_INFINITY);
            terms[0][row] = Double.NEGATIVE_INFINITY;
            for (int degree = 1; degree < terms.length; degree++) {
                for (int set = steps.length - 1; set > 0; set--) {
                    for (int k = 0, before = set; k < steps[set].length; k++, before = (before - 1) & set) {
                        ways[k] = reached[before] + steps[set][k];
                    }
                    reached[set] = LogSum.ofValues(ways, steps[set].length) - Math.log(degree);
                }
                reached[0] = Double.NEGATIVE_INFINITY;
                terms[degree][row] = reached[steps.length - 1];
            }
        }
    }
}
