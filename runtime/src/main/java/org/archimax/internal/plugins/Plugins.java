package org.archimax.internal.plugins;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;
import org.archimax.margin.MarginProvider;
import org.jspecify.annotations.Nullable;

/**
 * Finds the plugins, records the problems met on the way, and holds their jars open. A plugin that fails to load does
 * not affect the others.
 */
public final class Plugins implements AutoCloseable {
    static final List<Class<?>> SERVICES =
            List.of(ArchimedeanFamily.class, FrailtySampler.class, DNormFamily.class, MarginProvider.class);

    /** A service loader may fail again and again without moving on. */
    private static final int MAX_FAILURES = 100;

    private final List<Object> providers = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private final Set<Class<?>> madeByMethod = new HashSet<>();
    private final List<URLClassLoader> loaders = new ArrayList<>();
    /** How many of the providers came from the application's own path. */
    private final int discovered;

    /**
     * Finds the providers on the application's module or class path, in some further class loaders, and in these jars
     * and folders.
     */
    public Plugins(List<Path> paths, List<ClassLoader> others) {
        requireExisting(paths);
        for (Class<?> service : SERVICES) {
            discover(service, Plugins.class.getClassLoader());
            others.forEach(loader -> discover(service, loader));
        }
        discovered = providers.size();
        Set<Path> seen = new HashSet<>();
        for (Path path : paths) {
            load(path, seen, true);
        }
    }

    /** Refuses a path that leads nowhere, and the empty one, which would mean the working directory. */
    public static void requireExisting(List<Path> paths) {
        for (Path path : paths) {
            if (path.toString().isEmpty() || !Files.exists(path)) {
                throw new InputException("'" + path + "': no such plugin jar or folder. Check the path");
            }
        }
    }

    /** The providers of one service. */
    public <T> List<T> of(Class<T> service) {
        return providers.stream().filter(service::isInstance).map(service::cast).toList();
    }

    /** One message for each jar or provider that was passed over. */
    public List<String> problems() {
        return List.copyOf(problems);
    }

    /** The name of the jar or folder that a provider's class came from. */
    public static String source(Object provider) {
        CodeSource code = provider.getClass().getProtectionDomain().getCodeSource();
        if (code == null || code.getLocation() == null) {
            return provider.getClass().getName();
        }
        String path = java.net.URLDecoder.decode(
                        code.getLocation().toString().replace("+", "%2B"), StandardCharsets.UTF_8)
                .replaceFirst("[/!]+$", "");
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** A way to make each built-in provider of a service, none of which has been made yet. */
    public static <T> List<ServiceLoader.Provider<T>> builtIns(Class<T> service) {
        List<ServiceLoader.Provider<T>> found = new ArrayList<>();
        visit(service, Plugins.class.getClassLoader(), found::add, ignored -> {});
        return found.stream().filter(provider -> isBuiltIn(provider.type())).toList();
    }

    private static boolean isBuiltIn(Class<?> type) {
        return type.getName().matches("org\\.archimax\\.(generators|frailty|stdf)\\..*");
    }

    /** Whether a provider ships with Archimax. */
    public static boolean builtIn(Object provider) {
        return isBuiltIn(provider.getClass());
    }

    /**
     * Calls a plugin with its own jars as the thread's context, where a {@link ServiceLoader} in it looks for
     * providers.
     */
    public static <T> T withOwnLoader(@Nullable ClassLoader loader, Supplier<T> call) {
        if (!(loader instanceof PluginJar.Loader)) {
            return call.get();
        }
        Thread thread = Thread.currentThread();
        ClassLoader usual = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            return call.get();
        } finally {
            thread.setContextClassLoader(usual);
        }
    }

    private void discover(Class<?> service, ClassLoader loader) {
        Set<String> byMethod = discoverByMethod(service, loader);
        visit(
                service,
                loader,
                provider -> {
                    if (!byMethod.contains(provider.type().getName())
                            && providers.stream().noneMatch(known -> known.getClass() == provider.type())) {
                        providers.add(provider.get());
                    }
                },
                problem -> {
                    if (!problems.contains(problem) && byMethod.stream().noneMatch(problem::contains)) {
                        problems.add(problem);
                    }
                });
    }

    /**
     * On the class path, ServiceLoader ignores a static {@code provider()} method. This makes such providers, and
     * returns their classes' names.
     */
    private Set<String> discoverByMethod(Class<?> service, ClassLoader loader) {
        Set<String> names = new HashSet<>();
        for (URL list :
                loader.resources("META-INF/services/" + service.getName()).toList()) {
            for (String name : declaredIn(list)) {
                try {
                    Class<?> type = Class.forName(name, false, loader);
                    if (!type.getModule().isNamed()
                            && providerMethod(type).isPresent()
                            && names.add(name)
                            && madeByMethod.add(type)) {
                        providers.add(create(type));
                    }
                } catch (ReflectiveOperationException | RuntimeException | Error e) {
                    if (names.contains(name)) {
                        problems.add(
                                "a plugin on the application's path was passed over: " + name + ", because " + why(e));
                    }
                }
            }
        }
        return names;
    }

    private static List<String> declaredIn(URL list) {
        try {
            URLConnection connection = list.openConnection();
            // A cached connection would hold the jar open after its loader is closed.
            connection.setUseCaches(false);
            try (InputStream in = connection.getInputStream()) {
                return PluginJar.declared(in);
            }
        } catch (IOException unreadable) {
            // ServiceLoader reads the same list, and reports this.
            return List.of();
        }
    }

