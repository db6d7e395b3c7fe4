package org.archimax;

import com.google.inject.Binder;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.multibindings.OptionalBinder;
import com.google.inject.name.Names;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.FrailtySampler;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.run.ProgressListener;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * Binds {@link Archimax} as a singleton in an application's own injector. The application closes it. Plugins are loaded
 * when the runtime is first provided, and modules with equal settings are equal, so one may be installed twice.
 * Immutable.
 *
 * <p>Add a plugin with a {@link Multibinder} for {@link ArchimedeanFamily}, {@link FrailtySampler} or
 * {@link DNormFamily}. Override {@link RandomSource}, {@link ProgressListener} or {@link #EXECUTOR} with
 * {@link OptionalBinder#setBinding()}.
 */
public final class ArchimaxModule implements com.google.inject.Module {
    /** The executor of the helper threads. If it is not bound, the runtime has threads of its own. */
    public static final Key<Executor> EXECUTOR = Key.get(Executor.class, Names.named("archimax"));

    private final Archimax.Builder settings;

    /** A module with the defaults. */
    public ArchimaxModule() {
        this(Archimax.builder());
    }

    /**
     * A module with a copy of a builder's settings.
     *
     * @param settings the builder
     */
    public ArchimaxModule(Archimax.Builder settings) {
        this.settings = settings.copy();
    }

    // Everything is bound to a provider. For a constructor Guice would generate a class, which is slow to start and
    // makes JDK 25 warn about its use of Unsafe.
    @Override
    public void configure(Binder root) {
        Binder binder = root.withSource(ArchimaxModule.class.getName());

        Provider<Set<ArchimedeanFamily>> generators = bindAll(binder, ArchimedeanFamily.class, new TypeLiteral<>() {});
        Provider<Set<FrailtySampler>> frailties = bindAll(binder, FrailtySampler.class, new TypeLiteral<>() {});
        Provider<Set<DNormFamily>> stdfs = bindAll(binder, DNormFamily.class, new TypeLiteral<>() {});
        Provider<Set<MarginProvider>> margins = bindAll(binder, MarginProvider.class, new TypeLiteral<>() {});
        OptionalBinder.newOptionalBinder(binder, RandomSource.class)
                .setDefault()
                .toProvider(constant(settings.random));
        OptionalBinder.newOptionalBinder(binder, ProgressListener.class)
                .setDefault()
                .toProvider(constant(settings.progress));
        OptionalBinder<Executor> executors = OptionalBinder.newOptionalBinder(binder, EXECUTOR);
        if (settings.executor != null) {
            executors.setDefault().toProvider(constant(settings.executor));
        }
        Provider<RandomSource> random = binder.getProvider(RandomSource.class);
        Provider<ProgressListener> progress = binder.getProvider(ProgressListener.class);
        Provider<Optional<Executor>> executor =
                binder.getProvider(EXECUTOR.ofType(new TypeLiteral<Optional<Executor>>() {}));
        Provider<Archimax> runtime = () -> {
            // Whatever the application's own bindings can throw is thrown before any jar is opened.
            Set<ArchimedeanFamily> ownGenerators = generators.get();
            Set<FrailtySampler> ownFrailties = frailties.get();
            Set<DNormFamily> ownStdfs = stdfs.get();
            Set<MarginProvider> ownMargins = margins.get();
            RandomSource source = random.get();
            ThreadPoolExecutor own = ownThreads();
            AtomicBoolean closed = new AtomicBoolean();
            Workers workers = new Workers(executor.get().orElse(own), settings.threads, progress.get(), closed);
            Plugins plugins = new Plugins(settings.plugins, settings.loaders);
            Catalog catalog = new Catalog(
                    joined(plugins, ArchimedeanFamily.class, ownGenerators),
                    joined(plugins, FrailtySampler.class, ownFrailties),
                    joined(plugins, DNormFamily.class, ownStdfs),
                    joined(plugins, MarginProvider.class, ownMargins),
                    settings.replaced,
                    plugins.problems());
            return new Archimax(new Settings(catalog, workers, source, settings.accuracy, settings.truncation), () -> {
                closed.set(true);
                stop(own);
                plugins.close();
            });
        };
        binder.bind(Archimax.class).toProvider(runtime).in(Scopes.SINGLETON);
    }

    private static <T> Provider<T> constant(T value) {
        return () -> value;
    }

    /**
     * The providers that were found, and then those that the application has bound. A bound one replaces a found one of
     * its class.
     */
    private static <T> List<T> joined(Plugins plugins, Class<T> service, Set<T> bound) {
        List<T> own =
                bound.stream().filter(provider -> !Plugins.builtIn(provider)).toList();
        return Stream.concat(
                        plugins.of(service).stream()
                                .filter(found -> own.stream().noneMatch(other -> isSameProvider(found, other))),
                        own.stream())
                .toList();
    }

    /** One class may provide several families. A jar that is loaded as a plugin has its own copy of the class. */
    private static boolean isSameProvider(Object found, Object bound) {
        return found.getClass().getName().equals(bound.getClass().getName())
                && (!(found instanceof Family one && bound instanceof Family other)
                        || one.name().equals(other.name()));
    }

    /**
     * The set that an application adds to. It starts with the built-in providers, which are made only when it is
     * injected.
     */
    private static <T> Provider<Set<T>> bindAll(Binder binder, Class<T> service, TypeLiteral<Set<T>> set) {
        Multibinder<T> all = Multibinder.newSetBinder(binder, service);
        for (ServiceLoader.Provider<T> builtIn : Plugins.builtIns(service)) {
            Provider<T> made = builtIn::get;
            all.addBinding().toProvider(made);
        }
        return binder.getProvider(Key.get(set));
    }

    /** Daemon threads that start when first needed and end when idle, so that an unclosed runtime holds nothing up. */
    private ThreadPoolExecutor ownThreads() {
        int helpers = Math.max(1, settings.threads - 1);
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(helpers, helpers, 30, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                    Thread thread = new Thread(task, "archimax-worker");
                    thread.setDaemon(true);
                    return thread;
                });
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    private static void stop(ExecutorService pool) {
        pool.shutdownNow();
        try {
            pool.awaitTermination(10, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ArchimaxModule that && settings.values().equals(that.settings.values());
    }

    @Override
    public int hashCode() {
        return settings.values().hashCode();
    }
}
