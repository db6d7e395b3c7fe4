package org.archimax.internal.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.closed.FrailtyPosterior;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.sampling.BatchSource;
import org.archimax.internal.sampling.ExtremeValueDraws;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.sampling.ValuesInBlock;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Draws;
import org.archimax.numerics.SobolPoints;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * Draws rows given some conditions, or from quasi-random points, or both. It chooses the quickest exact method that the
 * model allows. Thread-safe.
 */
public final class ConditionalSampler implements BatchSource {
    /** Rejection is quicker than inversion while it keeps this share of its rows. */
    private static final double WORTHWHILE_ACCEPTANCE = 2e-3;

    /** Estimated weights count as exact below this error, which a sample of a million rows could not show. */
    private static final double NEGLIGIBLE_ERROR = 5e-4;

    /** The standard error that estimated weights leave in a probability. */
    final double error;

    /** How the rows are drawn. */
    public final Method method;

    private final Conditions conditions;
    private final CompiledModel model;
    private final RandomSource source;
    private final UniformDraws draws;
    private final @Nullable SobolPoints points;

    private record Choice(UniformDraws draws, Method method, double error) {}

    /** Draws that meet some of the conditions directly. */
    private record Start(UniformDraws draws, Cells met, Method method, double error) {}

    /** Prepares the draws. A generator that can only draw W is cut at {@code truncation} Poisson points. */
    public ConditionalSampler(Conditions conditions, boolean quasi, RandomSource source, int truncation) {
        this.conditions = conditions;
        this.model = conditions.model;
        this.source = source;
        Choice choice = PluginFaults.guarded(model, () -> choose(conditions, truncation));
        draws = choice.draws;
        error = choice.error;
        points = quasi && draws.coordinates() > 0
                ? new SobolPoints(Math.min(SobolPoints.MAX_COORDINATES, draws.coordinates()))
                : null;
        method = new Method(
                conditions.approximation().isPresent() ? Method.Kind.APPROXIMATE : choice.method.kind(),
                conditions.approximation().map(text -> text + "; ").orElse("")
                        + choice.method.description()
                        + (!quasi
                                ? ""
                                : points == null
                                        ? "; quasi-random points gain nothing here, because no step takes a fixed count of uniform numbers"
                                        : "; scrambled Sobol points in " + points.coordinates() + " coordinates"));
    }

    /** Whether the rows come straight from their law, with no inversion and with no condition met only nearly. */
    boolean isDirect() {
        return draws instanceof TreeDraws
                || draws instanceof BlockDraws
                || (draws instanceof RejectionDraws rejection && rejection.window == 0);
    }

    /** Draws a batch on the unit cube, before any flip. */
    void uniformBatch(long seed, long index, double[][] out) {
        PluginFaults.guarded(model, () -> {
            draws.draw(source.stream(seed, index), null, out, batchRows(), batchRows());
            return true;
        });
    }

    /** Whether any of the numbers are quasi-random. */
    public boolean usesSobolPoints() {
        return points != null;
    }

