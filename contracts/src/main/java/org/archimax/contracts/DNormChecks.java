package org.archimax.contracts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothStdf;
import org.archimax.api.Stdf;
import org.archimax.api.WeightedDraws;

/** What every {@link DNormFamily} must satisfy. */
public record DNormChecks(DNormFamily family, List<DNormTree> trees) {
    /** {@return the checks of the typical member in two and in three dimensions, as far as the family has them} */
    public static DNormChecks ofTypical(DNormFamily family) {
        List<DNormTree> trees = new ArrayList<>();
        for (DNormTree tree : List.of(DNormTree.flat(family.typical(2), 2), DNormTree.flat(family.typical(3), 3))) {
            Checks.unlessRefused(() -> {
                family.create(tree);
                trees.add(tree);
            });
        }
        Checks.require(
                !trees.isEmpty(), family.name() + " refuses its typical parameters in two and in three dimensions");
        return new DNormChecks(family, trees);
    }

    /** {@return every check by its name} */
    public Map<String, Runnable> all() {
        Map<String, Runnable> all = new LinkedHashMap<>();
        all.put("names", this::declaresValidNames);
        all.put("mean of W", this::hasMeanOne);
        all.put("stdf", this::stdfMatchesTheDraws);
        all.put("weighted draws", this::weightedDrawsMatchTheStdf);
        all.put("direct sampler", this::directSamplerMatchesTheStdf);
        all.put("partial derivatives", this::partialsMatchDifferences);
        all.put("partition sums", this::partitionSumsMatchDifferences);
        all.put("submodels", this::marginsAreMembers);
        all.put("extreme members", this::extremeMembersAreRightOrRefused);
        all.put("conditional points", this::conditionalPointsMatchThePartials);
        all.put("other members", this::otherMembersAreRightOrRefused);
        all.put("declared order", this::declaredOrderIsAccepted);
        all.put("threads and streams", this::repeatsOnAnyThread);
        if (family instanceof BlockCopulaFamily blocks) {
            all.putAll(new BlockCopulaChecks(blocks, trees).all());
        }
        return all;
    }

    private void skipUnless(Predicate<DNormGenerator> offers, String capability) {
        Skipped.unless(trees.stream().map(family::create).anyMatch(offers), capability);
    }

    /**
     * Near the ends of each range, and far from the diagonal, ℓ stays between the largest x and their sum, and meets
     * Euler's theorem.
     */
    public void extremeMembersAreRightOrRefused() {
        skipUnless(Stdf.class::isInstance, "stdf");
        int d = trees.get(0).dimension();
        for (Parameters member : Checks.extremeMembers(family, d)) {
            Checks.unlessRefused(() -> {
                for (double ratio : new double[] {0.7, 1e-12}) {
                    if (family.create(DNormTree.flat(member, d)) instanceof Stdf stdf && stdf.exact()) {
                        double[] x = with(point(d), 1, ratio);
                        Effort effort = Checks.effort(1);
                        double value = stdf.value(x, effort);
                        String what = family.name() + "(" + member + ") at " + Arrays.toString(x);
                        Checks.require(
                                value >= 1 - 1e-9 && value <= Arrays.stream(x).sum() + 1e-9,
                                what + ": the stdf is " + value + ", outside its bounds");
                        if (stdf instanceof SmoothStdf && !stdf.singular()) {
                            Checks.close(
                                    value,
                                    IntStream.range(0, d)
                                            .mapToDouble(j -> x[j] * partial(stdf, x, new int[] {j}, effort))
                                            .sum(),
                                    1e-7,
                                    what + ", Euler's theorem");
                        }
                    }
                }
            });
        }
    }

    /**
     * Members at moderate distances from the typical one have the right draws and derivatives, or are refused with an
     * error.
     */
    public void otherMembersAreRightOrRefused() {
        int d = trees.get(0).dimension();
        List<Parameters> members = Checks.otherMembers(family, d);
        Skipped.unless(!members.isEmpty(), "parameters");
        for (Parameters member : members) {
            DNormChecks one = new DNormChecks(family, List.of(DNormTree.flat(member, d)));
            Stream.<Runnable>of(
                            one::hasMeanOne,
                            one::stdfMatchesTheDraws,
                            one::weightedDrawsMatchTheStdf,
                            one::directSamplerMatchesTheStdf,
                            one::partialsMatchDifferences,
                            one::partitionSumsMatchDifferences)
                    .forEach(Checks::unlessRefused);
        }
    }

