package org.archimax.contracts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Derivatives;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;

/** What every {@link ArchimedeanFamily} must satisfy. */
public record GeneratorChecks(ArchimedeanFamily family, List<Parameters> members) {
    /** The highest derivative that is checked, which a density in 60 variables needs. */
    private static final int ORDERS = 60;

    /** The step in log t of the differences. */
    private static final double STEP = 2e-3;

    /** Beyond this |log t|, a double cannot take that step. */
    private static final double FARTHEST = 1e9;

    /** The logs of a level in each far tail. */
    private static final double[] FAR_LEVELS = {Math.log(1e-12), -1e-9};

    /** {@return every check by its name} */
    public Map<String, Runnable> all() {
        Map<String, Runnable> all = new LinkedHashMap<>();
        all.put("names", this::declaresValidNames);
        all.put("inverse", this::inverseUndoesPsi);
        all.put("derivatives", this::derivativesMatchDifferences);
        all.put("array forms", this::arrayFormsMatchScalarOnes);
        all.put("tau", this::tauMatchesItsIntegral);
        all.put("nestings", this::nestingsMatchTheComposition);
        all.put("far tails", this::farTailsKeepTheirDigits);
        all.put("tail indices", this::tailIndicesMatchPsi);
        all.put("extreme members", this::extremeMembersAreRightOrRefused);
        all.put("other members", this::otherMembersAreRightOrRefused);
        all.put("declared order", this::declaredOrderIsThatOfTheNestings);
        all.put("threads and streams", this::repeatsOnAnyThread);
        all.put("own frailties", this::ownFrailtiesMatchTheLaplaceTransform);
        return all;
    }

    private void skipUnless(Predicate<Generator> offers, String capability) {
        Skipped.unless(members.stream().map(family::create).anyMatch(offers), capability);
    }

    private void forEachMember(BiConsumer<Generator, String> check) {
        members().forEach(member -> check.accept(family().create(member), family().name() + "(" + member + ")"));
    }

    /** Names are in lower case with hyphens. */
    public void declaresValidNames() {
        Checks.declarations(family());
    }

    /** ψ falls from 1 to 0, and ψ⁻¹ undoes it, in linear and in log scale. */
    public void inverseUndoesPsi() {
        forEachMember((generator, name) -> {
            Checks.close(1, generator.psi(0), 1e-14, name + " psi(0)");
            Checks.close(0, generator.psi(Double.POSITIVE_INFINITY), 0, name + " psi(inf)");
            double previous = Double.POSITIVE_INFINITY;
            for (double u : Checks.LEVELS) {
                double logT = generator.logInverse(Math.log(u));
                Checks.require(logT < previous, name + " must fall");
                previous = logT;
                Checks.close(Math.log(u), generator.logPsi(logT), 1e-9, name + " logPsi(logInverse(log " + u + "))");
                if (Math.abs(logT) < 400) {
                    Checks.close(logT, Math.log(generator.inverse(u)), 1e-9, name + " inverse(" + u + ")");
                    Checks.close(u, generator.psi(Math.exp(logT)), 1e-9, name + " psi(inverse(" + u + "))");
                    Checks.require(
                            !generator.independent() || Math.abs(Math.exp(logT) + Math.log(u)) < 1e-12,
                            name + " is not exp(-t)");
                }
            }
        });
    }

    /** Each derivative of ψ is the slope of the one before. */
    public void derivativesMatchDifferences() {
        skipUnless(SmoothGenerator.class::isInstance, "derivatives");
        forEachMember((generator, name) -> {
            if (generator instanceof SmoothGenerator smooth) {
                Arrays.stream(Checks.LEVELS)
                        .forEach(u -> chain(
                                generator::logPsi,
                                -1,
                                smooth,
                                generator.logInverse(Math.log(u)),
                                name + " at u = " + u));
            }
        });
    }

