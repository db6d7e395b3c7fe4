package org.archimax.crosschecks;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.api.WeightedDraws;
import org.archimax.contracts.BlockCopulaChecks;
import org.archimax.contracts.MarginChecks;
import org.archimax.testkit.ArchimedeanFamilyContract;
import org.archimax.testkit.DNormFamilyContract;
import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

/** The contracts catch plugins that are wrong in one method each. */
class WrongPluginsTest {
    /** A copy of an object, with all its interfaces, in which one method's call is followed by some damage. */
    private static Object damaged(
            Object original,
            String method,
            int arguments,
            BiFunction<Object, Object[], Object> damage,
            Class<?>... types) {
        return Proxy.newProxyInstance(WrongPluginsTest.class.getClassLoader(), types, (proxy, called, values) -> {
            Object result;
            try {
                result = called.invoke(original, values);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
            return called.getName().equals(method) && called.getParameterCount() == arguments
                    ? damage.apply(result, values)
                    : result;
        });
    }

    private static ArchimedeanFamilyContract generator(
            String method, int arguments, BiFunction<Object, Object[], Object> damage) {
        Object family = damaged(
                Providers.family(ArchimedeanFamily.class, "clayton"),
                "create",
                1,
                (generator, values) -> damaged(generator, method, arguments, damage, SmoothGenerator.class),
                ArchimedeanFamily.class);
        return Providers.contract((ArchimedeanFamily) family, Providers.thetas(2));
    }

    private static DNormFamilyContract dNorm(
            String method, int arguments, BiFunction<Object, Object[], Object> damage) {
        Object family = damaged(
                Providers.family(DNormFamily.class, "negative-logistic"),
                "create",
                1,
                (generator, values) -> damaged(
                        generator,
                        method,
                        arguments,
                        damage,
                        DirectSampler.class,
                        WeightedDraws.class,
                        SmoothStdf.class),
                DNormFamily.class);
        return Providers.contract((DNormFamily) family, List.of(DNormTree.flat(Parameters.of("theta", 2), 3)));
    }

    private static BiFunction<Object, Object[], Object> times(double factor) {
        return (result, values) -> factor * (Double) result;
    }

    private static BiFunction<Object, Object[], Object> changing(int argument, DoubleUnaryOperator change) {
        return (result, values) -> {
            double[] array = values[argument] instanceof double[][] columns ? columns[0] : (double[]) values[argument];
            Arrays.setAll(array, i -> change.applyAsDouble(array[i]));
            return result;
        };
    }

    private static void fails(Runnable check, String about) {
        assertThatThrownBy(check::run).isInstanceOf(AssertionError.class).hasMessageContaining(about);
    }

    @Test
    void wrongGenerators() {
        fails(generator("inverse", 1, times(1.001))::inverseUndoesPsi, "inverse");
        fails(generator("logDerivative", 2, times(1.001))::derivativesMatchDifferences, "derivative");
        fails(generator("logPsi", 1, times(1.01))::derivativesMatchDifferences, "derivative 1");
        fails(generator("psi", 3, changing(1, u -> u * 0.999))::arrayFormsMatchScalarOnes, "psi");
        fails(generator("kendallTau", 0, (result, values) -> OptionalDouble.of(0.501))::tauMatchesItsIntegral, "tau");
    }

    @Test
    void faultsAtHighOrdersInFarTailsAndInExtremeMembers() {
        fails(
                generator("logDerivatives", 5, (result, values) -> {
                    double[][] out = (double[][]) values[3];
                    Arrays.setAll(out[out.length - 1], i -> out[out.length - 1][i] + (out.length > 40 ? 1e-3 : 0));
                    return result;
                })::derivativesMatchDifferences,
                "derivative 60");
        fails(
                generator("logInverse", 1, (result, values) -> Math.min(40, (Double) result))::farTailsKeepTheirDigits,
                "lower");
        fails(
                generator("logPsi", 1, (result, values) -> Math.log((float) Math.exp((Double) result)))
                        ::farTailsKeepTheirDigits,
                "tail");
        fails(
                generator("lowerTailIndex", 0, (result, values) -> OptionalDouble.of(2))::tailIndicesMatchPsi,
                "lower tail index");
        fails(
                generator("lowerTailIndex", 0, (result, values) -> OptionalDouble.of(Double.POSITIVE_INFINITY))
                        ::tailIndicesMatchPsi,
                "lower tail index");
        fails(
                generator("upperTailIndex", 0, (result, values) -> OptionalDouble.of(0.98))::tailIndicesMatchPsi,
                "upper tail index");
        ArchimedeanFamilyContract overflowing =
                generator("logInverse", 1, (result, values) -> Math.log(Math.exp((Double) result)));
        overflowing.farTailsKeepTheirDigits();
        fails(overflowing::extremeMembersAreRightOrRefused, "theta = 31");
        fails(
                dNorm("value", 2, (result, values) -> ((double[]) values[0])[1] < 1e-9 ? 0.5 : result)
                        ::extremeMembersAreRightOrRefused,
                "bounds");
    }

    @Test
    void aFrailtyThatIsFivePerCentTooLarge() {
        FrailtySampler right = Providers.sampler("clayton", "");
        Frailty exact = right.create(Parameters.of("theta", 2), Parameters.none());
        Frailty large = (random, logParent) -> exact.drawLog(random, logParent) + Math.log(1.05);
        fails(
                Providers.contract(
                        (FrailtySampler) damaged(right, "create", 2, (frailty, values) -> large, FrailtySampler.class),
                        0,
                        List.of(),
                        Providers.thetas(2))::arrayDrawsMatchTheLaplaceTransform,
                "Laplace");
        fails(
                generator("frailty", 0, (result, values) -> Optional.of(large))::ownFrailtiesMatchTheLaplaceTransform,
                "Laplace");
        Object shifted = damaged(
                exact,
                "transform",
                0,
                (result, values) -> Optional.<Frailty.Transform>of((first, second, logParent) ->
                        exact.transform().orElseThrow().logAt(first, second, 0) + 0.2),
                Frailty.class);
        fails(
                Providers.contract(
                        (FrailtySampler)
                                damaged(right, "create", 2, (frailty, values) -> shifted, FrailtySampler.class),
                        0,
                        List.of(),
                        Providers.thetas(2))::transformMatchesTheLaplaceTransform,
                "Laplace");
        Object ofAnother = damaged(
                exact,
                "posterior",
                0,
                (result, values) -> right.create(Parameters.of("theta", 1), Parameters.none())
                        .posterior(),
                Frailty.class);
        fails(
                Providers.contract(
                        (FrailtySampler)
                                damaged(right, "create", 2, (frailty, values) -> ofAnother, FrailtySampler.class),
                        0,
                        List.of(),
                        Providers.thetas(2))::posteriorMatchesTheDerivatives,
                "posterior");
    }

    @Test
    void ownRandomSourcesAndSharedState() {
        RandomGenerator own = new java.util.Random(1);
        Frailty exact = Providers.sampler("clayton", "").create(Parameters.of("theta", 2), Parameters.none());
        fails(
                generator(
                                "frailty",
                                0,
                                (result, values) ->
                                        Optional.<Frailty>of((random, logParent) -> exact.drawLog(own, logParent)))
                        ::repeatsOnAnyThread,
                "second call");
        fails(dNorm("drawWeighted", 3, changing(2, w -> w + own.nextDouble()))::repeatsOnAnyThread, "second call");
        double[] shared = new double[200];
        fails(
                generator("logPsi", 3, (result, values) -> {
                    System.arraycopy(values[1], 0, shared, 0, shared.length);
                    LockSupport.parkNanos(1_000_000);
                    System.arraycopy(shared, 0, values[1], 0, shared.length);
                    return result;
                })::repeatsOnAnyThread,
                "not thread-safe");
    }

    @Test
    void aReversedOrder() {
        BiFunction<Object, Object[], Object> reversed = (result, values) -> ((List<?>) result)
                .stream()
                        .map(Parameter.class::cast)
                        .map(parameter -> parameter.ordered(
                                parameter.order() == Parameter.Order.RISING
                                        ? Parameter.Order.FALLING
                                        : Parameter.Order.RISING))
                        .toList();
        fails(
                Providers.contract(
                        (ArchimedeanFamily) damaged(
                                Providers.family(ArchimedeanFamily.class, "clayton"),
                                "parameters",
                                0,
                                reversed,
                                ArchimedeanFamily.class),
                        Providers.thetas(2))::declaredOrderIsThatOfTheNestings,
                "Reverse");
        fails(
                Providers.contract(
                        (DNormFamily) damaged(
                                Providers.family(DNormFamily.class, "logistic"),
                                "parameters",
                                0,
                                reversed,
                                DNormFamily.class),
                        List.of())::declaredOrderIsAccepted,
                "Reverse");
    }

    @Test
    void pluginsThatAreRightOnlyAtTheTypicalValue() {
        FrailtySampler sampler = Providers.sampler("clayton", "");
        Parameters typical =
                Providers.family(ArchimedeanFamily.class, "clayton").typical(1);
        fails(
                Providers.contract(
                        (FrailtySampler) damaged(
                                sampler,
                                "create",
                                2,
                                (frailty, values) -> sampler.create(typical, Parameters.none()),
                                FrailtySampler.class),
                        0,
                        List.of(),
                        List.of(typical))::otherMembersAreRightOrRefused,
                "Laplace");
        DNormFamily family = Providers.family(DNormFamily.class, "negative-logistic");
        Object unscaled = damaged(
                family,
                "create",
                1,
                (generator, values) -> damaged(
                        generator,
                        "draw",
                        2,
                        changing(
                                1,
                                w -> w
                                        * ((DNormTree) values[0]).parameters().get("theta")
                                        / family.typical(1).get("theta")),
                        SmoothStdf.class),
                DNormFamily.class);
        Providers.contract((DNormFamily) unscaled, List.of()).hasMeanOne();
        fails(Providers.contract((DNormFamily) unscaled, List.of())::otherMembersAreRightOrRefused, "mean");
        // An exponential law whose quantile takes its rate for its mean.
        Map<String, Runnable> margin = new MarginChecks(family, member -> {
                    double rate = member.get("theta") / family.typical(1).get("theta");
                    return new MarginChecks.Law(
                            x -> -Math.expm1(-rate * x),
                            x -> Math.exp(-rate * x),
                            x -> Math.log(rate) - rate * x,
                            p -> -rate * Math.log1p(-p),
                            x -> 0);
                })
                .all();
        margin.get("cdf, density and quantile").run();
        fails(margin.get("other members"), "the quantile of p = 1.0E-6: the cdf: expected");
    }

    @Test
    void conditionalPointsOfAnotherMember() {
        DNormFamily family = Providers.family(DNormFamily.class, "negative-logistic");
        ConditionalPoints other = (ConditionalPoints) family.create(DNormTree.flat(Parameters.of("theta", 1), 3));
        Object wrong = damaged(
                family,
                "create",
                1,
                (generator, tree) -> damaged(
                        generator,
                        "points",
                        3,
                        (points, values) -> other.points((double[]) values[0], (int[]) values[1], (int[]) values[2]),
                        ConditionalPoints.class,
                        SmoothStdf.class),
                DNormFamily.class);
        fails(
                Providers.contract((DNormFamily) wrong, List.of(DNormTree.flat(Parameters.of("theta", 2), 3)))
                        ::conditionalPointsMatchThePartials,
                "conditional points");
    }

    @Test
    void aMissingCapabilityIsSkippedAndNotPassed() {
        assertThatThrownBy(
                        Providers.contract(Providers.family(DNormFamily.class, "comonotone"), List.of())
                                ::partialsMatchDifferences)
                .isInstanceOf(TestAbortedException.class)
                .hasMessageContaining("partial derivatives");
    }

    @Test
    void aFrailtyOfAnotherMember() {
        for (String parent : List.of("", "clayton")) {
            FrailtySampler right = Providers.sampler("clayton", parent);
            Object wrong = damaged(
                    right,
                    "create",
                    2,
                    (frailty, values) -> right.create(Parameters.of("theta", 2.2), (Parameters) values[1]),
                    FrailtySampler.class);
            fails(
                    Providers.contract((FrailtySampler) wrong, 1, List.of(2.0), Providers.thetas(2))
                            ::arrayDrawsMatchTheLaplaceTransform,
                    "Laplace");
        }
    }

    @Test
    void wrongDNormGenerators() {
        // The paper's own slip: multiplying by the gamma function in place of dividing gives a mean of 0.785.
        fails(dNorm("draw", 2, changing(1, w -> 0.785 * w))::hasMeanOne, "mean");
        fails(dNorm("draw", 2, changing(1, w -> w - 0.01))::hasMeanOne, "below 0");
        fails(dNorm("value", 2, times(1.03))::stdfMatchesTheDraws, "stdf");
        fails(dNorm("drawWeighted", 3, changing(2, w -> w * w))::weightedDrawsMatchTheStdf, "weighted");
        fails(dNorm("sample", 3, changing(1, e -> 1.1 * e))::directSamplerMatchesTheStdf, "mean of E");
        fails(dNorm("logPartial", 3, times(1.001))::partialsMatchDifferences, "Euler");
    }

    /** The t block, with one method taken from another of its members. */
    private static BlockCopulaChecks blockWithForeign(String method, int arguments) {
        BlockCopulaFamily right = (BlockCopulaFamily) Providers.family(DNormFamily.class, "t");
        Parameters member = Parameters.of("nu", 4).with("correlation", 0.5);
        BlockCopula other = right.copula(DNormTree.flat(member.with("correlation", 0.6), 2));
        BiFunction<Object, Object[], Object> foreign = (result, values) -> switch (method) {
            case "kendallTau" -> other.kendallTau();
            case "tailCoefficient" -> other.tailCoefficient(true, true);
            default ->
                ((int[]) values[0]).length == 0 ? result : other.likelihood((int[]) values[0], (int[]) values[1]);
        };
        Object family = damaged(
                right,
                "copula",
                1,
                (copula, values) -> damaged(
                        copula,
                        method,
                        arguments,
                        method.equals("sample") ? changing(1, e -> e * e) : foreign,
                        BlockCopula.class),
                BlockCopulaFamily.class);
        return new BlockCopulaChecks((BlockCopulaFamily) family, List.of(DNormTree.flat(member, 2)));
    }

    @Test
    void wrongBlocks() {
        fails(blockWithForeign("sample", 3)::marginsAreExponential, "margin");
        fails(blockWithForeign("sample", 3)::probabilitiesMatchTheDraws, "draws below");
        fails(blockWithForeign("likelihood", 2)::densitiesMatchDifferences, "the derivative of the cdf");
        fails(blockWithForeign("kendallTau", 0)::statedDependenceIsTrue, "tau");
        fails(blockWithForeign("tailCoefficient", 2)::statedDependenceIsTrue, "tail coefficient");
    }
}
