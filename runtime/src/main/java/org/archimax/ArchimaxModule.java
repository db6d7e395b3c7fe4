package org.archimax;

import com.google.inject.Binder;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.multibindings.OptionalBinder;
import com.google.inject.name.Names;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.run.ProgressListener;
import org.archimax.run.RandomSource;

/**
 * Binds {@link Archimax} as a singleton in an application's own injector. The application closes it. Immutable.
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
        Plugins plugins = new Plugins(settings.plugins);
        Provider<Set<ArchimedeanFamily>> generators =
                bindAll(binder, plugins, ArchimedeanFamily.class, new TypeLiteral<>() {});
        Provider<Set<FrailtySampler>> frailties =
                bindAll(binder, plugins, FrailtySampler.class, new TypeLiteral<>() {});
        Provider<Set<DNormFamily>> stdfs = bindAll(binder, plugins, DNormFamily.class, new TypeLiteral<>() {});
        Provider<Set<MarginProvider>> margins = bindAll(binder, plugins, MarginProvider.class, new TypeLiteral<>() {});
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
            Catalog catalog = new Catalog(
                    generators.get(),
                    frailties.get(),
                    stdfs.get(),
                    margins.get(),
                    settings.replaced,
                    plugins.problems());
            ThreadPoolExecutor own = ownThreads();
            AtomicBoolean closed = new AtomicBoolean();
            Workers workers = new Workers(executor.get().orElse(own), settings.threads, progress.get(), closed);
            return new Archimax(
                    new Settings(catalog, workers, random.get(), settings.accuracy, settings.truncation), () -> {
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

    private static <T> Provider<Set<T>> bindAll(
            Binder binder, Plugins plugins, Class<T> service, TypeLiteral<Set<T>> set) {
        Multibinder<T> all = Multibinder.newSetBinder(binder, service);
        plugins.of(service).forEach(provider -> all.addBinding().toProvider(constant(provider)));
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
}
