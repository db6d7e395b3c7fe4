package org.archimax.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Parameters;
import org.archimax.internal.text.InputErrors;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * A node of a frailty tree or an stdf tree: a family, its parameters, the variables that it owns and its children.
 * Immutable; each {@code with} method returns a copy.
 */
public final class Node {
    static final int MAX_LEVELS = 256;

    private final @Nullable String family;
    private final @Nullable DNormGenerator generator;
    private final Parameters parameters;
    private final Set<String> free;
    private final List<String> variables;
    private final List<Node> children;
    private final int levels;
    private final Label label;
    private final Origin origin;

    /** The keys of a node that belong to no family. */
    record Label(Optional<String> name, boolean nearest) {
        static final Label NONE = new Label(Optional.empty(), false);
    }

    Node(
            @Nullable String family,
            @Nullable DNormGenerator generator,
            Parameters parameters,
            Set<String> free,
            List<String> variables,
            List<Node> children,
            Label label,
            Origin origin) {
        this.label = label;
        this.free = free.isEmpty()
                ? Set.of()
                : Collections.unmodifiableSet(new TreeSet<>(
                        free.stream().filter(name -> !parameters.has(name)).toList()));
        this.family = family;
        this.generator = generator;
        this.parameters = parameters;
        this.variables = List.copyOf(variables);
        this.children = List.copyOf(children);
        this.origin = origin;
        int deepest = 0;
        for (Node child : this.children) {
            deepest = Math.max(deepest, child.levels);
        }
        this.levels = deepest + 1;
        if (levels > MAX_LEVELS) {
            throw InputErrors.at(origin.of(""), "the tree is deeper than the limit of 256 levels. Merge some nodes");
        }
    }

    /**
     * {@return a node of a family, with nothing else yet}
     *
     * @param family its name or an alias
     */
    public static Node of(String family) {
        return child().withFamily(family);
    }

    /** {@return a node that inherits its parent's family, with nothing else yet} */
    public static Node child() {
        return new Node(null, null, Parameters.none(), Set.of(), List.of(), List.of(), Label.NONE, Origin.NONE);
    }

    /**
     * {@return an stdf node with a generator of the caller's own} It may be the root or lie under an independence node,
     * and its variables are the generator's in order. A model that has one cannot be saved.
     *
     * @param generator the generator, which is refused if its mean is plainly not one
     */
    public static Node of(DNormGenerator generator) {
        return new Node(null, generator, Parameters.none(), Set.of(), List.of(), List.of(), Label.NONE, Origin.NONE);
    }

    /**
     * {@return a copy with another family}
     *
     * @param family its name or an alias
     */
    public Node withFamily(String family) {
        return new Node(Names.canonical(family), null, parameters, free, variables, children, label, origin);
    }

    /**
     * {@return a copy with one parameter set}
     *
     * @param name such as {@code theta}, {@code tau} or {@code power}
     * @param value its value
     */
    public Node with(String name, double value) {
        return withParameters(parameters.with(Names.canonical(name), value));
    }

    /**
     * {@return a copy with one parameter set to a matrix}
     *
     * @param name such as {@code correlation}
     * @param matrix one row for each of the node's own variables, and then one for each child
     */
    public Node with(String name, double[][] matrix) {
        return withParameters(parameters.with(Names.canonical(name), matrix));
    }

    /** {@return a copy with one parameter set to a list, with one value for each of the node's own variables} */
    public Node withVector(String name, double... vector) {
        return withParameters(parameters.withVector(Names.canonical(name), vector));
    }

    /**
     * {@return a copy for a template, in which a parameter is marked as one to estimate} That is how to ask for a
     * {@code power}, or for a whole {@code variogram} or {@code correlation} matrix. Setting a value removes the mark.
     */
    public Node withFree(String name) {
        String key = Names.canonical(name);
        return new Node(
                family,
                generator,
                parameters.without(key),
                Stream.concat(free.stream(), Stream.of(key)).collect(Collectors.toSet()),
                variables,
                children,
                label,
                origin);
    }

    /** {@return the parameters that are marked as free} */
    public Set<String> free() {
        return free;
    }

    /**
     * {@return a copy with all parameters replaced}
     *
     * @param parameters the new ones
     */
    public Node withParameters(Parameters parameters) {
        return new Node(family, generator, parameters, free, variables, children, label, origin);
    }

    /**
     * {@return a copy that owns these variables} A root also owns those that no node claims.
     *
     * @param variables their names
     */
    public Node withVariables(String... variables) {
        return withVariables(List.of(variables));
    }

    /**
     * {@return a copy that owns these variables} A root also owns those that no node claims.
     *
     * @param variables their names
     */
    public Node withVariables(List<String> variables) {
        return new Node(family, generator, parameters, free, variables, children, label, origin);
    }

    /**
     * {@return a copy with these children}
     *
     * @param children the nodes below it
     */
    public Node withChildren(Node... children) {
        return withChildren(List.of(children));
    }

    /**
     * {@return a copy with these children}
     *
     * @param children the nodes below it
     */
    public Node withChildren(List<Node> children) {
        return new Node(family, generator, parameters, free, variables, children, label, origin);
    }

    /** {@return a copy with a name, which stands for the node in summaries, pictures, contributions and errors} */
    public Node withName(String name) {
        return new Node(
                family,
                generator,
                parameters,
                free,
                variables,
                children,
                new Label(Optional.of(name), label.nearest),
                origin);
    }

    /** {@return the node's name, if it has one} */
    public Optional<String> name() {
        return label.name;
    }

    /** {@return a copy that says whether an invalid matrix is replaced by the nearest valid one, and not refused} */
    public Node withNearest(boolean repairs) {
        return new Node(
                family, generator, parameters, free, variables, children, new Label(label.name, repairs), origin);
    }

    /** {@return whether an invalid matrix is replaced by the nearest valid one} */
    public boolean nearest() {
        return label.nearest;
    }

    /** {@return the family, or empty if it is inherited or the node has a generator of its own} */
    public Optional<String> family() {
        return Optional.ofNullable(family);
    }

    /** {@return the caller's own generator, if the node has one} */
    public Optional<DNormGenerator> generator() {
        return Optional.ofNullable(generator);
    }

    /** {@return the parameters} */
    public Parameters parameters() {
        return parameters;
    }

    /** {@return the variables that the node itself owns} */
    public List<String> variables() {
        return variables;
    }

    /** {@return the variables of this node and all below it, in depth-first order} */
    public List<String> allVariables() {
        List<String> all = new ArrayList<>();
        collect(all);
        return Collections.unmodifiableList(all);
    }

    private void collect(List<String> all) {
        all.addAll(variables);
        children.forEach(child -> child.collect(all));
    }

    /** {@return the nodes below it} */
    public List<Node> children() {
        return children;
    }

    /**
     * {@return {@code file:line} for messages, or an empty string if the node came from no file}
     *
     * @param key the key at fault; the node's first line serves if it has no such key
     */
    public String location(String key) {
        return origin.of(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Node that
                && Objects.equals(family, that.family)
                && Objects.equals(generator, that.generator)
                && parameters.equals(that.parameters)
                && free.equals(that.free)
                && label.equals(that.label)
                && variables.equals(that.variables)
                && children.equals(that.children);
    }

    @Override
    public int hashCode() {
        return Objects.hash(family, generator, parameters, variables, children);
    }

    @Override
    public String toString() {
        return (family == null ? "node" : family) + "(" + parameters + ") " + variables + " " + children;
    }
}
