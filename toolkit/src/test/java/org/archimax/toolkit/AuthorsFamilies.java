package org.archimax.toolkit;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/**
 * Families as an author would write them from the manual, by each route. The tests of the runtime's modules use them
 * too.
 */
public final class AuthorsFamilies {
    private static final Parameter POSITIVE = Parameter.of("theta", Range.above(0), 1, "");
    private static final Parameter FROM_ONE = Parameter.of("theta", Range.atLeast(1), 1.5, "");
    private static final Parameter DELTA = Parameter.of("delta", Range.above(0), 1, "");
    private static final Parameter DELTA_FROM_ONE = Parameter.of("delta", Range.atLeast(1), 1.5, "");
    private static final Parameter SHARE = Parameter.of("delta", new Range(0, false, 1, false), 0.6, "");

    private AuthorsFamilies() {}

    /** ψ from t, θ and any δ. */
    public interface Formula {
        Term psi(Term t, double theta, double delta);
    }

    private static double delta(Parameters values) {
        return values.has("delta") ? values.get("delta") : Double.NaN;
    }

    public static ArchimedeanFamily formula(String name, Formula formula, Parameter... parameters) {
        return new FormulaFamily(name + "-formula", "", parameters) {
            @Override
            protected Term psi(Term t, Parameters values) {
                return formula.psi(t, values.get("theta"), delta(values));
            }
        };
    }

    private static ArchimedeanFamily blocks(String name, BiFunction<Double, Double, Law> law, Parameter... parameters) {
        return new LawFamily(name + "-blocks", "", parameters) {
            @Override
            protected Law law(Parameters values) {
                return law.apply(values.get("theta"), delta(values));
            }
        };
    }

    private static ArchimedeanFamily density(
            String name, Function<Parameters, DoubleUnaryOperator> logDensity, Parameter... parameters) {
        return new DensityFamily(name + "-density", "", parameters) {
            @Override
            protected DoubleUnaryOperator logDensity(Parameters values) {
                return logDensity.apply(values);
            }
        };
    }

    public static DNormFamily independent(String name, DoubleFunction<WeightLaw> law, Parameter shape) {
        return new IndependentFamily(name, "", shape) {
            @Override
            protected WeightLaw law(Parameters values) {
                return law.apply(values.get(shape.name()));
            }
        };
    }

    private static Term decay(Term t) {
        return t.times(-1).exp();
    }

    /** 1 − (1 − x)^a. */
    private static Term sibuya(Term x, double a) {
        return x.subtractedFrom(1).pow(a).subtractedFrom(1);
    }

    /** {@return every built-in generator as a formula} */
    public static List<ArchimedeanFamily> builtInsAsFormulas() {
        return List.of(
                formula("clayton", (t, theta, delta) -> t.plus(1).pow(-1 / theta), POSITIVE),
                formula("gumbel", (t, theta, delta) -> decay(t.pow(1 / theta)), FROM_ONE),
                formula(
                        "frank",
                        (t, theta, delta) ->
                                decay(t).times(Math.expm1(-theta)).plus(1).log().times(-1 / theta),
                        POSITIVE),
                formula("joe", (t, theta, delta) -> sibuya(decay(t), 1 / theta), FROM_ONE),
                formula(
                        "amh",
                        (t, theta, delta) -> t.exp().plus(-theta).pow(-1).times(1 - theta),
                        Parameter.of("theta", new Range(0, true, 1, false), 0.5, "")),
                formula("bb1", (t, theta, delta) -> t.pow(1 / delta).plus(1).pow(-1 / theta), POSITIVE, DELTA_FROM_ONE),
                formula(
                        "bb6",
                        (t, theta, delta) -> sibuya(decay(t.pow(1 / delta)), 1 / theta),
                        FROM_ONE,
                        DELTA_FROM_ONE),
                formula("bb7", (t, theta, delta) -> sibuya(t.plus(1).pow(-1 / delta), 1 / theta), FROM_ONE, DELTA),
                formula(
                        "bb8",
                        (t, theta, delta) -> sibuya(decay(t).times(1 - Math.pow(1 - delta, theta)), 1 / theta)
                                .times(1 / delta),
                        FROM_ONE,
                        SHARE),
                formula(
                        "bb9",
                        (t, theta, delta) -> t.plus(Math.pow(delta, -theta))
                                .pow(1 / theta)
                                .subtractedFrom(1 / delta)
                                .exp(),
                        FROM_ONE,
                        DELTA));
    }

