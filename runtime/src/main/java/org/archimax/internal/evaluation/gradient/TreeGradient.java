package org.archimax.internal.evaluation.gradient;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Derivatives;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.blocks.AlternatingSum;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.evaluation.closed.ChainRule;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives of row likelihoods under a tree of frailties and logistic functions, by all that its parameters set:
 * each node's outer power, the exponent of each edge, and each generator's own parameters. One {@link ReverseSweep}
 * gives them all. Thread-safe.
 */
public final class TreeGradient {
    /** A row with more two-sided cells is left to differences, and so is one whose corners cancel to this share. */
    private static final int MAX_TWO_SIDED = 7;

    private static final double CANCELLED = 1e-5;

    /**
     * The sweep keeps a few columns for each degree of each node, so it takes fewer rows at a time than a likelihood.
     */
    private static final int BATCH_ROWS = 256;

    /** Each node has one quantity for its power, one for its edge, and then one for each parameter of its generator. */
    static final int POWER = 0;

    static final int EDGE = 1;
    static final int OWN = 2;

    final CompiledModel model;
    final ChainRule chainRule = new ChainRule();

    /** The place of each node's first quantity, and at the end their number. */
    final int[] first;

    private final Map<List<Object>, Optional<Nudged<?>>> nudged = new ConcurrentHashMap<>();

    /** Something at a parameter that is one step away, and two. */
    record Nudged<T>(double step, T once, T twice) {}

    /**
     * The derivatives of some rows' log-likelihoods. They are NaN for a row that the sweep does not serve.
     *
     * @param byQuantity for each quantity, one for each row; 0 for a quantity that was not asked for
     * @param byLower for each variable, by the lower end of its cell; a value has half its derivative here
     * @param byUpper by the upper end
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Result(double[][] byQuantity, double[][] byLower, double[][] byUpper) {}

    private TreeGradient(CompiledModel model) {
        this.model = model;
        first = new int[model.nodes.size() + 1];
        model.nodes.forEach(node -> first[node.index + 1] = first[node.index]
                + OWN
                + (node.link == FrailtyNode.Link.POWER
                        ? 0
                        : node.parameters.names().size()));
    }

    /**
     * The gradient under a model, if its variables are independent given its frailties and all derivatives are known.
     */
    public static Optional<TreeGradient> of(CompiledModel compiled) {
        CompiledModel model = LogisticFrailties.withPowersApart(compiled);
        return model.hasNoBlocks() && ChainRule.obstacle(model, true).isEmpty()
                ? Optional.of(new TreeGradient(model))
                : Optional.empty();
    }

    /** The edge above a node, if it is a power. */
    static Nesting.@Nullable Power powerEdge(FrailtyNode node) {
        return node.link == FrailtyNode.Link.POWER
                ? new Nesting.Power(node.outerPower() / node.power, 0)
                : node.nesting instanceof Nesting.Power power ? power : null;
    }

    /** The quantities of a model, unless it differs from this one in anything else. */
    public Optional<double[]> quantitiesOf(CompiledModel compiled) {
        CompiledModel other = LogisticFrailties.withPowersApart(compiled);
        double[] values = new double[first[model.nodes.size()]];
        if (other.nodes.size() != model.nodes.size() || !other.hasNoBlocks()) {
            return Optional.empty();
        }
        for (FrailtyNode node : other.nodes) {
            Nesting.Power edge = powerEdge(node);
            Nesting.Power own = powerEdge(model.nodes.get(node.index));
            if (node.link != model.nodes.get(node.index).link
                    || ((edge == null || own == null) ? (edge != null || own != null) : edge.shift() != own.shift())) {
                return Optional.empty();
            }
            values[first[node.index] + POWER] = node.power;
            values[first[node.index] + EDGE] = edge == null ? 0 : edge.exponent();
            List<String> keys = node.parameters.names();
            for (int k = first[node.index] + OWN; k < first[node.index + 1]; k++) {
                values[k] = node.parameters.get(keys.get(k - first[node.index] - OWN));
            }
        }
        return Optional.of(values);
    }

    /** A node's generator with one of its parameters moved. */
    Optional<Nudged<SmoothGenerator>> generator(FrailtyNode node, String key) {
        return nudged(List.of(node.index, key), node, key, values ->
                (SmoothGenerator) Objects.requireNonNull(node.family).create(values));
    }

    /**
     * The edge above a child, with one parameter of the child or of its parent moved. It is empty if the nesting
     * condition ties that parameter.
     */
    Optional<Nudged<Edge>> edge(FrailtyNode child, FrailtyNode moved, String key) {
        FrailtyNode parent = Objects.requireNonNull(child.parent);
        return nudged(List.of(child.index, moved.index, key), moved, key, values -> {
            ArchimedeanFamily family = Objects.requireNonNull(moved.family);
            boolean own = moved.equals(child);
            Nesting nesting = child.nestingWith(own ? parent.parameters : values, own ? values : child.parameters);
            return new Edge(
                    own ? parent.generator : family.create(values),
                    own ? family.create(values) : child.generator,
                    nesting.derivatives()
                            .orElseThrow(() -> new ParameterException(values, "the edge has become a power")));
        });
    }

