package org.archimax.laws;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.archimax.Copula;
import org.archimax.api.BlockEstimator;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.fit.data.NearDuplicates;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Registry;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** A fit of the model's own template by maximum pseudo-likelihood reaches at least the likelihood of the truth. */
final class TemplateFit implements Law {
    /**
     * With fewer rows, or with more variables, a fit corrects its estimates for their bias and so leaves the maximum.
     */
    private static final int ROWS = 200;

    private static final int MAX_VARIABLES = 6;

    /** A fit evaluates each row about this often. A model for which that is slow is cut down to a few variables. */
    private static final int EVALUATIONS = 1000;

    private static final int FEW_VARIABLES = 3;
    private static final double MAX_FIT_COST = 10;

    /** A search may stop this far below the maximum of the log-likelihood, which no test could tell from it. */
    private static final double SHORTFALL = 0.5;

    @Override
    public String name() {
        return "a template's fit reaches the likelihood of the true parameters";
    }

    @Override
    public double share() {
        return 0.25;
    }

    @Override
    public void check(Trial whole) {
        Trial trial = whole.ofAtMost(whole.affordsDensities(ROWS * EVALUATIONS) ? MAX_VARIABLES : FEW_VARIABLES);
        if (!trial.affordsDensities(ROWS * EVALUATIONS)) {
            return;
        }
        Model truth = trial.copula.model();
        // A child that equals its parent is merged with it, and a family at independence takes children of any family.
        // The template of such a model is a harder model than the truth, or no valid one.
        List<FrailtyNode> nodes = trial.compiled().nodes;
        if (truth.frailty().filter(root -> nodes(root) > nodes.size()).isPresent()
                || nodes.stream()
                        .anyMatch(node -> node.generator.independent()
                                && !node.parameters.names().isEmpty()
                                && !node.children.isEmpty())) {
            return;
        }
        Catalog catalog = Catalog.of(trial.archimax);
        // A frailty with several parameters has a law that takes a second to prepare for a block that is not
        // max-stable.
        boolean slowLaw = !trial.copula.isArchimax()
                && nodes.stream()
                        .anyMatch(node ->
                                node.power > 1 || node.parameters.names().size() > 1);
        Model template = truth.toBuilder()
                .frailty(truth.frailty()
                        .map(root -> slowLaw ? root : withoutNumbers(root, catalog.generators()))
                        .orElse(null))
                .stdf(truth.stdf()
                        .map(root -> withoutNumbers(root, catalog.stdfs()))
                        .orElse(null))
                .build();
        double[][] ranks =
                Vectors.columns(trial.dimension, j -> new Ranks(Vectors.of(ROWS, i -> trial.sample[i][j])).uniform());
        // A fit refuses two columns with the same ranks, and maximises another likelihood if they nearly are.
        for (int j = 0; j < ranks.length; j++) {
            for (int k = 0; k < j; k++) {
                if (Math.abs(new Ranks(ranks[j]).kendallTau(new Ranks(ranks[k])))
                        > (ranks.length > 2 ? NearDuplicates.LEAST_TAU - 1e-9 : 1 - 1.0 / ROWS)) {
                    return;
                }
            }
        }
        String what = "the fit of " + truth.variables() + " to the first " + ROWS + " rows";
        FitOptions options = FitOptions.defaults().withTemplate(template).withHeldOutScores(false);
        FitResult fit =
                trial.call(what, () -> trial.archimax.fit(Observations.ofColumns(truth.variables(), ranks), options));
        if (fit.method() != FitMethod.LIKELIHOOD) {
            return;
        }
        double[][] rows = Vectors.columns(ROWS, i -> Vectors.of(ranks.length, j -> ranks[j][i]));
        ToDoubleFunction<Copula> logLikelihood = copula -> trial.call(what, () -> copula.logDensity(rows)).stream()
                .mapToDouble(Estimate::value)
                .sum();
        double reached = logLikelihood.applyAsDouble(trial.archimax.copula(fit.model()));
        double atTruth = logLikelihood.applyAsDouble(trial.copula);
        Agreement.require(
                reached >= atTruth - SHORTFALL,
                what + " reaches " + reached + " at " + fit.parameters() + ", and the truth has " + atTruth);
    }

    private static int nodes(Node tree) {
        return 1 + tree.children().stream().mapToInt(TemplateFit::nodes).sum();
    }

    /** A tree in which the numbers and lists of the usual parameters are left out, so that a fit estimates them. */
    private static Node withoutNumbers(Node node, Registry<? extends Family> families) {
        Parameters kept = node.parameters();
        Family family = families.find(node.family().orElseThrow()).orElseThrow();
        // A family's own estimator need not maximise the likelihood, and an expensive family would take minutes.
        boolean stays = family instanceof BlockEstimator || family.fitCost() > MAX_FIT_COST;
        for (Parameter parameter : stays ? List.<Parameter>of() : family.parameters()) {
            if (parameter.group().equals(parameter.name())
                    && !kept.isMatrix(parameter.name())
                    && !kept.isComponents(parameter.name())) {
                kept = kept.without(parameter.name());
            }
        }
        return node.withParameters(kept)
                .withChildren(node.children().stream()
                        .map(child -> withoutNumbers(child, families))
                        .toList());
    }
}
