package org.archimax.spark;

import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.archimax.fault.InputException;
import org.archimax.internal.cluster.ClusterFit;
import org.archimax.internal.cluster.RankedRows;

/**
 * The exact ranks of a DataFrame's complete rows, cached on the executors until it is closed. Equal rows are counted,
 * and a row is known by a hash of its values, so a partition that is lost comes back the same.
 */
final class RankedFrame implements AutoCloseable {
    /** The number of stretches in which each column is ranked. They are sorted apart. */
    private static final int STRETCHES = 256;
    /** The rows of a batch, and about the number of values of a partition. */
    private static final int BATCH_ROWS = 8192;

    private static final double PARTITION_VALUES = 2e6;
    private static final int MAX_PARTITIONS = 10_000;

    /** As in a local fit. */
    private static final int MIN_ROWS = 10;

    final ClusterFit.Overview overview;
    /** Each element is a {@link Packed} batch. */
    private final JavaRDD<byte[]> batches;

    /** Some rows, with the number at their start that belong to the driver's sample. */
    private record Batch(RankedRows rows, int sampled) implements Serializable {}

    RankedFrame(Dataset<Row> frame, int[] inputs) {
        int d = inputs.length;
        Dataset<Row> renamed = frame.toDF(IntStream.range(0, frame.columns().length)
                .mapToObj(c -> "c" + c)
                .toArray(String[]::new));
        // Adding 0 turns −0 into 0.
        Column[] values = Arrays.stream(inputs)
                .mapToObj(c -> functions.col("c" + c).cast(DataTypes.DoubleType).plus(0.0))
                .toArray(Column[]::new);
        refuseNonFinite(renamed, values, inputs, frame.columns());
        Dataset<Row> distinct = renamed.na()
                .drop(Arrays.stream(inputs).mapToObj(c -> "c" + c).toArray(String[]::new))
                .groupBy(functions.array(values).alias("x"))
                .count()
                .withColumn("id", functions.md5(functions.col("x").cast(DataTypes.StringType)))
                .persist(StorageLevel.MEMORY_AND_DISK());
        try {
            List<Row> sample =
                    distinct.orderBy("id").limit(ClusterFit.SAMPLE_ROWS).collectAsList();
            if (sample.stream().mapToLong(row -> row.getLong(1)).sum() < MIN_ROWS) {
                throw new InputException("the DataFrame has fewer than " + MIN_ROWS + " complete rows. Add rows");
            }
            String lastSampled = sample.get(sample.size() - 1).getString(2);
            double[][] cuts =
                    IntStream.range(0, d).mapToObj(j -> cuts(sample, j)).toArray(double[][]::new);
            Dataset<Row> cells = distinct.select(
                            functions.col("id"), functions.col("count"), functions.posexplode(functions.col("x")))
                    .withColumn(
                            "stretch",
                            functions
                                    .udf(
                                            (UDF2<Integer, Double, Integer>)
                                                    (j, x) -> Math.abs(Arrays.binarySearch(cuts[j], x) + 1),
                                            DataTypes.IntegerType)
                                    .apply(functions.col("pos"), functions.col("col")));
            double[][] offsets = new double[d][STRETCHES + 2];
            cells.groupBy("pos", "stretch")
                    .sum("count")
                    .collectAsList()
                    .forEach(sum -> offsets[sum.getInt(0)][sum.getInt(1) + 1] = sum.getLong(2));
            Arrays.stream(offsets).forEach(sums -> Arrays.parallelPrefix(sums, Double::sum));
            long rows = (long) offsets[0][STRETCHES + 1];
            WindowSpec stretch = Window.partitionBy("pos", "stretch").orderBy("col");
            int partitions = (int) Math.min(
                    MAX_PARTITIONS,
                    Math.max(
                            frame.sparkSession().sparkContext().defaultParallelism(),
                            rows * (double) d / PARTITION_VALUES));
            batches = cells.select(
                            functions.col("id"),
                            functions.col("count"),
                            functions.col("pos"),
                            functions.col("stretch"),
                            functions.sum("count").over(stretch).alias("through"),
                            functions
                                    .sum("count")
                                    .over(stretch.rangeBetween(0, 0))
                                    .alias("tied"))
                    .repartition(partitions, functions.col("id"))
                    .sortWithinPartitions("id", "pos")
                    .javaRDD()
                    .mapPartitions(own -> Iterators.transform(
                            Iterators.partition(own, BATCH_ROWS * d),
                            batch -> Packed.of(batchOf(batch, offsets, lastSampled))))
                    .persist(StorageLevel.MEMORY_AND_DISK());
            JavaRDD<Batch> opened = batches.map(Packed::open);
            double largestTie = opened.map(batch -> Arrays.stream(batch.rows.tied())
                            .flatMapToDouble(Arrays::stream)
                            .max()
                            .orElseThrow())
                    .reduce(Math::max);
            overview = new ClusterFit.Overview(
                    rows,
                    frame.count() - rows,
                    largestTie,
                    RankedRows.joined(opened
                            .filter(batch -> batch.sampled > 0)
                            .map(batch -> Packed.of(batch.rows.head(batch.sampled)))
                            .collect()
                            .stream()
                            .<RankedRows>map(Packed::open)
                            .toList()));
        } finally {
            distinct.unpersist();
        }
    }

