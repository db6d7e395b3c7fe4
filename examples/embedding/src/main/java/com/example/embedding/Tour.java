package com.example.embedding;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.multibindings.OptionalBinder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.archimax.Archimax;
import org.archimax.ArchimaxModule;
import org.archimax.Copula;
import org.archimax.LatentTree;
import org.archimax.Scenarios;
import org.archimax.api.DNormGenerator;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.io.Table;
import org.archimax.io.TableWriter;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.report.HtmlReport;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Gradient;
import org.archimax.result.Operation;
import org.archimax.result.Prediction;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.archimax.run.RandomSource;

/** Runs every Java snippet of the README and of the embedding guide. */
public final class Tour {
    private Tour() {}

    public static void main(String[] arguments) throws IOException {
        Path file = Files.createTempFile("portfolio", ".yaml");
        try {
            Files.writeString(file, build().toYaml());
            evaluate(file);
            report(file);
        } finally {
            Files.delete(file);
        }
        configured();
        injected();
    }

    private static Model build() {
        Model model = Model.builder()
                .variables("a", "b", "c", "d", "e")
                .frailty(Node.of("clayton")
                        .with("tau", 0.2)
                        .withChildren(Node.child().with("tau", 0.5).withVariables("a", "b")))
                .stdf(Node.of("independence")
                        .withChildren(Node.of("logistic").with("tau", 0.4).withVariables("c", "d", "e")))
                .margin("a", Margin.of("lognormal").with("mu", 0).with("sigma", 1))
                .build();
        return model;
    }

    private static void evaluate(Path file) {
        try (Archimax archimax = Archimax.create()) {
            Copula copula = archimax.copula(Model.read(file));
            double[][] scenarios = copula.sample(100_000, 42);
            Estimate p = copula.cdf(0.05, 0.05, 0.05, 0.05, 0.05); // value and standard error
            System.out.println(scenarios.length + " scenarios; P = " + p.value());
        }
    }

    private static void configured() {
        try (Archimax archimax = Archimax.builder()
                .threads(4)
                .accuracy(1e-3)
                .progress((task, done, total) -> {})
                .build()) {
            Copula copula = archimax.copula(build());
            ask(copula);
            Copula pair = copula.marginal(List.of("a", "b"));
            fit(archimax, pair.variables(), pair.sample(500, 1));
            whatIf(archimax, copula, Observations.ofRows(copula.variables(), copula.sample(500, 1)));
            generators(archimax);
        }
    }

    private static void ask(Copula copula) {
        Estimate logDensity = copula.logDensity(0.3, 0.5, 0.7, 0.4, 0.6);
        Estimate jointTail = copula.marginal(List.of("c", "d")).survival(0.999, 0.999);
        Dependence pair = copula.dependence("a", "b");
        RiskReport risk = copula.risk(RiskOptions.of(1_000_000, 42).withLevels(0.995));
        Estimate both = copula.probabilityOfAll(List.of(Threshold.above("a", 10), Threshold.above("b", 0.9)));
        Estimate partlyKnown = copula.logLikelihood(
                Cell.of(0.3), Cell.above(0.5), Cell.between(0.6, 0.7), Cell.atMost(0.4), Cell.missing());
        System.out.println(List.of(
                partlyKnown,
                logDensity,
                jointTail,
                pair.kendallTau(),
                risk.levels().get(0).valueAtRisk(),
                both));

        // Batches are converted on all threads, and reach the sink in order.
        double[] largest = {0};
        copula.<Double>stream(
                2_000_000,
                42,
                block -> Arrays.stream(block.column(0), 0, block.rows()).max().orElseThrow(),
                max -> largest[0] = Math.max(largest[0], max));
        System.out.println("largest a: " + largest[0]);
    }

    private static void fit(Archimax archimax, List<String> names, double[][] rows) {
        Observations data = Observations.ofRows(names, rows);
        FitResult learnt = archimax.fit(data);
        FitResult given =
                archimax.fit(data, FitOptions.defaults().withTemplate(Model.parse("frailty: {family: frank}")));
        FitOptions options = FitOptions.defaults().withTies(TieMethod.INTERVALS).withMissing(MissingMethod.USE);
        List<Model> refitted = archimax.bootstrap(given.model(), data, options, 20);
        System.out.println(
                refitted.size() + " refits; " + learnt.candidates().get(0).description() + "; " + given.parameters());
    }

