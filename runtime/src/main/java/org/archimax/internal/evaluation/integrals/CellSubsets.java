package org.archimax.internal.evaluation.integrals;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.numerics.Vectors;

/** Rows that keep some cells of one row, and have the others missing. */
public final class CellSubsets {
    private CellSubsets() {}

    /** The known cells among some variables: values before intervals, and of each the rarest or most extreme first. */
    private static int[] mostInformativeFirst(Cells row, IntStream variables) {
        CellColumn[] columns = row.columns();
        return variables
                .filter(j -> !columns[j].isMissing(0))
                .boxed()
                .sorted(Comparator.comparing((Integer j) -> !columns[j].isValue(0))
                        .thenComparingDouble(j -> columns[j].isValue(0)
                                ? -Math.abs(Math.exp(columns[j].logUpper()[0]) - 0.5)
                                : columns[j].logWeight()[0]))
                .mapToInt(j -> j)
                .toArray();
    }

    /** The first known cell in that order. */
    static Cells mostInformative(Cells row) {
        Cells kept = Cells.missing(row.columns().length, 1);
        Arrays.stream(mostInformativeFirst(row, IntStream.range(0, row.columns().length)))
                .limit(1)
                .forEach(j -> kept.columns()[j] = row.columns()[j]);
        return kept;
    }

    /** The cells outside the blocks, and those that a function chooses of each block's known cells in that order. */
    private static Cells keeping(CompiledModel model, Cells row, BiFunction<DependentBlock, int[], IntStream> choose) {
        Cells kept = Cells.missing(model.dimension, 1);
        IntStream.concat(
                        IntStream.range(0, model.dimension).filter(model::isSingle),
                        model.blocks.stream()
                                .flatMapToInt(block ->
                                        choose.apply(block, mostInformativeFirst(row, Arrays.stream(block.visible)))))
                .forEach(j -> kept.columns()[j] = row.columns()[j]);
        return kept;
    }

    /** The cells outside the blocks, and one of each block. Given the frailties, these are independent. */
    public static Cells onePerBlock(CompiledModel model, Cells row) {
        return keeping(model, row, (block, known) -> Arrays.stream(known).limit(1));
    }

    /** The cells outside the blocks, and one of each block in each frailty node. */
    static Cells onePerBlockAndNode(CompiledModel model, Cells row) {
        return keeping(model, row, (block, known) -> {
            Set<FrailtyNode> seen = new HashSet<>();
            return Arrays.stream(known).filter(j -> seen.add(model.nodeOf[j]));
        });
    }

    /** The cells outside the blocks, and as many of each block as it can be drawn given, up to one interval. */
    public static Cells conditionable(CompiledModel model, Cells row) {
        return keeping(model, row, (block, known) -> {
            int values = Vectors.where(known.length, k -> row.columns()[known[k]].isValue(0)).length;
            return IntStream.of(Math.min(known.length, values + 1), values, Math.min(known.length, 1), 0)
                    .mapToObj(count -> Arrays.copyOf(known, count))
                    .filter(some -> BlockLaw.of(block)
                            .conditional(j -> Ints.contains(some, j) ? row.columns()[j].kind(0) : CellKind.MISSING)
                            .isPresent())
                    .limit(1)
                    .flatMapToInt(Arrays::stream);
        });
    }

    /** The variables whose cells a row has and a subset of it lacks. */
    public static int[] leftOut(Cells row, Cells subset) {
        return Vectors.where(
                row.columns().length, j -> subset.columns()[j].isMissing(0) && !row.columns()[j].isMissing(0));
    }
}