    /** Holds each derivative at one t against the slope of the one before. */
    private static void chain(
            DoubleUnaryOperator logValue, int firstSign, Derivatives derivatives, double logT, String name) {
        if (Math.abs(logT) > FARTHEST) {
            return;
        }
        double[] points = {logT, logT + STEP, logT - STEP, logT + 2 * STEP, logT - 2 * STEP};
        double[][] all = new double[ORDERS][points.length];
        derivatives.logDerivatives(1, ORDERS, points, all, points.length);
        for (int k = 1; k <= ORDERS; k++) {
            double[] lower = k == 1 ? Arrays.stream(points).map(logValue).toArray() : all[k - 2];
            String what = name + ", derivative " + k + " at log t = " + logT;
            Checks.close(derivatives.logDerivative(k, logT), all[k - 1][0], 1e-10, what + " in array form");
            if (lower[0] != Double.NEGATIVE_INFINITY) {
                double slope = (8 * (lower[1] - lower[2]) - (lower[3] - lower[4])) / (12 * STEP);
                double elasticity = Math.exp(logT + all[k - 1][0] - lower[0]);
                // The distance to the difference of the second order bounds the error of this one.
                double truncation = Math.abs(slope - (lower[1] - lower[2]) / (2 * STEP));
                double rounding = truncation + 1e-9 + 1e-14 * (Math.abs(lower[0]) + k * Math.abs(logT)) / STEP;
                Checks.require(
                        Math.abs((k == 1 ? firstSign : -1) * slope - elasticity)
                                <= (1e-5 + 1e-14 * k * Math.abs(logT)) * elasticity + rounding,
                        () -> what + ": it implies a slope of size " + elasticity
                                + " in log scale, but differences give " + slope);
            }
        }
    }

    /** ψ, its inverse and its derivatives keep their digits far in both tails. */
    public void farTailsKeepTheirDigits() {
        forEachMember((generator, name) -> {
            for (double logU : FAR_LEVELS) {
                String what = name + " in the far " + (logU < -1 ? "lower" : "upper") + " tail";
                double logT = generator.logInverse(logU);
                Checks.closeInRatio(
                        logU,
                        generator.logPsi(logT),
                        logU < -1 ? 1e-7 : 1e-4,
                        what + ", logPsi(logInverse(log u)) at log u = " + logU);
                if (generator instanceof SmoothGenerator smooth) {
                    chain(generator::logPsi, -1, smooth, logT, what);
                }
            }
        });
    }

    /** The stated tail indices are the slopes of ψ far out. */
    public void tailIndicesMatchPsi() {
        skipUnless(
                generator -> generator.lowerTailIndex().isPresent()
                        || generator.upperTailIndex().isPresent(),
                "tail indices");
        forEachMember((generator, name) -> {
            generator
                    .lowerTailIndex()
                    .ifPresent(
                            stated -> tailIndex(stated, depth -> generator.logInverse(-depth), 1e7, name + " lower"));
            generator
                    .upperTailIndex()
                    .ifPresent(stated ->
                            tailIndex(stated, depth -> -generator.logInverse(-Math.exp(-depth)), 400, name + " upper"));
        });
    }

    /**
     * Takes the slope of a tail's depth in |log t| as deep as the generator reaches. Its last change bounds how far it
     * is from its limit.
     */
    private static void tailIndex(double stated, DoubleUnaryOperator size, double deepest, String what) {
        double depth = DoubleStream.iterate(deepest, x -> x > 1, x -> x / 2)
                .filter(x -> reaches(size, 2 * Math.min(x, deepest / 2)))
                .findFirst()
                .orElse(1);
        DoubleUnaryOperator slope = x -> x / 2 / (size.applyAsDouble(x) - size.applyAsDouble(x / 2));
        double far = slope.applyAsDouble(depth);
        double near = slope.applyAsDouble(depth / 2);
        Checks.require(
                Double.isInfinite(stated)
                        ? far > 1.2 * near
                        : stated == 0
                                ? far < (1 - 1e-5) * near || far < 1e-9
                                : Math.abs(far - stated)
                                        <= 2e-3 * stated + Math.min(0.3 * far, 3 * Math.abs(far - near)),
                () -> what + " tail index: it is stated as " + stated + ", but the slope far out is " + far);
    }

