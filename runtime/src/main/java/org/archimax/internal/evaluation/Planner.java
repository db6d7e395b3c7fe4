package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.text.InputErrors;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/**
 * Chooses how the likelihood of a row is computed, from what the model's plugins offer and from the {@link Costs}.
 * Thread-safe.
 */
public final class Planner {
    /** Inclusion–exclusion may take a tenth of a second for a row. */
    private static final double MAX_DIFFERENCES_COST = Costs.SECOND / 10;

    /** An exact method that is the last before simulation may take a few seconds. */
    private static final double MAX_LAST_RESORT_COST = 4 * Costs.SECOND;

    /** One draw of the frailties may take three milliseconds, so that a second holds a few hundred. */
    private static final double MAX_DRAW_COST = 3e-3 * Costs.SECOND;

    /** Up to so many two-sided cells, differences are quicker than the series, and than the mixture. */
    private static final int DIFFERENCES_BEFORE_SERIES = 6;

    private static final int DIFFERENCES_BEFORE_MIXTURE = 14;

    /** Differences keep nine digits only while the product of the two-sided cells' widths is above about this. */
    private static final double LOG_SMALLEST_VOLUME = Math.log(1e-4);

    /** The extra terms that the series usually needs, for narrow cells and for wide ones. */
    private static final int NARROW_SERIES_TERMS = 16;

    private static final int WIDE_SERIES_TERMS = 96;
    private static final int MAX_SERIES_CELLS = 1000;

    /** Each split doubles the work. */
    private static final int MAX_SPLITS = 6;

    /** A batch's polynomials should hold about this many numbers, so that they stay within a few megabytes. */
    private static final int BATCH_NUMBERS = 1 << 21;

    /** The most rows that are evaluated together. */
    public static final int MAX_BATCH_ROWS = 1024;

    private final CompiledModel model;
    private final boolean closedForm;
    private final boolean exactStdf;

    /** Whether the variables are independent given the frailties, and all derivatives are known. */
    private final boolean frailtiesOnly;

    private final Optional<String> frailtyObstacle;
    private final Map<List<Object>, Optional<String>> blockObstacles = new ConcurrentHashMap<>();
    private final Supplier<Method> sampling;

    /** Whether a quick estimate can replace a slow quadrature of ℓ. */
    private final boolean hasRough;

    /** The model with its powers apart, and its lattice if it has one. */
    final Supplier<CompiledModel> apart;

    final Supplier<Optional<FrailtyLattice>> lattice;

    /** Plans for a model whose logistic blocks have been rewritten as frailties. */
    Planner(CompiledModel model) {
        this.model = model;
        closedForm = model.closedForm();
        exactStdf = model.exactStdf();
        frailtyObstacle = ChainRule.obstacle(model, closedForm);
        frailtiesOnly = model.blocks.isEmpty() && frailtyObstacle.isEmpty();
        sampling = Suppliers.memoize(() -> Sampler.method(model, Sampler.DEFAULT_TRUNCATION));
        hasRough = model.rough().isPresent();
        apart = Suppliers.memoize(() -> LogisticFrailties.withPowersApart(model));
        lattice = Suppliers.memoize(
                () -> closedForm || !exactStdf || sampling.get().kind() == Method.Kind.UNAVAILABLE
                        ? Optional.empty()
                        : FrailtyLattice.of(apart.get()));
    }

    private boolean latticeSuits(RowPattern row) {
        double rayCost = !closedForm && LatticeLikelihood.takesMasses(model, row)
                ? Costs.derivative(model.blocks.get(0), row.twoSided)
                : differencesCost(row);
        return LatticeLikelihood.USUAL_RAYS * rayCost <= (hasRough ? MAX_LAST_RESORT_COST : Costs.SECOND / 4)
                && row.twoSided <= DIFFERENCES_BEFORE_SERIES
                && lattice.get().isPresent();
    }

    /** Whether the closed form gives every row of a batch at once, with no need to plan each. */
    boolean closedFormServes(Cells cells) {
        if (!closedForm || !exactStdf || cells.anyTwoSided()) {
            return false;
        }
        if (frailtiesOnly || !cells.anyValue()) {
            return true;
        }
        return Arrays.stream(cells.columns()).allMatch(column -> column.values(cells.rows()) == cells.rows())
                && obstacle(new RowPattern(cells, 0)).isEmpty();
    }

