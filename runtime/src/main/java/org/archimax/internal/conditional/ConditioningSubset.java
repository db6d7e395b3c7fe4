package org.archimax.internal.conditional;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.api.NestedLogistic;
import org.archimax.internal.blocks.ValuesInBlock;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Student;
import org.archimax.run.RandomSource;

/**
 * Chooses among the values of a block where there are too many to condition on. As in Vecchia's approximation, a few
 * carry nearly all the information. Each next one explains the most of the remaining variance of the wanted variables'
 * normal scores. Thread-safe.
 */
public final class ConditioningSubset {
    /** The simulated rows, which give a correlation to about 0.02. */
    private static final int ROWS = 4096;

    /** The most wanted variables that take part in the choice. */
    private static final int MAX_WANTED = 64;

    private final CompiledModel model;
    private final Supplier<double[][]> scores;
    private final Map<List<Object>, int[]> chosen = new ConcurrentHashMap<>();

    /** Prepares the choice. The model is simulated on first use. */
    public ConditioningSubset(CompiledModel model) {
        this.model = model;
        scores = Suppliers.memoize(() -> {
            double[][] u = new double[model.dimension][ROWS];
            new Sampler(model.copula(model.flipped), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION)
                    .draw(new RandomStream(0, 0), u, ROWS, ROWS);
            Arrays.stream(u).forEach(column -> Arrays.setAll(column, i -> Student.normalQuantile(column[i])));
            return u;
        });
    }

    /**
     * The variables whose values must be left out, so that a block with too many keeps a number of its best for some
     * wanted variables.
     */
    BitSet surplus(IntPredicate isValue, int[] wanted, int kept) {
        BitSet surplus = new BitSet();
        for (StdfBlock block : model.stdfBlocks) {
            int[] values = Arrays.stream(block.visible).filter(isValue).toArray();
            if (values.length > ValuesInBlock.MAX_VALUES
                    && wanted.length > 0
                    && !(block.generator instanceof NestedLogistic)
                    && (!block.hasOwnSums() || values.length < block.visible.length)) {
                Arrays.stream(values).forEach(surplus::set);
                if (chosen.size() > ROWS) {
                    chosen.clear();
                }
                Arrays.stream(chosen.computeIfAbsent(
                                List.of(Ints.asList(values), Ints.asList(wanted), kept),
                                unused -> best(values, wanted, kept)))
                        .forEach(surplus::clear);
            }
        }
        return surplus;
    }

    private int[] best(int[] values, int[] wanted, int count) {
        double[][] all = scores.get();
        int targets = Math.min(MAX_WANTED, wanted.length);
        List<double[]> aims = IntStream.range(0, targets)
                .mapToObj(k -> all[wanted[k * wanted.length / targets]])
                .toList();
        Map<Integer, double[]> residuals = new TreeMap<>();
        Arrays.stream(values).forEach(j -> residuals.put(j, all[j].clone()));
        int[] best = new int[count];
        for (int k = 0; k < count; k++) {
            Map<Integer, Double> gains = new TreeMap<>(Maps.transformValues(
                    residuals,
                    x -> aims.stream()
                                    .mapToDouble(aim -> Math.pow(Cholesky.dot(aim, x, ROWS), 2))
                                    .sum()
                            / (1 + Cholesky.dot(x, x, ROWS))));
            best[k] = Collections.max(gains.entrySet(), Map.Entry.comparingByValue())
                    .getKey();
            double[] taken = Objects.requireNonNull(residuals.remove(best[k]));
            double square = 1 + Cholesky.dot(taken, taken, ROWS);
            residuals
                    .values()
                    .forEach(x -> Columns.combine(1, x, -Cholesky.dot(x, taken, ROWS) / square, taken, 0, x, ROWS));
        }
        return best;
    }

    /** What to tell the user of some variables that were kept, and a number that were not. */
    String describe(IntPredicate isKeptValue, int leftOut) {
        List<String> names = IntStream.range(0, model.dimension)
                .filter(isKeptValue)
                .mapToObj(model::name)
                .toList();
        return "of " + (names.size() + leftOut) + " given values, only the most informative are used: "
                + String.join(", ", names);
    }
}
