package org.archimax.internal.compiled;

import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;

/**
 * A block whose E have a copula that is not max-stable. Unlike a {@link StdfBlock} it has no ℓ, so nothing can take its
 * extreme-value limit for it. Thread-safe.
 */
public final class CopulaBlock extends DependentBlock {
    /** Each kept likelihood holds a factor of the matrix, so those of about this many numbers are kept. */
    private static final int KEPT_NUMBERS = 1 << 22;

    public final BlockCopula copula;
    private final Map<List<IntBuffer>, BlockCopula.Likelihood> likelihoods = new ConcurrentHashMap<>();

    CopulaBlock(CompiledNode top, BlockCopulaFamily family, BlockCopula copula) {
        super(top, family, top.allColumns());
        this.copula = copula;
    }

    @Override
    public boolean prunable() {
        return true;
    }

    /** The copula's likelihood for values and intervals at some places in the block. It is kept for the next call. */
    public BlockCopula.Likelihood likelihood(int[] values, int[] intervals) {
        if (likelihoods.size() > 1 + KEPT_NUMBERS / (columns.length * columns.length)) {
            likelihoods.clear();
        }
        return likelihoods.computeIfAbsent(
                List.of(IntBuffer.wrap(values), IntBuffer.wrap(intervals)),
                key -> copula.likelihood(values, intervals));
    }
}