    /** The algorithms for a row, in the order in which to try them until one is accurate enough. */
    List<Algorithm> plan(RowPattern row) {
        if (row.missing >= model.dimension - 1) {
            return List.of(Algorithm.MARGINAL);
        }
        if (row.missing > 0 && !frailtiesOnly && (!closedForm || row.values + row.twoSided > 0)) {
            return List.of(Algorithm.SUBMODEL);
        }
        obstacle(row).ifPresent(reason -> {
            throw InputErrors.at(model.location(model.blocks.isEmpty() ? "frailty" : "stdf"), reason);
        });
        if (model.blocks.stream().anyMatch(block -> lacksPartials(block, row.values(block)))) {
            return List.of(closedForm ? Algorithm.CELL_SIMULATION : Algorithm.FRAILTY_INTEGRAL);
        }
        if (!closedForm) {
            return latticeSuits(row) ? List.of(Algorithm.FRAILTY_LATTICE, simulation(row)) : List.of(simulation(row));
        }
        if (row.twoSided == 0) {
            return List.of(Algorithm.CLOSED_FORM);
        }
        List<Algorithm> plan = new ArrayList<>(frailtiesOnly ? planForFrailties(row) : planForBlocks(row));
        if (!hasRough && (row.twoSided > row.openAbove || row.values > 0) && hasDensity()) {
            plan.add(Algorithm.CELL_SIMULATION);
        }
        if (hasRough || sampling.get().kind() != Method.Kind.UNAVAILABLE) {
            plan.add(simulation(row));
        }
        return plan;
    }

    private List<Algorithm> planForFrailties(RowPattern row) {
        if (differencesSuit(row)) {
            return List.of(Algorithm.DIFFERENCES, Algorithm.SERIES, Algorithm.MIXTURE);
        }
        if (row.twoSided <= DIFFERENCES_BEFORE_MIXTURE) {
            return List.of(Algorithm.SERIES, Algorithm.DIFFERENCES, Algorithm.MIXTURE);
        }
        return differencesAffordable(row)
                ? List.of(Algorithm.SERIES, Algorithm.MIXTURE, Algorithm.DIFFERENCES)
                : row.twoSided <= MAX_SERIES_CELLS ? List.of(Algorithm.SERIES, Algorithm.MIXTURE) : List.of();
    }

    private static boolean differencesSuit(RowPattern row) {
        return row.twoSided <= DIFFERENCES_BEFORE_SERIES && row.logVolume > LOG_SMALLEST_VOLUME;
    }

    private List<Algorithm> planForBlocks(RowPattern row) {
        List<Algorithm> plan = new ArrayList<>();
        if (differencesAffordable(row)) {
            plan.add(Algorithm.DIFFERENCES);
        }
        boolean integrates = exactStdf && hasDensity() && hasAllPartials();
        if (row.narrow > 0
                && integrates
                && Math.pow(InclusionExclusion.GAUSS_POINTS / 2.0, row.narrow) * differencesCost(row)
                        <= MAX_DIFFERENCES_COST) {
            plan.add(Algorithm.CELL_QUADRATURE);
        }
        if (hasSeries(row)) {
            plan.add(Algorithm.SERIES);
        }
        if (integrates && InclusionExclusion.TANH_SINH_STEPS * differencesCost(row) <= MAX_DIFFERENCES_COST) {
            plan.add(Algorithm.RAREST_CELL);
        }
        if (!differencesAffordable(row) && exactStdf && differencesCost(row) <= MAX_LAST_RESORT_COST) {
            plan.add(Algorithm.DIFFERENCES);
        }
        int likely = row.likely().length;
        if (likely > 0 && likely <= MAX_SPLITS) {
            plan.add(Algorithm.SPLIT);
        }
        return plan;
    }

    private boolean hasSeries(RowPattern row) {
        return row.twoSided <= MAX_SERIES_CELLS
                && frailtyObstacle.isEmpty()
                && (drawCost(row) <= MAX_DRAW_COST
                        || model.blocks.stream()
                                .allMatch(block ->
                                        BlockSeries.hasMasses(block, row.count(block, CellColumn::isTwoSided))))
                && model.blocks.stream().allMatch(block -> row.values(block) == 0);
    }

    private Algorithm simulation(RowPattern row) {
        if (hasRough) {
            return Algorithm.ROUGH;
        }
        return row.values > 0 || row.twoSided == 0 || drawCost(row) <= MAX_DRAW_COST
                ? Algorithm.FRAILTY_INTEGRAL
                : Algorithm.COUNTING;
    }

