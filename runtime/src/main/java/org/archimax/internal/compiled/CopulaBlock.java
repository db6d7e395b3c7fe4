package org.archimax.internal.compiled;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.numerics.Columns;

/** Variables whose E have a copula that is not max-stable, and are independent of all other E. Unlike a {@link StdfBlock} it has no ℓ, so nothing can take its extreme-value limit for it. Thread-safe. */
public final class CopulaBlock {
    /** Each kept likelihood holds a factor of the matrix, so those of about this many numbers are kept. */
    private static final int KEPT_NUMBERS = 1 << 22;

    /** The top node of the block in the stdf tree. */
    final CompiledNode top;

    public final BlockCopulaFamily family;
    public final BlockCopula copula;

    /** The column of each of the copula's variables. */
    public final int[] columns;

    private final Map<IntBuffer, BlockCopula.Likelihood> likelihoods = new ConcurrentHashMap<>();

    CopulaBlock(CompiledNode top, BlockCopulaFamily family, BlockCopula copula) {
        this.top = top;
        this.family = family;
        this.copula = copula;
        columns = top.allColumns();
    }

    /** The copula's columns, picked from the model's. */
    public double[][] select(double[][] all) {
        return Arrays.stream(columns).mapToObj(j -> all[j]).toArray(double[][]::new);
    }

    /** The likelihood of rows in which some of the model's columns have values, and some have intervals. */
    public BlockCopula.Likelihood likelihood(IntPredicate isValue, IntPredicate isInterval) {
        int[] kinds = new int[columns.length];
        for (int k = 0; k < kinds.length; k++) {
            kinds[k] = isValue.test(columns[k]) ? 1 : isInterval.test(columns[k]) ? 2 : 0;
        }
        if (likelihoods.size() > 1 + KEPT_NUMBERS / (columns.length * columns.length)) {
            likelihoods.clear();
        }
        IntFunction<int[]> ofKind = kind ->
                IntStream.range(0, kinds.length).filter(k -> kinds[k] == kind).toArray();
        return likelihoods.computeIfAbsent(
                IntBuffer.wrap(kinds), key -> copula.likelihood(ofKind.apply(1), ofKind.apply(2)));
    }

    /** Names the plugin if some of its draws are no E. */
    public void requireExponential(double[][] e, int n) {
        for (double[] column : e) {
            if (!Columns.within(column, 0, 1e300, n)) {
                throw PluginFaults.returned(family, "an E that is NaN, negative or infinite");
            }
        }
    }

    /** Whether the block has a correlation matrix, and can differentiate its density by it. */
    public boolean hasCorrelationScores() {
        return likelihood(j -> true, j -> false).correlationScores().isPresent();
    }
}
