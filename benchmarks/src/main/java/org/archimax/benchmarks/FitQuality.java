package org.archimax.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.Forecast;
import org.archimax.internal.fit.scoring.ModelForecast;
import org.archimax.internal.fit.scoring.Yardsticks;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.io.Table;
import org.archimax.numerics.Ranks;

/**
 * Ranks the complete rows of each table, fits the odd rows, and scores the even ones beside a Gaussian and a t copula.
 */
public final class FitQuality {
    /** Exceedances are scored beyond the first level, and the fits to the tail use the values beyond the second. */
    private static final double SCORED_TAIL = 0.95;

    private static final double FITTED_TAIL = 0.9;

    private FitQuality() {}

    /**
     * Prints the table.
     *
     * @param files the data sets
     */
    public static void main(String[] files) {
        Clock.header("Data", "Copula", "All variables", "Pairs", "Pairs beyond 95%");
        try (Archimax archimax = Archimax.create()) {
            Arrays.stream(files).map(Path::of).forEach(file -> compare(archimax, file));
        }
    }

    private static void compare(Archimax archimax, Path file) {
        Observations table = Table.read(file).observations().complete();
        List<double[]> ranks = table.names().stream()
                .map(name -> new Ranks(table.column(name)).uniform())
                .toList();
        IntFunction<double[][]> everyOther = first -> ranks.stream()
                .map(u -> IntStream.iterate(first, i -> i < u.length, i -> i + 2)
                        .mapToDouble(i -> u[i])
                        .toArray())
                .toArray(double[][]::new);
        Observations training = Observations.ofColumns(table.names(), everyOther.apply(0));
        PseudoObservations scored = PseudoObservations.of(everyOther.apply(1));
        PseudoObservations exceedances = scored.inTail(SCORED_TAIL, false);
        BiConsumer<String, Forecast> print = (name, forecast) -> {
            boolean bulk = !name.contains("tail");
            Clock.row(
                    file.getFileName(),
                    name,
                    Optional.of(forecast)
                            .filter(any -> bulk)
                            .flatMap(any -> forecast.ofAll(scored))
                            .map(logs -> mean(logs, 2))
                            .orElse(""),
                    bulk ? mean(forecast.ofPairs(scored, Workers.ONE_THREAD), 3) : "",
                    mean(forecast.ofPairs(exceedances, Workers.ONE_THREAD), 4));
        };
        BiConsumer<String, FitOptions> ours = (name, options) -> print.accept(
                name,
                new ModelForecast(
                        ModelCompiler.compile(archimax.fit(training, options).model(), Catalog.of(archimax)),
                        Workers.ONE_THREAD));
        FitOptions plain = FitOptions.defaults()
                .withMargins("uniform")
                .withTies(TieMethod.AVERAGE)
                .withHeldOutScores(false);
        ours.accept("fit", plain);
        ours.accept("fit --method pairwise", plain.withMethod(FitMethod.PAIRWISE));
        ours.accept(
                "the same with --tail " + FITTED_TAIL,
                plain.withMethod(FitMethod.PAIRWISE).withUpperTail(FITTED_TAIL));
        PseudoObservations ranked = PseudoObservations.ranksOf(everyOther.apply(0));
        List<Forecast> yardsticks = new Yardsticks().fittedTo(ranked);
        IntStream.range(0, yardsticks.size()).forEach(k -> print.accept(Yardsticks.NAMES.get(k), yardsticks.get(k)));
        print.accept(
                "t copula, fitted to that tail",
                new Yardsticks().fittedTo(ranked.inTail(FITTED_TAIL, false)).get(1));
    }

    private static String mean(double[] logs, int decimals) {
        return String.format(
                Locale.ROOT,
                "%." + decimals + "f",
                Arrays.stream(logs).average().orElseThrow());
    }
}