    /** Whether a block has a density, but no derivative by only so many of its variables. */
    static boolean lacksPartials(StdfBlock block, int values) {
        return values > 0
                && values < block.visible.length
                && (!(block.generator instanceof SmoothStdf)
                        || (BlockPartitions.hasOwnSums(block) && values > BlockPartitions.MAX_VARIABLES));
    }

    /** Why a row's values cannot be differentiated by, if so. */
    private Optional<String> obstacle(RowPattern row) {
        return row.values == 0 ? Optional.empty() : obstacle(row::values);
    }

    private Optional<String> obstacle(ToIntFunction<StdfBlock> values) {
        for (StdfBlock block : model.blocks) {
            int count = values.applyAsInt(block);
            Optional<String> obstacle = count == 0
                    ? Optional.empty()
                    : blockObstacles.computeIfAbsent(
                            List.of(block, count), key -> BlockPartitions.obstacle(block, count));
            if (obstacle.isPresent()) {
                return obstacle;
            }
        }
        return frailtyObstacle;
    }

    boolean hasDensity() {
        return obstacle(block -> block.visible.length).isEmpty();
    }

    /**
     * Whether the frailty integral should draw a row's two-sided cells that reach 1, as it does the others, to spare
     * their differences.
     */
    boolean drawsOpenCells(RowPattern row) {
        return drawCost(row) > MAX_DRAW_COST;
    }

    /** The work of the blocks in one closed form, for each point of effort. */
    double blocksCost(RowPattern row) {
        return 1
                + model.blocks.stream()
                        .mapToDouble(block -> Costs.derivative(block, row.values(block)))
                        .sum();
    }

    /** The work of inclusion–exclusion over every two-sided cell, for each point of effort. */
    double differencesCost(RowPattern row) {
        return Math.scalb(
                blocksCost(row) + (row.values > 0 ? Costs.treePass(model) : model.dimension * Costs.ARRAY_VALUE),
                row.twoSided);
    }

    /** An estimated ℓ is repeated, and so may spend only an eighth on one sum. */
    private boolean differencesAffordable(RowPattern row) {
        return differencesCost(row) * (exactStdf ? 1 : 8) <= MAX_DIFFERENCES_COST;
    }

    /** The work given the frailties, in which each block has its own differences. An estimated ℓ is drawn twice. */
    double drawCost(RowPattern row) {
        return 1
                + model.blocks.stream()
                        .mapToDouble(block -> Math.scalb(
                                Costs.derivative(block, row.values(block)),
                                row.count(block, CellColumn::isTwoSided) + (block.exact() ? 0 : 1)))
                        .sum();
    }

    /** The mean work for the exact likelihood of one of these rows; infinite if one of them has none. */
    public double exactCost(Cells cells) {
        double total = 0;
        for (int i = 0; i < cells.rows(); i++) {
            RowPattern row = new RowPattern(cells, i);
            if (row.twoSided == 0) {
                total += blocksCost(row) + Costs.treePass(model);
            } else if (frailtiesOnly && !differencesSuit(row)) {
                total += costBeyondDifferences(row);
            } else {
                total += differencesAffordable(row) ? differencesCost(row) : Double.POSITIVE_INFINITY;
            }
            if (model.blocks.stream()
                    .anyMatch(block ->
                            lacksPartials(block, row.values(block)) && (row.missing == 0 || !block.prunable()))) {
                return Double.POSITIVE_INFINITY;
            }
        }
        return closedForm && exactStdf ? total / cells.rows() : Double.POSITIVE_INFINITY;
    }

    /** Whether the density takes polynomial time, because no block needs the recursion over subsets. */
    public boolean polynomial() {
        return model.blocks.stream().allMatch(BlockPartitions::hasOwnSums);
    }

    /** How many rows to evaluate together, with or without values among their cells. */
    int batchRows(boolean values) {
        long columns = 16L * model.dimension;
        for (FrailtyNode node : values ? model.nodes : List.<FrailtyNode>of()) {
            for (FrailtyNode above = node; above != null; above = above.parent) {
                columns += 4L * node.variables.length;
            }
        }
        for (StdfBlock block : values ? model.blocks : List.<StdfBlock>of()) {
            int m = block.visible.length;
            boolean subsets = block.generator instanceof SmoothStdf
                    && (m <= BlockPartitions.MAX_VARIABLES || !BlockPartitions.hasOwnSums(block));
            if (m > BlockPartitions.MAX_VARIABLES && subsets) {
                return 1;
            }
            columns += subsets ? (long) m << m : 32L * m;
        }
        return (int) Math.max(1, Math.min(MAX_BATCH_ROWS, BATCH_NUMBERS / columns));
    }

