package org.archimax.risk;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;

/** A question about the tail of the weighted sum of a model's variables. Immutable; each {@code with} returns a copy. */
public final class RiskOptions {
    private final long rows;
    private final List<Layer> layers;
    private final long seed;
    private final List<Double> levels;
    private final boolean lowerTail;
    private final Map<String, Double> weights;

    private RiskOptions(
            long rows,
            long seed,
            List<Double> levels,
            boolean lowerTail,
            Map<String, Double> weights,
            List<Layer> layers) {
        this.layers = layers;
        this.rows = rows;
        this.seed = seed;
        this.levels = levels;
        this.lowerTail = lowerTail;
        this.weights = weights;
    }

    /**
     * {@return the question for the upper tail at level 0.99, with every weight 1}
     *
     * @param rows how many rows to simulate
     * @param seed the seed; the rows are those that a sample with it has
     */
    public static RiskOptions of(long rows, long seed) {
        return new RiskOptions(rows, seed, List.of(0.99), false, Map.of(), List.of());
    }

    /**
     * {@return a copy with other levels}
     *
     * @param levels at least one, each in (0, 1); level p looks at the worst 1 − p of the rows, in either tail
     */
    public RiskOptions withLevels(double... levels) {
        if (levels.length == 0 || !Arrays.stream(levels).allMatch(level -> level > 0 && level < 1)) {
            throw new InputException("the levels are " + Arrays.toString(levels)
                    + ". Each must lie strictly between 0 and 1, such as 0.99");
        }
        return new RiskOptions(rows, seed, Arrays.stream(levels).boxed().toList(), lowerTail, weights, layers);
    }

    /** {@return a copy in which the small sums are the bad ones} */
    public RiskOptions withLowerTail() {
        return new RiskOptions(rows, seed, levels, true, weights, layers);
    }

    /**
     * {@return a copy with one weight other than 1}
     *
     * @param variable its name
     * @param weight any finite number
     */
    public RiskOptions withWeight(String variable, double weight) {
        if (!Double.isFinite(weight)) {
            throw new InputException(
                    "the weight of " + Names.quote(variable) + " is " + weight + ". Give a finite number");
        }
        Map<String, Double> all = new LinkedHashMap<>(weights);
        all.put(variable, weight);
        return new RiskOptions(rows, seed, levels, lowerTail, Collections.unmodifiableMap(all), layers);
    }

    /** {@return how many rows are simulated} */
    public long rows() {
        return rows;
    }

    /** {@return the seed} */
    public long seed() {
        return seed;
    }

    /** {@return the levels} */
    public List<Double> levels() {
        return levels;
    }

    /** {@return whether the small sums are the bad ones} */
    public boolean lowerTail() {
        return lowerTail;
    }

    /** {@return the weights that were set; the others are 1} */
    public Map<String, Double> weights() {
        return weights;
    }

    /** {@return a copy that simulates another number of rows} */
    public RiskOptions withRows(long count) {
        return new RiskOptions(count, seed, levels, lowerTail, weights, layers);
    }

    /** {@return a copy with another seed} */
    public RiskOptions withSeed(long other) {
        return new RiskOptions(rows, other, levels, lowerTail, weights, layers);
    }

    /** {@return a copy that also asks for a layer on the weighted sum} With the lower tail, it is on minus that sum. */
    public RiskOptions withLayer(Layer layer) {
        return new RiskOptions(
                rows,
                seed,
                levels,
                lowerTail,
                weights,
                Stream.concat(layers.stream(), Stream.of(layer)).toList());
    }

    /** {@return the layers} */
    public List<Layer> layers() {
        return layers;
    }
}
