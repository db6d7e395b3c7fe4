package org.archimax.internal.plugins;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The plugins of one kind by name, after deciding between those that share a name. Immutable. */
public final class Registry<T> {
    private final Map<String, T> byName = new LinkedHashMap<>();
    private final Map<String, T> byAlias = new LinkedHashMap<>();
    private final Map<String, String> clashes = new HashMap<>();

    /**
     * Takes each provider's name followed by its aliases. A built-in of the first release wins a clash unless its
     * family is to be replaced, and a later one gives way. Of two other plugins, neither is used.
     */
    Registry(
            Collection<T> providers,
            String kind,
            Function<T, List<String>> names,
            Predicate<T> replacing,
            Predicate<T> ofFirstRelease,
            List<String> problems) {
        Map<String, List<T>> candidates = new LinkedHashMap<>();
        for (T provider : providers) {
            try {
                candidates
                        .computeIfAbsent(names.apply(provider).get(0), name -> new ArrayList<>())
                        .add(provider);
            } catch (RuntimeException | LinkageError e) {
                problems.add(Plugins.source(provider) + ": "
                        + provider.getClass().getName() + " was passed over, because it threw " + e);
            }
        }
        Predicate<T> givesWay = provider -> Plugins.builtIn(provider) && !ofFirstRelease.test(provider);
        Set<String> claimed = candidates.values().stream()
                .flatMap(List::stream)
                .filter(provider -> !Plugins.builtIn(provider))
                .flatMap(provider -> names.apply(provider).stream())
                .collect(Collectors.toSet());
        candidates.forEach((name, all) -> all.removeIf(provider -> claimed.contains(name) && givesWay.test(provider)));
        candidates.values().removeIf(List::isEmpty);
        candidates.forEach((name, all) -> {
            List<T> others =
                    all.stream().filter(provider -> !Plugins.builtIn(provider)).toList();
            List<T> chosen = all;
            if (!others.isEmpty() && others.size() < all.size()) {
                boolean replace = replacing.test(others.get(0));
                chosen =
                        replace ? others : all.stream().filter(Plugins::builtIn).toList();
                if (!replace) {
                    problems.add(
                            sources(others) + ": the " + kind + " '" + name + "' was passed over, because a"
                                    + " built-in has that name. To replace the built-in, name the family in Archimax.Builder.replace");
                }
            }
            if (chosen.size() == 1) {
                byName.put(name, chosen.get(0));
                T winner = chosen.get(0);
                names.apply(winner).stream()
                        .filter(alias -> !claimed.contains(alias) || !givesWay.test(winner))
                        .forEach(alias -> byAlias.putIfAbsent(alias, byName.get(name)));
            } else {
                String clash = sources(chosen) + " each provide the " + kind + " '" + name
                        + "', so neither is used. Remove one";
                clashes.put(name, clash);
                problems.add(clash);
            }
        });
    }

    private static String sources(List<?> providers) {
        return providers.stream().map(Plugins::source).collect(Collectors.joining(" and "));
    }

    /** The provider with this name or alias. */
    public Optional<T> find(String name) {
        return Optional.ofNullable(byName.getOrDefault(name, byAlias.get(name)));
    }

    /** Why a name that plugins do provide cannot be used. */
    public Optional<String> clash(String name) {
        return Optional.ofNullable(clashes.get(name));
    }

    /** Every name and alias. */
    public Set<String> names() {
        return Collections.unmodifiableSet(byAlias.keySet());
    }

    /** Every provider in use. */
    public List<T> all() {
        return List.copyOf(byName.values());
    }
}