    /** How many rows like this one to give a thread at a time, so that slow rows are shared out evenly. */
    int taskRows(RowPattern row) {
        if (!closedForm || !exactStdf || row.twoSided > DIFFERENCES_BEFORE_SERIES) {
            return 1;
        }
        return Math.min(batchRows(row.values > 0), polynomial() && row.twoSided == 0 ? MAX_BATCH_ROWS : 16);
    }

    /** How an operation other than sampling is carried out at a point inside the cube. */
    public Method method(Operation operation) {
        return switch (operation) {
            case SAMPLE -> sampling.get();
            case STDF -> stdfMethod();
            case DENSITY -> densityMethod();
            case CDF -> probabilityMethod(RowPattern.of(model, Levels.between(0, 0.5)));
            case SURVIVAL -> probabilityMethod(RowPattern.of(model, Levels.between(0.5, 1)));
        };
    }

    private Method stdfMethod() {
        if (exactStdf) {
            return new Method(Method.Kind.EXACT, "closed form or deterministic quadrature");
        }
        boolean formula = model.blocks.stream().allMatch(block -> block.generator instanceof Stdf);
        return new Method(
                Method.Kind.ESTIMATED, formula ? "the family's randomised integration" : "simulation of E max x W");
    }

    private Method densityMethod() {
        Optional<String> obstacle = obstacle(block -> block.visible.length);
        if (obstacle.isPresent()) {
            return new Method(Method.Kind.UNAVAILABLE, obstacle.get());
        }
        if (!closedForm) {
            return bySimulation(overFrailties(RowPattern.of(model, Levels.value(0.5))));
        }
        if (!exactStdf) {
            return new Method(Method.Kind.ESTIMATED, "subset recursion, with estimated derivatives of the stdf");
        }
        return new Method(
                Method.Kind.EXACT,
                polynomial() ? "closed form, in polynomial time" : "closed form, by the subset recursion");
    }

    private Method probabilityMethod(RowPattern row) {
        if (closedForm && (row.twoSided == 0 || differencesAffordable(row))) {
            String form = row.twoSided == 0
                    ? "closed form"
                    : frailtiesOnly
                            ? "differences of the closed form, or sums of positive terms where they cancel"
                            : "differences of the closed form, with an error where they cancel";
            return exactStdf
                    ? new Method(Method.Kind.EXACT, form)
                    : new Method(Method.Kind.ESTIMATED, form + ", with an estimated stdf");
        }
        String integration = simulation(row) == Algorithm.COUNTING ? "simulation" : overFrailties(row);
        String first = frailtiesOnly
                ? "sums of positive terms while the work allows, else "
                : "a series where it converges, else ";
        return bySimulation((closedForm && hasSeries(row) ? first : "") + integration);
    }

    private String overFrailties(RowPattern row) {
        return latticeSuits(row)
                ? "quadrature over the frailties where it converges, else simulation of them"
                : "integration over the frailties";
    }

    private Method bySimulation(String description) {
        return sampling.get().kind() == Method.Kind.UNAVAILABLE
                ? sampling.get()
                : new Method(Method.Kind.ESTIMATED, description);
    }

    /** The work of one exact density. */
    public double densityCost() {
        return blocksCost(RowPattern.of(model, Levels.value(0.5))) + Costs.treePass(model);
    }

    /** Whether every block can be differentiated by any of its variables. */
    public boolean hasAllPartials() {
        return model.blocks.stream().allMatch(block -> block.generator instanceof SmoothStdf);
    }

    /**
     * Wide cells under a heavy-tailed frailty usually defeat the series, and the row then pays for the next method too.
     */
    private double costBeyondDifferences(RowPattern row) {
        double series = Costs.series(model, row.narrow == row.twoSided ? NARROW_SERIES_TERMS : WIDE_SERIES_TERMS);
        boolean heavyTail = model.nodes.stream()
                .anyMatch(node ->
                        node.power > 1 || node.generator.upperTailIndex().orElse(1) < 1);
        if (!heavyTail || row.openAbove == 0) {
            return series;
        }
        return series
                + (row.twoSided <= DIFFERENCES_BEFORE_MIXTURE
                        ? differencesCost(row)
                        : Costs.mixture(model, row.twoSided));
    }
}
