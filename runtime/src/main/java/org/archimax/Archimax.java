package org.archimax;

import com.google.inject.Guice;
import com.google.inject.ProvisionException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import org.archimax.api.Family;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.fit.FitBootstrap;
import org.archimax.internal.fit.Fitter;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.ContractRunner;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.sampling.MeanCheck;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.text.Names;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.PluginCheck;
import org.archimax.result.PluginInfo;
import org.archimax.run.ProgressListener;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * A runtime: a set of plugins, and the threads that run them. Thread-safe. Runtimes share nothing, and none prints or
 * exits. Interrupting a thread ends its call with a {@link CancellationException}, and so does closing the runtime.
 */
public final class Archimax implements AutoCloseable {
    private final Settings settings;
    private final Runnable release;

    Archimax(Settings settings, Runnable release) {
        this.settings = settings;
        this.release = release;
        settings.catalog().belongsTo(this);
    }

    /** {@return a runtime on all cores, with the built-in families and any others on the application's own path} */
    public static Archimax create() {
        return builder().build();
    }

    /** {@return a builder with the defaults of {@link #create()}} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * {@return the copula of a model}
     *
     * @param model a complete description
     * @throws InputException if it is not a valid model with this runtime's plugins
     */
    public Copula copula(Model model) {
        settings.workers().checkCancelled();
        CompiledModel compiled = ModelCompiler.compile(model, settings.catalog());
        compiled.stdfBlocks.stream()
                .filter(block -> !(block.provider instanceof Family))
                .forEach(block -> MeanCheck.require(compiled, block));
        return new Copula(compiled, settings);
    }

    /**
     * {@return the best model for some data, with its trees and families learnt and with empirical margins}
     *
     * @param data the observations
     * @throws InputException if the data cannot be fitted
     */
    public FitResult fit(Observations data) {
        return fit(data, FitOptions.defaults());
    }

    /**
     * {@return a model fitted to some data}
     *
     * @param data the observations
     * @param options the template, the method and the margins
     * @throws InputException if the data cannot be fitted in this way
     */
    public FitResult fit(Observations data, FitOptions options) {
        return new Fitter(settings.catalog(), options, settings.workers()).fit(data);
    }

    /**
     * {@return the tree of groups that Kendall's tau suggests for some data, with no families or parameters} The
     * automatic fit starts from this tree.
     *
     * @param data the observations
     * @throws InputException if the data cannot be fitted
     */
    public Node learnTree(Observations data) {
        return Fitter.learnTree(data, settings.workers());
    }

    /**
     * {@return models that show how uncertain a fit is} Each has the fitted model's trees and families, with the scalar
     * parameters and the margins estimated again from randomly reweighted rows. The standard deviation of any figure
     * over them is its standard error.
     *
     * @param fitted the model
     * @param data the observations that it was fitted to
     * @param options the method, the seed, and how ties and missing cells are treated
     * @param replicates how many models; 50 give a standard error to about a tenth
     * @throws InputException if the model cannot be fitted to the data
     */
    public List<Model> bootstrap(Model fitted, Observations data, FitOptions options, int replicates) {
        return FitBootstrap.of(
                settings.catalog(), copula(fitted).model(), data, options, replicates, settings.workers());
    }

    /** {@return every plugin in use} */
    public List<PluginInfo> plugins() {
        return Capabilities.list(settings.catalog());
    }

    /**
     * {@return the outcomes of the testkit's contracts on every plugin that is not built in} They take a few seconds
     * for each. {@code org.archimax.laws.PluginLaws} checks a plugin among the built-in families.
     */
    public List<PluginCheck> checkPlugins() {
        return ContractRunner.run(settings.catalog(), settings.workers());
    }

    /** {@return one message, naming the jar, for each plugin that could not be loaded or clashed with another} */
    public List<String> problems() {
        return settings.catalog().problems();
    }

    /**
     * Ends running calls, stops the runtime's own threads and closes its jars. An executor of the caller's is left
     * alone.
     */
    @Override
    public void close() {
        release.run();
    }

    /** Collects the settings of a runtime. It is mutable, and belongs to one thread. */
    public static final class Builder {
        private static final ProgressListener SILENT = (task, done, total) -> {};
        private static final RandomSource STANDARD = RandomSource.standard();