    private static void refuseNonFinite(Dataset<Row> frame, Column[] values, int[] inputs, String[] names) {
        Column largest = functions.array_max(
                functions.array(Arrays.stream(values).map(functions::abs).toArray(Column[]::new)));
        for (Row row : frame.filter(largest.geq(Double.POSITIVE_INFINITY)).takeAsList(1)) {
            // Spark orders NaN above infinity, so the filter finds both.
            throw FrameColumns.notANumber(
                    row,
                    names,
                    Arrays.stream(inputs)
                            .filter(c -> !row.isNullAt(c) && !Double.isFinite(((Number) row.get(c)).doubleValue()))
                            .findFirst()
                            .orElseThrow());
        }
    }

    /** Values that cut a column into stretches of about equal length. */
    private static double[] cuts(List<Row> sample, int j) {
        double[] sorted = sample.stream()
                .mapToDouble(row -> row.<Double>getList(0).get(j))
                .sorted()
                .toArray();
        return IntStream.range(0, STRETCHES)
                .mapToDouble(k -> sorted[k * sorted.length / STRETCHES])
                .distinct()
                .toArray();
    }

    /** Turns cells, which come row by row, into a batch. */
    private static Batch batchOf(List<Row> cells, double[][] offsets, String lastSampled) {
        int d = offsets.length;
        int n = cells.size() / d;
        RankedRows rows = new RankedRows(new double[d][n], new double[d][n], new double[n]);
        int sampled = 0;
        for (int i = 0; i < n; i++) {
            Row first = cells.get(i * d);
            sampled += first.getString(0).compareTo(lastSampled) <= 0 ? 1 : 0;
            rows.counts()[i] = first.getLong(1);
            for (int j = 0; j < d; j++) {
                Row cell = cells.get(i * d + j);
                rows.tied()[j][i] = cell.getLong(5);
                rows.before()[j][i] = offsets[j][cell.getInt(3)] + cell.getLong(4) - cell.getLong(5);
            }
        }
        return new Batch(rows, sampled);
    }

    /** The sum of a query's terms over all rows. */
    double[] sum(ClusterFit.Query query) {
        return Jobs.<double[]>merged(
                batches.mapPartitions(own -> List.of(Packed.of(query.terms(
                                Runtimes.forTask(),
                                Iterators.transform(
                                        own, bytes -> Packed.<Batch>open(bytes).rows()))))
                        .iterator()),
                MathArrays::ebeAdd);
    }

    @Override
    public void close() {
        batches.unpersist(false);
    }
}
