package org.archimax.internal.plugins;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.contracts.DNormChecks;
import org.archimax.contracts.FrailtyChecks;
import org.archimax.contracts.GeneratorChecks;
import org.archimax.contracts.MarginChecks;
import org.archimax.contracts.Skipped;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.result.PluginCheck;
import org.archimax.result.PluginInfo;

/** Runs the contracts on the plugins from outside. */
public final class ContractRunner {
    private ContractRunner() {}

    /** The outcome of every check. */
    public static List<PluginCheck> run(Catalog catalog, Workers workers) {
        List<Map.Entry<Capabilities.Provided, PluginInfo>> plugins =
                Capabilities.byProvider(catalog).entrySet().stream()
                        .filter(plugin -> !Plugins.builtIn(plugin.getKey().provider()))
                        .toList();
        return workers
                .map("checking plugins", plugins.size(), k -> {
                    Object provider = plugins.get(k).getKey().provider();
                    PluginInfo info = plugins.get(k).getValue();
                    Map<String, Runnable> checks = new LinkedHashMap<>();
                    PluginCheck prepared = outcome(
                            provider,
                            info,
                            "typical member",
                            () -> checks.putAll(checksOf(provider, info.kind(), catalog)));
                    return checks.isEmpty()
                            ? List.of(prepared)
                            : checks.entrySet().stream()
                                    .map(check -> outcome(provider, info, check.getKey(), check.getValue()))
                                    .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private static PluginCheck outcome(Object provider, PluginInfo info, String name, Runnable check) {
        try {
            return Plugins.withOwnLoader(provider.getClass().getClassLoader(), () -> {
                check.run();
                return new PluginCheck(info, name, PluginCheck.Outcome.PASSED, "");
            });
        } catch (Skipped lacking) {
            return new PluginCheck(info, name, PluginCheck.Outcome.SKIPPED, String.valueOf(lacking.getMessage()));
        } catch (AssertionError failure) {
            return new PluginCheck(info, name, PluginCheck.Outcome.FAILED, String.valueOf(failure.getMessage()));
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException | LinkageError e) {
            return new PluginCheck(info, name, PluginCheck.Outcome.FAILED, "it threw " + e);
        }
    }

    private static Map<String, Runnable> checksOf(Object provider, String kind, Catalog catalog) {
        if (kind.equals("generator") && provider instanceof ArchimedeanFamily family) {
            return new GeneratorChecks(family, List.of(family.typical(1))).all();
        }
        if (kind.equals("stdf") && provider instanceof DNormFamily family) {
            return DNormChecks.ofTypical(family).all();
        }
        if (kind.equals("margin") && provider instanceof MarginProvider family) {
            return new MarginChecks(family, member -> {
                        MarginLaw law = family.create(member);
                        return new MarginChecks.Law(
                                law::cdf,
                                law::survival,
                                law::logDensity,
                                law::quantile,
                                family.atoms() == MarginProvider.Atoms.NONE ? x -> 0 : law::mass);
                    })
                    .all();
        }
        FrailtySampler sampler = (FrailtySampler) provider;
        Function<String, ArchimedeanFamily> named = name -> catalog.generators()
                .find(name)
                .orElseThrow(() -> new AssertionError("no plugin has the family '" + name + "'"));
        ArchimedeanFamily family = named.apply(sampler.family());
        if (sampler.parentFamily().isEmpty()) {
            return FrailtyChecks.root(sampler, family, List.of(family.typical(1)))
                    .all();
        }
        ArchimedeanFamily above = named.apply(sampler.parentFamily().get());
        NestingRule rule = NestingRule.of(above, family);
        Parameters child = rule.strongerChild()
                .orElseThrow(() ->
                        new AssertionError("no typical member of " + family.name() + " nests under " + above.name()));
        return FrailtyChecks.nested(sampler, family, List.of(child), above, rule.parent, List.of())
                .all();
    }
}
