package org.archimax.internal.evaluation.closed;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.archimax.api.SmoothStdf;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.blocks.BlockPartitions;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.sampling.Sampler;
import org.archimax.result.Method;

/** What the plugins of a model offer, as far as that decides how a row can be evaluated. Thread-safe. */
public final class ModelTraits {
    /** The most rows that are evaluated together. */
    public static final int MAX_BATCH_ROWS = 1024;

    /** A batch's polynomials should hold about this many numbers, so that they stay within a few megabytes. */
    private static final int BATCH_NUMBERS = 1 << 21;

    public final CompiledModel model;
    public final List<BlockLaw> laws;
    public final boolean closedForm;
    public final boolean exactStdf;

    /** Whether the variables are independent given the frailties, and all derivatives are known. */
    public final boolean frailtiesOnly;

    /** Why the frailty tree has no derivatives, if so. */
    public final Optional<String> frailtyObstacle;

    /** Whether a quick estimate can replace a slow quadrature of ℓ. */
    public final boolean hasRough;

    private final Supplier<Method> sampling;
    private final Supplier<RowPattern> allValues;

    /** The traits of a model whose logistic blocks have been rewritten as frailties. */
    public ModelTraits(CompiledModel model) {
        this.model = model;
        laws = model.blocks.stream().map(BlockLaw::of).toList();
        closedForm = model.closedForm();
        exactStdf = model.exactStdf();
        frailtyObstacle = ChainRule.obstacle(model, closedForm);
        frailtiesOnly = model.hasNoBlocks() && frailtyObstacle.isEmpty();
        allValues = Suppliers.memoize(() -> RowPattern.of(model, Levels.value(0.5)));
        hasRough = model.rough().isPresent();
        sampling = Suppliers.memoize(() -> Sampler.method(model, Sampler.DEFAULT_TRUNCATION));
    }

    /** How the model is sampled. */
    public Method sampling() {
        return sampling.get();
    }

    /** Whether it can be sampled at all. */
    public boolean canBeSampled() {
        return sampling().kind() != Method.Kind.UNAVAILABLE;
    }

    /** Why the likelihood cannot be differentiated by a row's values, if so. */
    public Optional<String> obstacle(RowPattern row) {
        if (row.values == 0) {
            return Optional.empty();
        }
        return laws.stream()
                .flatMap(law -> law.obstacle(row::kind).stream())
                .findFirst()
                .or(() -> frailtyObstacle);
    }

    /** The block that can differentiate its density by a correlation matrix, if just one can. */
    public Optional<DependentBlock> blockWithCorrelationScores() {
        List<BlockLaw> able =
                laws.stream().filter(BlockLaw::hasCorrelationScores).toList();
        return able.size() == 1 ? Optional.of(able.get(0).block()) : Optional.empty();
    }

    /** The pattern of a row in which every cell is a value. */
    public RowPattern allValues() {
        return allValues.get();
    }

    /** Whether the density of all variables can be computed. */
    public boolean hasDensity() {
        return obstacle(allValues()).isEmpty();
    }

    /** Whether every block can be differentiated by any of its variables. */
    public boolean hasAllPartials() {
        return model.stdfBlocks.stream().allMatch(block -> block.generator instanceof SmoothStdf);
    }

    /** Whether every block can be differentiated by just the variables that have values in a row. */
    public boolean hasPartials(RowPattern row) {
        return model.stdfBlocks.stream().noneMatch(block -> BlockPartitions.lacksPartials(block, row.values(block)));
    }

    /** Whether the density takes polynomial time, because no block needs the recursion over subsets. */
    public boolean polynomial() {
        return model.stdfBlocks.stream().allMatch(StdfBlock::hasOwnSums);
    }

    /** How many rows to evaluate together, with or without values among their cells. */
    public int batchRows(boolean values) {
        long columns = 16L * model.dimension;
        for (FrailtyNode node : values ? model.nodes : List.<FrailtyNode>of()) {
            for (FrailtyNode above = node; above != null; above = above.parent) {
                columns += 4L * node.variables.length;
            }
        }
        for (StdfBlock block : values ? model.stdfBlocks : List.<StdfBlock>of()) {
            int m = block.visible.length;
            boolean subsets = block.generator instanceof SmoothStdf
                    && (m <= BlockPartitions.MAX_VARIABLES || !block.hasOwnSums());
            if (m > BlockPartitions.MAX_VARIABLES && subsets) {
                return 1;
            }
            columns += subsets ? (long) m << m : 32L * m;
        }
        return (int) Math.max(1, Math.min(MAX_BATCH_ROWS, BATCH_NUMBERS / columns));
    }
}
