package org.archimax.internal.evaluation.integrals;

import java.util.Optional;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.numerics.PanelLaw;
import org.archimax.numerics.PanelMeans;
import org.archimax.numerics.StableDensity;

/**
 * The marginal law of one node's log frailty, in the form that a quadrature needs.
 *
 * @param law empty if the plugin gives neither a density nor masses, or if what it gives does not have the Laplace transform ψ
 */
public record FrailtyLaw(Optional<PanelLaw> law) {
    /** The law must give ψ(t) = exp(−1) to this relative error. */
    private static final double AGREEMENT = 2e-8;

    /** The law of a node, which the models of a runtime share. */
    public static Optional<PanelLaw> of(CompiledModel model, FrailtyNode node) {
        return node.constant()
                ? Optional.of(PanelLaw.zero())
                : model.sharedFor(node, FrailtyLaw.class, () -> new FrailtyLaw(find(model, node))).law;
    }

    private static Optional<PanelLaw> find(CompiledModel model, FrailtyNode node) {
        double logT = node.generator.logInverse(-1);
        Optional<PanelLaw> plain = node.generator.independent()
                ? Optional.of(PanelLaw.zero())
                : model.rootFrailty(node)
                        .flatMap(frailty -> frailty.masses()
                                .map(masses -> PanelLaw.ofLogCount(masses::logAt))
                                .or(() -> frailty.density()
                                        .map(density -> PanelLaw.continuous(y -> density.logAt(y, 0), -logT))));
        return plain.map(law -> node.power > 1 ? withPower(law, 1 / node.power, -node.power * logT) : law)
                .filter(law -> hasTransform(law, node.power * logT));
    }

    /** The frailty of ψ(t^α) is V^(1/α) times a stable variable. */
    private static PanelLaw withPower(PanelLaw law, double alpha, double centre) {
        return PanelLaw.continuous(law.mixing(new StableDensity(alpha).tabulated(0), y -> alpha * y), centre);
    }

    private static boolean hasTransform(PanelLaw law, double logT) {
        PanelMeans mean = PanelMeans.of(
                        law, new double[] {-logT}, PanelMeans.Plan.ACCURATE, (rows, y, out, errors, n) -> {
                            for (int i = 0; i < n; i++) {
                                out[i] = -Math.exp(y[i] + logT);
                            }
                        })
                .get(0);
        return Math.abs(mean.logMean() + 1) < AGREEMENT;
    }
}
