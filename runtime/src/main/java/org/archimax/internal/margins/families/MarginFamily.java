package org.archimax.internal.margins.families;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.margins.AtomMargin;
import org.archimax.internal.margins.BoundedMargin;
import org.archimax.internal.margins.EmpiricalMargin;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.PluginMargin;
import org.archimax.internal.margins.RoundedMargin;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.internal.margins.TabulatedMargin;
import org.archimax.internal.margins.TruncatedMargin;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.jspecify.annotations.Nullable;

/** A family of margins, which is a provider's or has knots. It checks descriptions and makes their distributions. */
public final class MarginFamily {
    /** The built-in margins. Of two that fit a column equally well, the earlier is chosen. */
    private static final List<MarginProvider> BUILT_IN = List.of(
            new Normal(),
            new Lognormal(),
            new StudentMargin(),
            new GammaMargin(),
            new Exponential(),
            new Weibull(),
            new Pareto(),
            new Gev(),
            new Gpd(),
            new BetaMargin(),
            new LogLogistic(),
            new Burr(),
            new Pearson3(),
            new LogPearson3(),
            new Bernoulli(),
            new Poisson(),
            new NegativeBinomial());

    public static final MarginFamily EMPIRICAL = new MarginFamily("empirical", List.of(), Optional.empty());
    public static final MarginFamily EMPIRICAL_GPD = new MarginFamily(
            "empirical-gpd",
            List.of(
                    BuiltInMargin.positive("scale"),
                    BuiltInMargin.real("shape"),
                    BuiltInMargin.positive("lower-scale"),
                    BuiltInMargin.real("lower-shape")),
            Optional.empty());
    public static final MarginFamily GPD = new MarginFamily(new Gpd());

    /** The keys that any margin may have: its two bounds, and the value above which it is taken. */
    public static final String MINIMUM = "minimum";

    public static final String MAXIMUM = "maximum";
    public static final String TRUNCATION = "truncation";
    public static final List<String> LIMITS = List.of(MINIMUM, MAXIMUM, TRUNCATION);
    /**
     * The probability that a parametric margin equals its minimum. With it, the family describes the values above the
     * minimum. Without it, the family's own probability below the minimum is moved there.
     */
    public static final Parameter ATOM = Parameter.of("atom", new Range(0, true, 1, false), 0.5, "");

    /** The key of the whole number that an empirical margin's values are multiples of. */
    public static final String STEP = "step";

    /** The name in model files. */
    public final String key;

    public final List<Parameter> parameters;
    /** Empty for a family with knots. */
    public final Optional<MarginProvider> provider;

    private MarginFamily(String key, List<Parameter> parameters, Optional<MarginProvider> provider) {
        this.key = key;
        this.parameters = parameters;
        this.provider = provider;
    }

    private MarginFamily(MarginProvider provider) {
        this(provider.name(), provider.parameters(), Optional.of(provider));
    }

    /** All families. A plugin takes the place of a built-in family with its name. */
    public static List<MarginFamily> all(List<MarginProvider> plugins) {
        Set<String> names = new HashSet<>();
        return Stream.of(
                        plugins.stream().map(MarginFamily::new),
                        Stream.of(EMPIRICAL, EMPIRICAL_GPD),
                        BUILT_IN.stream().map(MarginFamily::new))
                .flatMap(part -> part)
                .filter(family -> names.add(family.key))
                .toList();
    }

    /** Whether the family lies on the whole numbers. */
    public boolean isDiscrete() {
        return atoms() == MarginProvider.Atoms.COUNTS;
    }

    /** The atoms that the provider declares. */
    public MarginProvider.Atoms atoms() {
        return provider.map(MarginProvider::atoms).orElse(MarginProvider.Atoms.NONE);
    }

    private boolean stretches() {
        return provider.filter(MarginProvider::stretchesToBounds).isPresent();
    }

    private Range range(String name) {
        return Stream.concat(parameters.stream(), Stream.of(ATOM))
                .filter(parameter -> parameter.name().equals(name))
                .map(Parameter::range)
                .findAny()
                .orElse(Range.above(name.equals(STEP) ? 0 : Double.NEGATIVE_INFINITY));
    }

