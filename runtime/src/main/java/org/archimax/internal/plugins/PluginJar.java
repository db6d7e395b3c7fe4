package org.archimax.internal.plugins;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.module.Configuration;
import java.lang.module.FindException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.lang.module.ResolutionException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import org.archimax.api.Family;
import org.jspecify.annotations.Nullable;

/** One jar: what it provides, and a class loader of its own in which to load that. */
final class PluginJar {
    private static final String API_ATTRIBUTE = "Archimax-Api-Version";

    /** The classes that a plugin shares with the runtime, even if its folder holds copies of them. */
    private static final Pattern SHARED = Pattern.compile("(java|org\\.archimax\\.(api|toolkit|numerics|margin))\\..*");

    final Path path;
    private final @Nullable ModuleDescriptor descriptor;
    private final Set<String> providers = new LinkedHashSet<>();
    private final @Nullable String wantedApi;

    /** The checksum of each of its classes. */
    private final Map<String, Long> classes = new HashMap<>();

    /** Reads the jar's declarations, and runs none of its code. */
    PluginJar(Path path) throws IOException {
        this.path = path;
        try (JarFile jar = new JarFile(path.toFile(), true, ZipFile.OPEN_READ, Runtime.version())) {
            jar.stream()
                    .filter(entry -> entry.getName().matches("(?!META-INF).*/.*\\.class")
                            && !SHARED.matcher(entry.getName().replace('/', '.'))
                                    .matches())
                    .forEach(entry -> classes.put(entry.getName(), entry.getCrc()));
            Manifest manifest = jar.getManifest();
            wantedApi = manifest == null ? null : manifest.getMainAttributes().getValue(API_ATTRIBUTE);
            JarEntry module = jar.getJarEntry("module-info.class");
            descriptor = module == null ? null : ModuleDescriptor.read(jar.getInputStream(module));
            for (Class<?> service : Plugins.SERVICES) {
                if (descriptor != null) {
                    descriptor.provides().stream()
                            .filter(provides -> provides.service().equals(service.getName()))
                            .forEach(provides -> providers.addAll(provides.providers()));
                }
                JarEntry list = jar.getJarEntry("META-INF/services/" + service.getName());
                if (list != null) {
                    providers.addAll(declared(jar.getInputStream(list)));
                }
            }
        }
    }

    /** The classes that a list in META-INF/services names. */
    static List<String> declared(InputStream list) throws IOException {
        return new String(list.readNBytes(1 << 20), StandardCharsets.UTF_8)
                .lines()
                .map(line -> line.replaceFirst("#.*", "").strip())
                .filter(line -> !line.isEmpty())
                .toList();
    }

    /**
     * A message if two libraries in one folder hold different versions of a class. A plugin's own copy always serves
     * that plugin.
     */
    static Optional<String> clash(List<PluginJar> folder) {
        List<PluginJar> libraries =
                folder.stream().filter(jar -> jar.providers.isEmpty()).toList();
        return IntStream.range(0, libraries.size())
                .boxed()
                .flatMap(
                        k -> libraries.subList(0, k).stream()
                                .filter(earlier -> earlier.differsFrom(libraries.get(k)))
                                .map(
                                        earlier -> earlier.path + " and "
                                                + libraries.get(k).path.getFileName()
                                                + " hold different versions of the same classes, and every plugin in that folder gets the first. Put each plugin, with its own libraries, into a folder of its own"))
                .findFirst();
    }

    private boolean differsFrom(PluginJar other) {
        return classes.entrySet().stream()
                .anyMatch(entry ->
                        !entry.getValue().equals(other.classes.getOrDefault(entry.getKey(), entry.getValue())));
    }

    /** The names of the provider classes; none for a library. */
    Set<String> providers() {
        return providers;
    }

    /** Why the jar needs a newer Archimax, if it says so. */
    Optional<String> tooNew() {
        if (wantedApi != null && wantedApi.matches("\\d{1,9}") && Integer.parseInt(wantedApi) > Family.API_VERSION) {
            return Optional.of("it needs plugin API " + wantedApi + ", and this release has " + Family.API_VERSION);
        }
        ModuleDescriptor api = Family.class.getModule().getDescriptor();
        if (descriptor == null || api == null || api.version().isEmpty()) {
            return Optional.empty();
        }
        ModuleDescriptor.Version ours = api.version().get();
        return descriptor.requires().stream()
                .filter(requires -> requires.name().equals(api.name()))
                .flatMap(requires -> requires.compiledVersion().stream())
                .filter(version -> feature(version).compareTo(feature(ours)) > 0)
                .findFirst()
                .map(version -> "it was built for API " + version + ", and this release has " + ours);
    }

