package org.archimax.internal.structure;

import java.util.Collection;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;

/** The wording of failures that arise in several places. */
public final class Mistakes {
    private Mistakes() {}

    /** A mistake at a place in a file, or at none if the location is empty. */
    public static InputException at(String location, String message) {
        return new InputException(location.isEmpty() ? message : location + ": " + message);
    }

    /** A name that is not a variable. */
    public static InputException unknownVariable(String location, String name, Collection<String> known) {
        return at(location, "unknown variable " + Names.quote(name) + ". " + Names.suggest(name, known));
    }

    /** A plugin that threw. */
    public static PluginException threw(Object provider, Throwable cause) {
        return new PluginException(Catalog.label(provider) + " threw " + cause, cause);
    }

    /** A plugin that returned what cannot be right. */
    public static PluginException returned(Object provider, String what) {
        return new PluginException(Catalog.label(provider) + " returned " + what + ". Nothing was drawn from it", null);
    }

    /** Calls a plugin while a node is built; its refusals get the location of the node with those parameters. */
    static <T> T calling(Object provider, Function<Parameters, String> location, Supplier<T> call) {
        try {
            return Objects.requireNonNull(call.get(), "it returned null");
        } catch (ParameterException e) {
            throw at(location.apply(e.node()), String.valueOf(e.getMessage()));
        } catch (RuntimeException | LinkageError e) {
            throw threw(provider, e);
        }
    }

    /** The line of a node's first parameter. */
    static String parameterLocation(Node node) {
        return node.location(node.parameters().names().stream().findFirst().orElse("family"));
    }
}
