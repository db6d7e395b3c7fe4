package org.archimax.spark;

import com.google.common.base.Throwables;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkFiles;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.Utils;
import scala.Function0;

/**
 * Makes the jars that were added to a running session visible on the driver. Spark ships them to the executors, but
 * leaves them out of the driver's context class loader. It has no public way to get at them, so this uses two of its
 * own classes.
 */
final class SessionJars {
    private static final String SHARED = "default";
    private static final String FOLDER = "archimax-jars";

    private SessionJars() {}

    /** The result of a call whose context class loader, and whose jobs, see the session's jars. */
    static <T> T with(SparkSession spark, Supplier<T> call) {
        return withArtifacts(spark, () -> {
            Thread thread = Thread.currentThread();
            ClassLoader usual = thread.getContextClassLoader();
            URL[] jars = fetched(spark.sparkContext());
            try (URLClassLoader loader = new URLClassLoader(jars, usual)) {
                thread.setContextClassLoader(loader);
                return call.get();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } finally {
                thread.setContextClassLoader(usual);
            }
        });
    }

    /** Spark 4 keeps the jars of addArtifact and ADD JAR apart for each session. Spark 3.5 has no such method. */
    @SuppressWarnings("unchecked") // withResources returns what its argument does
    private static <T> T withArtifacts(SparkSession spark, Supplier<T> call) {
        try {
            Object manager = spark.getClass().getMethod("artifactManager").invoke(spark);
            Function0<T> body = call::get;
            return (T) manager.getClass()
                    .getMethod("withResources", Function0.class)
                    .invoke(manager, body);
        } catch (NoSuchMethodException olderSpark) {
            return call.get();
        } catch (ReflectiveOperationException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            Throwables.throwIfUnchecked(cause);
            throw new IllegalStateException(cause);
        }
    }

    /** Local copies of the context's jars. Each is fetched once, into a folder that Spark removes when it stops. */
    private static synchronized URL[] fetched(SparkContext context) {
        List<URL> copies = new ArrayList<>();
        for (String address : addresses(context)) {
            File folder = Path.of(
                            SparkFiles.getRootDirectory(),
                            FOLDER,
                            UUID.nameUUIDFromBytes(address.getBytes(StandardCharsets.UTF_8))
                                    .toString())
                    .toFile();
            try {
                Files.createDirectories(folder.toPath());
                File[] known = Objects.requireNonNull(folder.listFiles());
                File copy = known.length > 0
                        ? known[0]
                        : Utils.fetchFile(
                                address, folder, context.getConf(), context.hadoopConfiguration(), 0, false, false);
                copies.add(copy.toURI().toURL());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return copies.toArray(URL[]::new);
    }

    /** The jars of addJar. Those of single sessions stand under other keys. */
    private static List<String> addresses(SparkContext context) {
        List<String> addresses = new ArrayList<>();
        if (context.addedJars().contains(SHARED)) {
            scala.collection.Iterator<String> keys =
                    context.addedJars().apply(SHARED).keysIterator();
            while (keys.hasNext()) {
                addresses.add(keys.next());
            }
        }
        return addresses;
    }
}
