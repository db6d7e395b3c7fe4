package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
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

/** Holds the likelihoods of partly known rows against values computed at 60 to 400 digits. */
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
        List<Json> cases = new Json(new Load(LoadSettings.builder().build())
                        .loadFromInputStream(PartialReferenceTest.class.getResourceAsStream("/reference/partial.json")))
                .items();
        assertThat(cases).hasSize(13);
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
}
