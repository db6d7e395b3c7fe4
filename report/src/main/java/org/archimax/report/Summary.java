package org.archimax.report;

import java.util.List;
import org.archimax.Copula;
import org.archimax.fit.FitResult;
import org.archimax.model.Model;
import org.archimax.result.PluginCheck;
import org.archimax.result.PluginInfo;

/** A result in the two forms that the command prints. */
public sealed interface Summary permits ModelSummary, FitSummary, RiskSummary {
    /** {@return the summary as aligned text, for people} Its wording may change in any release. */
    String text();

    /** {@return the summary as a JSON object, for programs} Later releases keep its fields, and may add others. */
    String json();

    /** {@return a model's trees, the dependence of its pairs, and the method of each operation} */
    static Summary of(Copula copula) {
        return new ModelSummary(copula);
    }

    /** {@return a fit's model, its estimates, its held-out scores, and where it misses the data} */
    static Summary of(FitResult fit) {
        return new FitSummary(fit, false);
    }

    /** {@return the same, with the tables of candidates, checks and pairs in its text} The JSON always has them. */
    static Summary verboseOf(FitResult fit) {
        return new FitSummary(fit, true);
    }

    /** {@return a model's variables, its trees and the families of its margins, without any computation} */
    static String textOf(Model model) {
        return ModelSummary.outline(model);
    }

    /** {@return a text that lists the families of some plugins, with their parameters and capabilities} */
    static String textOf(List<PluginInfo> plugins) {
        return PluginList.text(plugins);
    }

    /** {@return a text that lists the outcomes of some checks of plugins} */
    static String textOfChecks(List<PluginCheck> checks) {
        return PluginList.checks(checks);
    }
}
