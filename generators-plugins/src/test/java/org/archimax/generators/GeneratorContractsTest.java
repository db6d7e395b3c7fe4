package org.archimax.generators;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Parameters;
import org.archimax.testkit.ArchimedeanFamilyContract;
import org.junit.jupiter.api.Nested;

/** Every built-in Archimedean family passes its contract, over the whole range of its parameter. */
class GeneratorContractsTest {
    private static List<Parameters> thetas(double... values) {
        return Arrays.stream(values)
                .mapToObj(theta -> Parameters.of("theta", theta))
                .toList();
    }

    abstract static class Contract extends ArchimedeanFamilyContract {
        private final ArchimedeanFamily family;
        private final List<Parameters> members;

        Contract(ArchimedeanFamily family, List<Parameters> members) {
            this.family = family;
            this.members = members;
        }

        @Override
        protected ArchimedeanFamily family() {
            return family;
        }

        @Override
        protected List<Parameters> members() {
            return members;
        }
    }

    @Nested
    class ClaytonFamily extends Contract {
        ClaytonFamily() {
            super(new Clayton(), thetas(1e-3, 0.5, 0.7, 3, 200, 1e4));
        }
    }

    @Nested
    class GumbelFamily extends Contract {
        GumbelFamily() {
            super(new Gumbel(), thetas(1, 1.001, 1.5, 4, 100, 3000));
        }
    }

    @Nested
    class FrankFamily extends Contract {
        FrankFamily() {
            super(new Frank(), thetas(1e-3, 0.2, 2, 2.1, 8, 45, 500));
        }
    }

    @Nested
    class JoeFamily extends Contract {
        JoeFamily() {
            super(new Joe(), thetas(1, 1.001, 1.5, 1.51, 4, 60, 500));
        }
    }

    @Nested
    class AmhFamily extends Contract {
        AmhFamily() {
            super(new Amh(), thetas(0, 1e-3, 0.25, 0.6, 0.99));
        }
    }

    private static List<Parameters> pairs(double... values) {
        return IntStream.range(0, values.length / 2)
                .mapToObj(k -> Parameters.of("theta", values[2 * k]).with("delta", values[2 * k + 1]))
                .toList();
    }

    @Nested
    class Bb1Family extends Contract {
        Bb1Family() {
            super(new Bb1(), pairs(0.4, 1, 0.4, 1.6, 20, 9));
        }
    }

    @Nested
    class Bb6Family extends Contract {
        Bb6Family() {
            super(new Bb6(), pairs(1, 1.2, 1.7, 1.3, 1.7, 4, 25, 9));
        }
    }

    @Nested
    class Bb7Family extends Contract {
        Bb7Family() {
            super(new Bb7(), pairs(1, 0.4, 1.6, 0.5, 1.6, 2, 5, 3, 40, 60));
        }
    }

    @Nested
    class Bb8Family extends Contract {
        Bb8Family() {
            super(new Bb8(), pairs(2, 0.6, 7, 0.6, 3, 1, 200, 0.05));
        }
    }

    @Nested
    class Bb9Family extends Contract {
        Bb9Family() {
            super(new Bb9(), pairs(1.5, 2, 4, 2, 30, 0.1, 30, 500));
        }
    }

    @Nested
    class IndependenceFamily extends Contract {
        IndependenceFamily() {
            super(new Independence(), List.of(Parameters.none()));
        }
    }
}
