package org.archimax.spark;

import java.io.Serializable;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.internal.cluster.ClusterSupport;
import org.archimax.model.Model;

/** A model on its way to the executors, as the text of its file. Each JVM builds its runtime, and each copula, once. */
record SerializedModel(String yaml) implements Serializable {
    private static final int MAX_COPULAS = 16;

    /**
     * The runtimes, by the list of plugin jars on the class path, which a job can add to. Each has one thread, because
     * Spark owns the threads.
     */
    private static final Map<List<Path>, Archimax> RUNTIMES = new HashMap<>();

    private static final Map<List<Object>, Copula> COPULAS = new LinkedHashMap<>();
    private static final Map<Path, Boolean> IS_PLUGIN = new HashMap<>();

    /** Checks a model on the driver, where its mistakes still have their file and line. */
    static void check(Model model) {
        synchronized (RUNTIMES) {
            RUNTIMES.computeIfAbsent(pluginJars(), SerializedModel::runtime).copula(model);
        }
    }

    /** The runtime in this JVM. */
    static Archimax runtime() {
        synchronized (RUNTIMES) {
            return RUNTIMES.computeIfAbsent(pluginJars(), SerializedModel::runtime);
        }
    }

    /** The copula in this JVM. */
    Copula copula() {
        synchronized (RUNTIMES) {
            Archimax runtime = RUNTIMES.computeIfAbsent(pluginJars(), SerializedModel::runtime);
            if (COPULAS.size() > MAX_COPULAS) {
                COPULAS.remove(COPULAS.keySet().iterator().next());
            }
            return COPULAS.computeIfAbsent(List.of(runtime, yaml), key -> runtime.copula(Model.parse(yaml)));
        }
    }

    private static Archimax runtime(List<Path> jars) {
        Archimax.Builder builder = Archimax.builder().threads(1);
        jars.forEach(builder::plugins);
        Archimax archimax = builder.build();
        if (!archimax.problems().isEmpty()) {
            // With no terminal to warn on, a plugin that is passed over could go unnoticed.
            archimax.close();
            throw new InputException(String.join("; ", archimax.problems()));
        }
        return archimax;
    }

    /** Spark puts the jars of {@code --jars} in the thread's class loader, on the driver and on each executor. */
    private static List<Path> pluginJars() {
        List<Path> jars = new ArrayList<>();
        for (ClassLoader loader = Thread.currentThread().getContextClassLoader();
                loader != null;
                loader = loader.getParent()) {
            for (URL url : loader instanceof URLClassLoader urls ? urls.getURLs() : new URL[0]) {
                if (url.getProtocol().equals("file")) {
                    Path jar = Path.of(
                            java.net.URLDecoder.decode(url.getPath().replace("+", "%2B"), StandardCharsets.UTF_8));
                    if (IS_PLUGIN.computeIfAbsent(jar, ClusterSupport::isPluginJar)) {
                        jars.add(jar);
                    }
                }
            }
        }
        return jars;
    }
}
