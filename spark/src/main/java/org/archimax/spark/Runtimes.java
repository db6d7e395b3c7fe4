package org.archimax.spark;

import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;
import org.archimax.Archimax;
import org.archimax.fault.InputException;

/**
 * Makes a runtime for one task or one call, which takes milliseconds. None is cached, so none outlives its job or holds
 * on to a session's class loader.
 */
final class Runtimes {
    private Runtimes() {}

    /**
     * Spark puts a job's jars in the thread's context class loader, however they were shipped. Spark also owns the
     * threads.
     */
    private static Archimax open() {
        Archimax.Builder builder = Archimax.builder().threads(1);
        Optional.ofNullable(Thread.currentThread().getContextClassLoader()).ifPresent(builder::pluginsOf);
        Archimax archimax = builder.build();
        if (!archimax.problems().isEmpty()) {
            // With no terminal to warn on, a plugin that is passed over could go unnoticed.
            archimax.close();
            throw new InputException(String.join("; ", archimax.problems()));
        }
        return archimax;
    }

    /** The result of a call on the driver, with the plugins in the jars that have been added to a session. */
    static <T> T call(SparkSession spark, Function<Archimax, T> call) {
        return SessionJars.with(spark, () -> call(call));
    }

    /** The result of a call on the driver, with the plugins that it was started with. */
    static <T> T call(Function<Archimax, T> call) {
        try (Archimax runtime = open()) {
            return call.apply(runtime);
        }
    }

    /** A runtime that is closed when the present task ends. */
    static Archimax forTask() {
        Archimax runtime = open();
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) context -> runtime.close());
        return runtime;
    }
}
