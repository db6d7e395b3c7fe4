package org.archimax.spark;

import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.archimax.Condition;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.FitResult;
import org.archimax.internal.cluster.ClusterFit;
import org.archimax.internal.cluster.ClusterSupport;
import org.archimax.model.Model;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.run.Block;

/**
 * A model on a Spark session. Its samples equal the local ones for the same seed, whatever the partitions and however
 * often a task is retried. Plugins come from the job's jars. Spark Connect is not supported. Immutable; use it on the
 * driver.
 */
public final class SparkCopula {
    /** A partition holds about this many values unless the caller chooses. */
    private static final double PARTITION_VALUES = 2e7;

    private static final int MAX_PARTITIONS = 100_000;
    private static final int MIN_RISK_PARTITIONS = 16;
    private static final int MAX_RISK_PARTITIONS = 4096;

    private final SparkSession spark;
    private final Model model;
    private final List<Condition> given;
    private final SerializedModel serialized;
    private final int batchRows;
    private final boolean dataUnits;

    /** Checks a model and its conditions on the driver, where their mistakes still have a file and a line. */
    private SparkCopula(SparkSession spark, Model description, List<Condition> given, boolean dataUnits) {
        Copula copula = Runtimes.call(
                spark,
                runtime -> runtime.copula(description).scenarios().given(given).copula());
        this.spark = spark;
        this.model = copula.model();
        this.given = given;
        this.serialized = SerializedModel.of(description, given);
        this.batchRows = ClusterSupport.batchRows(copula);
        this.dataUnits = dataUnits;
    }

    /**
     * {@return a model on a session}
     *
     * @param spark the session
     * @param model a complete model
     * @throws InputException now, on the driver, if the model is not valid or a plugin is missing or broken
     */
    public static SparkCopula of(SparkSession spark, Model model) {
        SparkConnect.refuse(spark);
        return new SparkCopula(spark, model, List.of(), false);
    }

    /**
     * {@return a template's copula, fitted to the ranks of a DataFrame of any size} The estimates and the
     * log-likelihood are those of a local fit. Rows with nulls are dropped. Margins are not estimated, but complete
     * ones are kept. Interrupting the thread cancels the jobs.
     *
     * @param data a numeric column for each of the template's variables; without any, all columns count
     * @param template a model with parameters left out
     */
    public static FitResult fit(Dataset<Row> data, Model template) {
        SparkConnect.refuse(data.sparkSession());
        Model named = template.variables().isEmpty()
                ? template.toBuilder().variables(List.of(data.columns())).build()
                : template;
        int[] inputs = FrameColumns.of(data, named.variables());
        return Runtimes.call(
                data.sparkSession(),
                runtime -> Jobs.cancellable(data.sparkSession(), () -> {
                    ClusterFit.check(runtime, named);
                    try (RankedFrame ranks = new RankedFrame(data, inputs)) {
                        return ClusterFit.of(runtime, named, ranks.overview, ranks::sum);
                    }
                }));
    }

    /**
     * {@return the same model under further conditions, which hold for its samples and its risk figures}
     *
     * @param conditions such as {@code a>99%}, as {@link Condition#parse} reads them
     */
    public SparkCopula given(String... conditions) {
        return new SparkCopula(
                spark,
                model,
                Runtimes.call(
                        spark,
                        runtime -> Stream.concat(
                                        given.stream(), runtime.copula(model).given(conditions).conditions().stream())
                                .toList()),
                dataUnits);
    }

    private void refuseConditions(String what) {
        if (!given.isEmpty()) {
            throw new InputException(
                    "conditions hold only for samples and risk figures. " + what + " before giving any");
        }
    }

    /** {@return the same copula without margins} */
    public SparkCopula uniform() {
        refuseConditions("Drop the margins");
        return new SparkCopula(spark, model.toBuilder().margins(Map.of()).build(), given, dataUnits);
    }

