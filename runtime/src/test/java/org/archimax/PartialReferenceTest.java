package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.archimax.fit.Cell;
import org.archimax.model.Model;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/**
 * Holds the likelihoods of partly known rows against values computed at 60 to 400 digits, or for Gaussian and t blocks
 * at about ten.
 */
class PartialReferenceTest {
    /** A part of the reference file. */
    private record Json(Object value) {
        Json get(String key) {
            return new Json(((Map<?, ?>) value).get(key));
        }

        List<Json> items() {
            return value == null
                    ? List.of()
                    : ((List<?>) value).stream().map(Json::new).toList();
        }

        double number() {
            return Double.parseDouble(value.toString());
        }

        double[] numbers() {
            return items().stream().mapToDouble(Json::number).toArray();
        }

        Cell cell() {
            String text = value.toString();
            int dots = text.indexOf("..");
            return switch (text.charAt(0)) {
                case 'N' -> Cell.missing();
                case '<' -> Cell.atMost(Double.parseDouble(text.substring(1)));
                case '>' -> Cell.above(Double.parseDouble(text.substring(1)));
                default ->
                    dots < 0
                            ? Cell.of(number())
                            : Cell.between(
                                    Double.parseDouble(text.substring(0, dots)),
                                    Double.parseDouble(text.substring(dots + 2)));
            };
        }
    }

    private static Stream<DynamicTest> each(BiConsumer<Json, Copula> check) {
        List<Json> cases = Stream.of("partial", "elliptical")
                .flatMap(name -> new Json(new Load(LoadSettings.builder().build())
                                .loadFromInputStream(
                                        PartialReferenceTest.class.getResourceAsStream("/reference/" + name + ".json")))
                        .items().stream())
                .toList();
        assertThat(cases).hasSize(21);
        return cases.stream()
                .map(one -> dynamicTest(
                        one.get("id").value.toString(),
                        () -> check.accept(
                                one,
                                Fixtures.ARCHIMAX.copula(Model.parse(
                                        new Dump(DumpSettings.builder().build())
                                                .dumpToString(one.get("model").value))))));
    }

    @TestFactory
    Stream<DynamicTest> likelihoods() {
        return each((one, copula) -> {
            for (Json point : one.get("likelihood").items()) {
                Estimate result = copula.logLikelihood(
                        point.get("at").items().stream().map(Json::cell).toArray(Cell[]::new));
                assertThat(result.standardError()).isLessThan(1e-6);
                Fixtures.assertWithinError(
                        result,
                        point.get("value").number(),
                        100 * one.get("tolerance").number());
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> conditionalProbabilitiesAndSamples() {
        return each((one, copula) -> {
            for (Json given : one.get("given").items()) {
                Scenarios scenarios = copula.given(given.get("conditions").items().stream()
                        .map(text -> text.value.toString())
                        .toArray(String[]::new));
                double[][] columns = new double[copula.variables().size()][2000];
                scenarios.sampleInto(columns, 0, 7);
                for (Json point : given.get("cdf").items()) {
                    double truth = point.get("value").number();
                    Estimate result = scenarios
                            .cdf(new double[][] {point.get("at").numbers()})
                            .get(0);
                    assertThat(result.standardError()).isLessThan(1e-3 * truth);
                    Fixtures.assertWithinError(
                            result, truth, 100 * one.get("tolerance").number() * truth);
                    Fixtures.assertShare(columns, point.get("at").numbers(), false, result);
                }
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> rosenblattAndBack() {
        return each((one, copula) -> {
            for (Json point : one.get("rosenblatt").items()) {
                double[][] at = {point.get("at").numbers()};
                double[][] levels = {point.get("value").numbers()};
                assertThat(copula.rosenblatt(at, 1).rows()[0])
                        .containsExactly(
                                levels[0], within(100 * one.get("tolerance").number()));
                assertThat(copula.inverseRosenblatt(levels).rows()[0]).containsExactly(at[0], within(1e-6));
            }
        });
    }
}
