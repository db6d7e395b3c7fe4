package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Family;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledNode;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.KendallTau;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.compiled.SearchAxis;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * Finds the starting values of a search, from the Kendall's taus of the data. If there are two trees, a frailty node
 * explains a share of the dependence of its weakest pair, and the stdf tree explains the rest.
 */
final class StartingValues {
    /** The number of pairs that a guess looks at for each node. */
    private static final int PAIRS = 24;

    private static final double FRAILTY_SHARE = 0.4;

    /** The tau assumed where a node has no pair to measure, and the coordinate of a child that cannot be guessed. */
    private static final double MODERATE = 0.3;

    /** No guess has a larger coordinate. For Frank that is a tau of 0.99. */
    private static final double FARTHEST_START = 6;

    /** The most steps in which a tau is matched, and the gap that is left. The data's own tau is less certain. */
    private static final int MATCHING_STEPS = 14;

    private static final double MATCHED = 1e-3;

    private final CompiledTemplate template;
    private final PseudoObservations data;
    private final boolean[] flips;

    /** For each variable, the tau that its frailty node has been given so far. */
    private final double[] frailtyTau;

    private StartingValues(CompiledTemplate template, PseudoObservations data, boolean[] flips) {
        this.flips = flips;
        this.template = template;
        this.data = data;
        frailtyTau = new double[flips.length];
    }

    /** A point of the template's box. If the families refuse the guess, it moves towards their typical values. */
    static double[] of(CompiledTemplate template, PseudoObservations data, boolean[] flips) {
        StartingValues guesses = new StartingValues(template, data, flips);
        double[] guess = new double[template.size()];
        double[] typical = new double[guess.length];
        template.choose((k, axis, own) -> {
            FreeParameter parameter = template.free.get(k);
            double guessed = setsStrength(template, parameter)
                    ? forTau(parameter, axis, own, guesses.tau(parameter.node))
                    : Double.NaN;
            typical[k] = parameter.followsParent ? MODERATE : axis.coordinate(parameter.typical);
            guess[k] = Double.isFinite(guessed) ? axis.coordinate(guessed) : typical[k];
            return guess[k];
        });
        for (int tries = 0; tries < 8 && template.validAt(guess).isEmpty(); tries++) {
            Columns.combine(0.5, guess, 0.5, typical, 0, guess, guess.length);
        }
        return guess;
    }

    /** The tau that a node should explain. */
    private double tau(CompiledNode node) {
        int[] columns = node.allColumns();
        double[] taus = taus(node);
        double tau = StatUtils.mean(taus);
        if (node.family() instanceof DNormFamily) {
            double taken = Doubles.min(ArrayPicks.of(frailtyTau, columns));
            tau = (tau - taken) / (1 - taken);
        } else if (template.hasStdf()) {
            // Over correlations of either sign, a weak frailty looks like more correlation, and a search would stall.
            tau = FRAILTY_SHARE * Math.max(template.hasCopulaBlock() ? MODERATE : 0.05, Doubles.min(taus));
            for (int j : columns) {
                frailtyTau[j] = tau;
            }
        }
        boolean signed = node.family() instanceof BlockCopulaFamily && columns.length == 2;
        return Math.max(signed ? -0.98 : 0.02, Math.min(0.98, tau));
    }

    /**
     * Whether this is the parameter that a node's tau is matched with: its first that rises or falls down a tree, or
     * else its first of all.
     */
    static boolean setsStrength(CompiledTemplate template, FreeParameter parameter) {
        Set<Parameter.Order> ordered = Set.of(Parameter.Order.RISING, Parameter.Order.FALLING);
        return template.free.stream()
                .filter(other -> other.node.equals(parameter.node))
                .map(other -> other.declaration)
                .filter(own -> own.group().equals(own.name()) && own.order() != Parameter.Order.TOP_ONLY)
                .filter(own -> own.shape() == Parameter.Shape.SCALAR || own.takesMatrix())
                .filter(own -> own.distancesOf().isEmpty())
                .min(Comparator.comparing(own -> !ordered.contains(own.order())))
                .equals(Optional.of(parameter.declaration));
    }

