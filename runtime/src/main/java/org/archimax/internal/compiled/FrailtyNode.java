package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.internal.plugins.NestingRule;
import org.jspecify.annotations.Nullable;

/**
 * A node of the frailty tree, with generator ψ(t^(1/β)). A child with the same generator and power as its parent has
 * the same frailty, and is merged into it. Immutable once its model is compiled.
 */
public final class FrailtyNode {
    /** How a node's frailty arises. */
    public enum Link {
        /** It is drawn on its own: the node is the root, or its parent is an independence node. */
        TOP,
        /** The node has its parent's ψ with a larger power. */
        POWER,
        /** It is drawn given the parent's. */
        NESTED
    }

    public final int index;
    public final @Nullable FrailtyNode parent;
    public final Link link;
    /** The family, which the node that stands in for a missing tree lacks. */
    public final @Nullable ArchimedeanFamily family;

    public final Parameters parameters;
    /** ψ before the power. */
    public final Generator generator;

    public final double power;
    /** The nesting under the parent, which only a {@link Link#NESTED} node has. */
    public final @Nullable Nesting nesting;

    public final List<FrailtyNode> children = new ArrayList<>();
    /** The columns that the node owns. */
    public int[] variables = {};

    FrailtyNode(
            int index,
            @Nullable FrailtyNode parent,
            Link link,
            @Nullable ArchimedeanFamily family,
            Parameters parameters,
            Generator generator,
            double power,
            @Nullable Nesting nesting) {
        this.index = index;
        this.parent = parent;
        this.link = link;
        this.family = family;
        this.parameters = parameters;
        this.generator = generator;
        this.power = power;
        this.nesting = nesting;
    }

    /** Whether V = 1. */
    public boolean constant() {
        return power == 1 && generator.independent();
    }

    /** The power of the parent, if the node shares its ψ; otherwise 1. */
    public double outerPower() {
        return link == Link.POWER && parent != null ? parent.power : 1;
    }

    /** The plugin to name in a message. */
    public Object provider() {
        return family == null ? generator : family;
    }

    /** The parent whose frailty this node's sampler takes as given, if there is one. */
    public @Nullable FrailtyNode drawnGiven() {
        return link == Link.NESTED ? parent : null;
    }

    /** The lowest node that is, or lies above, both this one and another. */
    public FrailtyNode commonAncestor(FrailtyNode other) {
        return equals(other)
                ? this
                : index > other.index
                        ? Objects.requireNonNull(parent).commonAncestor(other)
                        : other.commonAncestor(this);
    }

    /**
     * The nesting under the parent if the two had other parameters. It throws a {@link ParameterException} if there is
     * none.
     */
    public Nesting nestingWith(Parameters outer, Parameters inner) {
        return NestingRule.find(
                        Objects.requireNonNull(Objects.requireNonNull(parent).family),
                        outer,
                        Objects.requireNonNull(family),
                        inner)
                .orElseThrow(() -> new ParameterException(inner, "the nesting condition fails"));
    }
}
