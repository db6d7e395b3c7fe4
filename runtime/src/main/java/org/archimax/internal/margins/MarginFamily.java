package org.archimax.internal.margins;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.jspecify.annotations.Nullable;

/** The families of margins: their names, their parameters, and the check of a description against them. */
public final class MarginFamily {
    public static final MarginFamily EMPIRICAL = new MarginFamily("empirical", "");
    public static final MarginFamily EMPIRICAL_GPD =
            new MarginFamily("empirical-gpd", "scale shape lower-scale lower-shape");
    public static final MarginFamily PARETO = new MarginFamily("pareto", "scale shape");
    public static final MarginFamily GPD = new MarginFamily("gpd", "location scale shape");
    public static final MarginFamily GAMMA = new MarginFamily("gamma", "shape scale");
    public static final MarginFamily WEIBULL = new MarginFamily("weibull", "shape scale");
    public static final MarginFamily BERNOULLI = new MarginFamily("bernoulli", "p");
    private static final MarginFamily BETA = new MarginFamily("beta", "alpha beta");
    private static final MarginFamily POISSON = new MarginFamily("poisson", "mean");
    private static final MarginFamily NEGATIVE_BINOMIAL = new MarginFamily("negative-binomial", "mean size");
    private static final List<MarginFamily> BUILT_IN = List.of(
            EMPIRICAL,
            EMPIRICAL_GPD,
            new MarginFamily("normal", "mean sd"),
            new MarginFamily("lognormal", "mu sigma"),
            new MarginFamily("t", "location scale nu"),
            GAMMA,
            new MarginFamily("exponential", "rate"),
            WEIBULL,
            PARETO,
            new MarginFamily("gev", "location scale shape"),
            GPD,
            BETA,
            BERNOULLI,
            POISSON,
            NEGATIVE_BINOMIAL);

    /** The keys of the bounds, which any margin may have. */
    public static final String MINIMUM = "minimum";

    public static final String MAXIMUM = "maximum";
    /** The key of the whole number that an empirical margin's values are multiples of. */
    public static final String STEP = "step";

    private static final Map<String, String> ALIASES = Map.of(
            "generalised-pareto", "gpd",
            "generalized-pareto", "gpd",
            "student-t", "t",
            "gaussian", "normal",
            "log-normal", "lognormal");

    private final String key;
    private final List<String> parameters;

    /** The plugin behind a family that is not built in. */
    public final Optional<MarginProvider> provider;

    private MarginFamily(String key, String parameters) {
        this.key = key;
        this.parameters = parameters.isEmpty() ? List.of() : List.of(parameters.split(" "));
        provider = Optional.empty();
    }

    private MarginFamily(MarginProvider plugin) {
        key = plugin.name();
        parameters = plugin.parameters().stream().map(Parameter::name).toList();
        provider = Optional.of(plugin);
    }

    /** The name in model files. */
    public String key() {
        return key;
    }

    /** The names of the scalar parameters. */
    public List<String> parameters() {
        return parameters;
    }

    /** Whether the family has knots. */
    public boolean hasKnots() {
        return equals(EMPIRICAL) || equals(EMPIRICAL_GPD);
    }

    /** Whether the family lies on the whole numbers. */
    public boolean isDiscrete() {
        return equals(BERNOULLI) || equals(POISSON) || equals(NEGATIVE_BINOMIAL);
    }
    /** The values that a parameter may take. */
    public Range range(String parameter) {
        return provider.flatMap(plugin -> plugin.parameters().stream()
                        .filter(declared -> declared.name().equals(parameter))
                        .findAny())
                .map(Parameter::range)
                .orElse(
                        parameter.equals("p")
                                ? new Range(0, false, 1, false)
                                : Range.above(positive(parameter) ? 0 : Double.NEGATIVE_INFINITY));
    }

    private boolean positive(String parameter) {
        return switch (parameter) {
            case "mu", "location", "lower-shape", MINIMUM, MAXIMUM -> false;
            case "mean" -> isDiscrete();
            case "shape" -> equals(GAMMA) || equals(WEIBULL) || equals(PARETO);
            default -> true;
        };
    }

    private static InputException mistake(String variable, Margin margin, String key, String message) {
        String location = margin.location(key);
        return new InputException(
                (location.isEmpty() ? "" : location + ": ") + "the margin of " + Names.quote(variable) + " " + message);
    }

