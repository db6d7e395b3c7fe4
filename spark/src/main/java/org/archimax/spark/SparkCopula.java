package org.archimax.spark;

import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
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
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.internal.cluster.ClusterSupport;
import org.archimax.model.Model;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.run.Block;

/**
 * A model on a Spark session. Its samples equal the local ones for the same seed, whatever the partitions and however
 * often a task is retried. Plugins come from the jars of {@code --jars}. Immutable; use it on the driver.
 */
public final class SparkCopula {
    /** A partition holds about this many values unless the caller chooses. */
    private static final double PARTITION_VALUES = 2e7;

    private static final int MAX_PARTITIONS = 100_000;
    private static final int MAX_RISK_PARTITIONS = 4096;
    private static final int BATCH = 1024;

    private final SparkSession spark;
    private final SerializedModel serialized;
    private final Copula copula;
    private final boolean dataUnits;

    private SparkCopula(SparkSession spark, Model model, boolean dataUnits) {
        this.spark = spark;
        this.serialized = new SerializedModel(model.toYaml());
        this.copula = serialized.copula();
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
        SerializedModel.check(model);
        return new SparkCopula(spark, model, false);
    }

    /** {@return the same copula without margins} */
    public SparkCopula uniform() {
        return new SparkCopula(spark, copula.uniform().model(), dataUnits);
    }

    /** {@return the same model, scoring points in its margins' units and not on the unit cube} */
    public SparkCopula inDataUnits() {
        return new SparkCopula(spark, copula.model(), true);
    }

    /**
     * {@return the name of a sample's row index: {@code row}, with underscores before it if a variable has that name}
     */
    public String indexColumn() {
        String name = "row";
        while (copula.variables().stream().anyMatch(name::equalsIgnoreCase)) {
            name = "_" + name;
        }
        return name;
    }

    private long partitions(long rows, long least, long most) {
        return Math.min(most, Math.max(least, (long)
                Math.ceil(rows / PARTITION_VALUES * copula.variables().size())));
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
        List<String> names = copula.variables();
        if (rows < 0 || partitions < 1) {
            throw new InputException("the sample has " + rows + " rows in " + partitions
                    + " partitions. Give 0 or more rows, and at least one partition");
        }
        if (names.stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count() < names.size()
                && !Boolean.parseBoolean(spark.conf().get("spark.sql.caseSensitive"))) {
            throw new InputException(
                    "some variables differ only in letter case. Rename them, or set spark.sql.caseSensitive");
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
                range.batches(),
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

    private JavaRDD<RowRange> ranges(SerializedModel model, long seed, long rows, long partitions) {
        List<RowRange> ranges = new ArrayList<>(RowRange.split(model, seed, rows, partitions));
        return JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(ranges, ranges.size());
    }

    /**
     * {@return how an operation is carried out, and whether it is exact}
     *
     * @param operation the operation
     */
    public Method method(Operation operation) {
        return copula.method(operation);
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
        return scored(points, Operation.CDF, "cdf");
    }

    /**
     * {@return the rows with {@code log_density} and {@code log_density_std_error} added; both are null where an input is}
     *
     * @param points a numeric column for each variable, found by its name
     */
    public Dataset<Row> withLogDensity(Dataset<Row> points) {
        return scored(points, Operation.DENSITY, "log_density");
    }

    private Dataset<Row> scored(Dataset<Row> points, Operation operation, String name) {
        require(operation);
        StructField[] fields = points.schema().fields();
        List<String> columns = List.of(points.columns());
        int[] inputs = copula.variables().stream()
                .mapToInt(variable -> {
                    int index = columns.indexOf(variable);
                    if (index < 0
                            || index != columns.lastIndexOf(variable)
                            || !(fields[index].dataType() instanceof NumericType)) {
                        throw new InputException("the DataFrame needs exactly one numeric column named '" + variable
                                + "'. Rename or cast one");
                    }
                    return index;
                })
                .toArray();
        if (columns.stream()
                .anyMatch(column -> column.equalsIgnoreCase(name) || column.equalsIgnoreCase(name + "_std_error"))) {
            throw new InputException(
                    "the DataFrame already has a column '" + name + "' or its error. Rename or drop it");
        }
        RowScorer scoring = new RowScorer(serialized, dataUnits, operation, inputs);
        return points.mapPartitions(
                (MapPartitionsFunction<Row, Row>)
                        rows -> Iterators.concat(Iterators.transform(Iterators.partition(rows, BATCH), scoring::score)),
                Encoders.row(points.schema()
                        .add(name, DataTypes.DoubleType)
                        .add(name + "_std_error", DataTypes.DoubleType)));
    }

    /**
     * {@return the figures of {@link Copula#risk}, computed across the cluster} Only counts, sums and the few values near
     * each quantile reach the driver. The value at risk equals the local one, and the rest do to rounding.
     *
     * @param options the rows, the seed, the levels and the weights
     */
    public RiskReport risk(RiskOptions options) {
        require(Operation.SAMPLE);
        return ClusterSupport.risk(SerializedModel.runtime(), copula, options, new ClusterSupport.Sweeper() {
            @Override
            public <R extends Serializable> R sweep(
                    Model model, long rows, ClusterSupport.Summariser<R> summariser, ClusterSupport.Merger<R> merger) {
                // The ranges depend on the rows alone and merge in order, so the result does not depend on the
                // cluster's size.
                return reduce(
                        ranges(
                                new SerializedModel(model.toYaml()),
                                options.seed(),
                                rows,
                                partitions(rows, 16, MAX_RISK_PARTITIONS)),
                        summariser,
                        merger);
            }
        });
    }

    private static <R extends Serializable> R reduce(
            JavaRDD<RowRange> ranges, ClusterSupport.Summariser<R> summariser, ClusterSupport.Merger<R> merger) {
        return ranges
                .map(range -> {
                    Iterator<Block> batches = range.batches();
                    R total = summariser.apply(batches.next());
                    while (batches.hasNext()) {
                        total = merger.apply(total, summariser.apply(batches.next()));
                    }
                    return total;
                })
                .collect()
                .stream()
                .reduce(merger)
                .orElseThrow();
    }
}
