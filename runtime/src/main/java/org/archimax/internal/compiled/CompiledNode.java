package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/**
 * A node of either tree, with its family looked up, its parameters checked, and its variables as column numbers.
 * Immutable.
 *
 * @param provider the family, or the caller's own d-norm generator
 * @param parameters the values, of which a template leaves some out
 * @param columns the variables that the node itself owns
 * @param children the nodes below it
 * @param source the node as it was described, which gives the file and line for messages and plays no part in equality
 */
public record CompiledNode(
        Object provider, Parameters parameters, List<Integer> columns, List<CompiledNode> children, Node source) {
    /** The family of a node that has no generator of the caller's own. */
    public Family family() {
        return (Family) provider;
    }

    CompiledNode with(Parameters values, List<CompiledNode> below) {
        return new CompiledNode(provider, values, columns, below, source);
    }

    /** The variables of this node and all below it, in depth-first order. */
    public int[] allColumns() {
        IntStream.Builder all = IntStream.builder();
        collect(all);
        return all.build().toArray();
    }

    private void collect(IntStream.Builder all) {
        columns.forEach(all::add);
        children.forEach(child -> child.collect(all));
    }

    /** The file and line of the node's first parameter, and which node it is. */
    String parameterLocation() {
        return NodeLocations.of(
                source, source.parameters().names().stream().findFirst().orElse("family"));
    }

    /** The description of this tree, with every family named and every variable placed. */
    Node describe(List<String> names) {
        List<Node> below = new ArrayList<>();
        for (CompiledNode child : children) {
            below.add(child.describe(names));
        }
        Node named = provider instanceof DNormGenerator own ? Node.of(own) : source.withFamily(family().name());
        return named.withNearest(false)
                .withParameters(parameters)
                .withVariables(columns.stream().map(names::get).toList())
                .withChildren(below);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CompiledNode that
                && provider.equals(that.provider)
                && parameters.equals(that.parameters)
                && columns.equals(that.columns)
                && children.equals(that.children);
    }

    @Override
    public int hashCode() {
        return Objects.hash(provider, parameters, columns, children);
    }
}
