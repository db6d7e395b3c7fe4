package org.archimax.spark;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkFiles;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Makes the jars that were added to a running session visible on the driver. Spark ships them to the executors, but
 * leaves them out of the driver's context class loader. It has no public way to get at them, so this uses some of its
 * internal classes.
 */
final class SessionJars {
    private static final String SHARED = "default";
    private static final String FOLDER = "archimax-jars";

    private SessionJars() {}

    /** The result of a call whose context class loader, and whose jobs, see the session's jars. */
    static <T> T with(SparkSession spark, Supplier<T> call) {
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        SparkContext context = spark.sparkContext();
        Map<URI, Long> shared = fetched(context);
        if (context.version().startsWith("3.")) {
            return seeing(shared.keySet(), usual, call);
        }
        // In Spark 4 a query sees only the jars from the start and those of its own session.
        shared.forEach((jar, time) -> {
            if (time != context.startTime()) {
                spark.addArtifact(jar);
            }
        });
        org.apache.spark.sql.classic.SparkSession session = (org.apache.spark.sql.classic.SparkSession) spark;
        List<URI> all = new ArrayList<>(shared.keySet());
        Stream.concat(
                        Arrays.stream(session.sharedState().jarClassLoader().getURLs()),
                        CollectionConverters.asJava(session.artifactManager().getAddedJars()).stream())
                .forEach(jar -> all.add(URI.create(jar.toString())));
        return session.artifactManager().withResources(() -> seeing(all, usual, call));
    }

    private static <T> T seeing(Collection<URI> jars, ClassLoader parent, Supplier<T> call) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try (URLClassLoader loader = new URLClassLoader(urls(jars), parent)) {
            thread.setContextClassLoader(loader);
            return call.get();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    private static URL[] urls(Collection<URI> jars) throws MalformedURLException {
        List<URL> urls = new ArrayList<>();
        for (URI jar : jars) {
            urls.add(jar.toURL());
        }
        return urls.toArray(URL[]::new);
    }

    /**
     * Local copies of the context's jars, with the times at which they were added. Each is fetched once, into a folder
     * that Spark removes when it stops.
     */
    private static synchronized Map<URI, Long> fetched(SparkContext context) {
        Map<URI, Long> copies = new LinkedHashMap<>();
        for (Map.Entry<String, Long> jar : addresses(context).entrySet()) {
            String address = jar.getKey();
            Path copy = Path.of(
                    SparkFiles.getRootDirectory(),
                    FOLDER,
                    UUID.nameUUIDFromBytes(address.getBytes(StandardCharsets.UTF_8))
                            .toString(),
                    address.substring(address.lastIndexOf('/') + 1));
            try {
                if (!Files.exists(copy)) {
                    Path partial = Files.createTempFile(Files.createDirectories(copy.getParent()), "", "");
                    try (InputStream in = open(address, context)) {
                        Files.copy(in, partial, StandardCopyOption.REPLACE_EXISTING);
                    }
                    Files.move(partial, copy);
                }
                copies.put(copy.toUri(), jar.getValue());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return copies;
    }

    /** The driver serves its own files under the scheme "spark". Hadoop reads all others. */
    private static InputStream open(String address, SparkContext context) throws IOException {
        if (address.startsWith("spark:")) {
            return Channels.newInputStream(context.env().rpcEnv().openChannel(address));
        }
        org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(URI.create(address));
        return path.getFileSystem(context.hadoopConfiguration()).open(path);
    }

    /** The jars of addJar. Those of single sessions stand under other keys. */
    private static Map<String, Long> addresses(SparkContext context) {
        Map<String, Long> addresses = new TreeMap<>();
        if (context.addedJars().contains(SHARED)) {
            scala.collection.Iterator<Tuple2<String, Object>> jars =
                    context.addedJars().apply(SHARED).iterator();
            while (jars.hasNext()) {
                Tuple2<String, Object> jar = jars.next();
                addresses.put(jar._1(), (Long) jar._2());
            }
        }
        return addresses;
    }
}
