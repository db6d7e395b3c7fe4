package org.archimax.laws;

import com.google.common.base.Suppliers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.model.Model;
import org.archimax.numerics.RandomStream;

/** Checks the laws on the random model of a seed. The same seed gives the same model, points and verdicts. */
final class LawSuite {
    static final List<Law> LAWS = List.of(
            new UniformMargins(),
            new Frequencies(),
            new InclusionAndExclusion(),
            new Additivity(),
            new Marginalisation(),
            new DensityAsDerivative(),
            new RosenblattResiduals(),
            new ConditionalSamples(),
            new WeightedRisk(),
            new Predictions(),
            new RankCorrelations(),
            new SavingAndReading(),
            new AlgorithmsAgree(),
            new TemplateFit());

    /** The relative standard error asked of estimates. It keeps them quick, and exact results are not affected. */
    static final double ACCURACY = 0.08;

    /** One model in this many is evaluated at the default accuracy instead. */
    private static final int DEFAULT_ACCURACY_EVERY = 100;

    /** A law that does not hold, with the point at which it fails. */
    record Failure(Law law, AssertionError error) {}

    /**
     * What the laws found on one model.
     *
     * @param durations how long each operation took, which is reported and never decides anything
     */
    record Outcome(long seed, Model model, List<Law> checked, List<Failure> failures, List<Duration> durations) {
        /** A failure in words, with the seed and the model file that reproduce it. */
        String report(Failure failure) {
            return "seed " + seed + ", " + failure.law.name() + ": " + failure.error.getMessage() + "\n"
                    + model.toYaml();
        }
    }

    private LawSuite() {}

    /** Checks the laws on the random model of a seed. */
    static Outcome check(Archimax archimax, long seed) {
        return check(archimax, seed, new RandomModels(archimax, seed, Optional.empty()).model(), someOf(LAWS, seed));
    }

    /** The laws of a seed, each of which is chosen with the probability that it asks for. */
    static List<Law> someOf(List<Law> laws, long seed) {
        return laws.stream()
                .filter(law -> stream(seed, law, 0).nextDouble() < law.share())
                .toList();
    }

    /** Checks some laws on a given model, at the points of a seed. */
    static Outcome check(Archimax archimax, long seed, Model model, List<Law> laws) {
        Copula plain = archimax.copula(model);
        Copula withMargins = seed % DEFAULT_ACCURACY_EVERY == 0 ? plain : plain.withAccuracy(ACCURACY);
        Copula copula = withMargins.uniform();
        Supplier<double[][]> sample = Suppliers.memoize(() -> copula.sample(Trial.SAMPLE_ROWS, seed));
        List<Failure> failures = new ArrayList<>();
        List<Duration> durations = new ArrayList<>();
        for (Law law : laws) {
            try {
                law.check(new Trial(archimax, withMargins, copula, sample.get(), stream(seed, law, 1), durations::add));
            } catch (AssertionError error) {
                failures.add(new Failure(law, error));
            } catch (CancellationException e) {
                throw e;
            } catch (RuntimeException e) {
                failures.add(new Failure(law, new AssertionError("it threw " + e, e)));
            }
        }
        return new Outcome(seed, model, laws, failures, durations);
    }

    /** Each law has random streams of its own, so that it draws the same points whichever other laws are checked. */
    private static RandomGenerator stream(long seed, Law law, int index) {
        return new RandomStream(seed, 2L * law.name().hashCode() + index);
    }
}
