package org.archimax.internal.plugins;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameter;
import org.archimax.internal.text.Names;
import org.archimax.margin.MarginProvider;
import org.jspecify.annotations.Nullable;

/** The plugins of one runtime. Thread-safe. */
public final class Catalog {
    private static final Set<String> RESERVED = Set.of("family", "variables", "children", "tau", "power");

    /**
     * The families of the first release. A plugin needs leave to replace one of these, and displaces any later one by
     * its name alone.
     */
    private static final Set<String> FIRST_FAMILIES = Set.of(
            "clayton",
            "gumbel",
            "frank",
            "joe",
            "amh",
            "independence",
            "comonotone",
            "logistic",
            "negative-logistic",
            "husler-reiss",
            "extremal-t",
            "schlather");

    private static final Set<String> FIRST_MARGINS = Set.of(
            "uniform",
            "empirical",
            "empirical-gpd",
            "normal",
            "lognormal",
            "t",
            "gamma",
            "exponential",
            "weibull",
            "pareto",
            "gev",
            "gpd");

    /** The catalog of each runtime, which a cluster adapter reaches without a public method for it. */
    private static final Map<Object, Catalog> OF_RUNTIME = Collections.synchronizedMap(new WeakHashMap<>());

    private final Registry<ArchimedeanFamily> generators;
    private final Registry<MarginProvider> margins;
    private final Registry<FrailtySampler> frailties;
    private final Registry<DNormFamily> stdfs;
    private final List<String> problems;

    /** A search moves among a few members of a family at a time on each thread. */
    private static final int SHARED_KEPT = 64;

    private final Map<Object, Object> shared = Collections.synchronizedMap(new LinkedHashMap<>(SHARED_KEPT, 1, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Object, Object> eldest) {
            return size() > SHARED_KEPT;
        }
    });

    /** Indexes providers; those of the families named in {@code replaced} may displace a built-in. */
    public Catalog(
            Collection<ArchimedeanFamily> generators,
            Collection<FrailtySampler> frailties,
            Collection<DNormFamily> stdfs,
            Collection<MarginProvider> margins,
            Set<String> replaced,
            List<String> earlierProblems) {
        List<String> all = new ArrayList<>(earlierProblems);
        Predicate<String> replacing = replaced::contains;
        this.generators = new Registry<>(
                generators,
                "generator",
                Catalog::scalarNames,
                f -> replacing.test(f.name()),
                f -> FIRST_FAMILIES.contains(f.name()),
                all);
        this.frailties = new Registry<>(
                frailties,
                "frailty sampler",
                s -> List.of(key(s)),
                s -> replacing.test(s.family()),
                s -> FIRST_FAMILIES.contains(s.family()),
                all);
        this.stdfs = new Registry<>(
                stdfs,
                "stdf",
                Catalog::names,
                f -> replacing.test(f.name()),
                f -> FIRST_FAMILIES.contains(f.name()),
                all);
        this.margins = new Registry<>(
                margins,
                "margin",
                margin -> {
                    if (!replacing.test(margin.name()) && names(margin).stream().anyMatch(FIRST_MARGINS::contains)) {
                        throw new IllegalArgumentException(
                                "a built-in margin has its name. To replace the built-in, name the family in Archimax.Builder.replace");
                    }
                    return scalarNames(margin);
                },
                f -> false,
                f -> false,
                all);
        this.problems = List.copyOf(all);
    }

    /**
     * A family's name and aliases. It also checks the family's declarations, so that a faulty one fails here and not in
     * the middle of a run.
     */
    private static List<String> names(Family family) {
        List<String> names = new ArrayList<>(List.of(family.name()));
        names.addAll(family.aliases());
        Objects.requireNonNull(family.description());
        for (Parameter parameter : family.parameters()) {
            if (RESERVED.contains(parameter.name())
                    || !Names.canonical(parameter.name()).equals(parameter.name())) {
                throw new IllegalArgumentException("a parameter may not be named '" + parameter.name() + "'");
            }
        }
        for (String name : names) {
            if (name.isEmpty() || !Names.canonical(name).equals(name)) {
                throw new IllegalArgumentException("the name '" + name + "' is not in lower case with hyphens");
            }
        }
        return names;
    }

    private static List<String> scalarNames(Family family) {
        if (family.parameters().stream()
                .anyMatch(parameter -> parameter.shape() != Parameter.Shape.SCALAR && !parameter.takesMatrix())) {
            throw new IllegalArgumentException("only a d-norm family may have a list as a parameter");
        }
        return names(family);
    }

    static String key(FrailtySampler sampler) {
        return key(sampler.family(), sampler.parentFamily().orElse(null));
    }

    /** The name of the frailty sampler for a family, at the root or under a parent. */
    public static String key(String family, @Nullable String parent) {
        return parent == null ? family : family + " under " + parent;
    }

    /** A plugin's name and jar, for messages. */
    public static String label(Object provider) {
        String name = provider instanceof Family family
                ? "family '" + family.name() + "'"
                : provider instanceof FrailtySampler sampler
                        ? "frailty sampler '" + key(sampler) + "'"
                        : "generator " + provider.getClass().getName();
        return "the " + name + " (" + Plugins.source(provider) + ")";
    }

    /** The Archimedean families. */
    public Registry<ArchimedeanFamily> generators() {
        return generators;
    }

    /** The frailty samplers, by {@link #key(String, String)}. */
    public Registry<FrailtySampler> frailties() {
        return frailties;
    }

    /** The d-norm families. */
    public Registry<DNormFamily> stdfs() {
        return stdfs;
    }

    /** The families of margins that plugins add. */
    public Registry<MarginProvider> margins() {
        return margins;
    }

    /** One message for each jar or provider that was passed over. */
    public List<String> problems() {
        return problems;
    }

    /** Records that this catalog belongs to a runtime. */
    public void belongsTo(Object runtime) {
        OF_RUNTIME.put(runtime, this);
    }

    /** The catalog of a runtime. */
    public static Catalog of(Object runtime) {
        return Objects.requireNonNull(OF_RUNTIME.get(runtime));
    }

    /** The object of some type for a key, which is made unless it is among the last few that were asked for. */
    public <T> T shared(Object key, Class<T> type, Supplier<T> make) {
        List<Object> name = List.of(key, type);
        Object found = shared.get(name);
        if (found == null) {
            found = make.get();
            shared.put(name, found);
        }
        return type.cast(found);
    }
}
