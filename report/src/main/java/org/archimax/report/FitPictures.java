package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.PairFit;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Sites;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** The pictures that set a fitted model beside its data. The {@link HtmlReport} shows them all. */
public final class FitPictures {
    private static final int SCATTER_VARIABLES = 6;
    private static final int POINTS = 600;

    /** The number of pairs, and of variables, in one figure. */
    static final int PANELS = 4;

    static final int MAX_MARGINS = 60;

    /** With this many bootstrap fits, the second lowest and the second highest are the ends of a 95% interval. */
    private static final int BAND_REFITS = 79;

    /** The figures. */
    public enum Kind {
        /** The data and as many simulated rows, for a few pairs in the data's units. */
        PAIRS,
        /** The probability that one variable lies beyond a quantile given that the other does, for the same pairs. */
        TAILS,
        /** The return levels of the margins that fit worst, with 95% bands. */
        RETURN_LEVELS,
        /** The quantiles of those margins against the data's. */
        QUANTILES,
        /** The ranks of the data beside simulated rows. */
        RANKS,
        /** The Rosenblatt residuals. */
        RESIDUALS,
        /** The empirical against the fitted Kendall's tau. */
        TAU,
        /** The frailty tree and the stdf tree. */
        TREES
    }

    final Copula copula;
    private final Archimax archimax;
    private final FitResult result;
    private final FitOptions options;
    private final Observations all;

    /** The complete rows, which the pictures of dependence show. */
    private final Observations complete;

    /** Whether the fit is to the lower tail. */
    private final boolean low;

    /** Takes a fit with the data and the options that it was made from. */
    public FitPictures(Archimax archimax, FitResult result, Observations data, FitOptions options) {
        this.archimax = archimax;
        this.result = result;
        this.options = options;
        all = data.select(result.model().variables());
        complete = all.complete();
        copula = archimax.copula(result.model());
        low = result.model()
                .fitted()
                .filter(fitted -> fitted.side() == Fitted.Side.LOWER)
                .isPresent();
    }

    /**
     * {@return one figure}
     *
     * @throws InputException if the fit has nothing to show of that kind, such as return levels without margins
     */
    public Picture picture(Kind kind) {
        List<Picture> panels = panels(kind, PANELS);
        if (panels.isEmpty()) {
            throw new InputException("this fit has no picture of the kind "
                    + kind.name().toLowerCase(Locale.ROOT) + ". Choose another kind");
        }
        return Picture.grid(panels, 2);
    }

    /** The panels of a figure, with a limit on the number of margins. */
    List<Picture> panels(Kind kind, int mostMargins) {
        boolean dependence = copula.variables().size() > 1 && complete.rows() >= 2;
        if (!dependence && kind != Kind.RETURN_LEVELS && kind != Kind.QUANTILES) {
            return List.of();
        }
        return switch (kind) {
            case PAIRS ->
                shownPairs().stream()
                        .map(pair -> PairPlots.together(pair, complete, options.seed()))
                        .toList();
            case TAILS ->
                shownPairs().stream()
                        .map(pair -> PairPlots.concentration(pair, complete, options.seed()))
                        .toList();
            case RETURN_LEVELS ->
                worstMargins(mostMargins)
                        .map(margin -> margin.returnLevels(low, refitted(margin.name())))
                        .toList();
            case QUANTILES ->
                worstMargins(mostMargins).map(MarginPlots::quantiles).toList();
            case RANKS -> ranks();
            case RESIDUALS -> residuals();
            case TAU -> result.pairs().size() > 1 ? List.of(tau()) : List.of();
            case TREES -> List.of(TreeDiagram.draw("", copula.model()));
        };
    }

    /** The extremal dependence against distance, if the model has sites. */
    List<Picture> distances() {
        return Sites.in(copula.model()).filter(sites -> sites.names().size() > 1).stream()
                .map(sites -> DistancePlot.draw("", sites, Optional.of(copula), Optional.of(all), options.seed()))
                .toList();
    }

    private Stream<MarginPlots> worstMargins(int most) {
        return copula.variables().stream()
                .filter(copula.model().margins()::containsKey)
                .flatMap(name -> MarginPlots.of(copula, all, name).stream())
                .map(margin -> Map.entry(margin, -margin.misfit(low)))
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .limit(most);
    }

    /**
     * Bootstrap fits of one variable's margin. There are none if a template gave the margin, which is then not
     * estimated.
     */
    private List<Copula> refitted(String name) {
        Model margin = copula.marginal(List.of(name)).model();
        boolean estimated = Objects.requireNonNull(margin.margins().get(name)).quantiles().length > 0
                || result.marginParameters().stream()
                        .anyMatch(parameter -> parameter.name().startsWith("margins." + name + "."));
        return estimated
                ? archimax.bootstrap(margin, all, options, BAND_REFITS).stream()
                        .map(archimax::copula)
                        .toList()
                : List.of();
    }

    /** A few pairs, evenly from the most to the least dependent. */
    private List<Copula> shownPairs() {
        List<PairFit> ranked = result.pairs().stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.empiricalTau()))
                .toList();
        int count = Math.min(PANELS, ranked.size());
        return IntStream.range(0, count)
                .mapToObj(k -> ranked.get(k * (ranked.size() - 1) / Math.max(1, count - 1)))
                .map(pair -> copula.marginal(List.of(pair.first(), pair.second())))
                .toList();
    }

    private List<Picture> ranks() {
        PlotData observed = PlotData.of(complete, copula.model());
        PlotData simulated = PlotData.of(copula, POINTS, options.seed()).withTiesOf(observed);
        List<String> few = simulated.spread(SCATTER_VARIABLES);
        int points = Math.min(POINTS, complete.rows());
        List<Picture> panels = new ArrayList<>();
        panels.add(ScatterMatrix.draw("Data", observed.select(few), points));
        panels.add(ScatterMatrix.draw("Model", simulated.select(few), points));
        if (few.size() < simulated.size()) {
            panels.addAll(List.of(HeatMap.draw("Data", observed), HeatMap.draw("Model", simulated)));
        }
        return panels;
    }

    /** Where the joint density is estimated, a row takes seconds. A pair's density is nearly always exact. */
    private List<Picture> residuals() {
        PlotData observed = PlotData.of(complete, copula.model());
        List<String> few = observed.spread(SCATTER_VARIABLES);
        return Stream.of(few, few.subList(0, 2))
                .map(copula::marginal)
                .filter(part -> part.method(Operation.DENSITY).kind() == Method.Kind.EXACT)
                .findFirst()
                .map(part -> new Residuals(archimax, part, complete, POINTS, options.seed()))
                .map(residuals -> List.of(
                        ScatterMatrix.draw(
                                "Residuals",
                                observed.withColumns(residuals.table(), "residuals"),
                                Math.min(POINTS, complete.rows())),
                        residuals.distances()))
                .orElse(List.of());
    }

    private Picture tau() {
        return Chart.against(
                "Kendall's tau of " + result.pairs().size() + " pairs",
                "fitted",
                "empirical",
                result.pairs().stream()
                        .mapToDouble(pair -> pair.fittedTau().value())
                        .toArray(),
                result.pairs().stream().mapToDouble(PairFit::empiricalTau).toArray(),
                380);
    }
}
