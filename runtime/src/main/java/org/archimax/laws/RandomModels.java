package org.archimax.laws;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.NestingRule;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.plugins.Registry;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * Draws a valid model from a seed. It names no family: it takes them from a runtime's catalog, and their parameters
 * from {@link RandomParameters}. A tree that the runtime refuses is drawn again. An instance gives one model.
 */
final class RandomModels {
    static final int MAX_VARIABLES = 12;

    /** How far parameters lie from their typical values. The last reaches a Kendall's tau of 0.002 and of 0.998. */
    private static final List<Double> SPREADS = List.of(1.0, 2.0, 3.0, 6.0);

    /** Margins stay moderate, so that their values neither overflow nor round to the end of their range. */
    private static final double MARGIN_SPREAD = 0.5;

    private static final int MAX_DEPTH = 3;

    /** A family that refuses this many trees in a row cannot be checked. */
    private static final int MAX_TRIES = 200;

    private final Archimax archimax;
    private final Catalog catalog;
    private final RandomGenerator random;
    private final Optional<Family> required;
    private final List<String> names;

    /** Prepares the model of a seed, which contains the required family if there is one. */
    RandomModels(Archimax archimax, long seed, Optional<Family> required) {
        this(archimax, seed, required, MAX_VARIABLES);
    }

    /** The same with a limit on the number of variables. */
    RandomModels(Archimax archimax, long seed, Optional<Family> required, int most) {
        this.archimax = archimax;
        this.catalog = Catalog.of(archimax);
        this.random = new RandomStream(seed, 0);
        this.required = required;
        // Most faults show in few variables, where a check is quick, so those are drawn more often.
        int dimension = 2 + random.nextInt(1 + random.nextInt(most - 1));
        names = Vectors.list(dimension, j -> "v" + j);
    }

    /** The model. Its two trees are drawn independently, so that their groups often cross. */
    Model model() {
        Model.Builder model = Model.builder().variables(names);
        if (required(ArchimedeanFamily.class).isPresent() || !oneIn(8)) {
            model.frailty(valid(
                    this::frailtyTree, tree -> Model.builder().variables(names).frailty(tree)));
        }
        if (required(DNormFamily.class).isPresent() || !oneIn(8)) {
            model.stdf(stdfTree());
        }
        if (oneIn(3)) {
            model.flip(names.stream().filter(name -> oneIn(3)).toList());
        }
        if (required(MarginProvider.class).isPresent() || oneIn(3)) {
            names.forEach(name -> model.margin(name, margin()));
        }
        return model.build();
    }

    private boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private <F extends Family> Optional<F> required(Class<F> kind) {
        return required.filter(kind::isInstance).map(kind::cast);
    }

    private <F extends Family> F anyOf(Registry<F> registry) {
        // Other plugins stay out of a plugin's models, so that a failure is that plugin's own.
        return pick(registry.all().stream()
                .filter(family -> required.isEmpty()
                        || Plugins.builtIn(family)
                        || required.get().equals(family))
                .sorted(Comparator.comparing(Family::name))
                .toList());
    }

    private RandomParameters parameters() {
        return new RandomParameters(random, pick(SPREADS));
    }

    private List<String> shuffledNames() {
        return Arrays.stream(Draws.permutation(random, names.size()))
                .mapToObj(names::get)
                .toList();
    }

    /** The first of some random parts of a model that the runtime accepts. */
    private <T> T valid(Supplier<T> draw, Function<T, Model.Builder> asModel) {
        for (int tries = 1; ; tries++) {
            T part = draw.get();
            try {
                archimax.copula(asModel.apply(part).build());
                return part;
            } catch (InputException refused) {
                if (tries == MAX_TRIES) {
                    throw refused;
                }
            }
        }
    }

    /** Splits some variables into groups of at least two, which are not all of them, and puts the others in front. */
    private List<List<String>> ownAndGroups(List<String> variables, boolean mayHaveGroups) {
        List<String> own = new ArrayList<>();
        List<List<String>> groups = new ArrayList<>(List.of(own));
        for (int from = 0, size; from < variables.size(); from += size) {
            size = mayHaveGroups
                    ? 1 + random.nextInt(Math.max(1, Math.min(variables.size() - 1, variables.size() - from)))
                    : 1;
            if (size == 1) {
                own.add(variables.get(from));
            } else {
                groups.add(variables.subList(from, from + size));
            }
        }
        return groups;
    }

    private Node frailtyTree() {
        ArchimedeanFamily family = required(ArchimedeanFamily.class).orElseGet(() -> anyOf(catalog.generators()));
        RandomParameters draw = parameters();
        return frailtyNode(
                family, draw.top(draw.alternatives(family), 1, false), shuffledNames(), draw, oneIn(3) ? 0 : MAX_DEPTH);
    }

