package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Holds the runtime against values computed at high precision, and against long simulations in R. */
class ReferenceTest {
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Point(double[] at, double value, double error) {}

    private static final class Case {
        String id = "";
        Model model;
        double tolerance;
        final Map<String, List<Point>> points = new HashMap<>();
        final List<double[]> tau = new ArrayList<>();
    }

    private static double[] numbers(JsonParser in) throws IOException {
        DoubleStream.Builder values = DoubleStream.builder();
        while (in.nextToken() != JsonToken.END_ARRAY) {
            values.add(in.getDoubleValue());
        }
        return values.build().toArray();
    }

    private static Point point(JsonParser in) throws IOException {
        Map<String, double[]> fields = new HashMap<>(Map.of("std_error", new double[1]));
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            fields.put(
                    name, in.nextToken() == JsonToken.START_ARRAY ? numbers(in) : new double[] {in.getDoubleValue()});
        }
        return new Point(fields.get("at"), fields.get("value")[0], fields.get("std_error")[0]);
    }

    private static Case read(JsonParser in) throws IOException {
        Case read = new Case();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            in.nextToken();
            switch (name) {
                case "id" -> read.id = in.getText();
                case "tolerance" -> read.tolerance = in.getDoubleValue();
                case "model" -> {
                    StringWriter text = new StringWriter();
                    try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
                        out.copyCurrentStructure(in);
                    }
                    read.model = Model.parse(text.toString());
                }
                default -> {
                    while (in.nextToken() != JsonToken.END_ARRAY) {
                        if (name.equals("kendall_tau")) {
                            read.tau.add(numbers(in));
                        } else {
                            read.points
                                    .computeIfAbsent(name, key -> new ArrayList<>())
                                    .add(point(in));
                        }
                    }
                }
            }
        }
        return read;
    }

    private static Stream<DynamicTest> each(Predicate<Case> applies, BiConsumer<Case, Copula> check)
            throws IOException {
        List<Case> cases = new ArrayList<>();
        for (String file : List.of("exact", "simulated", "trees", "families")) {
            try (JsonParser in = new JsonFactory()
                    .createParser(ReferenceTest.class.getResourceAsStream("/reference/" + file + ".json"))) {
                in.nextToken();
                while (in.nextToken() == JsonToken.START_OBJECT) {
                    cases.add(read(in));
                }
            }
        }
        assertThat(cases).hasSize(89);
        return cases.stream()
                .filter(applies)
                .map(one -> dynamicTest(one.id, () -> check.accept(one, Fixtures.ARCHIMAX.copula(one.model))));
    }

    private static Stream<DynamicTest> values(String field, BiFunction<Copula, double[][], List<Estimate>> operation)
            throws IOException {
        return each(one -> one.points.containsKey(field), (one, copula) -> {
            List<Point> points = one.points.get(field);
            List<Estimate> results =
                    operation.apply(copula, points.stream().map(Point::at).toArray(double[][]::new));
            for (int i = 0; i < points.size(); i++) {
                Point point = points.get(i);
                Estimate result = results.get(i);
                double allowed = field.equals("log_density")
                        ? 100 * one.tolerance * Math.max(1, Math.abs(point.value))
                        : one.tolerance * (one.tolerance >= 1e-6 ? 1 : Math.abs(point.value));
                if (point.error > 0) {
                    assertThat(result.standardError()).isLessThan(field.equals("log_density") ? 0.05 : 1e-3);
                    allowed = 5 * Math.hypot(result.standardError(), point.error) + 1e-6;
                }
                assertThat(result.value()).as("point %d", i + 1).isCloseTo(point.value, within(allowed));
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> cdf() throws IOException {
        return values("cdf", Copula::cdf);
    }

    @TestFactory
    Stream<DynamicTest> stdf() throws IOException {
        return values("stdf", Copula::stdf);
    }

    @TestFactory
    Stream<DynamicTest> logDensity() throws IOException {
        return values("log_density", Copula::logDensity);
    }

    @TestFactory
    @Tag("long-fits")
    Stream<DynamicTest> samples() throws IOException {
        return each(one -> one.model.variables().size() <= 50, (one, copula) -> {
            double[][] columns = Fixtures.columns(copula, 40_000, 7);
            Arrays.stream(columns).forEach(Fixtures::assertUniform);
            one.points
                    .get("cdf")
                    .forEach(point ->
                            Fixtures.assertShare(columns, point.at, false, new Estimate(point.value, point.error)));
        });
    }

    @TestFactory
    @Tag("long-fits")
    Stream<DynamicTest> kendallTau() throws IOException {
        return each(one -> !one.tau.isEmpty(), (one, copula) -> {
            List<String> names = copula.variables();
            for (int j = 1; j < names.size(); j++) {
                Fixtures.assertWithinError(
                        copula.dependence(names.get(j - 1), names.get(j)).kendallTau(),
                        one.tau.get(j)[j - 1],
                        1.5e-3);
            }
        });
    }
}