    private static void whatIf(Archimax archimax, Copula copula, Observations data) {
        FitResult tail = archimax.fit(
                data,
                FitOptions.defaults()
                        .withTemplate(Model.parse("stdf: {family: husler-reiss, variogram: free}"))
                        .withUpperTail(0.9));
        Cell[] row = {Cell.of(0.3), Cell.above(0.5), Cell.of(0.7), Cell.of(0.4), Cell.missing()};
        Gradient gradient = copula.gradient(List.<Cell[]>of(row));
        System.out.println(tail.verdict() + " " + gradient.derivatives());

        Scenarios stressed = copula.given("a>99%", "c=0.5");
        double[][] whatIf = stressed.quasi().sample(1024, 42);
        double[][] residuals = copula.inDataUnits().rosenblatt(whatIf, 1).rows();
        List<Prediction> gaps = copula.predict(data, 0.05, 0.5, 0.95);
        Observations joined = copula.reorder(data, 42);
        System.out.println(residuals.length + " residuals, " + gaps.size() + " gaps, " + joined.rows() + " rows");
    }

    private static void generators(Archimax archimax) {
        // W_j = 4 S X_j for a shared uniform S and a uniform X_j of its own: mean 1, and at most 4.
        LatentTree.Latent uniform = (random, path) -> random.nextDouble();
        LatentTree leaf = LatentTree.node(uniform, LatentTree.leaf(path -> 4 * path[0] * path[1]));
        DNormGenerator own = LatentTree.node(uniform, leaf, leaf).generator(4);

        // W from any copula: each variable over its mean.
        DNormGenerator scaled = archimax.copula(Model.parse("{variables: 2, frailty: {family: frank, tau: 0.5}}"))
                .asGenerator();

        Copula copula = archimax.copula(Model.builder()
                .variables(4)
                .stdf(Node.of("independence")
                        .withChildren(
                                Node.of(own).withVariables("u1", "u2"),
                                Node.of(scaled).withVariables("u3", "u4")))
                .build());
        System.out.println(copula.method(Operation.SAMPLE) + " " + copula.stdf(1, 1, 0, 0));
    }

    private static void injected() {
        RandomSource source = (seed, block) -> RandomSource.standard().stream(~seed, block);
        Injector injector = Guice.createInjector(
                new ArchimaxModule(Archimax.builder().threads(2)),
                binder -> OptionalBinder.newOptionalBinder(binder, RandomSource.class)
                        .setBinding()
                        .toInstance(source));
        try (Archimax archimax = injector.getInstance(Archimax.class)) {
            System.out.println(archimax.plugins().size() + " plugins");
        }
    }

    private static void report(Path modelFile) throws IOException {
        Path csv = Files.createTempFile("claims", ".csv");
        Path page = Files.createTempFile("report", ".html");
        try (Archimax archimax = Archimax.create();
                OutputStream out = Files.newOutputStream(csv)) {
            Copula pair = archimax.copula(Model.read(modelFile)).marginal(List.of("a", "b"));
            TableWriter.writeSample(pair, 300, 1, TableWriter.Format.CSV, out);
            first(csv);
            fitAndReport(csv, page);
        } finally {
            Files.delete(csv);
            Files.delete(page);
        }
    }

    private static void first(Path csv) {
        try (Archimax archimax = Archimax.create()) {
            FitResult fit = archimax.fit(
                    Table.read(csv).observations(), FitOptions.defaults().withMargins("empirical-gpd"));
            double[][] scenarios = archimax.copula(fit.model()).sample(100_000, 1);
            System.out.println(scenarios.length + " rows");
        }
    }

    private static void fitAndReport(Path csv, Path page) throws IOException {
        try (Archimax archimax = Archimax.create()) {
            Observations data = Table.read(csv).observations();
            FitResult fit = archimax.fit(data);
            Files.writeString(page, HtmlReport.of(archimax, fit, data));
        }
    }
}