    /** {@return generators that are not built in} Those whose names differ only in their last word are one family. */
    public static List<ArchimedeanFamily> generators() {
        return List.of(
                blocks("bb2", (theta, delta) -> Law.gamma(1 / theta).then(Law.gamma(1 / delta)), POSITIVE, DELTA),
                formula(
                        "bb2",
                        (t, theta, delta) ->
                                t.plus(1).log().times(1 / delta).plus(1).pow(-1 / theta),
                        POSITIVE,
                        DELTA),
                blocks("bb3", (theta, delta) -> Law.stable(1 / theta).then(Law.gamma(1 / delta)), FROM_ONE, DELTA),
                formula(
                        "bb3",
                        (t, theta, delta) ->
                                decay(t.plus(1).log().times(1 / delta).pow(1 / theta)),
                        FROM_ONE,
                        DELTA),
                blocks(
                        "bb10",
                        (theta, delta) -> Law.constantOfLog(-Math.log(theta)).then(Law.geometric(delta)),
                        POSITIVE,
                        SHARE),
                formula(
                        "bb10",
                        (t, theta, delta) ->
                                t.exp().plus(-delta).times(1 / (1 - delta)).pow(-1 / theta),
                        POSITIVE,
                        SHARE),
                blocks(
                        "nelsen19",
                        (theta, delta) ->
                                Law.gamma(1).then(Law.gamma(1 / theta)).then(Law.constantOfLog(-theta)),
                        POSITIVE),
                formula(
                        "nelsen19",
                        (t, theta, delta) ->
                                t.plus(Math.exp(theta)).log().pow(-1).times(theta),
                        POSITIVE),
                blocks(
                        "nelsen20",
                        (theta, delta) ->
                                Law.gamma(1 / theta).then(Law.gamma(1)).then(Law.constantOfLog(-1)),
                        POSITIVE),
                formula("nelsen20", (t, theta, delta) -> t.plus(Math.E).log().pow(-1 / theta), POSITIVE),
                blocks(
                        "ig",
                        (theta, delta) -> Law.constantOfLog(-Math.log(theta))
                                .then(Law.tiltedStable(0.5))
                                .then(Law.constantOfLog(Math.log(2 * theta * theta))),
                        POSITIVE.ordered(Parameter.Order.RISING)),
                formula(
                        "ig",
                        (t, theta, delta) -> t.times(2 * theta * theta)
                                .plus(1)
                                .pow(0.5)
                                .subtractedFrom(1)
                                .times(1 / theta)
                                .exp(),
                        POSITIVE),
                density(
                        "ig",
                        values -> {
                            double theta = values.get("theta");
                            return v -> -1.5 * Math.log(v) - (v / (theta * theta) + 1 / v) / 2;
                        },
                        POSITIVE),
                density(
                        "lognormal",
                        values -> {
                            double sd = values.get("theta");
                            return v -> -Math.log(v) - Math.pow(Math.log(v) / sd, 2) / 2;
                        },
                        POSITIVE),
                density(
                        "gig",
                        values -> {
                            double power = values.get("theta");
                            double delta = values.get("delta");
                            return v -> (power - 1) * Math.log(v) - delta * (v + 1 / v) / 2;
                        },
                        Parameter.of("theta", Range.above(Double.NEGATIVE_INFINITY), 0.5, ""),
                        DELTA));
    }

    /** {@return d-norm families from the law of one weight} The first is the logistic family with α = 1 / shape. */
    public static List<DNormFamily> stdfs() {
        return List.of(
                independent(
                        "frechet",
                        a -> WeightLaw.of(
                                w -> Math.exp(-Math.pow(w, -a)),
                                w -> a * Math.pow(w, -a - 1) * Math.exp(-Math.pow(w, -a)),
                                p -> Math.pow(Math.abs(Math.log(p)), -1 / a)),
                        Parameter.of("shape", Range.above(1), 2, "")),
                independent(
                        "weibull",
                        k -> WeightLaw.of(
                                w -> -Math.expm1(-Math.pow(w, k)),
                                w -> k * Math.exp((k - 1) * Math.log(w) - Math.pow(w, k)),
                                p -> Math.pow(-Math.log1p(-p), 1 / k)),
                        Parameter.of("shape", Range.above(0.2), 2, "").shaped(Parameter.Shape.VECTOR)),
                independent(
                        "gamma",
                        a -> {
                            GammaDistribution law = new GammaDistribution(a, 1);
                            return WeightLaw.of(
                                    law::cumulativeProbability, law::density, law::inverseCumulativeProbability);
                        },
                        Parameter.of("shape", Range.above(0.2), 2, "")));
    }
}
