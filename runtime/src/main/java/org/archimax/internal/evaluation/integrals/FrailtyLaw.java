package org.archimax.internal.evaluation.integrals;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PanelLaw;
import org.archimax.numerics.StableDensity;

/**
 * The marginal law of one node's log frailty, in the form that a quadrature needs, and checked against its Laplace
 * transform ψ. Thread-safe.
 */
public final class FrailtyLaw {
    /** A law that misses ψ by a larger share than this is not that of the generator, and is not used. */
    private static final double LARGEST_ERROR = 1e-4;

    /** The log of the level ψ(t) of that check, and the logs of the levels at which the law's error is measured. */
    private static final double LOG_CENTRAL_LEVEL = -1;

    private static final double[] LOG_LEVELS = {-12, -0.02, -1e-5};

    public final PanelLaw law;
    private final Supplier<Double> error;

    /** What the models of a runtime share for a node. */
    private record Found(Optional<FrailtyLaw> law) {}

    private FrailtyLaw(PanelLaw law, Supplier<Double> error) {
        this.law = law;
        this.error = error;
    }

    /** The law of a node. It is empty if the plugin gives neither a density nor masses, or gives wrong ones. */
    public static Optional<FrailtyLaw> of(CompiledModel model, FrailtyNode node) {
        return node.constant()
                ? Optional.of(new FrailtyLaw(PanelLaw.zero(), () -> 0.0))
                : model.sharedFor(
                                node,
                                Found.class,
                                () -> new Found(find(model, node).flatMap(law -> checked(law, node))))
                        .law;
    }

    /** The largest relative error that the law leaves in ψ(t) or 1 − ψ(t), in its bulk and in both tails. */
    public double error() {
        return error.get();
    }

    private static Optional<PanelLaw> find(CompiledModel model, FrailtyNode node) {
        double centre = -node.generator.logInverse(LOG_CENTRAL_LEVEL);
        Optional<PanelLaw> plain = node.generator.independent()
                ? Optional.of(PanelLaw.zero())
                : model.rootFrailty(node)
                        .flatMap(frailty -> frailty.masses()
                                .map(masses -> PanelLaw.ofLogCount(masses::logAt))
                                .or(() -> frailty.density()
                                        .map(density -> node.power > 1
                                                ? PanelLaw.tabulated(y -> density.logAt(y, 0), centre)
                                                : PanelLaw.continuous(y -> density.logAt(y, 0), centre))));
        // The frailty of ψ(t^α) is V^(1/α) times a stable variable.
        double alpha = 1 / node.power;
        return alpha == 1
                ? plain
                : plain.map(law -> PanelLaw.continuous(
                        law.mixing(new StableDensity(alpha).tabulated(0), y -> alpha * y), centre / alpha));
    }

    private static Optional<FrailtyLaw> checked(PanelLaw law, FrailtyNode node) {
        double central = errorAt(law, node, LOG_CENTRAL_LEVEL);
        return central < LARGEST_ERROR
                ? Optional.of(new FrailtyLaw(
                        law,
                        Suppliers.memoize(() -> Arrays.stream(LOG_LEVELS)
                                .map(logU -> errorAt(law, node, logU))
                                .reduce(central, Math::max))))
                : Optional.empty();
    }

    /** The relative error of E exp(−V t) against the level u = ψ(t), or near 1 that of their complements. */
    private static double errorAt(PanelLaw law, FrailtyNode node, double logU) {
        double logT = node.power * node.generator.logInverse(logU);
        boolean complement = logU > LOG_CENTRAL_LEVEL;
        double logMean = AdaptiveMean.of(law, -logT, y -> {
                    double logE = y + logT;
                    return !complement
                            ? -Math.exp(logE)
                            : logE < LogScale.NEGLIGIBLE ? logE : LogScale.log1mExp(-Math.exp(logE));
                })
                .logMean();
        double error = Math.abs(logMean - (complement ? LogScale.log1mExp(logU) : logU));
        return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
    }
}