    private static ModuleDescriptor.Version feature(ModuleDescriptor.Version version) {
        return ModuleDescriptor.Version.parse(version.toString().replaceFirst("^(\\d+\\.\\d+).*", "$1"));
    }

    /** A loader for this jar, with the jars beside it as dependencies. A modular jar gets a module layer too. */
    Loader open(List<Path> neighbours) {
        List<Path> jars = new ArrayList<>(List.of(path));
        neighbours.stream().filter(jar -> !jar.equals(path)).forEach(jars::add);
        ModuleLayer parent = Family.class.getModule().getLayer();
        if (descriptor == null || parent == null) {
            return new Loader(jars.stream().map(Path::toUri).toList());
        }
        Configuration configuration;
        try {
            configuration = resolve(parent, finder(jars, parent), descriptor.name());
        } catch (FindException | ResolutionException e) {
            throw new IllegalStateException(e.getMessage() + ". Put the jars that it needs in the same folder", e);
        }
        Loader loader = new Loader(configuration.modules().stream()
                .flatMap(module -> module.reference().location().stream())
                .toList());
        ModuleLayer.Controller controller = ModuleLayer.defineModules(configuration, List.of(parent), name -> loader);
        Module module = controller.layer().findModule(descriptor.name()).orElseThrow();
        for (String provider : providers) {
            String name = provider.substring(0, Math.max(0, provider.lastIndexOf('.')));
            if (module.getPackages().contains(name)) {
                controller.addExports(module, name, PluginJar.class.getModule());
            }
        }
        PluginJar.class.getModule().addReads(module);
        return loader;
    }

    /**
     * Resolves a plugin with the modules in its folder that provide a service which it, or anything that it needs,
     * uses. Binding all services would also draw in the other plugins there, and let one of them break this one.
     */
    private static Configuration resolve(ModuleLayer parent, ModuleFinder finder, String plugin) {
        Set<String> roots = new HashSet<>(Set.of(plugin));
        while (true) {
            Configuration configuration = parent.configuration().resolve(finder, ModuleFinder.of(), roots);
            Set<String> used = configuration.modules().stream()
                    .flatMap(module -> module.reference().descriptor().uses().stream())
                    .filter(service -> !SHARED.matcher(service).matches() || service.startsWith("java."))
                    .collect(Collectors.toSet());
            if (!roots.addAll(finder.findAll().stream()
                    .map(ModuleReference::descriptor)
                    .filter(module ->
                            module.provides().stream().anyMatch(provides -> used.contains(provides.service())))
                    .map(ModuleDescriptor::name)
                    .toList())) {
                return configuration;
            }
        }
    }

    /** Finds modules in the jars, but never a second copy of one of Archimax's own. */
    private static ModuleFinder finder(List<Path> jars, ModuleLayer parent) {
        Map<String, ModuleReference> found = new HashMap<>();
        for (Path jar : jars) {
            try {
                ModuleFinder.of(jar)
                        .findAll()
                        .forEach(module -> found.putIfAbsent(module.descriptor().name(), module));
            } catch (FindException notAModule) {
                // If the plugin needs this jar, resolution says so.
            }
        }
        found.keySet()
                .removeIf(name -> name.startsWith("org.archimax.")
                        && parent.findModule(name).isPresent());
        return new ModuleFinder() {
            @Override
            public Optional<ModuleReference> find(String name) {
                return Optional.ofNullable(found.get(name));
            }

            @Override
            public Set<ModuleReference> findAll() {
                return Set.copyOf(found.values());
            }
        };
    }

    /** Looks in its own jars first, so that a plugin's dependencies win over the application's. It can be closed. */
    static final class Loader extends URLClassLoader {
        static {
            registerAsParallelCapable();
        }

        Loader(List<URI> jars) {
            super(jars.stream().map(Loader::url).toArray(URL[]::new), Family.class.getClassLoader());
        }

        private static URL url(URI jar) {
            try {
                return jar.toURL();
            } catch (MalformedURLException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            synchronized (getClassLoadingLock(name)) {
                Class<?> loaded = findLoadedClass(name);
                if (loaded != null) {
                    return loaded;
                }
                boolean own =
                        !SHARED.matcher(name).matches() && findResource(name.replace('.', '/') + ".class") != null;
                return own ? findClass(name) : super.loadClass(name, resolve);
            }
        }

        @Override
        protected @Nullable Class<?> findClass(String module, String name) {
            try {
                return findClass(name);
            } catch (ClassNotFoundException absent) {
                return null;
            }
        }

        @Override
        protected @Nullable URL findResource(String module, String name) {
            return findResource(name);
        }
    }
}
