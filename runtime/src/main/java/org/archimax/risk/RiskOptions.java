package org.archimax.risk;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;

/**
 * A question about the tail of the weighted sum of a model's variables. Immutable; each {@code with} returns a copy.
 */
public final class RiskOptions {
    private long rows;
    private long seed;
    private List<Double> levels = List.of(0.99);
    private boolean lowerTail;
    private Map<String, Double> weights = Map.of();
    private List<Layer> layers = List.of();
    private Importance importance = Importance.AUTO;
    private boolean revalues;
    private Map<String, Map<String, Double>> portfolios = Map.of();

    private RiskOptions() {}

    private RiskOptions changed(Consumer<RiskOptions> change) {
        RiskOptions copy = new RiskOptions();
        copy.rows = rows;
        copy.seed = seed;
        copy.levels = levels;
        copy.lowerTail = lowerTail;
        copy.weights = weights;
        copy.layers = layers;
        copy.importance = importance;
        copy.revalues = revalues;
        copy.portfolios = portfolios;
        change.accept(copy);
        return copy;
    }

    /**
     * {@return the question for the upper tail at level 0.99, with every weight 1}
     *
     * @param rows how many rows to simulate
     * @param seed the seed; without importance sampling, the rows are those that a sample with it has
     */
    public static RiskOptions of(long rows, long seed) {
        return new RiskOptions().withRows(rows).withSeed(seed);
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
        return changed(copy -> copy.levels = Arrays.stream(levels).boxed().toList());
    }

    /** {@return a copy in which the small sums are the bad ones} */
    public RiskOptions withLowerTail() {
        return changed(copy -> copy.lowerTail = true);
    }

    /**
     * {@return a copy with the weight of one variable} A variable without a weight weighs 1.
     *
     * @param variable its name
     * @param weight any finite number
     */
    public RiskOptions withWeight(String variable, double weight) {
        requireFinite(variable, weight);
        Map<String, Double> all = new LinkedHashMap<>(weights);
        all.put(variable, weight);
        return changed(copy -> copy.weights = Collections.unmodifiableMap(all));
    }

    private static void requireFinite(String variable, double weight) {
        if (!Double.isFinite(weight)) {
            throw new InputException(
                    "the weight of " + Names.quote(variable) + " is " + weight + ". Give a finite number");
        }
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
        return changed(copy -> copy.rows = count);
    }

    /** {@return a copy with another seed} */
    public RiskOptions withSeed(long other) {
        return changed(copy -> copy.seed = other);
    }

    /** {@return a copy that also asks for a layer on the weighted sum} With the lower tail, it is on minus that sum. */
    public RiskOptions withLayer(Layer layer) {
        return changed(copy ->
                copy.layers = Stream.concat(layers.stream(), Stream.of(layer)).toList());
    }

    /** {@return the layers} */
    public List<Layer> layers() {
        return layers;
    }

    /** {@return a copy that says whether to use importance sampling} The default is {@link Importance#AUTO}. */
    public RiskOptions withImportance(Importance choice) {
        return changed(copy -> copy.importance = choice);
    }

    /** {@return whether to use importance sampling} */
    public Importance importance() {
        return importance;
    }

    /** {@return a copy in which the variables are log returns x, and the sum is that of w (exp(x) − 1)} */
    public RiskOptions withRevaluation() {
        return changed(copy -> copy.revalues = true);
    }

    /** {@return whether the sum is that of w (exp(x) − 1)} */
    public boolean revalues() {
        return revalues;
    }

    /**
     * {@return a copy that also asks for the figures of another weighting of the same rows}
     *
     * @param name a name that no other portfolio has
     * @param holdings the weights of some variables; the others weigh 0
     */
    public RiskOptions withPortfolio(String name, Map<String, Double> holdings) {
        holdings.forEach(RiskOptions::requireFinite);
        Map<String, Map<String, Double>> all = new LinkedHashMap<>(portfolios);
        if (all.put(name, Collections.unmodifiableMap(new LinkedHashMap<>(holdings))) != null) {
            throw new InputException("two portfolios have the name " + Names.quote(name) + ". Rename one of them");
        }
        return changed(copy -> copy.portfolios = Collections.unmodifiableMap(all));
    }

    /** {@return the weights of each portfolio, under its name} */
    public Map<String, Map<String, Double>> portfolios() {
        return portfolios;
    }
}
