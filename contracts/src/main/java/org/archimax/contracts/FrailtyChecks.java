package org.archimax.contracts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Generator;
import org.archimax.api.Parameters;
import org.archimax.api.SmoothGenerator;
import org.jspecify.annotations.Nullable;

/** What every {@link FrailtySampler} must satisfy: its draws have the right Laplace transform. */
public final class FrailtyChecks {
    /** Values of V₀ that suit every parent. */
    static final List<Double> WHOLE_PARENTS = List.of(1.0, 3.0, 40.0);

    /**
     * At moderate dependence, this number of draws shows a frailty that is 2% off. The other kinds of draw get an
     * eighth as many.
     */
    private static final int DRAWS = 320_000;

    private static final double[] LEVELS = {0.003, 0.1, 0.5, 0.9, 0.997};

    private final FrailtySampler sampler;
    private final ArchimedeanFamily family;
    private final Optional<String> parentName;
    private final List<Case> cases = new ArrayList<>();

    /**
     * One frailty with its generator, and below a root with its parent's generator and the value of its parent's
     * frailty.
     */
    record Case(
            String name,
            Frailty frailty,
            Generator generator,
            @Nullable Generator parent,
            double parentFrailty) {
        void checkArrayDraws() {
            double[] parents = new double[DRAWS];
            double[] out = new double[DRAWS];
            Arrays.fill(parents, Math.log(parentFrailty));
            frailty.drawLog(Checks.random(), parents, out, DRAWS);
            Checks.require(
                    Arrays.stream(parents).allMatch(value -> value == Math.log(parentFrailty)),
                    "the array form changed its input");
            check(out);
        }

        void checkRepeats() {
            Checks.repeatable(
                    k -> {
                        RandomGenerator random = new SplittableRandom(k);
                        double[] parents = DoubleStream.generate(() -> Math.log(parentFrailty))
                                .limit(200)
                                .toArray();
                        double[] out = new double[parents.length];
                        frailty.drawLog(random, parents, out, out.length);
                        Arrays.setAll(out, i -> out[i] + frailty.drawLog(random, parents[i]));
                        return out;
                    },
                    "the frailty of " + name);
        }

        void check(ToDoubleFunction<RandomGenerator> draw) {
            RandomGenerator random = Checks.random();
            check(DoubleStream.generate(() -> draw.applyAsDouble(random))
                    .limit(DRAWS / 8)
                    .toArray());
        }

        private void check(double[] logV) {
            String what = name + (parent == null ? "" : " given V0 = " + parentFrailty);
            Checks.require(Arrays.stream(logV).allMatch(Double::isFinite), what + " drew a value that is not finite");
            for (double level : LEVELS) {
                // The t at which the transform should equal the level.
                double logT = generator.logInverse(
                        parent == null ? Math.log(level) : parent.logPsi(Math.log(-Math.log(level) / parentFrailty)));
                transform(logV, logT)
                        .matches(level, what + ", Laplace transform of the draws at t = " + Math.exp(logT));
            }
        }
    }

    private FrailtyChecks(FrailtySampler sampler, ArchimedeanFamily family, Optional<String> parentName) {
        this.sampler = sampler;
        this.family = family;
        this.parentName = parentName;
    }

    /** {@return the checks of a sampler for roots} */
    public static FrailtyChecks root(FrailtySampler sampler, ArchimedeanFamily family, List<Parameters> members) {
        FrailtyChecks checks = new FrailtyChecks(sampler, family, Optional.empty());
        members.forEach(member -> checks.cases.add(new Case(
                family.name() + "(" + member + ")",
                sampler.create(member, Parameters.none()),
                family.create(member),
                null,
                1)));
        return checks;
    }

    /** {@return the checks of a sampler for children of one parent, given some values of that parent's frailty} */
    public static FrailtyChecks nested(
            FrailtySampler sampler,
            ArchimedeanFamily family,
            List<Parameters> members,
            ArchimedeanFamily parentFamily,
            Parameters parent,
            List<Double> parentFrailties) {
        FrailtyChecks checks = new FrailtyChecks(sampler, family, Optional.of(parentFamily.name()));
        members.forEach(member -> (parentFrailties.isEmpty() ? WHOLE_PARENTS : parentFrailties)
                .forEach(time -> checks.cases.add(new Case(
                        family.name() + "(" + member + ")",
                        sampler.create(member, parent),
                        family.create(member),
                        parentFamily.create(parent),
                        time))));
        return checks;
    }

    /** {@return every check by its name} */
    public Map<String, Runnable> all() {
        Map<String, Runnable> all = new LinkedHashMap<>();
        all.put("names", this::namesItsFamilies);
        all.put("draws", this::drawsMatchTheLaplaceTransform);
        all.put("array draws", this::arrayDrawsMatchTheLaplaceTransform);
        all.put("steered draws", this::steeredDrawsMatchTheLaplaceTransform);
        all.put("transform", this::transformMatchesTheLaplaceTransform);
        all.put("posterior", this::posteriorMatchesTheDerivatives);
        all.put("other members", this::otherMembersAreRightOrRefused);
        all.put("threads and streams", this::repeatsOnAnyThread);
        all.put("masses", this::massesMatchTheLaplaceTransform);
        return all;
    }

