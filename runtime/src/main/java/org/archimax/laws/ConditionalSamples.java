package org.archimax.laws;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.archimax.Condition;
import org.archimax.Scenarios;
import org.archimax.fit.Cell;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.result.Method;

/**
 * Rows drawn given some conditions meet them. They follow the conditional cdf, and they have the law of the rows of a
 * plain sample that meet the conditions.
 */
final class ConditionalSamples implements Law {
    /** The rows of a conditional sample, by a direct method and by a slow one. */
    private static final int ROWS = 1024;

    private static final int SLOW_ROWS = 64;

    /** A row by inversion takes about this many likelihoods. If that is slow, the sample has only a few rows. */
    private static final int LIKELIHOODS_PER_ROW = 100;

    private static final int FEW_ROWS = 4;

    /** A sample by rejection proposes about this many rows, by the percentage that its description says it keeps. */
    private static final int PROPOSED_ROWS = 100_000;

    private static final Pattern KEPT = Pattern.compile("keeps (\\S+)%");

    private static final int MAX_CONDITIONS = 3;

    @Override
    public String name() {
        return "conditional samples against the conditional cdf and rejection";
    }

    @Override
    public void check(Trial trial) {
        Cell[] cells = conditions(trial);
        List<Condition> given = asConditions(trial, cells);
        Scenarios scenarios = trial.call(
                "the conditions " + given, () -> trial.copula.scenarios().given(given));
        String what = "the sample given " + given;
        double[][] rows = trial.call(what, () -> sample(scenarios, trial));
        Agreement.require(RandomCells.within(cells, rows).length == rows.length, what + " breaks a condition");
        Agreement.require(!scenarios.method().description().contains("NaN"), what + " is by " + scenarios.method());
        if (scenarios.method().kind() != Method.Kind.EXACT) {
            return;
        }
        // The event is that one or two variables lie below their values in one of the rows.
        Cell[] event = RandomCells.missing(trial.dimension);
        double[] point = Vectors.of(trial.dimension, j -> 1);
        for (int j : trial.someVariables(1 + trial.random.nextInt(2))) {
            point[j] = rows[0][j];
            event[j] = Cell.atMost(point[j]);
        }
        int count = RandomCells.within(event, rows).length;
        String cdf = "the cdf at " + Arrays.toString(point) + " given " + given;
        Agreement.requireFrequency(
                cdf, trial.call(cdf, () -> scenarios.cdf(new double[][] {point}).get(0)), count, rows.length);

        double[][] kept = RandomCells.within(cells, trial.sample);
        if (kept.length >= ROWS && trial.hasExactSample()) {
            double share = (RandomCells.within(event, kept).length + 1.0) / (kept.length + 2);
            Agreement.requireFrequency(
                    "by rejection, " + cdf,
                    new Estimate(share, Math.sqrt(share * (1 - share) / kept.length)),
                    count,
                    rows.length);
        }
    }

    /** As many rows as the method gives quickly. */
    static double[][] sample(Scenarios scenarios, Trial trial) {
        Method method = scenarios.method();
        Matcher kept = KEPT.matcher(method.description());
        double rows = ROWS;
        if (method.description().contains("inversion")) {
            rows = trial.affordsDensities(SLOW_ROWS * LIKELIHOODS_PER_ROW) ? SLOW_ROWS : FEW_ROWS;
        } else if (method.kind() != Method.Kind.EXACT) {
            rows = SLOW_ROWS;
        } else if (kept.find()) {
            rows = Math.max(SLOW_ROWS, Math.min(ROWS, PROPOSED_ROWS * Double.parseDouble(kept.group(1)) / 100));
        }
        return scenarios.sample((int) rows, trial.random.nextLong());
    }

    /** A few conditions that a row of the sample meets, or one condition in a far tail. */
    static Cell[] conditions(Trial trial) {
        RandomGenerator random = trial.random;
        int[] variables = trial.someVariables(1 + random.nextInt(MAX_CONDITIONS));
        double[] u = trial.anyRow();
        if (variables.length == 1 && random.nextBoolean()) {
            u[variables[0]] = random.nextBoolean() ? RandomCells.small(random) : 1 - RandomCells.small(random);
        }
        Cell[] cells = RandomCells.missing(trial.dimension);
        for (int j : variables) {
            cells[j] =
                    trial.hasDensity() && random.nextInt(3) == 0 ? Cell.of(u[j]) : RandomCells.interval(u[j], random);
        }
        // Intervals that only end at the row's values may not meet in a singular model.
        for (int j : trial.hasDensity() || variables.length == 1 ? new int[0] : variables) {
            cells[j] = RandomCells.wide(u[j], random);
        }
        return cells;
    }

    static List<Condition> asConditions(Trial trial, Cell[] cells) {
        return IntStream.range(0, cells.length)
                .filter(j -> !cells[j].isMissing())
                .mapToObj(j -> new Condition(trial.copula.variables().get(j), cells[j]))
                .toList();
    }
}
