package org.archimax.frailty;

import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.testkit.FrailtySamplerContract;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** Every built-in frailty sampler passes its contract, at the root and under small and large parent frailties. */
class FrailtyContractsTest {
    private static List<Parameters> thetas(double... values) {
        return Arrays.stream(values)
                .mapToObj(theta -> Parameters.of("theta", theta))
                .toList();
    }

    private static ArchimedeanFamily named(String name) {
        return ServiceLoader.load(ArchimedeanFamily.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(family -> family.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    abstract static class Contract extends FrailtySamplerContract {
        private final FrailtySampler sampler;
        private final double parentTheta;
        private final List<Double> parentFrailties;
        private final List<Parameters> members;

        Contract(FrailtySampler sampler, double parentTheta, List<Double> parentFrailties, double... thetas) {
            this.sampler = sampler;
            this.parentTheta = parentTheta;
            this.parentFrailties = parentFrailties;
            this.members = thetas(thetas);
        }

        @Override
        protected FrailtySampler sampler() {
            return sampler;
        }

        @Override
        protected ArchimedeanFamily family() {
            return named(sampler.family());
        }

        @Override
        protected List<Parameters> members() {
            return members;
        }

        @Override
        protected ArchimedeanFamily parentFamily() {
            return named(sampler.parentFamily().orElseThrow());
        }

        @Override
        protected Parameters parent() {
            return Parameters.of("theta", parentTheta);
        }

        @Override
        protected List<Double> parentFrailties() {
            return parentFrailties;
        }
    }

    @Nested
    class ClaytonRoot extends Contract {
        ClaytonRoot() {
            super(new ClaytonFrailties.Root(), 0, List.of(), 1e-3, 0.5, 0.7, 3, 200, 1e4);
        }
    }

    @Nested
    class GumbelRoot extends Contract {
        GumbelRoot() {
            super(new GumbelFrailties.Root(), 0, List.of(), 1, 1.001, 1.5, 4, 100, 3000);
        }
    }

    @Nested
    class FrankRoot extends Contract {
        FrankRoot() {
            super(new FrankFrailties.Root(), 0, List.of(), 1e-3, 0.2, 2, 2.1, 8, 45, 500);
        }
    }

    @Nested
    class JoeRoot extends Contract {
        JoeRoot() {
            super(new JoeFrailties.Root(), 0, List.of(), 1, 1.001, 1.5, 1.51, 4, 60, 500);
        }
    }

    @Nested
    class AmhRoot extends Contract {
        AmhRoot() {
            super(new AmhFrailties.Root(), 0, List.of(), 0, 1e-3, 0.25, 0.6, 0.99);
        }
    }

    @Nested
    @Tag("long-fits")
    class ClaytonUnderClayton extends Contract {
        ClaytonUnderClayton() {
            super(
                    new ClaytonFrailties.Nested(),
                    0.5,
                    List.of(1e-30, 0.3, 1.0, 1.2, 3.0, 50.0, 1e6),
                    0.5001,
                    0.6,
                    2,
                    500);
        }
    }

    @Nested
    class ClaytonUnderTinyClayton extends Contract {
        ClaytonUnderTinyClayton() {
            super(new ClaytonFrailties.Nested(), 1e-12, List.of(1e12), 2e-12, 1e-6, 1);
        }
    }

    @Nested
    class ClaytonUnderAmh extends Contract {
        ClaytonUnderAmh() {
            super(new ClaytonFrailties.UnderAmh(), 0.5, List.of(1.0, 7.0), 1, 1.5, 30);
        }
    }

    @Nested
    class GumbelUnderGumbel extends Contract {
        GumbelUnderGumbel() {
            super(new GumbelFrailties.Nested(), 1.5, List.of(1e-3, 2.0, 1e40), 1.5001, 3, 300);
        }
    }

    @Nested
    class FrankUnderWeakFrank extends Contract {
        FrankUnderWeakFrank() {
            super(new FrankFrailties.Nested(), 0.01, List.of(1.0, 2.0), 0.02, 3, 900);
        }
    }

    @Nested
    @Tag("long-fits")
    class FrankUnderFrank extends Contract {
        FrankUnderFrank() {
            super(new FrankFrailties.Nested(), 2, List.of(1.0, 5.0, 1e5), 2.01, 6, 900);
        }
    }

    @Nested
    class FrankUnderStrongFrank extends Contract {
        FrankUnderStrongFrank() {
            super(new FrankFrailties.Nested(), 45, List.of(2.0, 1e7, 1e20), 50, 150);
        }
    }

    @Nested
    @Tag("long-fits")
    class JoeUnderJoe extends Contract {
        JoeUnderJoe() {
            super(new JoeFrailties.Nested(), 1.5, List.of(1.0, 6.0, 1e5, 1e30), 1.501, 3, 400);
        }
    }

    @Nested
    class JoeUnderModerateJoe extends Contract {
        JoeUnderModerateJoe() {
            super(new JoeFrailties.Nested(), 2, List.of(3.0), 4);
        }
    }

    @Nested
    class AmhUnderAmh extends Contract {
        AmhUnderAmh() {
            super(new AmhFrailties.Nested(), 0.3, List.of(1.0, 5.0, 200.0), 0.31, 0.8, 1 - 1e-9);
        }
    }
}