    /** If a family accepts a child on one side of its parent only, that is the side which it declares. */
    public void declaredOrderIsAccepted() {
        Skipped.unless(family.hierarchical(), "trees");
        for (Parameter parameter : family.parameters()) {
            if (parameter.order() == Parameter.Order.RISING || parameter.order() == Parameter.Order.FALLING) {
                boolean rising = parameter.order() == Parameter.Order.RISING;
                Checks.require(
                        acceptsChild(parameter, rising) || !acceptsChild(parameter, !rising),
                        "'" + parameter.name() + "' is declared as " + parameter.order()
                                + ", but only a child on the other side of its parent is accepted. Reverse the order");
            }
        }
    }

    private boolean acceptsChild(Parameter parameter, boolean up) {
        Parameters child = Checks.moved(family.typical(2), parameter, up);
        for (Parameter other : family.parameters()) {
            child = other.order() == Parameter.Order.TOP_ONLY ? child.without(other.name()) : child;
        }
        try {
            family.create(new DNormTree(family.typical(1), 1, List.of(DNormTree.flat(child, 2))));
            return true;
        } catch (ParameterException refused) {
            return false;
        }
    }

    /**
     * Draws and values depend on their arguments and on the given random stream alone, also on several threads at once.
     */
    public void repeatsOnAnyThread() {
        DNormGenerator generator = family.create(trees.get(0));
        int d = generator.dimension();
        Checks.repeatable(
                k -> {
                    RandomGenerator random = new SplittableRandom(k);
                    double[][] columns = new double[d][50];
                    double[][] e = new double[d][50];
                    double[] w = new double[d];
                    DoubleStream.Builder all = DoubleStream.builder();
                    generator.draw(random, columns, 50);
                    if (generator instanceof DirectSampler direct) {
                        direct.sample(random, e, 50);
                    }
                    for (int i = 0; i < 20; i++) {
                        generator.draw(random, w);
                        all.add(w[0]);
                        if (generator instanceof WeightedDraws weighted) {
                            weighted.drawWeighted(random, 0, w);
                            all.add(w[d - 1]);
                        }
                        if (generator instanceof Stdf stdf) {
                            all.add(stdf.value(with(point(d), d - 1, (i + 1 + k / 4.0) / 22), Checks.effort(1)));
                        }
                    }
                    return DoubleStream.concat(
                                    all.build(),
                                    Stream.of(columns, e)
                                            .flatMap(Arrays::stream)
                                            .flatMapToDouble(Arrays::stream))
                            .toArray();
                },
                family.name());
    }

    /**
     * A point's intensity is a partial derivative, and its probability to stay above a further value is the ratio of
     * two intensities.
     */
    public void conditionalPointsMatchThePartials() {
        Predicate<DNormGenerator> offers = generator -> generator instanceof ConditionalPoints
                && generator instanceof SmoothStdf stdf
                && !stdf.singular()
                && stdf.dimension() == 3;
        skipUnless(offers, "conditional points in three dimensions");
        forEachTree((generator, name) -> {
            for (int[] equal : offers.test(generator) ? new int[][] {{0}, {0, 1}} : new int[0][]) {
                double[] logX = Arrays.stream(point(3)).map(Math::log).toArray();
                ConditionalPoints.Points points = ((ConditionalPoints) generator)
                        .points(logX, equal, IntStream.range(equal.length, 2).toArray());
                if (points.logIntensity(Checks.effort(1)) == Double.NEGATIVE_INFINITY) {
                    continue;
                }
                Checks.Mean.of(draws(3, points::draw).stream().mapToDouble(logY -> logY[2] > logX[2] ? 1 : 0))
                        .matches(
                                Checks.repeated(
                                        effort -> Math.exp(((SmoothStdf) generator).logPartial(logX, equal, effort)
                                                - points.logIntensity(effort))),
                                name + ", the share of conditional points above the third log x of "
                                        + Arrays.toString(logX));
            }
        });
    }

    private void forEachTree(BiConsumer<DNormGenerator, String> check) {
        for (DNormTree tree : trees()) {
            DNormGenerator generator = family().create(tree);
            Checks.close(tree.dimension(), generator.dimension(), 0, "dimension");
            check.accept(
                    generator, family().name() + "(" + tree.parameters() + ") in " + tree.dimension() + " dimensions");
        }
    }

    /** A point with unequal coordinates, the largest being 1. */
    private static double[] point(int d) {
        return IntStream.range(0, d).mapToDouble(j -> 1 - 0.6 * (j * 0.618 % 1)).toArray();
    }

    private static List<double[]> draws(int d, BiConsumer<RandomGenerator, double[]> draw) {
        RandomGenerator random = Checks.random();
        return Stream.generate(() -> new double[d])
                .limit(Checks.DRAWS)
                .map(w -> {
                    draw.accept(random, w);
                    return w;
                })
                .toList();
    }

