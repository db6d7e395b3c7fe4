package org.archimax.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @Test
    void riskEqualsTheLocalFigures() {
        RiskOptions options = RiskOptions.of(1_200_000, 5).withLevels(0.999);
        TailRisk cluster = SparkCopula.of(spark, MODEL).risk(options).levels().get(0);
        TailRisk local = LOCAL.risk(options).levels().get(0);
        assertThat(cluster.valueAtRisk()).isEqualTo(local.valueAtRisk());
        assertThat(cluster.expectedShortfall().value())
                .isCloseTo(local.expectedShortfall().value(), within(1e-10));
        assertThat(cluster.sectors().get(0).shortfall().value())
                .isCloseTo(local.sectors().get(0).shortfall().value(), within(1e-10));
    }

    @Test
    void theGuidesExampleRuns() {
        Model model = MODEL;
        SparkCopula copula = SparkCopula.of(spark, model);
        Dataset<Row> scenarios = copula.sample(100_000, 42);
        Dataset<Row> scored = copula.inDataUnits().withLogDensity(scenarios);
        RiskReport risk = copula.risk(RiskOptions.of(100_000, 42).withLevels(0.995));
        assertThat(scored.columns()).endsWith("log_density", "log_density_std_error");
        assertThat(risk.levels()).hasSize(1);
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
}