    private Node frailtyNode(
            ArchimedeanFamily family, Parameters values, List<String> variables, RandomParameters draw, int depth) {
        List<List<String>> groups = ownAndGroups(variables, depth > 0);
        List<Node> children = new ArrayList<>();
        for (List<String> group : groups.subList(1, groups.size())) {
            // The child is of any family that nests under this one, or else it repeats this node.
            ArchimedeanFamily below = family;
            Parameters inner = values;
            for (int tries = 0; tries < MAX_DEPTH && inner.equals(values); tries++) {
                ArchimedeanFamily tried = oneIn(2) ? anyOf(catalog.generators()) : family;
                NestingRule rule = NestingRule.of(family, tried);
                Parameters drawn = draw.child(tried, rule, values);
                if (inRange(tried, drawn) && (family.create(values).independent() || rule.nests(values, drawn))) {
                    below = tried;
                    inner = drawn;
                }
            }
            children.add(frailtyNode(below, inner, group, draw, depth - 1));
        }
        Node node = Node.of(family.name())
                .withParameters(values)
                .withVariables(groups.get(0))
                .withChildren(children);
        return children.isEmpty() && oneIn(5) ? node.with(ModelCompiler.POWER, draw.power()) : node;
    }

    private static boolean inRange(Family family, Parameters values) {
        return family.parameters().stream()
                .allMatch(parameter ->
                        !values.has(parameter.name()) || parameter.range().contains(values.get(parameter.name())));
    }

    /** One block of all variables, or several blocks of any families under a node that makes them independent. */
    private Node stdfTree() {
        List<String> variables = shuffledNames();
        Optional<DNormFamily> independence = catalog.stdfs().all().stream()
                .filter(family -> family.parameters().isEmpty() && family.independent(Parameters.none()))
                .findFirst();
        List<List<String>> groups = ownAndGroups(variables, independence.isPresent() && oneIn(2));
        DNormFamily first = required(DNormFamily.class).orElseGet(() -> anyOf(catalog.stdfs()));
        if (groups.size() == 1) {
            return block(first, variables);
        }
        return Node.of(independence.orElseThrow().name())
                .withVariables(groups.get(0))
                .withChildren(Vectors.list(
                        groups.size() - 1, k -> block(k == 0 ? first : anyOf(catalog.stdfs()), groups.get(k + 1))));
    }

    private Node block(DNormFamily family, List<String> variables) {
        RandomParameters draw = parameters();
        return valid(
                () -> {
                    List<Parameter> declared = draw.alternatives(family);
                    boolean nested = family.hierarchical() && oneIn(2);
                    List<List<String>> groups = ownAndGroups(variables, nested);
                    Parameters values = draw.top(declared, groups.get(0).size(), !nested && random.nextBoolean());
                    return stdfNode(declared, values, groups, draw, MAX_DEPTH).withFamily(family.name());
                },
                tree -> Model.builder().variables(variables).stdf(tree));
    }

    private Node stdfNode(
            List<Parameter> declared, Parameters values, List<List<String>> groups, RandomParameters draw, int depth) {
        List<Node> children = new ArrayList<>();
        for (List<String> group : groups.subList(1, groups.size())) {
            List<List<String>> below = ownAndGroups(group, depth > 1 && oneIn(2));
            children.add(stdfNode(declared, draw.child(declared, below.get(0).size(), values), below, draw, depth - 1));
        }
        return Node.child().withParameters(values).withVariables(groups.get(0)).withChildren(children);
    }

    /** A parametric margin, which is sometimes bounded at two of its quantiles or truncated at one. */
    private Margin margin() {
        MarginProvider family = required(MarginProvider.class)
                .orElseGet(() -> pick(MarginFamily.all(catalog.margins().all()).stream()
                        .flatMap(one -> one.provider.stream())
                        .toList()));
        RandomParameters draw = new RandomParameters(random, MARGIN_SPREAD);
        Function<Margin, Model.Builder> alone =
                margin -> Model.builder().variables("x").margin("x", margin);
        Margin plain = valid(
                () -> {
                    Margin margin = Margin.of(family.name());
                    for (Parameter parameter : draw.alternatives(family)) {
                        margin = margin.with(
                                parameter.name(),
                                draw.top(List.of(parameter), 1, false).get(parameter.name()));
                    }
                    return margin;
                },
                alone);
        Copula quantiles = archimax.copula(alone.apply(plain).build());
        return valid(
                () -> {
                    double low = quantiles.quantile("x", random.nextDouble(0.05, 0.5));
                    double high = quantiles.quantile("x", random.nextDouble(0.7, 0.99));
                    return switch (random.nextInt(5)) {
                        case 0 -> plain.with(MarginFamily.MINIMUM, low).with(MarginFamily.MAXIMUM, high);
                        case 1 -> plain.with(MarginFamily.TRUNCATION, low);
                        default -> plain;
                    };
                },
                alone);
    }
}
