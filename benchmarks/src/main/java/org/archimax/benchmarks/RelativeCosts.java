package org.archimax.benchmarks;

import com.google.inject.Guice;
import com.google.inject.multibindings.Multibinder;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.ArchimaxModule;
import org.archimax.Copula;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.toolkit.FormulaFamily;
import org.archimax.toolkit.Term;

/** The cost of some work over that of a plainer kind of the same work, on one thread. */
record RelativeCosts(Archimax archimax, String filter) {
    private static final int ROWS = 10_240;
    /** The sweep has hundreds of cases, so each gets a fraction of a second. */
    private static final double SWEEP_SECONDS = 0.12;

    private static final List<Double> TAUS = List.of(0.05, 0.25, 0.5, 0.75, 0.95);
    /** Each generator, with the parameter that tau does not set. */
    private static final List<Node> GENERATORS = List.of(
            Node.of("clayton"),
            Node.of("gumbel"),
            Node.of("frank"),
            Node.of("joe"),
            Node.of("amh"),
            Node.of("bb1").with("theta", 0.05),
            Node.of("bb6").with("theta", 1.03),
            Node.of("bb7").with("theta", 1.03),
            Node.of("bb8").with("delta", 0.9),
            Node.of("bb9").with("delta", 0.5));

    void run() {
        if ("margins".contains(filter)) {
            margins();
        }
        if ("bb".contains(filter)) {
            twoParameterFamilies();
        }
        if ("t copula".contains(filter)) {
            underFrailties();
        }
        if ("given".contains(filter)) {
            conditionsInBlocks();
        }
        if ("formula".contains(filter)) {
            formulas();
        }
        if ("gradient".contains(filter)) {
            gradients();
        }
        if ("sweep".contains(filter)) {
            sweep();
        }
    }

    private double sampling(Model model, double seconds) {
        Copula copula = archimax.copula(model);
        double[][] columns = new double[model.variables().size()][ROWS];
        return Clock.best(() -> copula.sampleInto(columns, 0, 1), seconds) / ROWS;
    }

    private void margins() {
        Model uniform = Models.flat("clayton", 50);
        double plain = sampling(uniform, Clock.SECONDS);
        Clock.header("Margins of Clayton, d = 50", "A row", "Over uniform margins");
        Clock.row("uniform", Clock.text(plain), 1);
        Stream.concat(
                        Stream.of(
                                        "normal, mean: 1, sd: 2",
                                        "lognormal, mu: 0, sigma: 1",
                                        "t, location: 0, scale: 1, nu: 4",
                                        "gamma, shape: 2.5, scale: 1",
                                        "gamma, shape: 0.3, scale: 1",
                                        "exponential, rate: 2",
                                        "weibull, shape: 1.5, scale: 1",
                                        "pareto, shape: 2, scale: 1",
                                        "gev, location: 0, scale: 1, shape: 0.2",
                                        "gpd, location: 0, scale: 1, shape: 0.2",
                                        "beta, alpha: 2, beta: 5",
                                        "bernoulli, p: 0.3",
                                        "poisson, mean: 20",
                                        "negative-binomial, mean: 20, size: 3")
                                .map(text -> Objects.requireNonNull(
                                        Model.parse("{variables: [a], margins: {a: {family: " + text + "}}}")
                                                .margins()
                                                .get("a"))),
                        Stream.of("empirical", "empirical-gpd").map(this::fittedMargin))
                .forEach(margin -> {
                    double seconds = sampling(
                            uniform.toBuilder()
                                    .margins(uniform.variables().stream()
                                            .collect(Collectors.toMap(name -> name, name -> margin)))
                                    .build(),
                            Clock.SECONDS / 2);
                    Clock.row(margin.family(), Clock.text(seconds), Decimal.rounded(seconds / plain, 2));
                });
    }

    private Margin fittedMargin(String family) {
        double[][] columns = new double[2][ROWS];
        archimax.copula(Models.flat("clayton", 2)).sampleInto(columns, 0, 1);
        Arrays.setAll(columns[0], i -> -Math.log(columns[0][i]));
        return Objects.requireNonNull(archimax.fit(
                        Observations.ofColumns(List.of("a", "b"), columns),
                        FitOptions.defaults()
                                .withTemplate(Model.builder().build())
                                .withMargins(family))
                .model()
                .margins()
                .get("a"));
    }

