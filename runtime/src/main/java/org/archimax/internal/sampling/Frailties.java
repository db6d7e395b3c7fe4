package org.archimax.internal.sampling;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.structure.FrailtyNode;
import org.archimax.internal.structure.Mistakes;
import org.archimax.internal.structure.Structure;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/** Draws the frailty of each node given its parent's, outer powers included. Thread-safe. */
public final class Frailties {
    private final @Nullable FrailtySampler[] samplers;
    private final @Nullable Frailty[] frailties;
    private final @Nullable PositiveStable[] stables;

    /** Finds a sampler for every node, or says which is missing. */
    public Frailties(Structure structure) {
        int count = structure.nodes.size();
        samplers = new FrailtySampler[count];
        frailties = new Frailty[count];
        stables = new PositiveStable[count];
        Map<List<Object>, Frailty> shared = new HashMap<>();
        for (FrailtyNode node : structure.nodes) {
            if (node.power > 1) {
                stables[node.index] = new PositiveStable(node.outerPower() / node.power);
            }
            if (node.link == FrailtyNode.Link.POWER || node.generator.independent()) {
                continue;
            }
            FrailtyNode parent = node.link == FrailtyNode.Link.NESTED ? node.parent : null;
            String key = Catalog.key(name(node), parent == null ? null : name(parent));
            Registry<FrailtySampler> registry = structure.catalog.frailties();
            FrailtySampler sampler = registry.find(key)
                    .orElseThrow(() -> new InputException(registry.clash(key)
                            .orElse(Catalog.label(node.provider())
                                    + " cannot be simulated, because no plugin has the frailty sampler '" + key
                                    + "'. Load one that has it")));
            Parameters above = parent == null ? Parameters.none() : parent.parameters;
            samplers[node.index] = sampler;
            try {
                frailties[node.index] = shared.computeIfAbsent(
                        List.of(key, node.parameters, above), same -> sampler.create(node.parameters, above));
            } catch (RuntimeException | LinkageError e) {
                throw Mistakes.threw(sampler, e);
            }
        }
    }

    private static String name(FrailtyNode node) {
        return Objects.requireNonNull(node.family).name();
    }

    /** Draws log V of a node, given its parent's; a top node takes zeros. */
    public void draw(FrailtyNode node, RandomGenerator random, double[] logParent, double[] out, int n) {
        drawBase(node, random, logParent, out, n);
        raise(node, random, out, null, n);
    }

    /** Whether a top node's frailty can be steered into one of its tails. */
    public boolean steerable(FrailtyNode node, boolean upper) {
        return (upper && node.power > 1) || tail(node, upper).isPresent();
    }

    private Optional<Frailty.Tail> tail(FrailtyNode node, boolean upper) {
        return Optional.ofNullable(frailties[node.index]).flatMap(upper ? Frailty::upperTail : Frailty::lowerTail);
    }

    /** Draws log V of a steerable top node. Each column of steering numbers reaches far into the tail where it is small. */
    public void drawSteered(
            FrailtyNode node, RandomGenerator random, boolean upper, Supplier<double[]> steering, double[] out, int n) {
        Optional<Frailty.Tail> tail = tail(node, upper);
        if (tail.isPresent()) {
            double[] p = steering.get();
            for (int i = 0; i < n; i++) {
                out[i] = tail.get().drawLog(random, p[i]);
            }
        } else {
            drawBase(node, random, new double[n], out, n);
        }
        raise(node, random, out, upper && node.power > 1 ? steering.get() : null, n);
    }

    private void drawBase(FrailtyNode node, RandomGenerator random, double[] logParent, double[] out, int n) {
        Frailty frailty = frailties[node.index];
        if (frailty == null) {
            System.arraycopy(logParent, 0, out, 0, n);
            return;
        }
        Object sampler = Objects.requireNonNull(samplers[node.index]);
        try {
            frailty.drawLog(random, logParent, out, n);
        } catch (RuntimeException | LinkageError e) {
            throw Mistakes.threw(sampler, e);
        }
        if (!Columns.within(out, -1e306, 1e306, n)) {
            throw Mistakes.returned(sampler, "a log frailty that is NaN or infinite");
        }
    }

    /** The frailty of ψ(t^(1/β)) is V^β times a positive stable variable with index 1/β. */
    private void raise(FrailtyNode node, RandomGenerator random, double[] logV, double @Nullable [] p, int n) {
        PositiveStable stable = stables[node.index];
        if (stable == null) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] scaled = scratch.doubles(n);
            if (p == null) {
                stable.drawScaledLog(random, scaled, n);
            }
            for (int i = 0; p != null && i < n; i++) {
                scaled[i] = stable.scaledLog(p[i], -Math.log(Draws.uniform(random)));
            }
            double ratio = node.power / node.outerPower();
            Columns.combine(ratio, logV, ratio, scaled, 0, logV, n);
        }
    }
}
