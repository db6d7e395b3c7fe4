package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.Nesting;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;

/** The probability of an orthant with upper sides, from the closed form, for one point and one effort. */
final class Differences {
    /** The rounding error of a closed form, relative to the size of its logarithm. */
    private static final double ROUNDING = 4e-15;

    private static final int CHUNK = 256;
    private static final int MAX_EXTRA_TERMS = 512;

    private final Structure structure;
    private final Composition composition;
    private final Orthant orthant;
    private final double[] logT;

    Differences(Structure structure, Composition composition, Orthant orthant) {
        this.structure = structure;
        this.composition = composition;
        this.orthant = orthant;
        try (Scratch scratch = Scratch.open()) {
            logT = Arrays.stream(Inverses.of(structure, Inverses.columns(orthant.logLevel()), 1, scratch))
                    .mapToDouble(column -> column[0])
                    .toArray();
        }
    }

    /** Columns of log t for a run of subsets: an upper variable counts only where its bit is set. */
    private double[][] subsets(int[] uppers, int first, int n, Scratch scratch) {
        double[][] columns = new double[logT.length][];
        Arrays.setAll(columns, j -> scratch.filled(logT[j], n));
        for (int k = 0; k < uppers.length; k++) {
            for (int i = 0; i < n; i++) {
                columns[uppers[k]][i] = ((first + i) >> k & 1) == 1 ? logT[uppers[k]] : Double.NEGATIVE_INFINITY;
            }
        }
        return columns;
    }

    /** Inclusion–exclusion. The error returned is a bound on the rounding, which cancellation can make large. */
    Estimate alternating(Effort effort) {
        int[] uppers = orthant.uppers();
        double[] logC = new double[1 << uppers.length];
        for (int first = 0; first < logC.length; first += CHUNK) {
            int n = Math.min(CHUNK, logC.length - first);
            try (Scratch scratch = Scratch.open()) {
                double[] out = scratch.doubles(n);
                composition.logCdf(subsets(uppers, first, n, scratch), out, n, effort);
                System.arraycopy(out, 0, logC, first, n);
            }
        }
        // The signs add to 0, so each term may be taken relative to the first; near the corner they then stay small.
        double sum = IntStream.range(1, logC.length)
                .mapToDouble(set -> sign(set) * Math.expm1(logC[set] - logC[0]))
                .sum();
        double rounding = Arrays.stream(logC)
                .map(log -> Math.abs(log) * Math.exp(log - logC[0]) - Math.expm1(log - logC[0]))
                .sum();
        return new Estimate(Math.exp(logC[0]) * sum, Math.exp(logC[0]) * ROUNDING * rounding);
    }

    private static int sign(int set) {
        return 1 - 2 * (Integer.bitCount(set) & 1);
    }

    /**
     * The Taylor series about the far corner of the box: Π (1 − e^(−V t)) is e^(−V Σ t) Π (e^(V t) − 1), whose terms are
     * all positive. It converges fast where inclusion–exclusion cancels, which is where the frailties have light tails.
     * The error returned bounds the rounding within dependent blocks; the result is empty if the series is too slow.
     */
    Optional<Estimate> series(Effort effort, Precision precision) {
        Map<TailBlock, double[]> logValues = new HashMap<>();
        structure.blocks.forEach(block -> logValues.put(block, blockSubsets(block, effort)));
        int lowest = orthant.uppers().length;
        double previous = Double.NEGATIVE_INFINITY;
        double lastRise = Double.POSITIVE_INFINITY;
        // The general chain rule costs far more for each term than that of a power.
        boolean general = structure.nodes.stream()
                .anyMatch(node -> node.nesting != null && !(node.nesting instanceof Nesting.Power));
        for (int extra = 8; extra <= MAX_EXTRA_TERMS / (general ? 4 : 1); extra *= 2) {
            precision.workers().checkCancelled();
            double log = truncated(lowest + extra, logValues, 0);
            if (log - previous < 1e-12 * Math.max(1, Math.abs(log) / 10)) {
                double slack = structure.blocks.isEmpty() ? log : truncated(lowest + extra, logValues, ROUNDING);
                return Optional.of(new Estimate(Math.exp(log), Math.exp(slack) - Math.exp(log)));
            }
            // Under a heavy tail each doubling adds nearly as much as the one before, long after the terms have peaked.
            if (log - previous < 0.7 && log - previous > 0.35 * lastRise) {
                break;
            }
            lastRise = log - previous;
            previous = log;
        }
        return Optional.empty();
    }

    /** log ℓ of a block's lower variables with each subset of its upper ones. */
    private double[] blockSubsets(TailBlock block, Effort effort) {
        int[] uppers =
                Arrays.stream(block.visible).filter(j -> orthant.upper()[j]).toArray();
        double[] out = new double[1 << uppers.length];
        try (Scratch scratch = Scratch.open()) {
            BlockValues.logValues(block, subsets(uppers, 0, out.length, scratch), out, out.length, effort);
        }
        return out;
    }

    private double truncated(int degree, Map<TailBlock, double[]> logValues, double rounding) {
        Composition.Leaves leaves = new Composition.Leaves() {
            @Override
            public @Nullable LogPolynomial singles(int[] variables, Scratch scratch) {
                List<LogPolynomial> factors = Arrays.stream(variables)
                        .filter(j -> orthant.upper()[j])
                        .mapToObj(j -> exponential(logT[j], k -> 1, degree))
                        .toList();
                return factors.isEmpty() ? null : LogPolynomial.product(factors, degree, scratch);
            }

            @Override
            public @Nullable LogPolynomial block(TailBlock block, double[] logValue, Scratch scratch) {
                double[] logs = Objects.requireNonNull(logValues.get(block));
                logValue[0] = logs[logs.length - 1];
                return logs.length == 1 ? null : blockSeries(logs, degree, rounding);
            }

            @Override
            public int maxDegree() {
                return degree;
            }
        };
        double[] out = new double[1];
        composition.logMixed(Inverses.columns(logT), leaves, out, 1);
        return out[0];
    }

    /** Σ_J ± exp(V (ℓ − ℓ_J)), with every gap widened by a rounding error in the direction that raises the sum. */
    private static LogPolynomial blockSeries(double[] logs, int degree, double rounding) {
        double whole = logs[logs.length - 1];
        double[] gaps = new double[logs.length];
        double slack = rounding * (1 + Math.abs(whole));
        Arrays.setAll(gaps, set -> Math.max(0, -Math.expm1(logs[set] - whole) + sign(set) * slack));
        double widest = Arrays.stream(gaps).max().orElseThrow() + Double.MIN_NORMAL;
        double[] powers = new double[logs.length];
        Arrays.setAll(powers, Differences::sign);
        double[] moments = new double[degree + 1];
        for (int k = 1; k <= degree; k++) {
            for (int set = 0; set < logs.length; set++) {
                powers[set] *= gaps[set] / widest;
                moments[k] += powers[set];
            }
        }
        return exponential(whole + Math.log(widest), k -> Math.max(0, moments[k]), degree);
    }

    /** Σ_{k ≥ 1} weight(k) (x V)^k / k!. */
    private static LogPolynomial exponential(double logX, IntToDoubleFunction weight, int degree) {
        double[][] terms = new double[degree][1];
        double log = 0;
        for (int k = 1; k <= degree; k++) {
            log += logX - Math.log(k);
            terms[k - 1][0] = log + Math.log(weight.applyAsDouble(k));
        }
        return new LogPolynomial(1, terms, 1);
    }
}