    /** The family of a margin, once the parameters that it does give are found valid. */
    public static MarginFamily of(String variable, Margin margin, List<MarginProvider> plugins) {
        String name = ALIASES.getOrDefault(margin.family(), margin.family());
        MarginFamily family = plugins.stream()
                .filter(plugin -> plugin.name().equals(margin.family())
                        || plugin.aliases().contains(margin.family()))
                .findFirst()
                .map(MarginFamily::new)
                .or(() -> BUILT_IN.stream()
                        .filter(candidate -> candidate.key.equals(name))
                        .findFirst())
                .orElseThrow(() -> mistake(
                        variable,
                        margin,
                        "family",
                        "has the unknown family " + Names.quote(name) + ". "
                                + Names.suggest(
                                        name,
                                        Stream.concat(
                                                        plugins.stream().map(Family::name),
                                                        BUILT_IN.stream().map(MarginFamily::key))
                                                .toList())));
        Parameters given = margin.parameters();
        List<String> keys = Stream.concat(
                        family.parameters().stream(),
                        family.hasKnots() ? Stream.of(MINIMUM, MAXIMUM, STEP) : Stream.of(MINIMUM, MAXIMUM))
                .toList();
        for (String key : given.names()) {
            if (!keys.contains(key)) {
                throw mistake(
                        variable,
                        margin,
                        key,
                        "has the unknown key " + Names.quote(key) + ". " + Names.suggest(key, keys));
            }
            Range range = family.range(key);
            if (!given.isScalar(key) || !range.contains(given.get(key))) {
                throw mistake(
                        variable,
                        margin,
                        key,
                        "has a '" + key + "' out of range. It must be a finite number"
                                + (range.equals(Range.above(0))
                                        ? " above 0"
                                        : range.contains(-Double.MAX_VALUE) && range.contains(Double.MAX_VALUE)
                                                ? ""
                                                : " in " + range));
            }
        }
        family.checkRanges(variable, margin);
        if (!family.hasKnots() && margin.probabilities().length + margin.quantiles().length > 0) {
            throw mistake(
                    variable, margin, "quantiles", "has knots, which only an empirical margin takes. Remove them");
        }
        return family;
    }

    /**
     * The distribution of a complete description. A continuous one tabulates its quantiles over so many octaves of each
     * tail.
     */
    public static MarginDistribution distribution(
            String variable, Margin margin, List<MarginProvider> plugins, int tableOctaves) {
        MarginFamily family = of(variable, margin, plugins);
        Parameters given = margin.parameters();
        for (String key : family.parameters()) {
            boolean optional = family.equals(EMPIRICAL_GPD)
                    && (key.startsWith("lower-")
                            ? !given.has("lower-scale") && !given.has("lower-shape")
                            : given.has(MAXIMUM) && !given.has("scale") && !given.has("shape"));
            if (!given.has(key) && !optional) {
                throw mistake(variable, margin, "family", "has no '" + key + "'. Give it, or estimate it with fit");
            }
        }
        MarginDistribution free = family.hasKnots()
                ? empirical(variable, margin)
                : family.isDiscrete()
                        ? family.unbounded(given)
                        : new TabulatedMargin(family.unbounded(given), tableOctaves);
        return family.equals(BETA) ? free : bounded(free, given);
    }

    private static MarginDistribution empirical(String variable, Margin margin) {
        double[] p = margin.probabilities();
        double[] x = margin.quantiles();
        Parameters given = margin.parameters();
        boolean valid = p.length == x.length
                && p.length > 1
                && p[0] >= 0
                && p[p.length - 1] <= 1
                && x[0] < x[x.length - 1]
                && p[0] < p[p.length - 1]
                && Double.isFinite(x[x.length - 1] - x[0]);
        for (int k = 1; valid && k < p.length; k++) {
            valid = p[k] >= p[k - 1] && x[k] >= x[k - 1];
        }
        if (!valid) {
            throw mistake(
                    variable,
                    margin,
                    "quantiles",
                    "needs 'probabilities' within [0, 1] and as many"
                            + " finite 'quantiles', which both rise or stay. Give them, or estimate them with fit");
        }
        if ((given.has("scale") && p[p.length - 1] == 1) || (given.has("lower-scale") && p[0] == 0)) {
            throw mistake(
                    variable,
                    margin,
                    "probabilities",
                    "leaves no probability for its tail. Keep the knots inside (0, 1)");
        }
        MarginDistribution smooth = new EmpiricalMargin(p, x, excess(given, "lower-"), excess(given, ""));
        return given.has(STEP) ? new RoundedMargin(smooth, given.get(STEP)) : smooth;
    }