    private static Choice choose(Conditions conditions, int truncation) {
        CompiledModel tree = LogisticFrailties.withPowersApart(conditions.model);
        Method plain = Sampler.method(conditions.model, truncation);
        Choice inversion = new Choice(
                new InversionDraws(conditions),
                new Method(Method.Kind.EXACT, "numerical inversion of one conditional cdf after another"),
                0);
        // Finding out may take a factorisation of every block, so it waits until it matters.
        BooleanSupplier inverts =
                () -> conditions.evaluator.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                        && conditions.evaluator.likelihood().planner.traits.hasAllPartials()
                        && conditions.model.copulaBlocks.stream()
                                .allMatch(block -> new RowPattern(conditions.row, 0)
                                        .likelihood(block)
                                        .exact());
        if (plain.kind() == Method.Kind.UNAVAILABLE) {
            if (inverts.getAsBoolean()) {
                return inversion;
            }
            throw new InputException(plain.description());
        }
        Start start = tree.copulaBlocks.isEmpty() || conditions.isEmpty()
                ? alongTree(conditions, tree, plain, truncation)
                : overBlocks(conditions, plain, truncation);
        Cells met = start.met;
        int[] rest = IntStream.range(0, tree.dimension)
                .filter(j -> met.columns()[j].isMissing(0) && !conditions.row.columns()[j].isMissing(0))
                .toArray();
        if (rest.length == 0) {
            return new Choice(start.draws, start.method, start.error);
        }
        if (inverts.getAsBoolean() && Arrays.stream(rest).anyMatch(j -> conditions.row.columns()[j].isValue(0))) {
            return inversion;
        }
        RejectionDraws rejection = new RejectionDraws(start.draws, conditions.row, rest, conditions.precision);
        if (inverts.getAsBoolean() && (rejection.window > 0 || rejection.acceptance < WORTHWHILE_ACCEPTANCE)) {
            return inversion;
        }
        String kept = Decimal.rounded(100 * rejection.acceptance, 2) + "% of the rows";
        return new Choice(
                rejection,
                rejection.window == 0
                        ? new Method(
                                start.method.kind(),
                                start.method.description() + ", and rejection, which keeps " + kept)
                        : new Method(
                                Method.Kind.APPROXIMATE,
                                "the conditions on "
                                        + Names.list(Arrays.stream(rest)
                                                .mapToObj(tree::name)
                                                .toList()) + " are met only nearly: the nearest " + kept
                                        + " are kept, whose odds there are off by a factor of up to "
                                        + Decimal.rounded(Math.exp(rejection.window), 3)),
                start.error);
    }

    private static Start alongTree(Conditions conditions, CompiledModel tree, Method plain, int truncation) {
        FrailtyDraws prior = new FrailtyDraws(tree);
        Cells direct = directlyMet(tree, conditions.row);
        List<ValuesInBlock> values = new ArrayList<>();
        for (StdfBlock block : tree.blocks) {
            int[] given = conditions.valuesOf(block);
            if (ValuesInBlock.applies(tree, block, given)) {
                values.add(new ValuesInBlock(
                        block,
                        given,
                        RowCoordinates.of(tree, conditions.row).logNear(),
                        conditions.precision.seed(),
                        conditions.precision.workers()));
                Arrays.stream(given)
                        .forEach(k -> direct.columns()[block.columns[k]] =
                                conditions.row.columns()[block.columns[k]]);
            }
        }
        FrailtyPosterior posterior = conditions.isEmpty()
                ? null
                : FrailtyPosterior.of(tree, prior, direct, values, conditions.precision)
                        .orElse(null);
        Cells met = posterior == null ? Cells.missing(tree.dimension, 1) : direct;
        TreeDraws draws =
                new TreeDraws(tree, prior, posterior, met, posterior == null ? List.of() : values, truncation);
        if (posterior == null || values.isEmpty()) {
            return new Start(draws, met, posterior == null ? plain : fromPosterior(plain, prior.errorNote()), 0);
        }
        double error = values.stream().mapToDouble(block -> block.error).sum();
        Method method = fromPosterior(plain, prior.errorNote());
        return new Start(
                draws,
                met,
                new Method(
                        error > NEGLIGIBLE_ERROR ? Method.Kind.APPROXIMATE : method.kind(),
                        method.description() + ", and a partition of the given values among Poisson points"
                                + (error > 0
                                        ? ", whose estimated weights leave probabilities an error of about "
                                                + Decimal.rounded(error, 1)
                                        : "")),
                error);
    }

    private static Start overBlocks(Conditions conditions, Method plain, int truncation) {
        Cells met = directlyMet(conditions.model, conditions.row);
        BlockDraws draws = new BlockDraws(conditions.model, met, truncation, conditions.precision);
        double effective = draws.posterior.effectiveDraws();
        return new Start(
                draws,
                met,
                Double.isInfinite(effective)
                        ? fromPosterior(plain, "")
                        : new Method(
                                Method.Kind.APPROXIMATE,
                                "the conditions are too rare for exact draws of several frailties, so these are resampled from what is worth "
                                        + Decimal.rounded(effective, 2) + " different draws"),
                0);
    }

