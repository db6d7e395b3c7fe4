package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.graph.Traverser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.EstimatedBlock;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Shrinkage;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/** Says in a few sentences what a fitted model is, how well it fits, and what its search leaves in doubt. */
public final class Verdict {

    public final List<String> lines = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();

    /** What the model remembers of its fit. */
    public final Fitted fitted;

    /** Describes a model in the first line. Some remarks follow, then its tails, and last where it misses the data. */
    public Verdict(
            FitState state,
            double rows,
            List<String> remarks,
            PairComparison pairs,
            List<Fitted.Miss> ofFigures,
            List<Fitted.Doubt> doubts,
            FitOptions options) {
        Model model = state.model().describe();
        Fitted.Side side = options.tail().isEmpty()
                ? Fitted.Side.ALL
                : options.lowerTail() ? Fitted.Side.LOWER : Fitted.Side.UPPER;
        fitted = new Fitted(
                Math.round(rows),
                side,
                options.tail().orElse(0),
                Lists.newArrayList(Iterables.concat(ofFigures, pairs.misses)),
                Stream.concat(doubts.stream(), boundaries(state)).toList(),
                options.logReturns());
        warnings.addAll(pairs.warnings);

        boolean independent = model.frailty().isEmpty() && model.stdf().isEmpty();
        lines.add(
                independent
                        ? "The model takes the variables as independent."
                        : inWords(model, state.start().isArchimax()));
        lines.addAll(remarks);
        for (Shrinkage shrinkage : state.shrinkages()) {
            lines.add("Each pair has a value of its own, shrunk " + Math.round(100 * shrinkage.share())
                    + "% of the way towards a tree.");
        }
        for (EstimatedBlock block : state.template().estimated) {
            lines.add("The " + block.node().family().name()
                    + " block was fitted by its family's own estimator, with an effective number of "
                    + Decimal.rounded(block.result().effectiveNumber(), 3) + " parameters. They have no standard errors"
                    + (state.z().length > 0 ? ", and those of the other parameters take them as known" : "")
                    + "; Archimax.bootstrap gives the uncertainty of any figure.");
        }

        if (side != Fitted.Side.ALL) {
            lines.add("It was fitted to the " + (options.lowerTail() ? "lowest " : "highest ")
                    + Decimal.rounded(100 * (1 - fitted.tail()), 6)
                    + "% of each column, and says nothing about the rest.");
        }
        if (!independent) {
            lines.add(tails(pairs, side));
        }
        fitted.misses().forEach(miss -> lines.add("The model " + miss.text() + "."));
        if (pairs.misses.isEmpty()) {
            lines.add("No pair's tau or 5% tails differ from the data's by more than chance.");
        }
    }

    /** The parameters of a copula that lie on a boundary. */
    private static Stream<Fitted.Doubt> boundaries(FitState state) {
        List<FreeParameter> free = state.template().free;
        return Arrays.stream(Vectors.where(free.size(), k -> state.template().atBoundary(state.z(), k)))
                .mapToObj(free::get)
                .map(parameter -> new Fitted.Doubt(
                        Fitted.Side.ALL,
                        Arrays.stream(parameter.node.allColumns())
                                .mapToObj(state.start()::name)
                                .toList(),
                        true,
                        onBoundary(parameter.name)));
    }

    /** The doubt about a parameter whose estimate lies on a boundary. */
    public static String onBoundary(String parameter) {
        return "the estimate of " + parameter
                + " lay on a boundary when the model was fitted, so the family may not reach what the data show";
    }

    /** The warnings about a search. */
    public static List<String> ofSearch(Fit fit) {
        List<String> warnings = new ArrayList<>(fit.warnings());
        if (!fit.converged()) {
            warnings.add(
                    "the search did not converge, so the estimates may not be the best. Simplify the model, or fix some parameters");
        }
        return warnings;
    }

    /** The warnings about parameters that have no standard error. */
    public static List<String> ofParameters(Iterable<FittedParameter> parameters) {
        List<String> warnings = new ArrayList<>();
        List<String> boundary = new ArrayList<>();
        List<String> undetermined = new ArrayList<>();
        for (FittedParameter parameter : parameters) {
            if (parameter.standardError().isEmpty()) {
                (parameter.atBoundary() ? boundary : undetermined).add(parameter.name());
            }
        }
        if (!boundary.isEmpty()) {
            warnings.add(
                    "on a boundary, at the end of its range or at its parent's value, and so with an interval but no standard error: "
                            + Names.list(boundary));
        }
        if (!undetermined.isEmpty()) {
            warnings.add("no standard error for " + Names.list(undetermined)
                    + ": the data do not determine all of them at once. Fix one, or simplify the model");
        }
        return warnings;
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
        if (Iterables.all(pairs.pairs, pair -> pair.fittedTau().value() <= 0)) {
            return "No two variables tend to be high together, or low together.";
        }
        List<Boolean> sides = side == Fitted.Side.ALL ? List.of(true, false) : List.of(side == Fitted.Side.UPPER);
        return "Tail dependence at 5%, mean over pairs: "
                + String.join(", ", Lists.transform(sides, upper -> tail(pairs, upper))) + ".";
    }

    private static String tail(PairComparison pairs, boolean upper) {
        OptionalDouble observed = pairs.observedTail(upper);
        String format = observed.isPresent() ? "%s %.2f (data %.2f)" : "%s %.2f";
        return String.format(
                Locale.ROOT,
                format,
                upper ? "upper" : "lower",
                pairs.meanTail(upper).value(),
                observed.orElse(0));
    }
}
