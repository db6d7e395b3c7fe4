package org.archimax.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.io.Table;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Ranks;

/** Ranks the complete rows of each table, fits the odd rows, and scores the even ones. */
public final class FitQuality {
    private FitQuality() {}

    /**
     * Prints the table.
     *
     * @param files the data sets; a name that ends in {@code :returns} stands for the log returns of its prices
     */
    public static void main(String[] files) {
        Clock.header("Data", "fit", "Best Archimax", "Gaussian copula", "t copula", "Chosen");
        try (Archimax archimax = Archimax.create()) {
            Arrays.stream(files).forEach(file -> compare(archimax, file));
        }
    }

    private static void compare(Archimax archimax, String name) {
        Path file = Path.of(name.replaceFirst(":returns$", ""));
        Table read = Table.read(file);
        Observations table = (name.endsWith(":returns") ? read.logReturns() : read.observations()).complete();
        List<double[]> ranks = table.names().stream()
                .map(column -> new Ranks(table.column(column)).uniform())
                .toList();
        Observations training = Observations.ofColumns(
                table.names(),
                ranks.stream()
                        .map(u -> IntStream.iterate(0, i -> i < u.length, i -> i + 2)
                                .mapToDouble(i -> u[i])
                                .toArray())
                        .toArray(double[][]::new));
        Function<FitResult, String> score = fit -> {
            Copula copula = archimax.copula(fit.model());
            return String.format(
                    Locale.ROOT,
                    "%.3f",
                    IntStream.iterate(1, i -> i < table.rows(), i -> i + 2)
                            .mapToDouble(i -> copula.logDensity(ranks.stream()
                                            .mapToDouble(u -> u[i])
                                            .toArray())
                                    .value())
                            .average()
                            .orElseThrow());
        };
        FitOptions plain = FitOptions.defaults()
                .withMargins("uniform")
                .withTies(TieMethod.AVERAGE)
                .withHeldOutScores(false);
        FitResult chosen = archimax.fit(training, plain);

        Function<String, String> ofBlock = family -> score.apply(archimax.fit(
                training,
                plain.withTemplate(Model.builder()
                        .stdf(Node.of(family).withFree("correlation"))
                        .build())));
        Clock.row(
                file.getFileName(),
                score.apply(chosen),
                score.apply(archimax.fit(training, plain.withFamilies(List.of("archimax")))),
                ofBlock.apply("gaussian"),
                ofBlock.apply("t"),
                chosen.candidates().get(0).description());
    }
}