    private static @Nullable ExtremeValueMargin excess(Parameters given, String prefix) {
        return given.has(prefix + "scale")
                ? new ExtremeValueMargin(false, 0, given.get(prefix + "scale"), given.get(prefix + "shape"))
                : null;
    }

    /** A member of a family without knots, from valid parameters. */
    public MarginDistribution create(Parameters values) {
        return equals(BETA) ? unbounded(values) : bounded(unbounded(values), values);
    }

    private MarginDistribution unbounded(Parameters v) {
        if (provider.isPresent()) {
            try {
                return new PluginMargin(
                        key, provider.get().create(v.without(MINIMUM).without(MAXIMUM)));
            } catch (ParameterException e) {
                throw new InputException("the margin family '" + key + "' refuses (" + v + "): " + e.getMessage(), e);
            } catch (RuntimeException | LinkageError e) {
                throw new PluginException("the margin family '" + key + "' threw " + e, e);
            }
        }
        return switch (key) {
            case "normal" -> new LibraryMargin(NormalDistribution.of(0, 1), v.get("mean"), v.get("sd"), 0);
            case "lognormal" -> new LibraryMargin(LogNormalDistribution.of(v.get("mu"), v.get("sigma")), 0, 1, 0);
            case "t" ->
                new LibraryMargin(TDistribution.of(v.get("nu")), v.get("location"), v.get("scale"), 1 / v.get("nu"));
            case "gamma" -> new LibraryMargin(GammaDistribution.of(v.get("shape"), 1), 0, v.get("scale"), 0);
            case "exponential" -> new ExtremeValueMargin(false, 0, 1 / v.get("rate"), 0);
            case "weibull" -> new LibraryMargin(WeibullDistribution.of(v.get("shape"), 1), 0, v.get("scale"), 0);
            case "pareto" ->
                new ExtremeValueMargin(false, v.get("scale"), v.get("scale") / v.get("shape"), 1 / v.get("shape"));
            case "gev", "gpd" ->
                new ExtremeValueMargin(!equals(GPD), v.get("location"), v.get("scale"), v.get("shape"));
            case "beta" ->
                new LibraryMargin(
                        BetaDistribution.of(v.get("alpha"), v.get("beta")), minimum(v), maximum(v) - minimum(v), 0);
            case "bernoulli" -> CountMargin.bernoulli(v.get("p"));
            case "poisson" -> CountMargin.poisson(v.get("mean"));
            case "negative-binomial" -> CountMargin.negativeBinomial(v.get("mean"), v.get("size"));
            default -> throw new IllegalArgumentException(key + " needs knots");
        };
    }

    /** The stated minimum. Without one it is −∞, or 0 for the beta family, whose bounds are the ends of its range. */
    public double minimum(Parameters values) {
        return values.has(MINIMUM) ? values.get(MINIMUM) : equals(BETA) ? 0 : Double.NEGATIVE_INFINITY;
    }

    /** The stated maximum. Without one it is ∞, or 1 for the beta family. */
    public double maximum(Parameters values) {
        return values.has(MAXIMUM) ? values.get(MAXIMUM) : equals(BETA) ? 1 : Double.POSITIVE_INFINITY;
    }

    private static MarginDistribution bounded(MarginDistribution free, Parameters values) {
        return values.has(MINIMUM) || values.has(MAXIMUM)
                ? new BoundedMargin(free, EMPIRICAL.minimum(values), EMPIRICAL.maximum(values))
                : free;
    }

    private void checkRanges(String variable, Margin margin) {
        Parameters given = margin.parameters();
        if (!(minimum(given) < maximum(given))) {
            throw mistake(
                    variable, margin, MAXIMUM, "has a 'minimum' that is not below its 'maximum'. Correct one of them");
        }

        for (String name : isDiscrete() || given.has(STEP) ? List.of(STEP, MINIMUM, MAXIMUM) : List.<String>of()) {
            if (given.has(name) && given.get(name) != Math.rint(given.get(name))) {
                throw mistake(
                        variable,
                        margin,
                        name,
                        "takes whole numbers only, so its '" + name + "' must be one. Round it");
            }
        }
    }
}