    private static Method fromPosterior(Method plain, String errorNote) {
        return new Method(
                plain.kind(),
                "frailties from their posterior laws"
                        + (plain.kind() == Method.Kind.EXACT ? errorNote : ", and " + plain.description()));
    }

    /** The conditions that the frailties' posterior can meet: all outside the blocks, and in each max-stable block that allows it a value or else the rarest interval. One variable alone has the same likelihood in a block as outside.
     */
    private static Cells directlyMet(CompiledModel tree, Cells row) {
        Cells met = Cells.missing(tree.dimension, 1);
        CellColumn[] columns = row.columns();
        IntStream.concat(
                        IntStream.range(0, tree.dimension).filter(tree::isSingle),
                        tree.copulaBlocks.stream().flatMapToInt(block -> BlockDraws.metBy(block, row)))
                .forEach(j -> met.columns()[j] = columns[j]);
        tree.blocks.stream()
                .filter(ExtremeValueDraws::canCondition)
                .forEach(block -> Arrays.stream(block.visible)
                        .boxed()
                        .min(Comparator.comparing((Integer j) -> !columns[j].isValue(0))
                                .thenComparingDouble(j -> columns[j].isValue(0)
                                        ? -Math.abs(Math.exp(columns[j].logUpper()[0]) - 0.5)
                                        : columns[j].logWeight()[0]))
                        .ifPresent(j -> met.columns()[j] = columns[j]));
        return met;
    }

    @Override
    public int dimension() {
        return model.dimension;
    }

    @Override
    public void batch(long seed, long index, double[][] out, int wanted) {
        int n = batchRows();
        RandomGenerator random = source.stream(seed, index);
        SobolPoints sobol = points;
        if (sobol != null && (index + 1) * n > 1L << SobolPoints.BITS) {
            throw new InputException(
                    "a quasi-random sample has a limit of 2,147,483,648 rows. Draw several, with other seeds");
        }
        int[] used = {0};
        UniformDraws.Coordinates quasi = sobol == null
                ? null
                : column -> {
                    if (used[0] < sobol.coordinates()) {
                        sobol.fill(used[0]++, seed, index * n, random, column, n);
                    } else {
                        Draws.uniform(random, column, n);
                    }
                };
        PluginFaults.guarded(model, () -> {
            draws.draw(random, quasi, out, n, wanted);
            return true;
        });
        for (int j = 0; j < model.dimension; j++) {
            Cell cell = conditions.cells[j];
            if (cell.isValue()) {
                Arrays.fill(out[j], 0, wanted, cell.lower());
                continue;
            }
            Sampler.finish(model, j, out[j], wanted, wanted);
            if (!cell.isMissing()) {
                keepInside(model, j, cell, out[j], wanted);
            }
        }
    }

    /**
     * Moves values that rounding, or an approximate sampler, has left just outside their cell onto its nearest value.
     */
    static void keepInside(CompiledModel model, int j, Cell cell, double[] values, int n) {
        MarginDistribution margin = model.margins[j];
        Levels levels = Levels.of(cell, margin);
        double lowest = cell.upper() == Double.POSITIVE_INFINITY ? Math.nextUp(cell.lower()) : cell.lower();
        double highest = cell.upper();
        if (margin != null) {
            // A margin with atoms or gaps may have no value at the end of the cell itself.
            double inside = Math.exp(levels.logWeight()) * 1e-9;
            double first = margin.quantile(Math.min(1, Math.nextUp(levels.lower() + inside)));
            double last = margin.quantile(Math.max(0, levels.upper() - inside));
            lowest = margin.mass(first) > 0 ? Math.max(lowest, first) : lowest;
            highest = margin.mass(last) > 0 ? Math.min(highest, last) : highest;
        }
        for (int i = 0; i < n; i++) {
            values[i] = Math.min(highest, Math.max(lowest, values[i]));
        }
    }
}
