package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import org.archimax.Copula;
import org.archimax.Scenarios;
import picocli.CommandLine.Option;

/** The options that choose a model's scenarios. Sampling and risk share them. */
final class ScenarioFlags {
    static final String GIVEN =
            "Assume NAME=X, NAME<X, NAME>X or NAME=A..B; 99%% stands for that quantile. May be repeated. Put a condition with < or > in double quotes.";

    @Option(names = "--given", paramLabel = "CONDITION", order = 30, description = GIVEN)
    private List<String> given = new ArrayList<>();

    @Option(
            names = "--quasi",
            order = 31,
            description = "Draw from scrambled Sobol points, for smaller errors of means.")
    private boolean quasi;

    Scenarios of(Copula copula) {
        Scenarios scenarios = copula.given(given.toArray(String[]::new));
        return quasi ? scenarios.quasi() : scenarios;
    }
}
