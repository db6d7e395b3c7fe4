package org.archimax.internal.fit.search;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;

/**
 * Fits one template again and again, each time to a table of its own. That gives the bias of ranks, the errors that no
 * sandwich can, the test of fit, and the uncertainty of a risk figure.
 */
public final class Refits {

    private Refits() {}

    /** One of the refits, with its own random stream. */
    public record Replicate(FitState from, RandomGenerator random, Workers workers) {
        /**
         * A table drawn from the fit, with the size, the ties, the censoring and the gaps of some equally weighted data
         * (Kojadinovic 2017).
         */
        public PseudoObservations tableLike(PseudoObservations like) {
            return like.showing(new Simulator(from.model()).draw(like.rows, random), random);
        }

        public FitState fit(PseudoObservations table, Tuning.Effort effort) {
            return Fit.of(from, table, effort, random.nextLong(), workers).state();
        }
    }

    /** The results of some refits that start from one state. */
    public static <T> List<T> run(
            String label, FitState from, int count, long seed, Workers workers, Function<Replicate, T> task) {
        IntFunction<RandomGenerator> stream = r -> new RandomStream(seed ^ label.hashCode(), r);
        FitState start = from.forRefits();
        return workers.map(label, count, r -> task.apply(new Replicate(start, stream.apply(r), workers.quiet())));
    }
}