    static InputException mistake(String variable, Margin margin, String key, String message) {
        String location = margin.location(key);
        return new InputException(
                (location.isEmpty() ? "" : location + ": ") + "the margin of " + Names.quote(variable) + " " + message);
    }

    /** The family of a margin, once the parameters that it does give are found valid. */
    public static MarginFamily of(String variable, Margin margin, List<MarginProvider> plugins) {
        MarginFamily family = named(variable, margin, plugins);
        family.checkKeys(variable, margin);
        family.checkLimits(variable, margin);
        return family;
    }

    static MarginFamily named(String variable, Margin margin, List<MarginProvider> plugins) {
        String name = margin.family();
        List<MarginFamily> all = all(plugins);
        return all.stream()
                .filter(known -> known.key.equals(name)
                        || known.provider
                                .filter(found -> found.aliases().contains(name))
                                .isPresent())
                .findFirst()
                .orElseThrow(() -> mistake(
                        variable,
                        margin,
                        "family",
                        "has the unknown family " + Names.quote(name) + ". "
                                + Names.suggest(
                                        name,
                                        all.stream().map(known -> known.key).toList())));
    }

    private void checkKeys(String variable, Margin margin) {
        Parameters given = margin.parameters();
        List<String> keys = Stream.of(
                        parameters.stream().map(Parameter::name),
                        LIMITS.stream(),
                        Stream.of(provider.isEmpty() ? STEP : ATOM.name()))
                .flatMap(part -> part)
                .toList();
        for (String name : given.names()) {
            if (!keys.contains(name)) {
                throw mistake(
                        variable,
                        margin,
                        name,
                        "has the unknown key " + Names.quote(name) + ". " + Names.suggest(name, keys));
            }
            Range range = range(name);
            if (!given.isScalar(name) || !range.contains(given.get(name))) {
                throw mistake(
                        variable,
                        margin,
                        name,
                        "has a '" + name + "' out of range. It must be a finite number"
                                + (range.equals(Range.above(0))
                                        ? " above 0"
                                        : range.contains(-Double.MAX_VALUE) && range.contains(Double.MAX_VALUE)
                                                ? ""
                                                : " in " + range));
            }
        }
        if (provider.isPresent() && margin.probabilities().length + margin.quantiles().length > 0) {
            throw mistake(
                    variable, margin, "quantiles", "has knots, which only an empirical margin takes. Remove them");
        }
    }

