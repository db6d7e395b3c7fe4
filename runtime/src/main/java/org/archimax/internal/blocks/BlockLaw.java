package org.archimax.internal.blocks;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;

/**
 * The joint law of one block's vector E, whose margins are Exp(1). Given the frailties, a cell of a row says that E = V
 * t has a value or lies in an interval, and the blocks are independent. So this is all that sampling, conditioning and
 * integrating over the frailties need to know of a block. Thread-safe.
 *
 * <p>Arrays have a column for each of the block's variables, and the kinds of cells are given by the model's column.
 */
public interface BlockLaw {
    /** Where the Poisson points of a generator that can only draw W are cut, unless the caller chooses. */
    int DEFAULT_TRUNCATION = 1000;

    /** The law of a block. A generator that can only draw W is cut at {@code truncation} Poisson points. */
    static BlockLaw of(DependentBlock block, int truncation) {
        return block instanceof StdfBlock maxStable
                ? new MaxStableLaw(maxStable, truncation)
                : new CopulaLaw((CopulaBlock) block);
    }

    /** The law of a block, with the default truncation. */
    static BlockLaw of(DependentBlock block) {
        return of(block, DEFAULT_TRUNCATION);
    }

    DependentBlock block();

    /** How E is drawn. */
    Method samplingMethod();

    /** Draws n rows of E. */
    void sample(RandomGenerator random, double[][] e, int n);

    /** Why the law cannot be differentiated by the values among some cells, if so. */
    Optional<String> obstacle(IntFunction<CellKind> kinds);

    /** The likelihood of rows with some kinds of cells, and the sampler given such a row if there is one. */
    BlockCopula.Likelihood likelihood(IntFunction<CellKind> kinds);

    /** Whether the block has a correlation matrix, and can differentiate its density by it. */
    default boolean hasCorrelationScores() {
        return likelihood(j -> CellKind.VALUE).correlationScores().isPresent();
    }

    /** The places in the block of the cells of some kinds. */
    default int[] places(IntFunction<CellKind> kinds, Predicate<CellKind> wanted) {
        int[] columns = block().columns;
        return Vectors.where(
                columns.length, k -> wanted.test(columns[k] < 0 ? CellKind.MISSING : kinds.apply(columns[k])));
    }

    /** The sampler given cells of some kinds, if there is one. Without a known cell, it is the plain sampler. */
    default Optional<BlockCopula.Conditional> conditional(IntFunction<CellKind> kinds) {
        if (places(kinds, kind -> kind != CellKind.MISSING).length == 0) {
            return Optional.of((random, rows, e) -> sample(random, e, rows.count()));
        }
        return likelihood(kinds).conditional().map(sampler -> (random, rows, e) -> {
            sampler.sample(random, rows, e);
            block().requireExponential(e, rows.count());
        });
    }
}
