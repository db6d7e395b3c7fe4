package org.archimax.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.numerics.Decimal;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Clean tables of ordinary kinds must be read as they are written. */
class CleanTablesTest {
    private static final int TABLES = 4000;
    private static final List<String> NAMES =
            List.of("Torino", "Fresno", "Lugano", "Madrid", "loss", "rain", "days", "Turkey", "claims", "time");

    private final RandomGenerator random = new SplittableRandom(1);

    /** Each turns a standard normal value into a cell. */
    private static final List<DoubleUnaryOperator> LAWS = List.of(
            z -> Math.floor(Math.exp(0.6 * z)),
            z -> Math.rint(Math.max(0, 20 + 4.5 * z)),
            z -> Math.max(0, Math.rint(100 * (z - 0.5)) / 10),
            z -> Math.rint(Math.exp(2.5 * z)),
            z -> Math.rint(1e5 * Math.exp(2 * z)) / 100,
            z -> Math.rint(3e5 * Math.exp(0.3 * z)),
            z -> Math.rint(4e4 + 3e3 * z),
            z -> Math.rint(2000 + 15 * z),
            z -> Math.rint(9990 + 80 * z) / 10,
            z -> Math.rint(999 + 3 * z),
            z -> Math.min(999, Math.rint(200 * Math.exp(z))),
            z -> Math.min(99, Math.rint(80 + 15 * z)),
            z -> Math.rint(10 * z * Math.exp(0.4 * z * z)) / 10,
            z -> Math.rint(-990 + 30 * z),
            z -> Math.rint(2e4 * Math.exp(z)) / 1000);

    private String label(int kind, int row) {
        return switch (kind) {
            case 1 -> LocalDate.of(2020, 1, 1).plusDays(row) + ",";
            case 2 ->
                "Storm " + (char) ('A' + row % 26) + (random.nextInt(6) == 0 ? " " + (1990 + row % 30) : "") + ",";
            case 3 -> (random.nextInt(8) == 0 ? "#" : "") + random.nextInt(9) + " plant,";
            default -> "";
        };
    }

    @Test
    @Tag("long-fits")
    void atMostOneInAThousandIsAltered() {
        List<String> altered = new ArrayList<>();
        for (int trial = 0; trial < TABLES; trial++) {
            DoubleUnaryOperator law = LAWS.get(trial % LAWS.size());
            int width = 2 + random.nextInt(3);
            double shared = random.nextDouble();
            double[][] rows = Stream.generate(() -> {
                        double common = random.nextGaussian();
                        return DoubleStream.generate(() -> 0.0
                                        + law.applyAsDouble(Math.sqrt(shared) * common
                                                + Math.sqrt(1 - shared) * random.nextGaussian()))
                                .limit(width)
                                .toArray();
                    })
                    .limit(10 + random.nextInt(1 + random.nextInt(90)))
                    .toArray(double[][]::new);
            int order = random.nextInt(4);
            if (order < 2) {
                Arrays.sort(rows, Comparator.comparingDouble(row -> order == 0 ? row[0] : -row[0]));
            }
            int labels = random.nextInt(4);
            boolean remarks = random.nextBoolean();
            int firstName = random.nextInt(NAMES.size() - width + 1);
            List<String> names = NAMES.subList(firstName, firstName + width);
            StringBuilder text = new StringBuilder(
                    (labels == 0 ? "" : "label,") + String.join(",", names) + (remarks ? ",remark\n" : "\n"));
            for (int i = 0; i < rows.length; i++) {
                text.append(label(labels, i))
                        .append(Arrays.stream(rows[i]).mapToObj(Decimal::of).collect(Collectors.joining(",")))
                        .append(
                                !remarks
                                        ? "\n"
                                        : i > rows.length - 3
                                                ? ",provisional\n"
                                                : random.nextInt(10) == 0 ? ",total loss\n" : ",\n");
            }
            if (!isReadAs(text.toString(), Observations.ofRows(names, rows))) {
                altered.add(trial + ": " + text.substring(0, 60));
            }
        }
        assertThat(altered).hasSizeLessThanOrEqualTo(TABLES / 1000);
    }

    private static boolean isReadAs(String text, Observations written) {
        try {
            Observations read = Table.read(
                            new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)),
                            "t",
                            TableOptions.defaults())
                    .observations();
            return read.names().equals(written.names())
                    && read.names().stream().allMatch(name -> Arrays.equals(read.column(name), written.column(name)));
        } catch (InputException refused) {
            return false;
        }
    }
}