    /** {@return the same model, scoring points in its margins' units and not on the unit cube} */
    public SparkCopula inDataUnits() {
        return new SparkCopula(spark, model, given, true);
    }

    /**
     * {@return the name of a sample's row index: {@code row}, with underscores before it if a variable has that name}
     */
    public String indexColumn() {
        String name = "row";
        while (model.variables().stream().anyMatch(name::equalsIgnoreCase)) {
            name = "_" + name;
        }
        return name;
    }

    private long partitions(long rows, long least, long most) {
        return Math.min(most, Math.max(least, (long)
                Math.ceil(rows / PARTITION_VALUES * model.variables().size())));
    }

    /**
     * {@return a sample, with a row index from 0 and one column for each variable}
     *
     * @param rows how many
     * @param seed the seed
     */
    public Dataset<Row> sample(long rows, long seed) {
        return sample(rows, seed, (int) partitions(rows, spark.sparkContext().defaultParallelism(), MAX_PARTITIONS));
    }

    /**
     * {@return a sample, with a row index from 0 and one column for each variable}
     *
     * @param rows how many
     * @param seed the seed
     * @param partitions the most partitions; each holds at least one batch of rows
     */
    public Dataset<Row> sample(long rows, long seed, int partitions) {
        List<String> names = model.variables();
        if (rows < 0 || partitions < 1) {
            throw new InputException("the sample has " + rows + " rows in " + partitions
                    + " partitions. Give 0 or more rows, and at least one partition");
        }
        if (names.stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count() < names.size()
                && !FrameColumns.isCaseSensitive(spark)) {
            throw FrameColumns.sameButForCase();
        }
        require(Operation.SAMPLE);
        int d = names.size();
        JavaRDD<Row> packed = ranges(serialized, seed, rows, partitions).flatMap(range -> rows(range, d));
        // A primitive array spares Spark a boxed number for each value.
        StructType schema = new StructType()
                .add("index", DataTypes.LongType, false)
                .add("values", DataTypes.createArrayType(DataTypes.DoubleType, false), false);
        return spark.createDataFrame(packed, schema)
                .select(Stream.concat(
                                Stream.of(functions.col("index").alias(indexColumn())),
                                IntStream.range(0, d)
                                        .mapToObj(j -> functions
                                                .col("values")
                                                .getItem(j)
                                                .alias(names.get(j))))
                        .toArray(Column[]::new));
    }

    private static Iterator<Row> rows(RowRange range, int d) {
        return Iterators.concat(Iterators.transform(
                range.batches(ClusterSupport.Drawing.PLAIN),
                block -> IntStream.range(0, block.rows())
                        .mapToObj(i -> {
                            double[] values = new double[d];
                            for (int j = 0; j < d; j++) {
                                values[j] = block.column(j)[i];
                            }
                            return RowFactory.create(block.firstRow() + i, values);
                        })
                        .iterator()));
    }

    private JavaRDD<RowRange> ranges(SerializedModel drawn, long seed, long rows, long partitions) {
        int size = batchRows;
        List<long[]> ends = RowRange.split(size, rows, partitions);
        return JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(ends, ends.size())
                .map(range -> new RowRange(drawn, seed, range[0], range[1], size));
    }

    /**
     * {@return how an operation is carried out, and whether it is exact}
     *
     * @param operation the operation
     */
    public Method method(Operation operation) {
        return Runtimes.call(
                spark,
                runtime -> operation == Operation.SAMPLE
                        ? serialized.in(runtime).method()
                        : runtime.copula(model).method(operation));
    }

    private void require(Operation operation) {
        Method method = method(operation);
        if (method.kind() == Method.Kind.UNAVAILABLE) {
            throw new InputException(method.description());
        }
    }

    /**
     * {@return the rows with the columns {@code cdf} and {@code cdf_std_error} added; both are null where an input is}
     *
     * @param points a numeric column for each variable, found by its name
     */
    public Dataset<Row> withCdf(Dataset<Row> points) {
        return scored(points, RowScorer.Figure.CDF);
    }