    private void twoParameterFamilies() {
        double clayton = sampling(Models.flat("clayton", 50), Clock.SECONDS);
        Clock.header("Sampling, d = 50", "A row", "Over Clayton");
        for (String family : List.of(
                "bb1, theta: 0.7, delta: 1.5",
                "bb6, theta: 1.6, delta: 1.5",
                "bb7, theta: 1.7, delta: 1.4",
                "bb8, theta: 5, delta: 0.75",
                "bb9, theta: 2.5, delta: 0.5")) {
            double seconds =
                    sampling(Model.parse("{variables: 50, frailty: {family: " + family + "}}"), Clock.SECONDS / 2);
            Clock.row(family, Clock.text(seconds), Decimal.rounded(seconds / clayton, 2));
        }
    }

    private void underFrailties() {
        Clock.header("A t copula under a frailty, over the plain one", "Sampling", "Density");
        ToDoubleFunction<Model> density = model -> {
            Copula copula = archimax.copula(model);
            double[][] points = copula.sample(ROWS / 2, 1);
            return Clock.best(() -> copula.logDensity(points));
        };
        for (int sectors : new int[] {3, 5}) {
            Model plain = Models.dense(Models.tail("t", sectors, 10));
            double sampling = sampling(plain, Clock.SECONDS / 2);
            double scoring = density.applyAsDouble(plain);
            for (String family : List.of("clayton", "gumbel", "frank", "joe")) {
                Model mixed = plain.toBuilder()
                        .frailty(Node.of(family).with("tau", 0.2))
                        .build();
                Clock.row(
                        family + ", d = " + 10 * sectors,
                        Decimal.rounded(sampling(mixed, Clock.SECONDS / 2) / sampling, 2),
                        Decimal.rounded(density.applyAsDouble(mixed) / scoring, 2));
            }
        }
    }

    private void conditionsInBlocks() {
        Clock.header("Values given in one block of six", "A row given two", "Given three", "A prediction given five");
        for (String block : List.of(
                "husler-reiss, SITES",
                "extremal-t, nu: 3, SITES",
                "negative-logistic, theta: 1.5",
                "asymmetric-logistic, alpha: 0.4, weights: 0.8")) {
            Copula copula = archimax.copula(Model.parse("{variables: 6, stdf: {family: "
                    + block.replace(
                            "SITES", "range: 2, smoothness: 1, sites: [[0, 0], [1, 0], [0, 1], [2, 1], [1, 2], [1, 1]]")
                    + "}}"));
            double[][] columns = new double[6][ROWS / 10];
            Stream<String> rows = Stream.of(
                            copula.given("u1=0.9", "u2=0.8"), copula.given("u1=0.9", "u2=0.8", "u3=0.7"))
                    .map(scenarios ->
                            Clock.text(Clock.best(() -> scenarios.sampleInto(columns, 0, 1)) / columns[0].length));
            Observations gap =
                    Observations.ofRows(copula.variables(), new double[][] {{0.9, 0.8, 0.7, 0.85, 0.6, Double.NaN}});
            Clock.row(Stream.of(
                            Stream.of(block.replaceAll(",.*", "")),
                            rows,
                            Stream.of(Clock.text(Clock.best(() -> copula.predict(gap, 0.05, 0.5, 0.95)))))
                    .flatMap(part -> part)
                    .toArray());
        }
    }

    private void formulas() {
        ArchimedeanFamily formula =
                new FormulaFamily(
                        "formula",
                        "",
                        Parameter.of("theta", Range.atLeast(1), 2, ""),
                        Parameter.of("delta", Range.above(0), 1, "")) {
                    @Override
                    protected Term psi(Term t, Parameters p) {
                        return t.plus(1)
                                .pow(-1 / p.get("delta"))
                                .subtractedFrom(1)
                                .pow(1 / p.get("theta"))
                                .subtractedFrom(1);
                    }
                };
        try (Archimax both = Guice.createInjector(
                        new ArchimaxModule(Archimax.builder().threads(1)),
                        binder -> Multibinder.newSetBinder(binder, ArchimedeanFamily.class)
                                .addBinding()
                                .toInstance(formula))
                .getInstance(Archimax.class)) {
            Clock.header("BB7, d = 5", "A row", "A density");
            for (String family : List.of("bb7", "formula")) {
                Copula copula = both.copula(
                        Model.parse("{variables: 5, frailty: {family: " + family + ", theta: 1.7, delta: 1.4}}"));
                double[][] columns = new double[5][ROWS];
                double[][] points = copula.sample(ROWS, 1);
                Clock.row(
                        family,
                        Clock.text(Clock.best(() -> copula.sampleInto(columns, 0, 1)) / ROWS),
                        Clock.text(Clock.best(() -> copula.logDensity(points)) / ROWS));
            }
        }
    }

