package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.inject.Guice;
import com.google.inject.multibindings.Multibinder;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fit.Cell;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.margin.MarginLaw;
import org.archimax.margin.MarginProvider;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.junit.jupiter.api.Test;

/** A plugin's margin with atoms gives what a built-in one does, and one that hides its atoms is refused. */
class PluginAtomsTest {
    private static final String COPULA = "{variables: [a, b], frailty: {family: clayton, theta: 2}, margins: {a: %s}}";

    /** A built-in law that shows the runtime only what a plugin can. */
    private record Provider(Atoms atoms, Function<Parameters, MarginLaw> laws) implements MarginProvider {
        @Override
        public String name() {
            return "own";
        }

        @Override
        public List<Parameter> parameters() {
            return List.of(Parameter.of("mean", Range.above(0), 1, ""));
        }

        @Override
        public MarginLaw create(Parameters parameters) {
            MarginLaw law = laws.apply(parameters);
            return new MarginLaw() {
                @Override
                public double cdf(double x) {
                    return law.cdf(x);
                }

                @Override
                public double mass(double x) {
                    return law.mass(x);
                }

                @Override
                public double logDensity(double x) {
                    return law.logDensity(x);
                }

                @Override
                public double quantile(double p) {
                    return law.quantile(p);
                }
            };
        }
    }

    private static Archimax with(MarginProvider.Atoms atoms, String builtIn, UnaryOperator<Parameters> values) {
        MarginFamily family = MarginFamily.of("a", Margin.of(builtIn), List.of());
        return Guice.createInjector(
                        new ArchimaxModule(),
                        binder -> Multibinder.newSetBinder(binder, MarginProvider.class)
                                .addBinding()
                                .toInstance(new Provider(atoms, own -> family.create(values.apply(own)))))
                .getInstance(Archimax.class);
    }

    private static Parameters censoredNormal(Parameters own) {
        return own.with("sd", 2).with("minimum", 0);
    }

    private static void assertAlike(Archimax archimax, String builtIn) {
        Copula own = archimax.copula(Model.parse(COPULA.formatted("{family: own, mean: 1.3}")));
        Copula reference = archimax.copula(Model.parse(COPULA.formatted(builtIn)));
        for (Cell a : List.of(Cell.of(0), Cell.of(2), Cell.between(0, 2), Cell.above(1))) {
            List<Cell[]> row = List.<Cell[]>of(new Cell[] {a, Cell.of(0.2)});
            assertThat(own.inDataUnits().logLikelihood(row).get(0).value())
                    .isCloseTo(reference.inDataUnits().logLikelihood(row).get(0).value(), within(1e-10));
        }
        assertThat(Fixtures.columns(own, 200, 1)[0])
                .containsExactly(Fixtures.columns(reference, 200, 1)[0], within(1e-9));
        FitOptions options = FitOptions.defaults()
                .withTemplate(Model.parse(COPULA.formatted("{family: own}")))
                .withHeldOutScores(false);
        assertThat(archimax.fit(Observations.ofRows(own.variables(), own.sample(3000, 1)), options)
                        .marginParameters())
                .filteredOn(parameter -> parameter.name().equals("margins.a.mean"))
                .singleElement()
                .satisfies(mean -> assertThat(mean.estimate())
                        .isCloseTo(1.3, within(4 * mean.standardError().orElseThrow())));
    }

    @Test
    void aCountIsLikeTheBuiltInOne() {
        try (Archimax archimax = with(MarginProvider.Atoms.COUNTS, "poisson", own -> own)) {
            assertAlike(archimax, "{family: poisson, mean: 1.3}");
        }
    }

    @Test
    void anAtomBesideADensityIsLikeABound() {
        try (Archimax archimax = with(MarginProvider.Atoms.SOME, "normal", PluginAtomsTest::censoredNormal)) {
            assertAlike(archimax, "{family: normal, mean: 1.3, sd: 2, minimum: 0}");
        }
    }

    @Test
    void undeclaredAtomsAreRefusedAndAContinuousLawIsNot() {
        Model model = Model.parse(COPULA.formatted("{family: own, mean: 1.3}"));
        try (Archimax count = with(MarginProvider.Atoms.NONE, "poisson", own -> own);
                Archimax bounded = with(MarginProvider.Atoms.NONE, "normal", PluginAtomsTest::censoredNormal);
                Archimax smooth = with(MarginProvider.Atoms.NONE, "normal", own -> own.with("sd", 2))) {
            assertThatThrownBy(() -> count.copula(model)).hasMessageContaining("jumps by 0.273 at 0");
            assertThatThrownBy(() -> bounded.copula(model)).hasMessageContaining("jumps by 0.258 at 0");
            assertThat(smooth.copula(model).quantile("a", 0.5)).isCloseTo(1.3, within(1e-12));
        }
    }
}
