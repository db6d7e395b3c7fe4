package org.archimax.laws;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.archimax.Archimax;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.model.Model;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.PluginCheck;
import org.archimax.result.PluginInfo;

/**
 * Checks the laws of probability on random models in which a plugin's family stands among the built-in ones. The
 * contracts of {@link Archimax#checkPlugins()} test a plugin on its own. These laws test what the runtime computes with
 * it: for instance that probabilities agree with the frequencies of a sample, that the density is the derivative of the
 * cdf, and that conditional samples follow the conditional cdf.
 */
public final class PluginLaws {
    /** The random models for each plugin, which take some seconds. */
    private static final int MODELS = 8;

    /** Four variables allow two groups, and keep a family that needs quadratures quick. */
    private static final int MAX_VARIABLES = 4;

    private PluginLaws() {}

    /**
     * {@return the outcome of each law for each plugin that is not built in} The reason of a failure gives the seed,
     * the point and the model file that reproduce it.
     *
     * @param archimax the runtime that has loaded the plugins
     */
    public static List<PluginCheck> check(Archimax archimax) {
        Catalog catalog = Catalog.of(archimax);
        List<PluginCheck> checks = new ArrayList<>();
        Capabilities.byProvider(catalog).forEach((plugin, info) -> {
            if (!Plugins.builtIn(plugin.provider())) {
                familyOf(plugin.provider(), catalog).ifPresent(family -> checks.addAll(check(archimax, family, info)));
            }
        });
        return List.copyOf(checks);
    }

    /** A family itself, or the family whose frailty a sampler draws. */
    private static Optional<? extends Family> familyOf(Object provider, Catalog catalog) {
        return provider instanceof Family family
                ? Optional.of(family)
                : catalog.generators().find(((FrailtySampler) provider).family());
    }

    private static List<PluginCheck> check(Archimax archimax, Family family, PluginInfo info) {
        List<LawSuite.Outcome> outcomes = new ArrayList<>();
        for (int seed = 1; seed <= MODELS; seed++) {
            Model model;
            try {
                model = new RandomModels(archimax, seed, Optional.of(family), MAX_VARIABLES).model();
            } catch (InputException | PluginException refused) {
                // The contracts report a family that has no valid member.
                continue;
            }
            // Every law draws its points from a sample.
            if (archimax.copula(model).method(Operation.SAMPLE).kind() != Method.Kind.UNAVAILABLE) {
                outcomes.add(LawSuite.check(archimax, seed, model, LawSuite.someOf(LawSuite.LAWS, seed)));
            }
        }
        return LawSuite.LAWS.stream().map(law -> verdict(law, outcomes, info)).toList();
    }

    private static PluginCheck verdict(Law law, List<LawSuite.Outcome> outcomes, PluginInfo info) {
        String name = "on random models: " + law.name();
        if (outcomes.stream().noneMatch(outcome -> outcome.checked().contains(law))) {
            return new PluginCheck(
                    info, name, PluginCheck.Outcome.SKIPPED, "no model with this family could be sampled");
        }
        return outcomes.stream()
                .flatMap(outcome -> outcome.failures().stream()
                        .filter(failure -> failure.law().equals(law) && !isRefusal(failure))
                        .map(outcome::report))
                .findFirst()
                .map(report -> new PluginCheck(info, name, PluginCheck.Outcome.FAILED, report))
                .orElse(new PluginCheck(info, name, PluginCheck.Outcome.PASSED, ""));
    }

    /** A plugin may say that it cannot compute with extreme parameters, since that gives no wrong number. */
    private static boolean isRefusal(LawSuite.Failure failure) {
        return failure.error().getCause() instanceof RuntimeException cause && PluginFaults.isOutOfReach(cause);
    }
}
