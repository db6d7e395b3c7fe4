package org.archimax.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.jar.JarOutputStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.ZipEntry;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.Importance;
import org.archimax.risk.Layer;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SparkCopulaTest {
    private static final Model MODEL = Model.parse("""
            variables: [a.b, "c d", "e`f", Row]
            frailty: {family: clayton, tau: 0.2, children: [{tau: 0.5, variables: [a.b, "c d"]}]}
            stdf: {family: independence, children: [{family: extremal-t, nu: 3, correlation: 0.5, variables: ["e`f", Row]}]}
            margins: {a.b: {family: lognormal, mu: 0, sigma: 1}}
            """);
    private static final Copula LOCAL = Archimax.create().copula(MODEL);
    private static SparkSession spark;

    @BeforeAll
    static void start() {
        System.setProperty("log4j2.configurationFile", "log4j2.properties");
        spark = SparkSession.builder()
                .master("local[2,3]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", "false")
                .config("spark.sql.shuffle.partitions", "4")
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static double[] values(Row row) {
        return IntStream.rangeClosed(1, 4).mapToDouble(row::getDouble).toArray();
    }

    private static void assertLocal(Dataset<Row> sample, int rows) {
        List<Row> collected = sample.collectAsList();
        assertThat(collected.stream().map(row -> row.getLong(0)))
                .isEqualTo(LongStream.range(0, rows).boxed().toList());
        assertThat(Arrays.deepEquals(
                        collected.stream().map(SparkCopulaTest::values).toArray(double[][]::new),
                        LOCAL.sample(rows, 5)))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"10000, 1", "10000, 3", "10000, 7", "10000, 500", "1, 4", "0, 2"})
    void equalsTheLocalSample(int rows, int partitions) {
        assertLocal(SparkCopula.of(spark, MODEL).sample(rows, 5, partitions), rows);
    }

    @Test
    void aRetriedTaskGivesTheSameRows() {
        assertLocal(
                SparkCopula.of(spark, MODEL).sample(5000, 5, 2).filter((FilterFunction<Row>) row -> {
                    if (row.getLong(0) == 1500 && TaskContext.get().attemptNumber() == 0) {
                        throw new IllegalStateException("a failure that the test makes on purpose");
                    }
                    return true;
                }),
                5000);
    }

    @Test
    void rowsMayPassTwoToTheThirtyFirst() {
        long rows = 5_000_000_001L;
        Dataset<Row> sample = SparkCopula.of(spark, MODEL).sample(rows, 5, 20_000);
        List<Row> last = sample.javaRDD().collectPartitions(new int[] {19_999})[0];
        double[][] expected = new double[4][1];
        LOCAL.sampleInto(expected, rows - 1, 5);
        assertThat(last.get(last.size() - 1).getLong(0)).isEqualTo(rows - 1);
        assertThat(values(last.get(last.size() - 1)))
                .isEqualTo(
                        Arrays.stream(expected).mapToDouble(column -> column[0]).toArray());
    }

    @Test
    void awkwardNamesSurviveParquetAndScoring(@TempDir Path folder) {
        SparkCopula copula = SparkCopula.of(spark, MODEL);
        copula.sample(1500, 5, 1).write().parquet(folder.resolve("rows").toString());
        Dataset<Row> read = spark.read().parquet(folder.resolve("rows").toString());
        assertThat(read.columns()).containsExactly("_row", "a.b", "c d", "e`f", "Row");
        for (Row row : copula.inDataUnits()
                .withLogDensity(copula.inDataUnits().withCdf(read))
                .collectAsList()) {
            assertThat(row.<Double>getAs("cdf"))
                    .isEqualTo(LOCAL.inDataUnits().cdf(values(row)).value());
            assertThat(row.<Double>getAs("log_density"))
                    .isEqualTo(LOCAL.inDataUnits().logDensity(values(row)).value());
        }
    }

    @Test
    void scoresAnyNumericTypeAndLeavesNulls() {
        SparkCopula copula = SparkCopula.of(spark, Model.parse("variables: [x, y]"));
        List<Row> rows = copula.withCdf(
                        spark.sql("select * from values ('k', 1, 0.25), ('l', null, 0.5) as t(key, y, x)"))
                .collectAsList();
        assertThat(rows.get(0).getDouble(3)).isCloseTo(0.25, within(1e-15));
        assertThat(rows.get(1).isNullAt(3)).isTrue();
    }

    @ParameterizedTest
    @EnumSource(Importance.class)
    void riskEqualsTheLocalFigures(Importance importance) {
        RiskOptions options = RiskOptions.of(100_000, 5).withLevels(0.999).withImportance(importance);
        TailRisk cluster = SparkCopula.of(spark, MODEL).risk(options).levels().get(0);
        TailRisk local = LOCAL.risk(options).levels().get(0);
        assertThat(cluster.valueAtRisk()).isEqualTo(local.valueAtRisk());
        assertThat(cluster.expectedShortfall().value())
                .isCloseTo(local.expectedShortfall().value(), within(1e-10));
        assertThat(cluster.sectors().get(0).shortfall().value())
                .isCloseTo(local.sectors().get(0).shortfall().value(), within(1e-10));
    }

    @Test
    void layersEqualTheLocalOnes() {
        RiskOptions options = RiskOptions.of(50_000, 5).withLayer(Layer.parse("1xs1"));
        Estimate local = LOCAL.risk(options).layers().get(0).expectedLoss();
        assertThat(local.value()).isPositive();
        assertThat(SparkCopula.of(spark, MODEL)
                        .risk(options)
                        .layers()
                        .get(0)
                        .expectedLoss()
                        .value())
                .isCloseTo(local.value(), within(1e-12));
    }

    @Test
    void theGuidesExampleRuns() {
        Model model = MODEL;
        SparkCopula copula = SparkCopula.of(spark, model);
        Dataset<Row> scenarios = copula.sample(100_000, 42);
        Dataset<Row> scored = copula.inDataUnits().withLogDensity(scenarios);
        RiskReport risk = copula.risk(RiskOptions.of(100_000, 42).withLevels(0.995));
        RiskReport stressed =
                copula.given("a.b>99%").risk(RiskOptions.of(100_000, 42).withLevels(0.995));
        FitResult fit = SparkCopula.fit(scenarios, Model.parse("{variables: [a.b, c d], frailty: {family: clayton}}"));
        assertThat(scored.columns()).endsWith("log_density", "log_density_std_error");
        assertThat(risk.levels()).hasSize(1);
        assertThat(stressed.levels().get(0).valueAtRisk().value())
                .isGreaterThan(risk.levels().get(0).valueAtRisk().value());
        assertThat(fit.converged()).isTrue();
    }

    @Test
    void aBlockWithItsOwnEstimatorIsFittedSampledAndScoredAsItIsLocally() {
        Model truth = Model.parse("{variables: 2, stdf: {family: t-mixture, nu: 8, components: ["
                + "{weight: 3, location: 0, scale: 1, correlation: 0.7},"
                + " {weight: 1, location: [2, -1], scale: 1, correlation: -0.2}]}}");
        FitResult fit = SparkCopula.fit(
                SparkCopula.of(spark, truth).sample(3000, 1, 2),
                Model.parse("{variables: 2, stdf: {family: t-mixture, components: 2}}"));
        try (Archimax archimax = Archimax.create()) {
            double[][] rows = archimax.copula(truth).sample(3000, 1);
            double local = archimax.copula(fit.model()).logDensity(rows).stream()
                    .mapToDouble(Estimate::value)
                    .sum();
            double best = archimax.copula(truth).logDensity(rows).stream()
                    .mapToDouble(Estimate::value)
                    .sum();
            assertThat(fit.logLikelihood().orElseThrow())
                    .isCloseTo(local, within(30.0))
                    .isGreaterThan(best - 100);
        }
    }

    @Test
    void sparkSubmitMayCallTheJob() {
        assertThat(WriteScenarios.class).isPublic().hasMethods("main");
    }

    @Test
    void mistakesFailOnTheDriverBeforeAnyTask() {
        assertThatThrownBy(() -> SparkCopula.of(
                        spark, Model.parse("variables: 2\nfrailty: {family: inverse-gaussian, theta: 1}")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("model:2: unknown frailty family");
        assertThatThrownBy(() -> SparkCopula.of(spark, Model.parse("{variables: [id], stdf: {family: joe}}")))
                .isInstanceOf(InputException.class);
        assertThatThrownBy(() ->
                        SparkCopula.of(spark, MODEL).withCdf(spark.range(3).toDF()))
                .hasMessageContaining("'a.b'");
    }

    @Test
    void conditionalSamplesAndStressedRiskEqualTheLocalOnes() {
        SparkCopula stressed = SparkCopula.of(spark, MODEL).given("a.b>99%").given("Row=0.2");
        Scenarios local = LOCAL.given("a.b>99%", "Row=0.2");
        assertThat(stressed.sample(5000, 5, 3).collectAsList().stream()
                        .map(SparkCopulaTest::values)
                        .toArray(double[][]::new))
                .isDeepEqualTo(local.sample(5000, 5));
        RiskOptions options = RiskOptions.of(30_000, 5);
        RiskReport cluster = stressed.risk(options);
        assertThat(cluster.levels().get(0).valueAtRisk())
                .isEqualTo(local.risk(options).levels().get(0).valueAtRisk());
        assertThat(cluster.independent().get(0).valueAtRisk())
                .isEqualTo(local.risk(options).independent().get(0).valueAtRisk());
        assertThatThrownBy(stressed::uniform).hasMessageContaining("before giving any");
    }

    @Test
    void likelihoodsIntegrateNullsOut() {
        Model model = Model.parse("{variables: [x, y, z], frailty: {family: gumbel, theta: 2}}");
        Row row = SparkCopula.of(spark, model)
                .withLogLikelihood(spark.sql("select 0.3 x, double(null) y, 0.4 z"))
                .first();
        assertThat(row.<Double>getAs("log_likelihood"))
                .isCloseTo(
                        Archimax.create()
                                .copula(model)
                                .marginal(List.of("x", "z"))
                                .logDensity(0.3, 0.4)
                                .value(),
                        within(1e-12));
    }

    @Test
    void namesMatchAsTheSessionSays() {
        SparkCopula copula = SparkCopula.of(spark, Model.parse("variables: [x, y]"));
        assertThat(copula.withCdf(spark.sql("select 0.5 X, 0.5 Y")).first().getDouble(2))
                .isCloseTo(0.25, within(1e-15));
        SparkSession strict = spark.newSession();
        strict.conf().set("spark.sql.caseSensitive", "true");
        assertThatThrownBy(() -> copula.withCdf(strict.sql("select 0.5 X, 0.5 Y")))
                .hasMessageContaining("named 'x'");
        assertThat(copula.withCdf(strict.sql("select 0.1 X, 0.5 x, 0.5 y, 1 CDF"))
                        .first()
                        .getDouble(4))
                .isCloseTo(0.25, within(1e-15));
    }

    @Test
    void aBadCellCanBeFoundFromItsMessage() {
        Model model = Model.parse("variables: [x, y]");
        Dataset<Row> frame =
                spark.sql("select id, 0.5 x, if(id = 1500, double('NaN'), if(id = 7, 1.5, 0.5)) y from range(2000)");
        SparkCopula copula = SparkCopula.of(spark, model);
        assertThatThrownBy(() -> copula.withCdf(frame.filter("id > 7")).count())
                .hasMessageContaining("column 'y' is NaN in the row {id=1500, x=0.5, y=NaN}")
                .hasMessageContaining("filter(\"`y` = double('NaN')\")");
        assertThat(frame.filter("`y` = double('NaN')").first().getLong(0)).isEqualTo(1500);
        assertThatThrownBy(() -> copula.withCdf(frame.filter("id < 1500")).count())
                .hasMessageContaining("in the row {id=7,");
        assertThatThrownBy(() -> SparkCopula.fit(frame, model))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("{id=1500,");
    }

    @Test
    void manyResultsMergeInTheirOrder() {
        List<String> parts = IntStream.range(0, 300).mapToObj(k -> k + " ").toList();
        assertThat(Jobs.<String>merged(
                        JavaSparkContext.fromSparkContext(spark.sparkContext())
                                .parallelize(parts, parts.size())
                                .map(Packed::of),
                        String::concat))
                .isEqualTo(String.join("", parts));
    }

    @Test
    void interruptingTheCallerCancelsTheJob() throws InterruptedException {
        CountDownLatch started = new CountDownLatch(1);

        SparkListener listener = new SparkListener() {
            @Override
            public void onTaskStart(SparkListenerTaskStart task) {
                started.countDown();
            }
        };
        SparkCopula copula = SparkCopula.of(spark, MODEL);
        spark.sparkContext().addSparkListener(listener);
        FutureTask<RiskReport> call = new FutureTask<>(() -> copula.risk(RiskOptions.of(1_000_000_000_000L, 1)));
        Thread caller = new Thread(call);
        caller.start();
        started.await();
        caller.interrupt();
        assertThatThrownBy(call::get).hasCauseInstanceOf(CancellationException.class);
        spark.sparkContext().removeSparkListener(listener);
        while (spark.sparkContext().statusTracker().getActiveJobIds().length > 0) {
            Thread.onSpinWait();
        }
        assertLocal(copula.sample(10, 5, 1), 10);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "frailty: {family: gumbel, children: [{variables: [u1, u2]}]}, flip: [u3] | 30000 | 0",
                "stdf: {family: husler-reiss} | 3000 | 0",
                "frailty: {family: frank} | 3000 | 0.4"
            })
    @Tag("long-fits")
    void aFitEqualsTheLocalOne(String trees, int rows, double zeros) {
        Copula truth = Archimax.create()
                .copula(Model.parse(
                        "{variables: 3, frailty: {family: gumbel, theta: 1.5, children: [{theta: 3, variables: [u1, u2]}]}"
                                + (trees.contains("flip") ? ", flip: [u3]}" : "}")));
        double[][] table = truth.sample(rows, 1);
        // The last column is rounded, so that it has ties, and the first may have zeros. One row has a gap.
        Arrays.stream(table).forEach(row -> {
            row[0] = Math.max(0, row[0] - zeros);
            row[2] = Math.rint(500 * row[2]);
        });
        table[5][1] = Double.NaN;
        Dataset<Row> frame = spark.createDataFrame(
                Arrays.stream(table)
                        .map(row -> RowFactory.create(Arrays.stream(row)
                                .mapToObj(x -> Double.isNaN(x) ? null : x)
                                .toArray()))
                        .toList(),
                StructType.fromDDL("u1 double, u2 double, u3 double"));
        Model template = Model.parse("{" + trees + "}");
        FitResult cluster = SparkCopula.fit(frame, template);
        FitResult local = Archimax.create()
                .fit(
                        Observations.ofRows(truth.variables(), table),
                        FitOptions.defaults().withTemplate(template));
        assertThat(List.<Object>of(cluster.method(), cluster.ties(), cluster.observations(), cluster.droppedRows()))
                .isEqualTo(List.of(local.method(), local.ties(), rows - 1, 1));
        assertThat(cluster.logLikelihood().orElseThrow())
                .isCloseTo(local.logLikelihood().orElseThrow(), within(2e-3));
        for (int k = 0; k < local.parameters().size(); k++) {
            double error = local.parameters().get(k).standardError().orElseThrow();
            assertThat(cluster.parameters().get(k).estimate())
                    .isCloseTo(local.parameters().get(k).estimate(), within(0.05 * error));
            assertThat(cluster.parameters().get(k).standardError().orElseThrow())
                    .isCloseTo(error, within(0.05 * error));
        }
        assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
    }

    /** A family that only the test below declares. */
    public static class Shipped implements ArchimedeanFamily {
        @Override
        public String name() {
            return getClass().getSimpleName().toLowerCase(Locale.ROOT);
        }

        @Override
        public String description() {
            return "the independence generator";
        }

        @Override
        public List<Parameter> parameters() {
            return List.of();
        }

        @Override
        public Generator create(Parameters values) {
            return new Generator() {
                @Override
                public double psi(double t) {
                    return Math.exp(-t);
                }

                @Override
                public double inverse(double u) {
                    return -Math.log(u);
                }

                @Override
                public boolean independent() {
                    return true;
                }
            };
        }
    }

    @Test
    void pluginsComeFromAnyContextClassLoader(@TempDir Path folder) throws IOException {
        URL list = Files.writeString(folder.resolve("list"), Shipped.class.getName())
                .toUri()
                .toURL();
        Thread thread = Thread.currentThread();
        ClassLoader usual = thread.getContextClassLoader();
        thread.setContextClassLoader(new ClassLoader(usual) {
            @Override
            protected Enumeration<URL> findResources(String name) {
                return Collections.enumeration(
                        name.endsWith(ArchimedeanFamily.class.getName()) ? List.of(list) : List.of());
            }
        });
        try {
            assertThat(SparkCopula.of(spark, Model.parse("{variables: 2, frailty: {family: shipped}}"))
                            .method(Operation.CDF)
                            .kind())
                    .isEqualTo(Method.Kind.EXACT);
        } finally {
            thread.setContextClassLoader(usual);
        }
    }

    public static final class ByContext extends Shipped {}

    public static final class ByArtifact extends Shipped {}

    public static final class BySql extends Shipped {}

    @ParameterizedTest
    @ValueSource(classes = {ByContext.class, ByArtifact.class, BySql.class})
    void aPluginThatIsAddedLaterIsFoundOnTheDriverAndTheExecutors(
            Class<?> family, @TempDir(cleanup = CleanupMode.NEVER) Path folder) throws IOException {
        Model model = Model.parse("{variables: 2, frailty: {family: " + family.getSimpleName() + "}}");
        assertThatThrownBy(() -> SparkCopula.of(spark, model)).hasMessageContaining("unknown frailty family");
        Path jar = folder.resolve(family.getSimpleName() + ".jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new ZipEntry("META-INF/services/" + ArchimedeanFamily.class.getName()));
            out.write(family.getName().getBytes(StandardCharsets.UTF_8));
        }
        if (family.equals(ByContext.class)) {
            spark.sparkContext().addJar(jar.toString());
        } else if (family.equals(ByArtifact.class)) {
            spark.addArtifact(jar.toString());
        } else {
            spark.sql("ADD JAR '" + jar + "'");
        }
        SparkCopula copula = SparkCopula.of(spark, model);
        assertThat(copula.sample(10, 1).collectAsList()).hasSize(10);
        assertThat(copula.risk(RiskOptions.of(20_000, 1))
                        .levels()
                        .get(0)
                        .valueAtRisk()
                        .value())
                .isCloseTo(2 - Math.sqrt(0.02), within(0.03));
    }

    @Test
    void aScoredStreamKeepsItsWatermark() {
        Dataset<Row> stream = spark.readStream()
                .format("rate")
                .load()
                .selectExpr("timestamp", "0.5d as u1", "0.3d as u2")
                .withWatermark("timestamp", "1 minute");
        Dataset<Row> scored = SparkCopula.of(spark, Model.parse("variables: 2")).withCdf(stream);
        assertThat(scored.schema().apply("timestamp").metadata().getLong("spark.watermarkDelayMs"))
                .isEqualTo(60_000);
    }

    @Test
    void aNarrowFrameIsFitted() {
        assertFitted(3);
    }

    @Test
    @Tag("long-fits")
    void aWideFrameIsFitted() {
        assertFitted(300);
    }

    private static void assertFitted(int columns) {
        Model truth = Model.parse("{variables: " + columns + ", frailty: {family: clayton, theta: 2}}");
        FitResult fit = SparkCopula.fit(
                SparkCopula.of(spark, truth).sample(300, 1, 2).drop("row"), Model.parse("frailty: {family: clayton}"));
        FittedParameter theta = fit.parameters().get(0);
        assertThat(theta.estimate())
                .isCloseTo(2, within(4 * theta.standardError().orElseThrow()));
    }
}
