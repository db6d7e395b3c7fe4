package org.archimax.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Generator;
import org.archimax.api.Parameters;
import org.junit.jupiter.api.Test;

/** What every {@link FrailtySampler} must satisfy: its draws have the right Laplace transform. */
public abstract class FrailtySamplerContract {
    /** Creates the test. */
    protected FrailtySamplerContract() {}

    /** {@return the provider under test} */
    protected abstract FrailtySampler sampler();

    /** {@return the family whose frailty it draws} */
    protected abstract ArchimedeanFamily family();

    /** {@return the members to check; by default the typical one} */
    protected List<Parameters> members() {
        return List.of(Checks.typical(family()));
    }

    /** {@return the parent's family, for a nested sampler; by default the same} */
    protected ArchimedeanFamily parentFamily() {
        return family();
    }

    /** {@return the parent under which every member may nest, for a nested sampler; by default the typical one} */
    protected Parameters parent() {
        return Checks.typical(parentFamily());
    }

    /** {@return the values of V₀ to try, for a nested sampler; by default whole numbers, which suit every parent} */
    protected List<Double> parentFrailties() {
        return List.of(1.0, 3.0, 40.0);
    }

    /** The sampler names the families that it is tested with. */
    @Test
    public void namesItsFamilies() {
        assertEquals(family().name(), sampler().family());
        sampler().parentFamily().ifPresent(name -> assertEquals(parentFamily().name(), name));
    }

    /** Single draws have the Laplace transform ψ(t), or under a parent exp(−V₀ ψ₀⁻¹(ψ(t))). */
    @Test
    public void drawsMatchTheLaplaceTransform() {
        check((frailty, logParent) -> {
            RandomGenerator random = Checks.random();
            return DoubleStream.generate(() -> frailty.drawLog(random, logParent))
                    .limit(Checks.DRAWS / 4)
                    .toArray();
        });
    }

    /** So do those of the array form. */
    @Test
    public void arrayDrawsMatchTheLaplaceTransform() {
        check((frailty, logParent) -> {
            double[] parents = new double[Checks.DRAWS];
            double[] out = new double[Checks.DRAWS];
            Arrays.fill(parents, logParent);
            frailty.drawLog(Checks.random(), parents, out, out.length);
            assertTrue(
                    Arrays.stream(parents).allMatch(value -> value == logParent), "the array form changed its input");
            return out;
        });
    }

    /** So do a root's steered draws, if the steering number is uniform. */
    @Test
    public void steeredDrawsMatchTheLaplaceTransform() {
        for (Function<Frailty, Optional<Frailty.Tail>> side :
                List.<Function<Frailty, Optional<Frailty.Tail>>>of(Frailty::lowerTail, Frailty::upperTail)) {
            check((frailty, logParent) -> {
                RandomGenerator random = Checks.random();
                return side
                        .apply(frailty)
                        .filter(tail -> sampler().parentFamily().isEmpty())
                        .stream()
                        .flatMapToDouble(tail -> DoubleStream.generate(
                                        () -> tail.drawLog(random, random.nextDouble(1e-300, 1)))
                                .limit(Checks.DRAWS))
                        .toArray();
            });
        }
    }

    private void check(BiFunction<Frailty, Double, double[]> draws) {
        boolean nested = sampler().parentFamily().isPresent();
        for (Parameters member : members()) {
            Generator generator = family().create(member);
            Frailty frailty = sampler().create(member, nested ? parent() : Parameters.none());
            for (double parent : nested ? parentFrailties() : List.of(1.0)) {
                String what = family().name() + "(" + member + ")" + (nested ? " given V0 = " + parent : "");
                double[] logV = draws.apply(frailty, Math.log(parent));
                assertTrue(Arrays.stream(logV).allMatch(Double::isFinite), what + " drew a value that is not finite");
                for (double level : logV.length == 0 ? new double[0] : Checks.LEVELS) {
                    // The t at which the transform should equal the level.
                    double logU = nested
                            ? parentFamily().create(parent()).logPsi(Math.log(-Math.log(level) / parent))
                            : Math.log(level);
                    double logT = generator.logInverse(logU);
                    Checks.Mean.of(Arrays.stream(logV).map(log -> Math.exp(-Math.exp(log + logT))))
                            .matches(level, what + ", Laplace transform");
                }
            }
        }
    }
}
