package org.archimax.numerics;

/** The mean of a positive function under a {@link PanelLaw}, with the rule that gave it. */
public interface LawMean {
    /** Receives one point of a finished rule. */
    @FunctionalInterface
    interface PointSink {
        /** Takes its place, the log of its weight under the law, and its share of the mean. */
        void accept(double y, double logWeight, double share);
    }

    /** The log of the mean. */
    double logMean();

    /** Its relative error, in which that of the rule counts only if it is over the tolerance. */
    double error();

    /** Hands over each point that has more than a share of the mean. */
    void forEachPoint(double leastShare, PointSink sink);
}