    private void checkLimits(String variable, Margin margin) {
        Parameters given = margin.parameters();
        if (!(minimum(given) < maximum(given))) {
            throw mistake(
                    variable, margin, MAXIMUM, "has a 'minimum' that is not below its 'maximum'. Correct one of them");
        }

        if (given.has(ATOM.name()) && !given.has(MINIMUM)) {
            throw mistake(
                    variable, margin, ATOM.name(), "has an 'atom' but no 'minimum'. Give the value at which it lies");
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

    /**
     * The distribution of a complete description. A continuous one tabulates its quantiles over the given octaves of
     * each tail.
     */
    public static MarginDistribution distribution(
            String variable, Margin stated, List<MarginProvider> plugins, int tableOctaves) {
        Margin margin = StatedMoments.resolved(variable, stated, plugins);
        MarginFamily family = of(variable, margin, plugins);
        Parameters given = margin.parameters();
        for (Parameter parameter : family.parameters) {
            String key = parameter.name();
            boolean optional = family.equals(EMPIRICAL_GPD)
                    && (key.startsWith("lower-")
                            ? !given.has("lower-scale") && !given.has("lower-shape")
                            : given.has(MAXIMUM) && !given.has("scale") && !given.has("shape"));
            if (!given.has(key) && !optional) {
                throw mistake(variable, margin, "family", "has no '" + key + "'. Give it, or estimate it with fit");
            }
        }
        MarginDistribution law = family.provider.isEmpty() ? empirical(variable, margin) : family.unbounded(given);
        if (law instanceof PluginMargin plugin) {
            plugin.requireDeclaredAtoms();
        }
        double truncation = given.has(TRUNCATION) ? given.get(TRUNCATION) : Double.NEGATIVE_INFINITY;
        boolean atom = given.has(ATOM.name()) && truncation < family.minimum(given);
        String limit = atom ? MINIMUM : TRUNCATION;
        if (given.has(limit)) {
            if (!(family.bounded(law, given).survival(given.get(limit)) > 0)) {
                throw mistake(variable, margin, limit, "has no probability above its '" + limit + "'. Lower it");
            }
            law = atom ? above(law, given.get(limit)) : new TruncatedMargin(law, truncation);
        }
        if (family.provider.isPresent() && family.atoms() == MarginProvider.Atoms.NONE) {
            law = new TabulatedMargin(law, tableOctaves);
        }
        return family.bounded(atom ? withAtom(law, given) : law, given);
    }

    /** A law given that it lies above a value. */
    private static MarginDistribution above(MarginDistribution law, double minimum) {
        return law.cdf(minimum) > 0 ? new TruncatedMargin(law, minimum) : law;
    }

    private static MarginDistribution withAtom(MarginDistribution above, Parameters values) {
        double atom = values.get(ATOM.name());
        return atom > 0 ? new AtomMargin(above, values.get(MINIMUM), atom) : above;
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

    /** A provider's member with its bounds, and before any truncation. The parameters must be valid. */
    public MarginDistribution create(Parameters values) {
        MarginDistribution law = unbounded(values);
        return bounded(values.has(ATOM.name()) ? withAtom(above(law, minimum(values)), values) : law, values);
    }

    /** The values of a parameter, or of the atom, that a fit may try. */
    public Range searchRange(Parameter parameter) {
        return parameter.equals(ATOM) ? ATOM.range() : provider.orElseThrow().searchRange(parameter);
    }

    /** The provider, if it has L-moments and a shape whose sign says whether the support has an upper end. */
    public Optional<FrequencyFamily> asFrequencyFamily() {
        return provider.filter(FrequencyFamily.class::isInstance).map(FrequencyFamily.class::cast);
    }

    private MarginDistribution unbounded(Parameters values) {
        MarginLaw law;
        try {
            law = provider.orElseThrow()
                    .create(values.without(MINIMUM)
                            .without(MAXIMUM)
                            .without(TRUNCATION)
                            .without(ATOM.name()));
        } catch (ParameterException e) {
            throw new InputException("the margin family '" + key + "' refuses (" + values + "): " + e.getMessage(), e);
        } catch (RuntimeException | LinkageError e) {
            throw new PluginException("the margin family '" + key + "' threw " + e, e);
        }
        MarginDistribution whole = law instanceof MarginDistribution own ? own : PluginMargin.of(key, law, atoms());
        return stretches() ? new ScaledMargin(whole, minimum(values), maximum(values) - minimum(values)) : whole;
    }

    /** The provider's starting values for a sorted column. */
    public Parameters start(double[] sorted, Parameters given) {
        return provider.orElseThrow()
                .start(Arrays.stream(sorted)
                        .map(x -> stretches() ? (x - minimum(given)) / (maximum(given) - minimum(given)) : x)
                        .toArray());
    }

    /** The stated minimum. Without one it is −∞, or 0 for a family that stretches to its bounds. */
    public double minimum(Parameters values) {
        return values.has(MINIMUM) ? values.get(MINIMUM) : stretches() ? 0 : Double.NEGATIVE_INFINITY;
    }

    /** The stated maximum. Without one it is ∞, or 1 for a family that stretches to its bounds. */
    public double maximum(Parameters values) {
        return values.has(MAXIMUM) ? values.get(MAXIMUM) : stretches() ? 1 : Double.POSITIVE_INFINITY;
    }

    private MarginDistribution bounded(MarginDistribution free, Parameters values) {
        return !stretches() && (values.has(MINIMUM) || values.has(MAXIMUM))
                ? new BoundedMargin(free, minimum(values), maximum(values))
                : free;
    }
}