    /** The taus of some pairs whose lowest common node this is, chosen at random among its variables and children. */
    private double[] taus(CompiledNode node) {
        List<int[]> parts = new ArrayList<>(Lists.transform(node.columns(), j -> new int[] {j}));
        node.children().forEach(child -> parts.add(child.allColumns()));
        int size = parts.size();
        int largest = parts.stream().mapToInt(part -> part.length).max().orElse(0);
        RandomGenerator random = RandomStream.light(0, 0);
        IntUnaryOperator member = k -> parts.get(k)[random.nextInt(parts.get(k).length)];
        IntToDoubleFunction drawn = k -> {
            int first = random.nextInt(size);
            int a = member.applyAsInt(first);
            int b = member.applyAsInt((first + 1 + random.nextInt(size - 1)) % size);
            return (flips[a] == flips[b] ? 1 : -1) * data.tau(a, b);
        };
        return size < 2 ? new double[] {MODERATE} : Vectors.of(Math.min(PAIRS, size * (size - 1) / 2 * largest), drawn);
    }

    /** The rough tau of the pairs that meet at a node, or NaN if its values are not all single numbers. */
    static double tauOf(CompiledNode node) {
        Parameters values = node.parameters();
        return values.names().stream().allMatch(values::isScalar) ? tau(node.family(), values) : Double.NaN;
    }

    /**
     * The rough tau of a pair with one parameter at some value, or NaN. For an stdf it is that of the logistic one with
     * the same ℓ(1, 1).
     */
    private static double tau(Family family, Parameters own, String key, double value) {
        return tau(family, (family instanceof ArchimedeanFamily ? own : family.typical(2)).with(key, value));
    }

    private static double tau(Family family, Parameters values) {
        try {
            if (family instanceof ArchimedeanFamily archimedean) {
                Generator generator = archimedean.create(values.without(ModelCompiler.POWER));
                double plain = generator instanceof SmoothGenerator smooth
                        ? KendallTau.rough(smooth)
                        : KendallTau.of(generator).value();
                return values.has(ModelCompiler.POWER) ? 1 - (1 - plain) / values.get(ModelCompiler.POWER) : plain;
            }
            DNormTree pair = DNormTree.flat(values, 2);
            if (family instanceof BlockCopulaFamily blocks) {
                return blocks.copula(pair).kendallTau().orElse(Double.NaN);
            }
            Effort rough = new Replicates.FixedEffort(64, RandomStream.light(0, 0));
            return ((DNormFamily) family).create(pair) instanceof Stdf stdf
                    ? 1 - Math.log(stdf.value(new double[] {1, 1}, rough)) / Math.log(2)
                    : Double.NaN;
        } catch (IllegalArgumentException | ArithmeticException refused) {
            return Double.NaN;
        }
    }

    /**
     * The value of a parameter that gives a tau, or NaN. Unless the family knows it, this steps from the typical value
     * for as long as tau comes closer, because tau need not be monotone further out, and the family may refuse members
     * there.
     */
    static double forTau(FreeParameter parameter, SearchAxis axis, Parameters own, double tau) {
        Family family = parameter.node.family();
        String key = parameter.declaration.name();
        boolean onlyParameter = family.parameters().size() == 1 && !key.equals(ModelCompiler.POWER);
        OptionalDouble known = onlyParameter ? family.parameterForTau(tau) : OptionalDouble.empty();
        if (known.isPresent()) {
            return known.getAsDouble();
        }
        double z = axis.coordinate(parameter.declaration.typical());
        double gap = tau(family, own, key, axis.value(z)) - tau;
        double step = 1;
        // A step that does not come nearer is turned round and shortened.
        for (int tries = 0; tries < MATCHING_STEPS && Math.abs(gap) > MATCHED; tries++) {
            double next = Math.max(axis.lowest(), Math.min(Math.min(axis.highest(), FARTHEST_START), z + step));
            double nextGap = next == z ? gap : tau(family, own, key, axis.value(next)) - tau;
            if (Math.abs(nextGap) < Math.abs(gap)) {
                step = Math.max(-1, Math.min(1, (next - z) * nextGap / (gap - nextGap)));
                z = next;
                gap = nextGap;
            } else {
                step /= -2;
            }
        }
        return Double.isNaN(gap) ? gap : axis.value(z);
    }
}
