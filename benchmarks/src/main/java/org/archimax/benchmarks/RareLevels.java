package org.archimax.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;
import org.archimax.risk.Importance;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;

/** What importance sampling gains at the level 99.99%, and what many portfolios cost. All on one thread, warm. */
public final class RareLevels {
    private static final double LEVEL = 0.9999;
    private static final int SEEDS = 20;
    private static final int WEIGHTED_ROWS = 100_000;

    /** Plain samples need more rows to have 100 in the tail. */
    private static final int PLAIN_ROWS = 1_000_000;

    private RareLevels() {}

    /**
     * Prints the tables.
     *
     * @param arguments none
     */
    public static void main(String[] arguments) {
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            Clock.header(
                    "Sum",
                    "Gain in variance times time: value at risk",
                    "Shortfall",
                    "Time of a row",
                    "Spread over reported error");
            Margin lognormal = Margin.of("lognormal").with("mu", 0).with("sigma", 1);
            gain(
                    "nested Gumbel, 10 lognormal margins",
                    archimax.copula(withMargins(Models.nested("gumbel", 2, 5), lognormal)),
                    3);
            gain(
                    "Gaussian, 10 normal margins",
                    archimax.copula(withMargins(
                            gaussian(10, 0.5),
                            Margin.of("normal").with("mean", 0).with("sd", 1))),
                    3);
            gain(
                    "Gaussian, 2,000 obligors",
                    archimax.copula(withMargins(
                            gaussian(2000, 0.2), Margin.of("bernoulli").with("p", 0.01))),
                    1);
            Clock.header("Model", "One portfolio", "100 portfolios", "Ratio");
            portfolios("Gaussian, 20 variables", archimax.copula(withMargins(gaussian(20, 0.5), lognormal)));
            portfolios("nested Gumbel, 4×5", archimax.copula(withMargins(Models.nested("gumbel", 4, 5), lognormal)));
        }
    }

    private static Model gaussian(int variables, double correlation) {
        return Model.builder()
                .variables(variables)
                .stdf(Node.of("gaussian").with("correlation", correlation))
                .build();
    }

    private static Model withMargins(Model model, Margin margin) {
        Model.Builder builder = model.toBuilder();
        model.variables().forEach(name -> builder.margin(name, margin));
        return builder.build();
    }

    /**
     * The variances are the mean squared errors that the runs report. The last column checks them against the spread
     * over seeds.
     */
    private static void gain(String name, Copula copula, int plainSeeds) {
        Runs weighted = new Runs(copula, Importance.YES, WEIGHTED_ROWS, plainSeeds == 1 ? SEEDS / 2 : SEEDS);
        Runs plain = new Runs(copula, Importance.NO, PLAIN_ROWS, plainSeeds);
        Function<Function<TailRisk, Estimate>, String> gain = figure -> Decimal.rounded(
                plain.variance(figure) * plain.seconds / weighted.variance(figure) / weighted.seconds, 2);
        Clock.row(
                name,
                gain.apply(TailRisk::valueAtRisk),
                gain.apply(TailRisk::expectedShortfall),
                Decimal.rounded(weighted.seconds / WEIGHTED_ROWS / (plain.seconds / PLAIN_ROWS), 2) + " times",
                Decimal.rounded(Math.sqrt(weighted.spread() / weighted.variance(TailRisk::expectedShortfall)), 2));
    }

    private static final class Runs {
        private final List<TailRisk> figures = new ArrayList<>();
        private double seconds = Double.POSITIVE_INFINITY;

        Runs(Copula copula, Importance importance, long rows, int seeds) {
            for (int seed = 0; seed < seeds; seed++) {
                RiskOptions options =
                        RiskOptions.of(rows, seed).withLevels(LEVEL).withImportance(importance);
                seconds = Math.min(
                        seconds,
                        Clock.once(
                                () -> figures.add(copula.risk(options).levels().get(0))));
            }
        }

        double variance(Function<TailRisk, Estimate> figure) {
            return figures.stream()
                    .map(figure)
                    .mapToDouble(one -> Math.pow(one.standardError(), 2))
                    .average()
                    .orElseThrow();
        }

        double spread() {
            double[] values = figures.stream()
                    .mapToDouble(one -> one.expectedShortfall().value())
                    .toArray();
            return Matrices.covariance(new double[][] {values})[0][0];
        }
    }

    private static void portfolios(String model, Copula copula) {
        RandomGenerator random = new RandomStream(1, 0);
        RiskOptions one = RiskOptions.of(PLAIN_ROWS, 1);
        RiskOptions many = one;
        for (int p = 0; p < 100; p++) {
            many = many.withPortfolio(
                    "p" + p,
                    copula.variables().stream().collect(Collectors.toMap(name -> name, name -> random.nextDouble())));
        }
        RiskOptions all = many;
        double single = Clock.best(() -> copula.risk(one));
        double hundred = Clock.best(() -> copula.risk(all));
        Clock.row(model, Clock.text(single), Clock.text(hundred), Decimal.rounded(hundred / single, 2));
    }
}
