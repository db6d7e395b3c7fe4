package org.archimax.internal.fit.search;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.run.RandomSource;

/**
 * One template on its way through a fit.
 *
 * @param flips the columns that are turned round, which the search does to the data and not to the model
 * @param start the template at its first guess, where no nodes are merged
 * @param z the best point found so far
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record FitState(CompiledTemplate template, boolean[] flips, FitMethod method, CompiledModel start, double[] z) {
    /** A template at its first guess. With no method given, it takes the best that suits. */
    public static FitState of(
            CompiledTemplate template, boolean[] flips, Optional<FitMethod> wanted, PseudoObservations data) {
        double[] z = StartingValues.of(
                template, data.expanded().head(StartingValues.ROWS).flipped(flips));
        CompiledModel start = template.at(z);
        return new FitState(
                template,
                flips,
                wanted.orElseGet(() -> MethodChoice.best(start, data.flipped(flips), z.length)),
                start,
                z);
    }

    /** For each variable of a template, whether the template flips it. */
    public static boolean[] flipsOf(Model template) {
        boolean[] flips = new boolean[template.variables().size()];
        template.flip().forEach(name -> flips[template.variables().indexOf(name)] = true);
        return flips;
    }

    /** The same back at a guess, with one coordinate kept on the guess's side of a limit that lies between the two. */
    FitState restartedWithin(int k, double limit, double[] guess) {
        CompiledTemplate box = z[k] < guess[k]
                ? template.narrowed(k, limit, template.highest[k])
                : template.narrowed(k, template.lowest[k], limit);
        return new FitState(box, flips, method, start, box.clamp(guess));
    }

    /** The same at another point. */
    public FitState at(double[] point) {
        return new FitState(template, flips, method, start, point);
    }

    /** The same with another method. */
    public FitState by(FitMethod other) {
        return new FitState(template, flips, other, start, z);
    }

    /** The same with the most efficient method that suits the data. */
    public FitState byBestMethod(PseudoObservations data) {
        return by(MethodChoice.best(start, data.flipped(flips), z.length));
    }

    /** Why the method cannot fit the template to some data, if so. */
    public Optional<String> obstacle(PseudoObservations data) {
        return MethodChoice.obstacle(start, method, data.flipped(flips));
    }

    /** An estimator on some data. A pair method uses about so many pairs times rows. */
    public Estimator estimator(PseudoObservations data, double pairRows, long seed, Workers workers) {
        return new Estimator(template, start, method, data.flipped(flips), pairRows, seed, workers);
    }

    /** The copula at the current point, with its flips. */
    public CompiledModel model() {
        return template.at(z).copula(flips);
    }

    /** A sampler of that copula. */
    public Sampler sampler() {
        return new Sampler(model(), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
    }

    /**
     * A table drawn from that copula, with the size, the ties, the censoring and the gaps of some equally weighted data
     * (Kojadinovic 2017).
     */
    public PseudoObservations replicate(PseudoObservations like, RandomGenerator random) {
        double[][] u = new double[like.dimension][like.rows];
        sampler().draw(random, u, like.rows, like.rows);
        return like.showing(u, random);
    }

    /** The state after a search on other data that starts here, as a bootstrap needs it. */
    public FitState refitted(PseudoObservations data, long seed, Workers workers) {
        return at(SpikeGuard.search(this, data, SearchEffort.refit(z.length), seed, workers.quiet())
                .state()
                .z);
    }

    /** The same with other columns turned round. */
    public FitState flipping(boolean[] others) {
        return new FitState(template, others, method, start, z);
    }
}