    private static boolean reaches(DoubleUnaryOperator size, double depth) {
        try {
            return Double.isFinite(size.applyAsDouble(depth));
        } catch (ArithmeticException beyond) {
            return false;
        }
    }

    /** Members near the ends of each range are right too, or are refused with an error. */
    public void extremeMembersAreRightOrRefused() {
        Skipped.unless(!family.parameters().isEmpty(), "parameters");
        for (Parameters member : Checks.extremeMembers(family, 1)) {
            GeneratorChecks one = new GeneratorChecks(family, List.of(member));
            Stream.<Runnable>of(
                            one::inverseUndoesPsi,
                            one::derivativesMatchDifferences,
                            one::farTailsKeepTheirDigits,
                            one::tailIndicesMatchPsi,
                            one::tauMatchesItsIntegral,
                            one::ownFrailtiesMatchTheLaplaceTransform)
                    .forEach(Checks::unlessRefused);
        }
    }

    /** Members at moderate distances from the typical one meet every check, or are refused with an error. */
    public void otherMembersAreRightOrRefused() {
        Skipped.unless(!family.parameters().isEmpty(), "parameters");
        for (Parameters member : Checks.otherMembers(family, 1)) {
            GeneratorChecks one = new GeneratorChecks(family, List.of(member));
            Stream.<Runnable>of(
                            one::inverseUndoesPsi,
                            one::derivativesMatchDifferences,
                            one::arrayFormsMatchScalarOnes,
                            one::farTailsKeepTheirDigits,
                            one::tailIndicesMatchPsi,
                            one::tauMatchesItsIntegral,
                            () -> one.rootFrailties().forEach(FrailtyChecks.Case::checkArrayDraws))
                    .forEach(Checks::unlessRefused);
        }
    }

    /**
     * A rising or falling parameter moves in the direction in which ψ₀⁻¹ ∘ ψ₁ is concave, as every nesting needs, and
     * the family nests no other way.
     */
    public void declaredOrderIsThatOfTheNestings() {
        List<Parameter> ordered = family.parameters().stream()
                .filter(parameter ->
                        parameter.order() == Parameter.Order.RISING || parameter.order() == Parameter.Order.FALLING)
                .toList();
        List<Edge> edges = edges();
        Skipped.unless(!ordered.isEmpty() || !edges.isEmpty(), "nesting");
        edges.forEach(edge -> Checks.require(
                isConcave(edge.parent, edge.child),
                edge.name + " is offered as a nesting, but its inner function is not concave"));
        Parameters typical = family.typical(1);
        for (Parameter parameter : ordered) {
            Checks.unlessRefused(() -> {
                boolean rising = parameter.order() == Parameter.Order.RISING;
                Generator parent = family.create(typical);
                Checks.require(
                        isConcave(parent, family.create(Checks.moved(typical, parameter, rising)))
                                || !isConcave(parent, family.create(Checks.moved(typical, parameter, !rising))),
                        "'" + parameter.name() + "' is declared as " + parameter.order()
                                + ", but only a child on the other side of its parent can nest. Reverse the order");
            });
        }
    }

    /** Whether h(t) / t falls, for h = ψ₀⁻¹ ∘ ψ₁. */
    private static boolean isConcave(Generator parent, Generator child) {
        double[] ratios = Arrays.stream(Checks.LEVELS)
                .map(u -> parent.logInverse(Math.log(u)) - child.logInverse(Math.log(u)))
                .toArray();
        return IntStream.range(1, ratios.length)
                .allMatch(k -> ratios[k] >= ratios[k - 1] - 1e-7 * (1 + Math.abs(ratios[k])));
    }

