package org.archimax.internal.sampling;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Nesting;
import org.archimax.api.Parameters;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.StableDensity;
import org.archimax.numerics.StablePosterior;
import org.jspecify.annotations.Nullable;

/** Draws the frailty of each node given its parent's, outer powers included. Thread-safe. */
public final class FrailtyDraws implements NodeDraws {
    private final @Nullable Object[] samplers;
    private final @Nullable Frailty[] frailties;
    private final @Nullable PositiveStable[] stables;

    /** Finds a sampler for every node, or says which is missing. */
    public FrailtyDraws(CompiledModel model) {
        int count = model.nodes.size();
        samplers = new Object[count];
        frailties = new Frailty[count];
        stables = new PositiveStable[count];
        Map<List<Object>, Frailty> shared = new HashMap<>();
        for (FrailtyNode node : model.nodes) {
            if (node.power > 1) {
                stables[node.index] = new PositiveStable(node.outerPower() / node.power);
            }
            if (node.link == FrailtyNode.Link.POWER || node.generator.independent()) {
                continue;
            }
            FrailtyNode parent = node.drawnGiven();
            FrailtySampler sampler = model.frailtySampler(node).orElse(null);
            if (sampler == null) {
                samplers[node.index] = node.provider();
                frailties[node.index] =
                        node.nesting instanceof Nesting.Power power ? new PowerFrailty(power) : model.ownFrailty(node);
                continue;
            }
            Parameters above = parent == null ? Parameters.none() : parent.parameters;
            samplers[node.index] = sampler;
            try {
                frailties[node.index] = shared.computeIfAbsent(
                        List.of(sampler, node.parameters, above), same -> sampler.create(node.parameters, above));
            } catch (RuntimeException | LinkageError e) {
                throw PluginFaults.threw(sampler, e);
            }
        }
    }

    @Override
    public void draw(FrailtyNode node, RandomGenerator random, double[] logParent, double[] out, int n) {
        drawBase(node, random, logParent, out, n);
        raise(node, random, out, n);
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
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException | LinkageError e) {
            throw PluginFaults.threw(sampler, e);
        }
        if (!Columns.within(out, -1e306, 1e306, n)) {
            throw PluginFaults.returned(sampler, "a log frailty that is NaN or infinite");
        }
    }

    /** The frailty of ψ(t^(1/β)) is V^β times a positive stable variable with index 1/β. */
    private void raise(FrailtyNode node, RandomGenerator random, double[] logV, int n) {
        PositiveStable stable = stables[node.index];
        if (stable == null) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] scaled = scratch.doubles(n);
            stable.drawScaledLog(random, scaled, n);
            double ratio = node.power / node.outerPower();
            Columns.combine(ratio, logV, ratio, scaled, 0, logV, n);
        }
    }

    /**
     * The sampler of a node's frailty given observations, if there is one. The node must have no outer power beyond a
     * link of that kind.
     */
    public Optional<Frailty.Posterior> posterior(FrailtyNode node) {
        if (node.link == FrailtyNode.Link.POWER) {
            return Optional.of(new StablePosterior(node.outerPower() / node.power)::drawLog);
        }
        if (node.nesting instanceof Nesting.Power power) {
            StablePosterior stable = new StablePosterior(power.exponent());
            return Optional.of((random, logParent, order, logS, out, n) -> stable.drawLog(
                    random,
                    logParent,
                    order,
                    Arrays.stream(logS, 0, n)
                            .map(log -> LogScale.add(log, Math.log(power.shift())))
                            .toArray(),
                    out,
                    n));
        }
        Frailty frailty = frailties[node.index];
        return frailty == null
                ? Optional.of((random, logParent, order, logS, out, n) -> System.arraycopy(logParent, 0, out, 0, n))
                : frailty.posterior();
    }

    /** Such a node's frailty as a function of two uniform numbers, if it is random and has that form. */
    public Optional<Frailty.Transform> transform(FrailtyNode node) {
        PositiveStable stable = stables[node.index];
        if (stable != null) {
            return Optional.of((first, second, logParent) ->
                    node.power / node.outerPower() * (logParent + stable.scaledLog(first, -Math.log(second))));
        }
        return Optional.ofNullable(frailties[node.index]).flatMap(Frailty::transform);
    }

    /**
     * The density of the log of such a node's frailty given its parent's, if it is random and has one that a grid can
     * resolve.
     */
    public Optional<Frailty.Density> density(FrailtyNode node) {
        Nesting nesting = node.link == FrailtyNode.Link.POWER
                ? new Nesting.Power(node.outerPower() / node.power, 0)
                : node.nesting;
        if (!(nesting instanceof Nesting.Power power)) {
            return Optional.ofNullable(frailties[node.index]).flatMap(Frailty::density);
        }
        return Optional.of(power.exponent())
                .filter(alpha -> alpha <= StableDensity.MAX_ALPHA)
                .map(StableDensity::new)
                .map(stable -> stable.tabulated(power.shift())::applyAsDouble);
    }

    /** How far the approximations in these draws may move any probability. */
    private double errorBound() {
        return Arrays.stream(frailties)
                .filter(Objects::nonNull)
                .mapToDouble(Frailty::errorBound)
                .sum();
    }

    /** What a method's description says of that bound, if there is one. */
    public String errorNote() {
        return errorBound() == 0
                ? ""
                : ", up to a limit law that moves no probability by more than " + Decimal.rounded(errorBound(), 1);
    }
}