    private void gradients() {
        Clock.header("Gradient for a row and over one likelihood, 10 sectors of 3", "Values", "A fifth censored");
        Model logistic = Models.tail("logistic", 10, 3);
        gradient("nested Clayton", Models.nested("clayton", 10, 3));
        gradient("nested Gumbel", Models.nested("gumbel", 10, 3));
        gradient("nested Frank", Models.nested("frank", 10, 3));
        gradient(
                "Frank over nested logistic",
                logistic.toBuilder().frailty(Node.of("frank").with("theta", 2)).build());
    }

    private void gradient(String name, Model model) {
        Copula copula = archimax.copula(model);
        double[][] points = copula.sample(ROWS / 2, 1);
        Stream<String> ratios = Stream.of(0.0, 0.2).map(limit -> {
            List<Cell[]> rows = Arrays.stream(points)
                    .map(row -> Arrays.stream(row)
                            .mapToObj(u -> u < limit ? Cell.atMost(limit) : Cell.of(u))
                            .toArray(Cell[]::new))
                    .toList();
            double likelihood = Clock.best(() -> copula.logLikelihood(rows));
            double gradient = Clock.best(() -> copula.gradient(rows));
            return Clock.text(gradient / rows.size()) + ", " + Decimal.rounded(gradient / likelihood, 2) + " times";
        });
        Clock.row(Stream.concat(Stream.of(name), ratios).toArray());
    }

    /** Nested models have a root with four fifths of their sectors' tau. */
    private void sweep() {
        Clock.header(
                "Slowest over fastest for tau from 0.05 to 0.95, d = 50",
                "Sampling, flat",
                "Sampling, 5x10",
                "Density, flat",
                "Density, 5x10");
        for (Node generator : GENERATORS) {
            sweep(
                    generator.family().orElseThrow(),
                    tau -> Model.builder()
                            .variables(50)
                            .frailty(generator.with("tau", tau))
                            .build(),
                    tau -> Model.builder()
                            .variables(50)
                            .frailty(Models.sectors(generator, "tau", 0.8 * tau, tau, 5, 10))
                            .build());
        }
        for (String family : List.of("logistic", "negative-logistic", "husler-reiss", "extremal-t")) {
            sweep(
                    family,
                    tau -> Models.tail(family, tau, tau, 1, 50),
                    tau -> Models.tail(family, 0.8 * tau, tau, 5, 10));
        }
    }

    private void sweep(String name, DoubleFunction<Model> flat, DoubleFunction<Model> nested) {
        ToDoubleFunction<Model> density = model -> {
            Copula copula = archimax.copula(model);
            double[][] points = copula.sample(ROWS / 10, 1);
            return copula.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                    ? Clock.best(() -> copula.logDensity(points), SWEEP_SECONDS)
                    : Double.NaN;
        };
        Clock.row(Stream.concat(
                        Stream.of(name),
                        Stream.<ToDoubleFunction<Model>>of(model -> sampling(model, SWEEP_SECONDS), density)
                                .flatMap(work -> Stream.of(flat, nested).map(models -> spread(models, work))))
                .toArray());
    }

    /** The taus are run twice, since the first pass also compiles. One that the family does not reach is left out. */
    private static String spread(DoubleFunction<Model> models, ToDoubleFunction<Model> work) {
        Map<Double, Double> seconds = new TreeMap<>();
        Stream.concat(TAUS.stream(), TAUS.stream()).forEach(tau -> {
            try {
                seconds.merge(tau, work.applyAsDouble(models.apply(tau)), Math::min);
            } catch (InputException outOfReach) {
                seconds.remove(tau);
            }
        });
        seconds.values().removeIf(time -> time.isNaN());
        return seconds.isEmpty()
                ? ""
                : Decimal.rounded(Collections.max(seconds.values()) / Collections.min(seconds.values()), 2);
    }
}
