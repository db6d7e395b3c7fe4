package org.archimax.internal.fit.search;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Pulls the estimates of a matrix towards the mean of the pairs that meet at the same node of a tree. Cross-validation
 * chooses how far, on a parabola for each pair's likelihood.
 */
final class Shrinkage {
    static final int FOLDS = 10;
    /** The strengths that are tried lie within this many doublings of the median information, either way. */
    private static final int DOUBLINGS = 8;

    private final List<Entry> entries;
    private final int groups;
    /** The precision of the pull. It is infinite if the tree's own values predict best. */
    final double strength;

    /** One pair's own estimate, its information, each fold's derivative at it, and the node where the pair meets. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Entry(double estimate, double information, double[] foldScores, int group) {}

    Shrinkage(List<Entry> entries) {
        this.entries = entries;
        groups = entries.stream().mapToInt(Entry::group).max().orElseThrow() + 1;
        double median =
                entries.stream().mapToDouble(Entry::information).sorted().toArray()[entries.size() / 2];
        strength = DoubleStream.concat(
                        DoubleStream.of(Double.POSITIVE_INFINITY),
                        IntStream.rangeClosed(-DOUBLINGS, DOUBLINGS).mapToDouble(k -> Math.scalb(median, k)))
                .mapToObj(tried -> Map.entry(tried, heldOutGain(tried)))
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    }

    private double heldOutGain(double tried) {
        double share = 1 - 1.0 / FOLDS;
        double gain = 0;
        for (int fold = 0; fold < FOLDS; fold++) {
            int left = fold;
            double[] shrunk = shrunk(
                    entry -> entry.estimate - entry.foldScores[left] / (share * entry.information), tried / share);
            for (int k = 0; k < shrunk.length; k++) {
                Entry entry = entries.get(k);
                double change = shrunk[k] - entry.estimate;
                gain += change * (entry.foldScores[fold] - entry.information * change / (2 * FOLDS));
            }
        }
        return gain;
    }

    /** The estimates under a pull of some strength. */
    double[] shrunk(double pull) {
        return shrunk(Entry::estimate, pull);
    }

    private double[] shrunk(ToDoubleFunction<Entry> estimate, double pull) {
        double[] sums = new double[groups];
        double[] weights = new double[groups];
        for (Entry entry : entries) {
            sums[entry.group] += entry.information * estimate.applyAsDouble(entry);
            weights[entry.group] += entry.information;
        }
        return entries.stream()
                .mapToDouble(entry -> {
                    double mean = sums[entry.group] / weights[entry.group];
                    return mean
                            + (estimate.applyAsDouble(entry) - mean) * entry.information / (entry.information + pull);
                })
                .toArray();
    }

    /** The mean share of the way to the tree that the entries go. */
    double share() {
        return entries.stream()
                .mapToDouble(entry -> 1 - entry.information / (entry.information + strength))
                .average()
                .orElseThrow();
    }
}