    /**
     * {@return the rows with {@code log_density} and {@code log_density_std_error} added; both are null where an input
     * is}
     *
     * @param points a numeric column for each variable, found by its name
     */
    public Dataset<Row> withLogDensity(Dataset<Row> points) {
        return scored(points, RowScorer.Figure.LOG_DENSITY);
    }

    /**
     * {@return the rows with {@code log_likelihood} and {@code log_likelihood_std_error} added} It is the log-density
     * with the null cells integrated out.
     *
     * @param points a numeric column for each variable, found by its name
     */
    public Dataset<Row> withLogLikelihood(Dataset<Row> points) {
        return scored(points, RowScorer.Figure.LOG_LIKELIHOOD);
    }

    private Dataset<Row> scored(Dataset<Row> points, RowScorer.Figure figure) {
        refuseConditions("Score the rows");
        require(figure.operation);
        String name = figure.column;
        int[] inputs = FrameColumns.of(points, model.variables());
        if (FrameColumns.named(points, name).length + FrameColumns.named(points, name + "_std_error").length > 0) {
            throw new InputException(
                    "the DataFrame already has a column '" + name + "' or its error. Rename or drop it");
        }
        RowScorer scoring = new RowScorer(serialized, dataUnits, figure, inputs, points.columns());
        StructType schema =
                points.schema().add(name, DataTypes.DoubleType).add(name + "_std_error", DataTypes.DoubleType);
        // Mapping drops the columns' metadata, such as a stream's watermark, so each column is given its own again.
        StructField[] fields = schema.fields();
        return points.mapPartitions((MapPartitionsFunction<Row, Row>) scoring::score, Encoders.row(schema))
                .toDF(IntStream.range(0, fields.length).mapToObj(c -> "c" + c).toArray(String[]::new))
                .select(IntStream.range(0, fields.length)
                        .mapToObj(c -> functions.col("c" + c).as(fields[c].name(), fields[c].metadata()))
                        .toArray(Column[]::new));
    }

    /**
     * {@return the figures of {@link Copula#risk}, computed across the cluster} Interrupting the thread cancels the
     * jobs. Only counts, sums and the few values near each quantile reach the driver. The value at risk equals the
     * local one, and the rest do to rounding.
     *
     * @param options the rows, the seed, the levels and the weights
     */
    public RiskReport risk(RiskOptions options) {
        require(Operation.SAMPLE);
        return Runtimes.call(
                spark,
                runtime -> Jobs.cancellable(
                        spark,
                        () -> ClusterSupport.risk(
                                runtime, serialized.in(runtime), options, new ClusterSupport.Sweeper() {
                                    @Override
                                    public <R extends Serializable> R sweep(
                                            Model swept,
                                            ClusterSupport.Drawing drawing,
                                            long rows,
                                            ClusterSupport.Summariser<R> summariser,
                                            ClusterSupport.Merger<R> merger) {
                                        // The ranges depend on the rows alone and merge in order, so the result does
                                        // not depend on the
                                        // cluster's size.
                                        return reduce(
                                                ranges(
                                                        SerializedModel.of(swept, given),
                                                        options.seed(),
                                                        rows,
                                                        partitions(rows, MIN_RISK_PARTITIONS, MAX_RISK_PARTITIONS)),
                                                drawing,
                                                summariser,
                                                merger);
                                    }
                                })));
    }

    private static <R extends Serializable> R reduce(
            JavaRDD<RowRange> ranges,
            ClusterSupport.Drawing drawing,
            ClusterSupport.Summariser<R> summariser,
            ClusterSupport.Merger<R> merger) {
        return Jobs.merged(
                ranges.map(range -> {
                    Iterator<Block> batches = range.batches(drawing);
                    R total = summariser.apply(batches.next());
                    while (batches.hasNext()) {
                        total = merger.apply(total, summariser.apply(batches.next()));
                    }
                    return Packed.of(total);
                }),
                merger);
    }
}
