package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.multibindings.OptionalBinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Generator;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.PluginException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Draws;
import org.archimax.result.Method;
import org.archimax.run.Block;
import org.archimax.run.ProgressListener;
import org.archimax.run.RandomSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddingTest {
    private static final Model CLAYTON = Model.parse("{variables: 3, frailty: {family: clayton, theta: 2}}");

    /** The least that a family may give: Clayton's ψ and ψ⁻¹ under another name. */
    private record Bare(String name, DoubleUnaryOperator damage) implements ArchimedeanFamily, FrailtySampler {
        @Override
        public String family() {
            return name;
        }

        @Override
        public List<Parameter> parameters() {
            return List.of(Parameter.of("k", Range.above(0), 1, "strength"));
        }

        @Override
        public Generator create(Parameters parameters) {
            double k = parameters.get("k");
            return new Generator() {
                @Override
                public double psi(double t) {
                    return damage.applyAsDouble(Math.pow(1 + t, -1 / k));
                }

                @Override
                public double inverse(double u) {
                    return Math.pow(u, -k) - 1;
                }
            };
        }

        @Override
        public Frailty create(Parameters parameters, Parameters parent) {
            double shape = 1 / parameters.get("k");
            return (random, logParent) -> Math.log(Draws.gamma(random, shape + 1)) - random.nextExponential() / shape;
        }
    }

    private static Archimax with(Archimax.Builder builder, Bare... plugins) {
        return Guice.createInjector(new ArchimaxModule(builder), binder -> {
                    for (Bare plugin : plugins) {
                        Multibinder.newSetBinder(binder, ArchimedeanFamily.class)
                                .addBinding()
                                .toInstance(plugin);
                        Multibinder.newSetBinder(binder, FrailtySampler.class)
                                .addBinding()
                                .toInstance(plugin);
                    }
                })
                .getInstance(Archimax.class);
    }

    /**
     * Without a posterior, no draw of so strong a frailty comes near the condition, and their weights have no digits.
     */
    @Test
    void aConditionThatNoFrailtyReachesIsNotCalledExact() {
        try (Archimax archimax = with(Archimax.builder(), new Bare("bare", u -> u))) {
            Copula copula = archimax.copula(Model.parse("{variables: 2, frailty: {family: bare, k: 19}}"));
            assertThat(copula.given("u1<1e-15").method().kind()).isEqualTo(Method.Kind.APPROXIMATE);
            assertThat(copula.given("u1<0.1").method().kind()).isEqualTo(Method.Kind.EXACT);
        }
    }

    @Test
    void theRuntimeDerivesWhatABareFamilyLacksOrNamesIt() {
        Model model = Model.parse("{variables: 2, frailty: {family: bare, tau: 0.5}}");
        try (Archimax archimax = with(Archimax.builder(), new Bare("bare", u -> u))) {
            Copula copula = archimax.copula(model);
            assertThat(copula.model().frailty().orElseThrow().parameters().get("k"))
                    .isCloseTo(2, within(1e-6));
            assertThat(copula.dependence("u1", "u2").lowerTail().value()).isCloseTo(Math.sqrt(0.5), within(1e-6));
            assertThatThrownBy(() -> copula.density(0.5, 0.5)).hasMessageContainingAll("'bare'", "no derivatives");
            FitResult fit = archimax.fit(
                    Observations.ofRows(copula.variables(), copula.sample(2000, 1)),
                    FitOptions.defaults().withTemplate(Model.parse("frailty: {family: bare}")));
            assertThat(fit.parameters().get(0).estimate())
                    .isCloseTo(
                            2,
                            within(4 * fit.parameters().get(0).standardError().orElseThrow()));
            // Another runtime in the same JVM knows nothing of it.
            assertThatThrownBy(() -> Fixtures.ARCHIMAX.copula(model))
                    .hasMessageContaining("unknown frailty family 'bare'");
        }
    }

    @Test
    void aPluginThatReturnsNonsenseIsNamed() {
        Model model = Model.parse("{variables: 2, frailty: {family: broken, k: 1}}");
        for (DoubleUnaryOperator damage :
                List.<DoubleUnaryOperator>of(u -> Double.NaN, u -> -u, u -> Double.parseDouble("x"))) {
            try (Archimax archimax = with(Archimax.builder(), new Bare("broken", damage))) {
                assertThatThrownBy(() -> archimax.copula(model).sample(10, 1))
                        .isInstanceOf(PluginException.class)
                        .hasMessageContaining("'broken'");
                assertThatThrownBy(() -> archimax.copula(model).cdf(0.5, 0.5))
                        .isInstanceOf(PluginException.class)
                        .hasMessageContaining("'broken'");
            }
        }
        LatentTree negative = LatentTree.node(
                (random, path) -> random.nextGaussian(),
                LatentTree.leaf(path -> 1 + path[0]),
                LatentTree.leaf(path -> 1));
        assertThatThrownBy(() -> Fixtures.ARCHIMAX.copula(Model.builder()
                        .variables(2)
                        .stdf(Node.of(negative.generator()))
                        .build()))
                .isInstanceOf(PluginException.class)
                .hasMessageContaining("negative");
    }

    @Test
    void aBuiltInIsReplacedOnlyOnRequest() {
        Model model = Model.parse("{variables: 2, frailty: {family: clayton, k: 1}}");
        try (Archimax kept = with(Archimax.builder(), new Bare("clayton", u -> u));
                Archimax replaced = with(Archimax.builder().replace("clayton"), new Bare("clayton", u -> u))) {
            assertThat(kept.problems()).hasSize(2).allMatch(problem -> problem.contains("built-in"));
            assertThatThrownBy(() -> kept.copula(model)).hasMessageContaining("unknown key 'k'");
            assertThat(replaced.problems()).isEmpty();
            assertThat(replaced.copula(model).cdf(0.5, 0.5).value()).isCloseTo(1.0 / 3, within(1e-15));
        }
    }

    @Test
    void anApplicationOverridesTheBindings() {
        AtomicInteger streams = new AtomicInteger();
        AtomicInteger tasks = new AtomicInteger();
        List<Long> progress = new ArrayList<>();
        try (Archimax archimax = Guice.createInjector(
                        new ArchimaxModule(Archimax.builder().threads(2)), binder -> {
                            OptionalBinder.newOptionalBinder(binder, RandomSource.class)
                                    .setBinding()
                                    .toInstance((seed, block) -> new SplittableRandom(streams.incrementAndGet()));
                            OptionalBinder.newOptionalBinder(binder, ProgressListener.class)
                                    .setBinding()
                                    .toInstance((task, done, total) -> progress.add(done));
                            // An executor that never runs its tasks cannot block a call.
                            OptionalBinder.newOptionalBinder(binder, ArchimaxModule.EXECUTOR)
                                    .setBinding()
                                    .toInstance(task -> tasks.incrementAndGet());
                        })
                .getInstance(Archimax.class)) {
            Fixtures.assertUniform(Fixtures.columns(archimax.copula(CLAYTON), 3000, 1)[0]);
        }
        assertThat(List.of(streams.get(), tasks.get())).containsExactly(3, 1);
        assertThat(progress).containsExactly(1L, 2L, 3L);
    }

    @Test
    void anEndlessCallEndsOnAnInterruptOrOnClose() throws InterruptedException {
        Set<Thread> helpers = ConcurrentHashMap.newKeySet();
        Archimax archimax = Archimax.builder().threads(3).build();
        Copula copula = archimax.copula(CLAYTON);
        assertThatThrownBy(() -> copula.stream(
                        Long.MAX_VALUE,
                        1,
                        Block::firstRow,
                        first -> Thread.currentThread().interrupt()))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThatThrownBy(() ->
                        copula.stream(Long.MAX_VALUE, 1, block -> helpers.add(Thread.currentThread()), added -> {
                            if (helpers.size() == 3) {
                                archimax.close();
                            }
                        }))
                .isInstanceOf(CancellationException.class);
        helpers.remove(Thread.currentThread());
        for (Thread helper : helpers) {
            helper.join(10_000);
            assertThat(helper.isAlive()).isFalse();
        }
    }

    @Test
    void theModuleMayBeInstalledTwiceAndOpensNothingUntilTheRuntimeIsWanted(@TempDir Path folder) {
        try (Archimax twice =
                Guice.createInjector(new ArchimaxModule(), new ArchimaxModule()).getInstance(Archimax.class)) {
            assertThat(twice.problems()).isEmpty();
            assertThat(twice.plugins()).hasSameSizeAs(Fixtures.ARCHIMAX.plugins());
        }
        Injector injector =
                Guice.createInjector(new ArchimaxModule(Archimax.builder().plugins(folder.resolve("absent.jar"))));
        assertThat(injector.getInstance(Key.get(new TypeLiteral<Set<ArchimedeanFamily>>() {})))
                .extracting(ArchimedeanFamily::name)
                .contains("clayton");
        assertThatThrownBy(() -> injector.getInstance(Archimax.class)).hasMessageContaining("no such plugin jar");
    }

    @Test
    void aFamilyForTwoVariablesIsPassedOverWithItsReason() {
        DNormFamily pairsOnly = new DNormFamily() {
            @Override
            public String name() {
                return "pairs-only";
            }

            @Override
            public String description() {
                return "the logistic function of two variables";
            }

            @Override
            public List<Parameter> parameters() {
                return logistic().parameters();
            }

            @Override
            public DNormGenerator create(DNormTree tree) {
                if (tree.dimension() != 2) {
                    throw new ParameterException(tree.parameters(), "pairs-only takes exactly two variables");
                }
                return logistic().create(tree);
            }
        };
        try (Archimax archimax = Guice.createInjector(
                        new ArchimaxModule(),
                        binder -> Multibinder.newSetBinder(binder, DNormFamily.class)
                                .addBinding()
                                .toInstance(pairsOnly))
                .getInstance(Archimax.class)) {
            Copula truth = Fixtures.copula("variables: 3, frailty: {family: clayton, theta: 2}");
            FitResult fit = archimax.fit(Observations.ofColumns(truth.variables(), Fixtures.columns(truth, 300, 1)));
            assertThat(fit.model().frailty().flatMap(Node::family)).contains("clayton");
            assertThat(fit.warnings())
                    .filteredOn(warning -> warning.contains("passed over"))
                    .singleElement()
                    .asString()
                    .contains("exactly two variables");
        }
    }

    private static DNormFamily logistic() {
        return Catalog.of(Fixtures.ARCHIMAX).stdfs().find("logistic").orElseThrow();
    }
}
