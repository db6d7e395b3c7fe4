package org.archimax.internal.compiled;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.Family;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.text.InputErrors;

/** Turns what goes wrong inside a plugin into an exception that names the plugin and its jar. */
public final class PluginFaults {
    private PluginFaults() {}

    /** A plugin's name and jar, for messages. */
    public static String label(Object provider) {
        return Catalog.label(provider);
    }

    /** The failure for a plugin that threw. */
    public static PluginException threw(Object provider, Throwable cause) {
        return new PluginException(label(provider) + " threw " + cause, cause);
    }

    /**
     * Whether a failure only says that a plugin cannot compute with some parameters, so that a search may try others.
     */
    public static boolean isOutOfReach(RuntimeException failure) {
        return failure instanceof ArithmeticException
                || (failure instanceof PluginException && failure.getCause() instanceof ArithmeticException);
    }

    /** The failure for a plugin that returned what cannot be right. */
    public static PluginException returned(Object provider, String what) {
        return new PluginException(label(provider) + " returned " + what + ". Nothing was drawn from it", null);
    }

    /**
     * Calls a plugin while a node is built. If it refuses some parameters, the message gets their place in the file.
     */
    static <T> T calling(Object provider, Function<Parameters, String> location, Supplier<T> call) {
        try {
            return Objects.requireNonNull(
                    Plugins.withOwnLoader(provider.getClass().getClassLoader(), call), "it returned null");
        } catch (ParameterException e) {
            throw InputErrors.at(location.apply(e.node()), String.valueOf(e.getMessage()));
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException | LinkageError e) {
            throw threw(provider, e);
        }
    }

    /** Runs a computation on a model, and names the plugin if one throws. */
    public static <T> T guarded(CompiledModel model, Supplier<T> computation) {
        try {
            return computation.get();
        } catch (InputException | PluginException | CancellationException e) {
            throw e;
        } catch (ParameterException refused) {
            throw InputErrors.at(model.location("stdf"), String.valueOf(refused.getMessage()));
        } catch (RuntimeException | LinkageError e) {
            for (Object provider : foreignProviders(model)) {
                String name = provider.getClass().getPackageName();
                String base = provider instanceof Family
                        ? provider.getClass().getSuperclass().getPackageName()
                        : name;
                // A family from the toolkit fails in the toolkit's code, and not in its own.
                if (Arrays.stream(e.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().startsWith(name)
                                || (base.endsWith(".toolkit")
                                        && frame.getClassName().startsWith(base)))) {
                    throw threw(provider, e);
                }
            }
            throw e;
        }
    }

    /** The failure for a result that is not a number. Plugins from outside are the suspects, if the model has any. */
    public static PluginException notANumber(CompiledModel model, String what) {
        List<Object> suspects = foreignProviders(model).isEmpty() ? providers(model) : foreignProviders(model);
        return new PluginException(
                what + " is not a number. It came from "
                        + suspects.stream().map(Catalog::label).distinct().collect(Collectors.joining(" or ")),
                null);
    }

    private static List<Object> foreignProviders(CompiledModel model) {
        return providers(model).stream()
                .filter(provider -> !Plugins.builtIn(provider))
                .toList();
    }

    private static List<Object> providers(CompiledModel model) {
        return Stream.concat(
                        model.nodes.stream().flatMap(node -> Stream.<Object>ofNullable(node.family)),
                        model.blocks.stream().map(block -> block.provider))
                .distinct()
                .toList();
    }
}
