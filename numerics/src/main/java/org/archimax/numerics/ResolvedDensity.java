package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * A density on one interval, cut into stretches on each of which Gauss's rule integrates it. Immutable.
 *
 * @param stretches the stretches, in no order
 * @param logError the log of the probability that is in doubt, because some stretches could be halved no further
 */
record ResolvedDensity(List<Stretch> stretches, double logError) {
    private static final GaussIntegrator GAUSS = new GaussIntegratorFactory().legendre(24, 0, 1);

    /** A stretch is resolved if halving the stretch that it is half of changed the probability by less than this. */
    private static final double RESOLVED = 1e-8;

    /** The relative accuracy of a log-density. Far in a tail, where that is large, it limits the check. */
    private static final double LOG_ROUNDING = 1e-10;

    /** A stretch with a smaller share of the interval's probability than e to this power need not be resolved. */
    private static final double LOG_NEGLIGIBLE = -45;

    /** Ends the work on a density that is noisy. A narrow peak at each of a hundred atoms needs about half as many. */
    private static final int MAX_HALVINGS = 3000;

    /** Gauss's rule on one stretch, and the log of the term that its higher end would have as one of the points. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Stretch(
            double from,
            double to,
            double[] y,
            double[] logWeights,
            double logMass,
            double logEndTerm,
            boolean resolved) {
        static Stretch of(DoubleUnaryOperator logDensity, double from, double to) {
            double[] y = Vectors.of(GAUSS.getNumberOfPoints(), k -> from + (to - from) * GAUSS.getPoint(k));
            double[] logWeights = Vectors.of(
                    y.length, k -> logDensity.applyAsDouble(y[k]) + Math.log((to - from) * GAUSS.getWeight(k)));
            double logEnd = Math.max(logDensity.applyAsDouble(from), logDensity.applyAsDouble(to));
            return new Stretch(
                    from,
                    to,
                    y,
                    logWeights,
                    LogSum.ofValues(logWeights.clone(), y.length),
                    logEnd + Math.log((to - from) * GAUSS.getWeight(0)),
                    false);
        }

        /** The part of the stretch that lies within an interval. */
        Stretch within(DoubleUnaryOperator logDensity, double lower, double upper) {
            return from >= lower && to <= upper ? this : of(logDensity, Math.max(from, lower), Math.min(to, upper));
        }

        private Stretch asResolved() {
            return new Stretch(from, to, y, logWeights, logMass, logEndTerm, true);
        }

        private double logSize() {
            return Math.max(logMass, logEndTerm);
        }

        /** Whether a peak lies between an end and the point nearest to it. */
        private boolean missesPeak() {
            return logEndTerm > logMass;
        }
    }

    /** Halves some stretches until they are resolved. The heaviest go first, so that light ones can be left alone. */
    static ResolvedDensity of(DoubleUnaryOperator logDensity, List<Stretch> start) {
        List<Stretch> done = new ArrayList<>();
        PriorityQueue<Stretch> open = new PriorityQueue<>(Comparator.comparingDouble(stretch -> -stretch.logSize()));
        open.addAll(start);
        double logFound = Double.NEGATIVE_INFINITY;
        double logError = Double.NEGATIVE_INFINITY;
        for (int halvings = 0; !open.isEmpty(); ) {
            Interrupts.check();
            Stretch whole = open.remove();
            boolean negligible = !(whole.logSize() > logFound + LOG_NEGLIGIBLE);
            double middle = (whole.from + whole.to) / 2;
            if (whole.resolved || negligible || halvings++ >= MAX_HALVINGS) {
                done.add(whole);
                logFound = whole.resolved ? LogScale.add(logFound, whole.logMass) : logFound;
                logError = whole.resolved || negligible ? logError : LogScale.add(logError, whole.logSize());
                continue;
            }
            Stretch left = Stretch.of(logDensity, whole.from, middle);
            Stretch right = Stretch.of(logDensity, middle, whole.to);
            double logMass = LogScale.add(left.logMass, right.logMass);
            double allowed = RESOLVED + LOG_ROUNDING * Math.min(Math.abs(logMass), Math.abs(whole.logMass));
            boolean settled =
                    !left.missesPeak() && !right.missesPeak() && !(Math.abs(logMass - whole.logMass) > allowed);
            open.add(settled ? left.asResolved() : left);
            open.add(settled ? right.asResolved() : right);
        }
        return new ResolvedDensity(done, logError);
    }
}