    private static Checks.Mean transform(double[] logV, double logT) {
        double sum = 0;
        double squares = 0;
        for (double log : logV) {
            double term = Math.exp(-Math.exp(log + logT));
            sum += term / logV.length;
            squares += term * term / logV.length;
        }
        return new Checks.Mean(sum, Math.sqrt(Math.max(0, squares - sum * sum) / logV.length));
    }

    private static double uniform(RandomGenerator random) {
        return random.nextDouble(1e-300, 1);
    }

    private List<Case> offering(Predicate<Case> offers, String capability) {
        List<Case> able = cases.stream().filter(offers).toList();
        Skipped.unless(!able.isEmpty(), capability);
        return able;
    }

    /** The sampler names the families that it is tested with. */
    public void namesItsFamilies() {
        Checks.require(
                family.name().equals(sampler.family()) && parentName.equals(sampler.parentFamily()),
                "the sampler is for " + sampler.family() + ", and not for the families of this test");
    }

    /** Single draws have the Laplace transform ψ(t), or under a parent exp(−V₀ ψ₀⁻¹(ψ(t))). */
    public void drawsMatchTheLaplaceTransform() {
        cases.forEach(one -> one.check(random -> one.frailty.drawLog(random, Math.log(one.parentFrailty))));
    }

    /** So do those of the array form. */
    public void arrayDrawsMatchTheLaplaceTransform() {
        cases.forEach(Case::checkArrayDraws);
    }

    /** So do a root's draws at other members than the typical one, unless they are refused with an error. */
    public void otherMembersAreRightOrRefused() {
        Skipped.unless(parentName.isEmpty(), "frailty at a root");
        Checks.otherMembers(family, 1)
                .forEach(member -> Checks.unlessRefused(
                        () -> root(sampler, family, List.of(member)).arrayDrawsMatchTheLaplaceTransform()));
    }

    /** The draws depend on the given random stream alone, also on several threads at once. */
    public void repeatsOnAnyThread() {
        cases.stream().limit(1).forEach(Case::checkRepeats);
    }

    /** So do a root's steered draws, if the steering number is uniform. */
    @SuppressWarnings("deprecation") // released plugins may still offer them
    public void steeredDrawsMatchTheLaplaceTransform() {
        for (Case one : offering(
                root -> root.parent == null
                        && root.frailty.lowerTail().or(root.frailty::upperTail).isPresent(),
                "steered draws")) {
            Stream.of(one.frailty.lowerTail(), one.frailty.upperTail())
                    .flatMap(Optional::stream)
                    .forEach(tail -> one.check(random -> tail.drawLog(random, uniform(random))));
        }
    }

    /** So does the transform of two uniform numbers. */
    public void transformMatchesTheLaplaceTransform() {
        for (Case one : offering(any -> any.frailty.transform().isPresent(), "transform")) {
            Frailty.Transform transform = one.frailty.transform().orElseThrow();
            one.check(random -> transform.logAt(uniform(random), uniform(random), Math.log(one.parentFrailty)));
        }
    }

    /** A root's posterior draws have the transform ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s), which is checked for k = 2 and t = s. */
    public void posteriorMatchesTheDerivatives() {
        for (Case one : offering(
                root -> root.parent == null
                        && root.generator instanceof SmoothGenerator
                        && root.frailty.posterior().isPresent(),
                "posterior at a root")) {
            int n = DRAWS / 8;
            double logS = one.generator.logInverse(Math.log(0.5));
            double[] out = new double[n];
            one.frailty
                    .posterior()
                    .orElseThrow()
                    .drawLog(
                            Checks.random(),
                            new double[n],
                            IntStream.generate(() -> 2).limit(n).toArray(),
                            DoubleStream.generate(() -> logS).limit(n).toArray(),
                            out,
                            n);
            SmoothGenerator smooth = (SmoothGenerator) one.generator;
            transform(out, logS)
                    .matches(
                            Math.exp(smooth.logDerivative(2, logS + Math.log(2)) - smooth.logDerivative(2, logS)),
                            one.name + ", Laplace transform of the posterior draws at t = " + Math.exp(logS));
        }
    }

    /** A root's masses give ψ(t) = Σ P(V = k) exp(−k t), which is checked where 100 terms are enough. */
    public void massesMatchTheLaplaceTransform() {
        for (Case one :
                offering(root -> root.parent == null && root.frailty.masses().isPresent(), "masses")) {
            Frailty.Masses masses = one.frailty.masses().orElseThrow();
            for (double t : new double[] {0.3, 2}) {
                double sum = IntStream.rangeClosed(1, 100)
                        .mapToDouble(k -> Math.exp(masses.logAt(Math.log(k)) - k * t))
                        .sum();
                Checks.closeInRatio(
                        one.generator.psi(t), sum, 1e-8, one.name + ", Laplace transform of the masses at t = " + t);
            }
        }
    }
}