        final List<Path> plugins = new ArrayList<>();
        final List<ClassLoader> loaders = new ArrayList<>();
        final Set<String> replaced = new HashSet<>();
        int threads = Runtime.getRuntime().availableProcessors();

        @Nullable
        Executor executor;

        RandomSource random = STANDARD;
        ProgressListener progress = SILENT;
        double accuracy = Double.NaN;
        int truncation = Sampler.DEFAULT_TRUNCATION;

        private Builder() {}

        /**
         * Adds plugins. A plugin is trusted code, which runs with the application's rights.
         *
         * @param jarOrFolder a jar; or a folder of jars that may depend on each other, and of such folders
         * @return this builder
         */
        public Builder plugins(Path jarOrFolder) {
            plugins.add(jarOrFolder);
            return this;
        }

        /**
         * Adds the plugins that a class loader declares as services, such as those of a container. It is not closed
         * with the runtime.
         *
         * @param loader the class loader
         * @return this builder
         */
        public Builder pluginsOf(ClassLoader loader) {
            loaders.add(loader);
            return this;
        }

        /** Every setting, for comparing two builders. */
        List<@Nullable Object> values() {
            return Arrays.asList(plugins, loaders, replaced, threads, executor, random, progress, accuracy, truncation);
        }

        /**
         * Lets a plugin replace a built-in family, and that family's frailty samplers.
         *
         * @param family its name
         * @return this builder
         */
        public Builder replace(String family) {
            replaced.add(Names.canonical(family));
            return this;
        }

        /**
         * Sets how many threads one call may use, the caller's included. Results do not depend on it.
         *
         * @param threads 1 to 4,096; the number of cores by default
         * @return this builder
         */
        public Builder threads(int threads) {
            if (threads < 1 || threads > 4096) {
                throw new InputException("the number of threads is " + threads + ". Choose 1 to 4,096");
            }
            this.threads = threads;
            return this;
        }

        /**
         * Runs the helper threads on an executor of the caller's. A call also works on its own thread, so a busy
         * executor slows it but cannot block it.
         *
         * @param executor the executor
         * @return this builder
         */
        public Builder executor(Executor executor) {
            this.executor = executor;
            return this;
        }

        /**
         * Sets where samples and risk figures get their random numbers.
         *
         * @param random the source
         * @return this builder
         */
        public Builder random(RandomSource random) {
            this.random = random;
            return this;
        }

        /**
         * Sets the accuracy of estimates, as {@link Copula#withAccuracy} does.
         *
         * @param relativeError the standard error wanted, as a share of the value
         * @return this builder
         */
        public Builder accuracy(double relativeError) {
            this.accuracy = Settings.checkedAccuracy(relativeError);
            return this;
        }

        /**
         * Sets where approximate sampling stops, for generators that can only draw W.
         *
         * @param points the number of Poisson points for each row; 1,000 by default
         * @return this builder
         */
        public Builder truncation(int points) {
            if (points < 1 || points > 10_000_000) {
                throw new InputException("the truncation is " + points + ". Choose 1 to 10,000,000 points");
            }
            this.truncation = points;
            return this;
        }

        /**
         * Sets who hears of the progress of long calls.
         *
         * @param listener the listener
         * @return this builder
         */
        public Builder progress(ProgressListener listener) {
            this.progress = listener;
            return this;
        }

        Builder copy() {
            Builder copy = new Builder()
                    .threads(threads)
                    .random(random)
                    .progress(progress)
                    .truncation(truncation);
            copy.plugins.addAll(plugins);
            copy.loaders.addAll(loaders);
            copy.replaced.addAll(replaced);
            copy.executor = executor;
            copy.accuracy = accuracy;
            return copy;
        }

        /**
         * {@return a new runtime}
         *
         * @throws InputException if a plugin path does not exist
         */
        public Archimax build() {
            Plugins.requireExisting(plugins);
            try {
                return Guice.createInjector(new ArchimaxModule(this)).getInstance(Archimax.class);
            } catch (ProvisionException e) {
                throw e.getCause() instanceof RuntimeException cause ? cause : e;
            }
        }
    }
}