    /** The function h = ψ₀⁻¹ ∘ ψ₁ of an edge that is no power. */
    record Edge(Generator parent, Generator child, Derivatives derivatives) {
        /** The logs of h and of its derivatives up to an order. */
        double[][] logs(double[] logS, int order, int n, Scratch scratch) {
            double[][] logs = scratch.columns(order + 1, n);
            double[] logPsi = scratch.doubles(n);
            child.logPsi(logS, logPsi, n);
            Coordinates.invert(parent, logPsi, logs[0], n);
            derivatives.logDerivatives(1, order, logS, Arrays.copyOfRange(logs, 1, order + 1), n);
            return logs;
        }
    }

    @SuppressWarnings("unchecked") // each kind of key has one type of value
    private <T> Optional<Nudged<T>> nudged(
            List<Object> name, FrailtyNode node, String key, Function<Parameters, T> make) {
        return nudged.computeIfAbsent(name, absent -> {
                    double value = node.parameters.get(key);
                    Range range = Objects.requireNonNull(node.family).parameters().stream()
                            .filter(parameter -> parameter.name().equals(key))
                            .findAny()
                            .orElseThrow()
                            .range();
                    for (int sign = 1; sign >= -1; sign -= 2) {
                        double step = sign * ReverseSweep.STEP * Math.max(Math.abs(value), 0.01);
                        try {
                            if (range.contains(value + 2 * step)) {
                                return Optional.of(new Nudged<>(
                                        step,
                                        make.apply(node.parameters.with(key, value + step)),
                                        make.apply(node.parameters.with(key, value + 2 * step))));
                            }
                        } catch (ParameterException refused) {
                            // The other direction may be valid.
                        }
                    }
                    return Optional.empty();
                })
                .map(found -> (Nudged<T>) found);
    }

    /** The derivatives by some quantities, and on request by the ends of the cells. */
    public Result of(Cells cells, BitSet wanted, boolean byLevels) {
        int n = cells.rows();
        int d = byLevels ? model.dimension : 0;
        Result result = new Result(new double[first[model.nodes.size()]][n], new double[d][n], new double[d][n]);
        int[][] twoSided = new int[n][0];
        boolean anyTwoSided = cells.anyTwoSided();
        if (anyTwoSided) {
            Arrays.setAll(twoSided, i -> cells.where(i, CellColumn::isTwoSided));
        }
        for (int from = 0, to; from < n; from = to) {
            int terms = 0;
            for (to = from; to < n && terms < BATCH_ROWS; to++) {
                terms += corners(twoSided[to]);
            }
            int[] rows = IntStream.range(from, to)
                    .flatMap(i -> IntStream.range(0, corners(twoSided[i])).map(corner -> i))
                    .toArray();
            Cells batch = to - from == n && !anyTwoSided ? cells : cells.select(rows);
            for (int k = 0, corner = 0; k < rows.length; k++) {
                corner = k > 0 && rows[k] == rows[k - 1] ? corner + 1 : 0;
                for (int bit = 0; bit < twoSided[rows[k]].length; bit++) {
                    CellColumn column = batch.columns()[twoSided[rows[k]][bit]];
                    double end = isLower(corner, bit) ? column.logLower()[k] : column.logUpper()[k];
                    column.set(k, Double.NEGATIVE_INFINITY, end, end);
                }
            }
            try (Scratch scratch = Scratch.open()) {
                ReverseSweep sweep = new ReverseSweep(this, batch, wanted, byLevels, scratch);
                for (int i = from, k = 0; i < to; k += corners(twoSided[i++])) {
                    combine(sweep, k, cells, i, twoSided[i], wanted, result);
                }
            }
        }
        return result;
    }

    private static int corners(int[] twoSided) {
        return twoSided.length > MAX_TWO_SIDED ? 1 : 1 << twoSided.length;
    }

    private static boolean isLower(int corner, int bit) {
        return bit < MAX_TWO_SIDED && (corner >> bit & 1) == 1;
    }

    /** A row's derivative is the mean of its corners', each weighted by its signed share of the likelihood. */
    private static void combine(
            ReverseSweep sweep, int start, Cells cells, int row, int[] twoSided, BitSet wanted, Result result) {
        double[] shares = new double[corners(twoSided)];
        double total = 0;
        for (int corner = 0; corner < shares.length; corner++) {
            shares[corner] = corner == 0
                    ? 1
                    : AlternatingSum.sign(corner)
                            * Math.exp(sweep.logLikelihood[start + corner] - sweep.logLikelihood[start]);
            total += shares[corner];
        }
        total = total > CANCELLED && twoSided.length <= MAX_TWO_SIDED ? total : Double.NaN;
        for (int corner = 0; corner < shares.length; corner++) {
            double share = shares[corner] / total;
            for (int q = wanted.nextSetBit(0); q >= 0; q = wanted.nextSetBit(q + 1)) {
                result.byQuantity[q][row] += share * sweep.byQuantity[q][start + corner];
            }
            for (int j = 0; j < result.byLower.length; j++) {
                int bit = Arrays.binarySearch(twoSided, j);
                double lowerShare = cells.columns()[j].isValue(row) ? 0.5 : bit >= 0 && isLower(corner, bit) ? 1 : 0;
                result.byLower[j][row] += lowerShare * share * sweep.byLevel[j][start + corner];
                result.byUpper[j][row] += (1 - lowerShare) * share * sweep.byLevel[j][start + corner];
            }
        }
    }
}
