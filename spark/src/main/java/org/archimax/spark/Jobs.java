package org.archimax.spark;

import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.archimax.internal.cluster.ClusterSupport;
import scala.Tuple2;

/** Runs the adapter's own Spark jobs. */
final class Jobs {
    /** No task, and not the driver, holds more results than this at once. */
    private static final int FAN_IN = 16;

    private Jobs() {}

    /** The result of a call whose jobs are cancelled if its thread is interrupted. */
    static <T> T cancellable(SparkSession spark, Supplier<T> call) {
        SparkContext context = spark.sparkContext();
        String tag = "archimax-" + UUID.randomUUID();
        context.addJobTag(tag);
        try {
            return call.get();
        } catch (Exception e) {
            // Scala throws the checked InterruptedException without declaring it.
            if (Throwables.getCausalChain(e).stream().noneMatch(InterruptedException.class::isInstance)) {
                throw e;
            }
            context.cancelJobsWithTag(tag);
            Thread.currentThread().interrupt();
            throw new CancellationException("the thread was interrupted");
        } finally {
            context.removeJobTag(tag);
        }
    }

    /** Ends the present task if its job has been cancelled. */
    static void checkCancelled() {
        if (TaskContext.get().isInterrupted()) {
            throw new TaskKilledException("the job was cancelled");
        }
    }

    /**
     * Merges the one {@link Packed} result of each partition, as a tree whose shape and order depend only on their
     * number.
     */
    static <R extends Serializable> R merged(JavaRDD<byte[]> results, ClusterSupport.Merger<R> merger) {
        JavaRDD<byte[]> level = results;
        while (level.getNumPartitions() > FAN_IN) {
            // A small whole number is its own hash, so each key goes to the partition of that number.
            level = level.mapPartitionsWithIndex(
                            (index, own) ->
                                    List.of(new Tuple2<>(index, own.next())).iterator(),
                            true)
                    .groupBy(result -> result._1() / FAN_IN, (level.getNumPartitions() + FAN_IN - 1) / FAN_IN)
                    .map(group -> Packed.of(merged(
                            Lists.newArrayList(group._2()).stream()
                                    .sorted(Comparator.comparing(Tuple2::_1))
                                    .map(Tuple2::_2),
                            merger)));
        }
        return merged(level.collect().stream(), merger);
    }

    private static <R extends Serializable> R merged(Stream<byte[]> results, ClusterSupport.Merger<R> merger) {
        return results.<R>map(Packed::open).reduce(merger).orElseThrow();
    }
}