    private static double largest(double[] x, IntToDoubleFunction w) {
        return IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] * w.applyAsDouble(j))
                .max()
                .orElseThrow();
    }

    private static Checks.Mean simulated(DNormGenerator generator, double[] x) {
        return Checks.Mean.ofHeavyTail(
                draws(x.length, generator::draw).stream().mapToDouble(w -> largest(x, j -> w[j])));
    }

    /** The generator's own ℓ, or else E max x W. */
    private static Checks.Mean stdf(DNormGenerator generator, double[] x) {
        return generator instanceof Stdf stdf
                ? Checks.repeated(effort -> stdf.value(x, effort))
                : simulated(generator, x);
    }

    /** Names are in lower case with hyphens. */
    public void declaresValidNames() {
        Checks.declarations(family());
    }

    /** W is not negative, keeps to its bound and has mean 1, in single draws and in the array form. */
    public void hasMeanOne() {
        forEachTree((generator, name) -> {
            int d = generator.dimension();
            List<double[]> rows = draws(d, generator::draw);
            double[][] columns = new double[d][Checks.DRAWS];
            generator.draw(Checks.random(), columns, Checks.DRAWS);
            double bound = generator.bound().orElse(Double.MAX_VALUE);
            IntStream.range(0, d).forEach(j -> {
                for (double[] values :
                        List.of(rows.stream().mapToDouble(w -> w[j]).toArray(), columns[j])) {
                    Checks.require(
                            Arrays.stream(values).allMatch(w -> w >= 0 && w <= bound),
                            name + " drew a W below 0 or above its bound");
                    Checks.Mean.ofHeavyTail(Arrays.stream(values)).matches(1, name + ", mean of W" + (j + 1));
                }
            });
        });
    }

    /** ℓ(x) = E max x_j W_j, it is 1 on the axes, and its array form agrees. */
    public void stdfMatchesTheDraws() {
        skipUnless(Stdf.class::isInstance, "stdf");
        forEachTree((generator, name) -> {
            if (generator instanceof Stdf stdf) {
                double[] x = point(stdf.dimension());
                simulated(generator, x).matches(stdf(generator, x), name + ", E max x W against its stdf" + at(x));
                double[] axis = new double[x.length];
                axis[x.length - 1] = 1;
                stdf(generator, axis).matches(1, name + " on an axis");
                double[][] logX = Arrays.stream(x)
                        .mapToObj(value -> new double[] {Math.log(3 * value)})
                        .toArray(double[][]::new);
                double[] out = new double[1];
                Checks.repeated(effort -> {
                            stdf.logValues(logX, out, 1, effort);
                            return Math.exp(out[0]) / 3;
                        })
                        .matches(stdf(generator, x), name + ", the stdf in array form" + at(x));
            }
        });
    }

    /** Weighted draws are 1 at j, and give ℓ(x) = Σ_j x_j E_j[max x W / Σ x W]. */
    public void weightedDrawsMatchTheStdf() {
        skipUnless(WeightedDraws.class::isInstance, "weighted draws");
        forEachTree((generator, name) -> {
            if (generator instanceof WeightedDraws weighted) {
                double[] x = point(generator.dimension());
                double total = Arrays.stream(x).sum();
                List<double[]> rows = draws(x.length, (random, w) -> {
                    int j = 0;
                    for (double left = random.nextDouble(total) - x[0]; left > 0 && j < x.length - 1; left -= x[j]) {
                        j++;
                    }
                    weighted.drawWeighted(random, j, w);
                    Checks.close(1, w[j], 1e-12, name + ", weighted draw at j");
                });
                Checks.Mean.of(rows.stream()
                                .mapToDouble(w -> total
                                        * largest(x, j -> w[j])
                                        / IntStream.range(0, x.length)
                                                .mapToDouble(j -> x[j] * w[j])
                                                .sum()))
                        .matches(stdf(generator, x), name + ", the stdf from weighted draws" + at(x));
            }
        });
    }

    /** A direct sampler has Exp(1) margins, and min E_j / x_j is exponential with rate ℓ(x). */
    public void directSamplerMatchesTheStdf() {
        skipUnless(DirectSampler.class::isInstance, "direct sampler");
        forEachTree((generator, name) -> {
            if (generator instanceof DirectSampler direct) {
                double[] x = point(generator.dimension());
                double[][] e = new double[x.length][Checks.DRAWS];
                direct.sample(Checks.random(), e, Checks.DRAWS);
                for (double[] column : e) {
                    Checks.Mean.of(Arrays.stream(column)).matches(1, name + ", mean of E");
                    Checks.Mean.of(Arrays.stream(column).map(value -> value < 0.1 ? 1 : 0))
                            .matches(-Math.expm1(-0.1), name + ", P(E < 0.1)");
                }
                Checks.Mean rate = stdf(generator, x);
                Checks.Mean.of(IntStream.range(0, Checks.DRAWS).mapToDouble(i -> 1 / largest(x, j -> 1 / e[j][i])))
                        .matches(
                                new Checks.Mean(1 / rate.value(), rate.error() / (rate.value() * rate.value())),
                                name + ", the mean of min E / x from the direct sampler" + at(x));
            }
        });
    }

    /** Each partial derivative is the slope of the one before, and the first ones add up to ℓ by Euler's theorem. */
    public void partialsMatchDifferences() {
        skipUnless(generator -> generator instanceof SmoothStdf stdf && !stdf.singular(), "partial derivatives");
        forEachTree((generator, name) -> {
            if (generator instanceof SmoothStdf stdf && !stdf.singular()) {
                double[] x = point(stdf.dimension());
                Checks.repeated(effort -> IntStream.range(0, x.length)
                                .mapToDouble(j -> x[j] * partial(stdf, x, new int[] {j}, effort))
                                .sum())
                        .matches(stdf(generator, x), name + ", Euler's theorem" + at(x));
                Effort effort = Checks.effort(1);
                for (int set = 1; stdf.exact() && set < 1 << Math.min(4, x.length); set++) {
                    int[] subset = BitSet.valueOf(new long[] {set}).stream().toArray();
                    int[] rest = Arrays.copyOfRange(subset, 1, subset.length);
                    double slope = Checks.slope(
                            value -> partial(stdf, with(x, subset[0], value), rest, effort), x[subset[0]], 1e-3);
                    Checks.close(
                            rest.length == 0 ? slope : -slope,
                            partial(stdf, x, subset, effort),
                            1e-6,
                            name + ", the partial derivative of the stdf by " + Arrays.toString(subset) + at(x));
                }
            }
        });
    }

    private static double[] with(double[] x, int j, double value) {
        double[] moved = x.clone();
        moved[j] = value;
        return moved;
    }

    private static String at(double[] x) {
        return " at x = " + Arrays.toString(x);
    }

    private static double partial(Stdf stdf, double[] x, int[] subset, Effort effort) {
        double max = Arrays.stream(x).max().orElseThrow();
        return subset.length == 0
                ? max * stdf.value(Arrays.stream(x).map(value -> value / max).toArray(), effort)
                : Math.exp(((SmoothStdf) stdf)
                        .logPartial(Arrays.stream(x).map(Math::log).toArray(), subset, effort));
    }

    /** In up to three dimensions, the sums over partitions give the mixed derivative of exp(−ℓ). */
    public void partitionSumsMatchDifferences() {
        skipUnless(
                generator -> generator instanceof PartitionSums stdf && stdf.exact() && stdf.dimension() <= 3,
                "exact sums over partitions in up to three dimensions");
        forEachTree((generator, name) -> {
            if (generator instanceof PartitionSums stdf && stdf.exact() && stdf.dimension() <= 3) {
                double[] x = point(stdf.dimension());
                Effort effort = Checks.effort(1);
                double[] logValue = new double[1];
                double[][] sums = new double[x.length][1];
                stdf.logPartitionSums(
                        Arrays.stream(x)
                                .mapToObj(value -> new double[] {Math.log(value)})
                                .toArray(double[][]::new),
                        logValue,
                        sums,
                        1,
                        effort);
                double density = Arrays.stream(sums)
                        .mapToDouble(sum -> Math.exp(sum[0] - Math.exp(logValue[0])))
                        .sum();
                Checks.close(
                        mixed(stdf, x, 0, effort),
                        density,
                        1e-5,
                        name + ", the mixed derivative of exp(-stdf) from the sums over partitions" + at(x));
            }
        });
    }

    private static double mixed(Stdf stdf, double[] x, int from, Effort effort) {
        return from == x.length
                ? Math.exp(-partial(stdf, x, new int[0], effort))
                : -Checks.slope(value -> mixed(stdf, with(x, from, value), from + 1, effort), x[from], 5e-3);
    }

    /** If the family says so, a flat tree with one variable fewer is the margin of the others. */
    public void marginsAreMembers() {
        List<DNormTree> flat = trees.stream()
                .filter(tree -> tree.children().isEmpty() && tree.variables() > 2)
                .toList();
        Skipped.unless(family.closedUnderMargins() && !flat.isEmpty(), "flat submodels");
        for (DNormTree tree : flat) {
            double[] x = point(tree.variables() - 1);
            Parameters fewer = tree.parameters();
            for (Parameter parameter : family.parameters()) {
                fewer = parameter.select(fewer, IntStream.range(0, x.length).toArray(), new int[0]);
            }
            stdf(family.create(DNormTree.flat(fewer, x.length)), x)
                    .matches(
                            stdf(family.create(tree), Arrays.copyOf(x, x.length + 1)),
                            family.name() + ", the stdf of a submodel" + at(x));
        }
    }
}
