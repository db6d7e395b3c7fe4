package org.archimax.internal.fit.selection;

import com.google.common.base.Suppliers;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;

/**
 * A candidate's fit to some rows, and the one score by which candidates are compared: −2 log-likelihood plus a charge for
 * the parameters. The log-likelihood is the full one, or the sum over the pairs.
 *
 * @param logs each row's log-likelihood relative to independence
 * @param unit the charge for one parameter
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Entry(Recipe recipe, Fit fit, PseudoObservations rows, double[] logs, double unit) {
    /** Flipping must gain this much, or a symmetric model would be flipped by rounding. */
    private static final double FLIPPING = 0.05;

    /** Scores a fit by the likelihood that it maximised. */
    static Entry of(Recipe recipe, Fit fit, PseudoObservations rows, Workers workers) {
        return fit.state().method() == FitMethod.LIKELIHOOD
                ? new Entry(
                        recipe,
                        fit,
                        rows,
                        fit.rows().orElseGet(() -> fit.state().logLikelihoods(rows, workers)),
                        2)
                : byPairs(recipe, fit, rows, fit.state().pairLogLikelihoods(rows, workers));
    }

    /** Scores it by each row's mean over the pairs. That uses each value d − 1 times, and so overfits about that much more. */
    static Entry byPairs(Recipe recipe, Fit fit, PseudoObservations rows, double[] means) {
        int d = rows.dimension;
        return new Entry(recipe, fit, rows, MathArrays.scale(d * (d - 1) / 2.0, means), 2.0 * (d - 1));
    }

    FitState state() {
        return fit.state();
    }

    double logLikelihood() {
        return Cholesky.dot(logs, rows.weights.values, logs.length);
    }

    /**
     * The charge is that of AIC, with the effective number of a shrunk matrix's entries, each of which belongs to one pair.
     * A weight in a list costs log n, as in BIC, because the weights of a needless mixture chase noise.
     */
    double charge() {
        List<FreeParameter> free = state().template().free;
        double listed = (double) free.stream().filter(FreeParameter::isListed).count();
        int shared = state().sharedParameters();
        return unit * (shared + listed * Math.max(0, Math.log(rows.effectiveRows()) / 2 - 1))
                + 2 * (state().parameters() - shared);
    }

    /** The score, of which the lowest is the best. */
    double score() {
        return charge() - 2 * logLikelihood();
    }

    /** The log-likelihood of a new row that is to be expected after a fit to all n rows. Half of the charge is for overfitting these rows, and half for the error of that fit. */
    double forecast(double n) {
        return (logLikelihood() - charge() / 4) / rows.effectiveRows() - charge() / 4 / n;
    }

    /**
     * How far that forecast may lie above another's on the same rows, at the end of its confidence interval. Where two fits
     * coincide the interval has no width, so it also gets the gain that a test on these rows could miss.
     */
    double hopeAgainst(Entry other, double n) {

        return forecast(n)
                - other.forecast(n)
                + Tuning.CLEAR * error(other)
                + Tuning.CLEAR * Tuning.CLEAR / 4 * unit / rows.effectiveRows();
    }

    /**
     * The entry with the fewest parameters among those within log n of the best score, which is what BIC charges for one more. Ranks inflate the gain of a needless parameter. Many are one model under two names, so ties go to a generator with one parameter, and then to no block.
     */
    static Entry simplest(List<Entry> entries) {
        double best = entries.stream().mapToDouble(Entry::score).min().orElseThrow();
        return entries.stream()
                .filter(entry -> entry.score() <= best + entry.unit / 2 * Math.log(entry.rows.effectiveRows()))
                .min(Comparator.<Entry>comparingInt(entry -> entry.state().z().length)
                        .thenComparing(entry ->
                                entry.state().start().root.parameters.names().size() > 1)
                        .thenComparing(entry -> entry.state().template().hasStdf())
                        .thenComparingDouble(entry ->
                                entry.score() + (entry.recipe.orientation().isMirrored() ? FLIPPING : 0)))
                .orElseThrow();
    }

    /**
     * The simplest of the best, unless a rival fits the joint extremes clearly better while its score is behind by no more
     * than chance. The bulk of the rows decides the score, and the extremes are what a copula is used for.
     */
    static Entry winner(List<Entry> entries, Workers workers) {
        Entry simplest = simplest(entries);
        double n = simplest.rows.effectiveRows();
        Supplier<double[]> own = Suppliers.memoize(() -> simplest.inTails(workers));
        return entries.stream()
                .filter(rival -> rival.score() > simplest.score() + rival.unit && rival.hopeAgainst(simplest, n) > 0)
                // A lead of k standard errors in log-likelihood needs an error of at least k, so nearer rivals are
                // spared the work.
                .filter(rival -> rival.error(simplest) * n > Tuning.CLEAR)
                .map(rival ->
                        Map.entry(rival, simplest.rows.mean(MathArrays.ebeSubtract(rival.inTails(workers), own.get()))))
                .filter(lead ->
                        lead.getValue().value() > Tuning.CLEAR * lead.getValue().standardError())
                .max(Comparator.comparingDouble(lead -> lead.getValue().value()))
                .map(Map.Entry::getKey)
                .orElse(simplest);
    }

    /** Each row's log-likelihood for a pair, censored outside the upper tail and outside the lower, added up. */
    private double[] inTails(Workers workers) {
        Function<Boolean, double[]> tail =
                lower -> state().pairLogLikelihoods(rows.inTail(1 - PairFit.TAIL, lower), workers);
        return MathArrays.ebeAdd(tail.apply(true), tail.apply(false));
    }

    /** The standard error of the difference from another's log-likelihood, for a row. */
    private double error(Entry other) {
        return rows.mean(MathArrays.ebeSubtract(logs, other.logs)).standardError();
    }

    String description() {
        return recipe.describe(state().template().describe());
    }

    Candidate candidate(boolean chosen, boolean allRows) {
        return new Candidate(
                description(),
                unit == 2 ? FitMethod.LIKELIHOOD : FitMethod.PAIRWISE,
                state().z().length,
                logLikelihood(),
                score(),
                allRows && fit.converged(),
                chosen,
                false,
                rows.rows);
    }
}