    /**
     * The generator and its frailty give the same numbers for the same arguments and the same random stream, also on
     * several threads at once.
     */
    public void repeatsOnAnyThread() {
        Generator generator = family.create(members.get(0));
        Checks.repeatable(
                k -> {
                    int n = 200;
                    double[][] out = new double[5][n];
                    Arrays.setAll(out[0], i -> Math.log((i + (k + 1) / 5.0) / n));
                    generator.logInverse(out[0], out[1], n);
                    generator.logPsi(out[1], out[2], n);
                    generator.psi(
                            Arrays.stream(out[1])
                                    .map(log -> Math.exp(Math.max(-400, Math.min(400, log))))
                                    .toArray(),
                            out[0],
                            n);
                    if (generator instanceof SmoothGenerator smooth) {
                        smooth.logDerivatives(2 + k, 3 + k, out[1], new double[][] {out[3], out[4]}, n);
                    }
                    return Arrays.stream(out).flatMapToDouble(Arrays::stream).toArray();
                },
                family.name());
        new GeneratorChecks(family, members.subList(0, 1)).rootFrailties().forEach(FrailtyChecks.Case::checkRepeats);
    }

    private List<FrailtyChecks.Case> rootFrailties() {
        List<FrailtyChecks.Case> cases = new ArrayList<>();
        forEachMember((generator, name) -> generator
                .frailty()
                .ifPresent(frailty -> cases.add(new FrailtyChecks.Case(name, frailty, generator, null, 1))));
        return cases;
    }

    /** The frailties that the generators and their nestings offer have the right law. */
    public void ownFrailtiesMatchTheLaplaceTransform() {
        List<FrailtyChecks.Case> cases = rootFrailties();
        for (Edge edge : edges()) {
            edge.nesting
                    .frailty()
                    .ifPresent(frailty -> FrailtyChecks.WHOLE_PARENTS.forEach(time ->
                            cases.add(new FrailtyChecks.Case(edge.name, frailty, edge.child, edge.parent, time))));
        }
        Skipped.unless(!cases.isEmpty(), "frailty of its own");
        cases.forEach(FrailtyChecks.Case::checkArrayDraws);
        cases.get(cases.size() - 1).checkRepeats();
    }

    private record Edge(String name, Generator parent, Generator child, Nesting nesting) {}

    /**
     * Each member under the one before it, and under itself with one parameter raised or lowered, where the family
     * allows that.
     */
    private List<Edge> edges() {
        List<List<Parameters>> pairs = new ArrayList<>();
        IntStream.range(1, members.size()).forEach(k -> pairs.add(members.subList(k - 1, k + 1)));
        Parameters typical = family.typical(1);
        family.parameters().stream()
                .filter(parameter -> typical.isScalar(parameter.name()))
                .forEach(parameter -> DoubleStream.of(0.7, 1.3)
                        .map(factor -> factor * parameter.typical())
                        .filter(parameter.range()::contains)
                        .forEach(value -> pairs.add(List.of(typical, typical.with(parameter.name(), value)))));
        List<Edge> edges = new ArrayList<>();
        for (List<Parameters> pair : pairs) {
            Checks.unlessRefused(() -> {
                Generator parent = family.create(pair.get(0));
                Generator child = family.create(pair.get(1));
                family.nesting(family.name(), pair.get(0), family.name(), pair.get(1))
                        .or(() -> child.nestingUnder(parent))
                        .ifPresent(nesting -> edges.add(new Edge(
                                family.name() + "(" + pair.get(1) + ") under (" + pair.get(0) + ")",
                                parent,
                                child,
                                nesting)));
            });
        }
        return edges;
    }