    /** Visits the declared providers of a service, and goes on after one that fails. */
    private static <T> void visit(
            Class<T> service,
            ClassLoader loader,
            Consumer<ServiceLoader.Provider<T>> visitor,
            Consumer<String> problems) {
        Iterator<ServiceLoader.Provider<T>> found =
                ServiceLoader.load(service, loader).stream().iterator();
        for (int failures = 0; failures < MAX_FAILURES; ) {
            try {
                if (!found.hasNext()) {
                    return;
                }
                visitor.accept(found.next());
            } catch (Error e) {
                // The JVM passes on whatever Error a static initialiser throws.
                problems.accept("a plugin on the application's path was passed over: " + e.getMessage()
                        + (e.getCause() == null ? "" : ", because " + why(e.getCause())));
                failures++;
            }
        }
    }

    /** The jars of a folder may depend on each other. Each folder within it stands alone. */
    private void load(Path path, Set<Path> seen, boolean top) {
        List<Path> entries = List.of(path);
        if (Files.isDirectory(path)) {
            try (Stream<Path> list = Files.list(path)) {
                entries = list.filter(entry -> Files.isDirectory(entry)
                                || entry.toString().toLowerCase(Locale.ROOT).endsWith(".jar"))
                        .sorted()
                        .toList();
            } catch (IOException e) {
                problems.add(path + ": cannot read the folder: " + TextSource.reason(e));
                return;
            }
        }
        int before = seen.size() + problems.size();
        List<PluginJar> jars = new ArrayList<>();
        for (Path entry : entries) {
            if (!Files.isDirectory(entry)) {
                read(entry).ifPresent(jars::add);
            } else if (top) {
                load(entry, seen, false);
            }
        }
        List<Path> neighbours = jars.stream().map(jar -> jar.path).toList();
        PluginJar.clash(jars).ifPresent(problems::add);
        boolean any = false;
        for (PluginJar jar : jars) {
            any |= !jar.providers().isEmpty();
            if (!jar.providers().isEmpty() && seen.add(jar.path.toAbsolutePath().normalize())) {
                instantiate(jar, neighbours);
            }
        }
        if (top && !any && before == seen.size() + problems.size()) {
            problems.add(path + ": no Archimax plugin is declared here. A plugin jar lists its providers in"
                    + " module-info.java or META-INF/services");
        }
    }

    private Optional<PluginJar> read(Path jar) {
        try {
            return Optional.of(new PluginJar(jar));
        } catch (IOException | RuntimeException e) {
            boolean newer = String.valueOf(e.getMessage()).contains("major.minor");
            problems.add(jar + ": passed over, because "
                    + (newer
                            ? newerJava()
                            : "it is not a readable jar (" + e.getMessage() + "). Build or copy it again"));
            return Optional.empty();
        }
    }

    private static String newerJava() {
        return "it was built for a Java newer than " + Runtime.version().feature()
                + ". Run on a newer one, or rebuild it";
    }

    private void instantiate(PluginJar jar, List<Path> neighbours) {
        Optional<String> tooNew = jar.tooNew();
        if (tooNew.isPresent()) {
            problems.add(jar.path + ": passed over, because " + tooNew.get() + ". Use a newer Archimax");
            return;
        }
        PluginJar.Loader loader;
        try {
            loader = jar.open(neighbours);
        } catch (RuntimeException e) {
            problems.add(jar.path + ": passed over: " + e.getMessage());
            return;
        }
        loaders.add(loader);
        for (String name : jar.providers()) {
            try {
                // The same jar may also be on the application's own path.
                String file = String.valueOf(jar.path.getFileName());
                if (providers.subList(0, discovered).stream()
                        .noneMatch(known -> known.getClass().getName().equals(name)
                                && source(known).equals(file))) {
                    Thread thread = Thread.currentThread();
                    ClassLoader usual = thread.getContextClassLoader();
                    thread.setContextClassLoader(loader);
                    try {
                        providers.add(create(Class.forName(name, true, loader)));
                    } finally {
                        thread.setContextClassLoader(usual);
                    }
                }
            } catch (ReflectiveOperationException | RuntimeException | Error e) {
                problems.add(jar.path + ": " + name + " was passed over, because " + why(e));
            }
        }
    }

    /** As ServiceLoader does: by a static {@code provider()} method, or else by the constructor. */
    private static Object create(Class<?> type) throws ReflectiveOperationException {
        Optional<java.lang.reflect.Method> method = providerMethod(type);
        if (method.isPresent()) {
            return Objects.requireNonNull(method.get().invoke(null));
        }
        Object provider = type.getConstructor().newInstance();
        if (SERVICES.stream().noneMatch(service -> service.isInstance(provider))) {
            throw new IllegalStateException("it implements none of the services");
        }
        return provider;
    }

    private static Optional<java.lang.reflect.Method> providerMethod(Class<?> type) {
        return Arrays.stream(type.getMethods())
                .filter(method -> method.getName().equals("provider")
                        && method.getParameterCount() == 0
                        && Modifier.isStatic(method.getModifiers()))
                .findAny();
    }

    private static String why(Throwable e) {
        if (e instanceof UnsupportedClassVersionError) {
            return newerJava();
        }
        if (e instanceof InvocationTargetException || e instanceof ExceptionInInitializerError) {
            return why(Objects.requireNonNullElse(e.getCause(), new IllegalStateException()));
        }
        return e instanceof LinkageError || e instanceof ClassNotFoundException
                ? "it needs something that is not here (" + e
                        + "). Add its dependencies to its folder, or use a newer Archimax"
                : "it threw " + e;
    }

    @Override
    public void close() {
        for (URLClassLoader loader : loaders) {
            try {
                loader.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
