package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.graph.Traverser;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.EstimatedBlock;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Shrinkage;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** Says in a few sentences what a fitted model is, how well it fits, and what its search leaves in doubt. */
public final class Verdict {
    /** Tail figures that differ by less than this are called alike. */
    private static final double ALIKE = 0.03;

    public final List<String> lines = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();

    /** What the model remembers of its fit. */
    public final Fitted fitted;

    /** Describes a model that was fitted to some rows, its tails, and where it misses the data. */
    public Verdict(
            FitState state,
            double rows,
            List<String> remarks,
            PairComparison pairs,
            List<Fitted.Miss> ofFigures,
            FitOptions options) {
        Model model = state.model().describe();
        Fitted.Side side = options.tail().isEmpty()
                ? Fitted.Side.ALL
                : options.lowerTail() ? Fitted.Side.LOWER : Fitted.Side.UPPER;
        fitted = new Fitted(
                Math.round(rows),
                side,
                options.tail().orElse(0),
                Lists.newArrayList(Iterables.concat(ofFigures, pairs.misses)));
        warnings.addAll(pairs.warnings);
        ofFigures.forEach(miss -> lines.add("The model " + miss.text() + "."));
        boolean independent = model.frailty().isEmpty() && model.stdf().isEmpty();
        lines.add(
                independent
                        ? "The model takes the variables as independent."
                        : inWords(model, state.start().isArchimax()));
        for (Shrinkage shrinkage : state.shrinkages()) {
            lines.add("Each pair has a value of its own, pulled " + Math.round(100 * shrinkage.share())
                    + "% of the way towards a tree.");
        }
        for (EstimatedBlock block : state.template().estimated) {
            lines.add("The " + block.node().family().name()
                    + " block was fitted by its family's own estimator, with an effective number of "
                    + Decimal.rounded(block.result().effectiveNumber(), 3) + " parameters. They have no standard errors"
                    + (state.z().length > 0 ? ", and those of the other parameters take them as known" : "")
                    + "; risk --data gives the uncertainty of any figure.");
        }
        lines.addAll(remarks);
        if (side != Fitted.Side.ALL) {
            lines.add("It was fitted to the " + (options.lowerTail() ? "lowest " : "highest ")
                    + Decimal.rounded(100 * (1 - fitted.tail()), 6)
                    + "% of each column, and says nothing about the rest.");
        }
        if (!independent) {
            lines.add(tails(pairs, side));
        }
        pairs.misses.forEach(miss -> lines.add("It " + miss.text() + "."));
        if (pairs.misses.isEmpty()) {
            lines.add("No pair's tau or 5% tails differ from the data's by more than chance.");
        }
    }

    /** The warnings about a search, and about the parameters of its copula and of the margins. */
    public static List<String> doubts(Fit fit, List<FittedParameter> ofMargins) {
        List<String> doubts = new ArrayList<>(fit.warnings());
        if (!fit.converged()) {
            doubts.add(
                    "the search did not converge, so the estimates may not be the best. Simplify the model, or fix some parameters");
        }
        List<String> boundary = new ArrayList<>();
        List<String> undetermined = new ArrayList<>();
        for (FittedParameter parameter : Iterables.concat(fit.parameters(), ofMargins)) {
            if (parameter.standardError().isEmpty()) {
                (parameter.atBoundary() ? boundary : undetermined).add(parameter.name());
            }
        }
        if (!boundary.isEmpty()) {
            doubts.add(
                    "on a boundary, at the end of its range or at its parent's value, and so without a standard error: "
                            + Names.list(boundary));
        }
        if (!undetermined.isEmpty()) {
            doubts.add("no standard error for " + Names.list(undetermined)
                    + ": the data do not determine all of them at once. Fix one, or simplify the model");
        }
        return doubts;
    }

    private static String inWords(Model model, boolean maxStable) {
        String frailties =
                model.frailty().map(root -> inWords(root, "generator")).orElse("");
        String blocks = model.stdf()
                .map(root -> inWords(root, maxStable ? "stdf" : "copula"))
                .orElse("");
        String text = (maxStable ? "an Archimax copula: " : "a frailty mixture: ") + frailties + ", over " + blocks;
        if (blocks.isEmpty() || frailties.isEmpty()) {
            text = blocks.isEmpty()
                    ? "an Archimedean copula: " + frailties
                    : (maxStable ? "an extreme-value copula: " : "") + blocks;
        }
        String flipped = model.flip().size() == model.variables().size() ? "all variables" : Names.list(model.flip());
        return "The model is " + text + (flipped.isEmpty() ? "." : ", with " + flipped + " flipped.");
    }

    private static String inWords(Node root, String what) {
        List<Node> nodes = Lists.newArrayList(Traverser.forTree(Node::children).depthFirstPreOrder(root));
        Set<String> families = new LinkedHashSet<>();
        nodes.forEach(node -> node.family()
                .filter(any -> !node.parameters().names().isEmpty())
                .ifPresent(families::add));
        String groups =
                nodes.size() == 1 ? "" : " with " + (nodes.size() - 1) + (nodes.size() == 2 ? " group" : " groups");
        return "the " + (families.isEmpty() ? root.family().orElse("custom") : String.join(" and ", families)) + " "
                + what + groups;
    }

    private static String tails(PairComparison pairs, Fitted.Side side) {
        String chance = "one variable is extreme, another is too with a mean chance of ";
        if (Iterables.all(pairs.pairs, pair -> pair.fittedTau().value() <= 0)) {
            return "No two variables tend to be high together, or low together.";
        } else if (side != Fitted.Side.ALL) {
            return "If " + chance + tail(pairs, side == Fitted.Side.UPPER) + ".";
        }
        double lead = pairs.meanTail(true).value() - pairs.meanTail(false).value();
        double error = Math.hypot(
                pairs.meanTail(true).standardError(), pairs.meanTail(false).standardError());
        String more = lead > 0 ? "the upper tail more" : "the lower tail more";
        return "It binds " + (Math.abs(lead) < Math.max(ALIKE, Tuning.CLEAR * error) ? "both tails alike" : more)
                + ": if " + chance + tail(pairs, true) + " and " + tail(pairs, false) + ".";
    }

    private static String tail(PairComparison pairs, boolean upper) {
        OptionalDouble observed = pairs.observedTail(upper);
        String format = "%.2f for the %s 5%% ("
                + (observed.isPresent() ? "data %.2f)" : "ties or censoring hide it in the data)");
        return String.format(
                Locale.ROOT, format, pairs.meanTail(upper).value(), upper ? "top" : "bottom", observed.orElse(0));
    }
}
