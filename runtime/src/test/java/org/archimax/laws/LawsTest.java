package org.archimax.laws;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.archimax.Archimax;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds the built-in families to the laws on random models. The properties {@code laws.first} and {@code laws.models}
 * choose the first seed and the number of models.
 */
class LawsTest {
    private static final int QUICK_MODELS = 100;
    private static final int LONG_MODELS = 400;
    private static final Duration SLOW = Duration.ofSeconds(10);

    @Test
    void randomModelsObeyTheLaws() {
        check(Long.getLong("laws.first", 1), Integer.getInteger("laws.models", QUICK_MODELS));
    }

    /**
     * These reach a lattice and a quadrature in a cell that do not converge, a narrow cell that no counted row meets, a
     * fit that ends on a spike, a series over very wide intervals, a biased fit with a parameter on a boundary, ratios
     * of W that no double holds, a frailty that is too narrow for a lattice, cells that contradict each other, and a
     * mixture with a very rare component.
     */
    @ParameterizedTest
    @ValueSource(longs = {21679, 22132, 23879, 23958, 24378, 24677, 30479, 33038, 33651, 34263, 43548})
    @Tag("long-fits")
    void someRareModelsObeyTheLaws(long seed) {
        check(seed, 1);
    }

    @Test
    @Tag("long-fits")
    void moreRandomModelsObeyTheLaws() {
        check(1 + QUICK_MODELS, LONG_MODELS);
    }

    private static void check(long first, int models) {
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            List<LawSuite.Outcome> outcomes = LongStream.range(first, first + models)
                    .parallel()
                    .mapToObj(seed -> LawSuite.check(archimax, seed))
                    .toList();
            List<Duration> calls = outcomes.stream()
                    .flatMap(outcome -> outcome.durations().stream())
                    .toList();
            List<String> failures = outcomes.stream()
                    .flatMap(outcome -> outcome.failures().stream().map(outcome::report))
                    .toList();
            System.out.printf(
                    "laws: %d models, %d of them crossed; %d calls, %d of them over ten seconds; %d failures%n",
                    models,
                    outcomes.stream()
                            .filter(outcome -> RandomModelsTest.isCrossed(archimax, outcome.model()))
                            .count(),
                    calls.size(),
                    calls.stream().filter(call -> call.compareTo(SLOW) > 0).count(),
                    failures.size());
            assertThat(failures)
                    .withFailMessage(() -> String.join("\n", failures))
                    .isEmpty();
        }
    }
}
