package org.archimax.internal.fit.search;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledNode;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;

/** Starts the search for a template from the estimates of a similar one. */
final class InheritedValues {
    /** A node with no counterpart starts at this Kendall's tau, where its likelihood is not yet flat. */
    private static final double WEAK_TAU = 0.15;

    private InheritedValues() {}

    /**
     * A point of a template without free matrices. Each node takes the values of its counterpart in the other model, or
     * its Kendall's tau if their families differ.
     */
    static double[] of(CompiledTemplate template, FitState other) {
        CompiledModel previous = other.template().at(other.z());
        double[] z = new double[template.size()];
        template.choose((k, axis, own) -> {
            FreeParameter parameter = template.free.get(k);
            Optional<CompiledNode> counterpart = counterpart(parameter.node, previous);
            double value = counterpart
                    .filter(node -> node.provider().equals(parameter.node.provider()))
                    .map(node -> valueIn(node, parameter))
                    .orElse(Double.NaN);
            if (Double.isNaN(value) && StartingValues.setsStrength(template, parameter)) {
                double tau = counterpart
                        .map(StartingValues::tauOf)
                        .filter(Double::isFinite)
                        .orElse(WEAK_TAU);
                value = StartingValues.forTau(parameter, axis, own, tau);
            }
            z[k] = axis.coordinate(Double.isNaN(value) ? parameter.typical : value);
            return z[k];
        });
        return z;
    }

    /**
     * The node of the same tree with the same variables, or else the smallest that lacks at most one of them. So a new
     * group starts as its parent, and a group that gains a variable as it was.
     */
    private static Optional<CompiledNode> counterpart(CompiledNode node, CompiledModel previous) {
        Set<Integer> wanted = Set.copyOf(Ints.asList(node.allColumns()));
        ToIntFunction<CompiledNode> shared = other ->
                (int) Arrays.stream(other.allColumns()).filter(wanted::contains).count();
        return previous.nodesOf(node.provider() instanceof ArchimedeanFamily)
                .filter(other -> !other.parameters().names().isEmpty())
                .filter(other -> shared.applyAsInt(other) >= Math.max(2, wanted.size() - 1))
                .min(Comparator.<CompiledNode, Boolean>comparing(other ->
                                other.allColumns().length != wanted.size() || shared.applyAsInt(other) < wanted.size())
                        .thenComparingInt(other -> other.allColumns().length));
    }

    /** A parameter's value in a node of its family, or NaN. A list must be for the same variables. */
    private static double valueIn(CompiledNode node, FreeParameter parameter) {
        boolean usable = parameter.isListed()
                ? node.columns().equals(parameter.node.columns())
                : node.parameters().isScalar(parameter.declaration.name());
        return usable ? parameter.valueIn(node.parameters()).orElse(Double.NaN) : Double.NaN;
    }
}