    /** The array forms agree with the scalar ones, also in place, and write nothing past the count. */
    public void arrayFormsMatchScalarOnes() {
        forEachMember((generator, name) -> {
            double[] logU = IntStream.range(0, 101)
                    .mapToDouble(i -> Math.log((i + 0.5) / 101))
                    .toArray();
            double[] logT = Arrays.stream(logU).map(generator::logInverse).toArray();
            double[] t = Arrays.stream(logT)
                    .map(log -> Math.exp(Math.max(-400, Math.min(400, log))))
                    .toArray();
            array(
                    logU,
                    generator::logInverse,
                    (x, out) -> generator.logInverse(x, out, x.length - 1),
                    name + " logInverse");
            array(logT, generator::logPsi, (x, out) -> generator.logPsi(x, out, x.length - 1), name + " logPsi");
            array(t, generator::psi, (x, out) -> generator.psi(x, out, x.length - 1), name + " psi");
            if (generator instanceof SmoothGenerator smooth) {
                double[][] out = new double[2][logU.length];
                smooth.logInverseAndSlope(logU, out[0], out[1], logU.length);
                for (int i = 0; i < logU.length; i++) {
                    Checks.close(
                            logT[i],
                            out[0][i],
                            1e-10,
                            name + ", log t from logInverseAndSlope where it should be " + logT[i]);
                    Checks.close(
                            smooth.logDerivative(1, logT[i]),
                            out[1][i],
                            1e-9,
                            name + ", the slope from logInverseAndSlope at log t = " + logT[i]);
                }
            }
        });
    }

    private static void array(
            double[] x, DoubleUnaryOperator scalar, BiConsumer<double[], double[]> array, String what) {
        double[] inPlace = x.clone();
        double[] apart = x.clone();
        double[] input = x.clone();
        array.accept(inPlace, inPlace);
        array.accept(input, apart);
        Checks.require(Arrays.equals(x, input), what + " changed its input");
        for (int i = 0; i < x.length; i++) {
            double expected = i < x.length - 1 ? scalar.applyAsDouble(x[i]) : x[i];
            Checks.close(expected, inPlace[i], 1e-10, what + " in place at " + x[i]);
            Checks.close(expected, apart[i], 1e-10, what + " at " + x[i]);
        }
    }

    /** Kendall's tau is 1 − 4 ∫ t |ψ′(t)| du, and the family's inverse of it finds the member again. */
    public void tauMatchesItsIntegral() {
        skipUnless(
                generator -> generator.kendallTau().isPresent()
                        || family.parameterForTau(0.2).isPresent(),
                "tau of its own");
        forEachMember((generator, name) -> {
            int steps = 2000;
            double tau = 1
                    - 4.0
                            / steps
                            * IntStream.range(0, steps)
                                    .mapToDouble(i -> -Checks.slope(
                                            x -> Math.exp(generator.logPsi(x)),
                                            generator.logInverse(Math.log((i + 0.5) / steps)),
                                            2e-3))
                                    .sum();
            generator.kendallTau().ifPresent(given -> Checks.close(tau, given, 2e-5, name + " tau"));
            family().parameterForTau(Math.max(0, tau))
                    .ifPresent(value -> Checks.close(
                            Math.exp(generator.logPsi(0)),
                            Math.exp(family().create(Parameters.of(
                                            family().parameters().get(0).name(), Math.max(1e-100, value)))
                                    .logPsi(0)),
                            1e-3,
                            name + " parameterForTau"));
        });
    }

    /** Where a member may nest under an earlier one, what the family says about ψ₀⁻¹ ∘ ψ₁ is true. */
    public void nestingsMatchTheComposition() {
        List<Edge> edges = edges();
        Skipped.unless(
                edges.stream()
                        .anyMatch(edge -> edge.nesting instanceof Nesting.Power
                                || edge.nesting.derivatives().isPresent()),
                "nesting with derivatives");
        for (Edge edge : edges) {
            DoubleUnaryOperator logH = logT -> edge.parent.logInverse(edge.child.logPsi(logT));
            edge.nesting
                    .derivatives()
                    .ifPresent(derivatives -> Arrays.stream(Checks.LEVELS)
                            .forEach(u -> chain(
                                    logH,
                                    1,
                                    derivatives,
                                    edge.child.logInverse(Math.log(u)),
                                    edge.name + " at u = " + u)));
            if (edge.nesting instanceof Nesting.Power power) {
                double h = Math.pow(power.shift() + 2, power.exponent()) - Math.pow(power.shift(), power.exponent());
                Checks.close(
                        h,
                        Math.exp(logH.applyAsDouble(Math.log(2))),
                        1e-9,
                        edge.name + ", the inner function at t = 2");
            }
        }
    }
}
