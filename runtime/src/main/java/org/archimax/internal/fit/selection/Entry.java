package org.archimax.internal.fit.selection;

import com.google.common.base.Suppliers;
import com.google.common.collect.Collections2;
import com.google.common.collect.Ordering;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.PairBins;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * A candidate's fit to some rows, and the one score by which candidates are compared: −2 log-likelihood plus a charge
 * for the parameters. The log-likelihood is the full one, or the sum over the pairs.
 *
 * @param logs each row's log-likelihood relative to independence
 * @param uses how often each value enters the log-likelihood: once in the full one, and d − 1 times in the sum over
 *     pairs. A parameter that pairs share is charged that many times
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Entry(Recipe recipe, Fit fit, PseudoObservations rows, double[] logs, int uses) {
    /** Flipping must gain this much, or a symmetric model would be flipped by rounding. */
    private static final double FLIPPING = 0.05;

    /**
     * The fewest parameters first. Many entries are one model under two names, so ties go to a generator with one
     * parameter, and then to no block.
     */
    static final Comparator<Entry> SIMPLEST_FIRST = Comparator.<Entry>comparingInt(
                    entry -> entry.state().z().length)
            .thenComparing(
                    entry -> entry.state().start().root.parameters.names().size() > 1)
            .thenComparing(entry -> entry.state().template().hasStdf())
            .thenComparingDouble(
                    entry -> entry.score() + (entry.recipe.orientation().mirrored() ? FLIPPING : 0));

    /** Scores a fit by the likelihood that it maximised. */
    static Entry of(Recipe recipe, Fit fit, PseudoObservations rows, Workers workers) {
        double[] logs = fit.logs(rows, workers);
        return fit.state().method() == FitMethod.LIKELIHOOD
                ? new Entry(recipe, fit, rows, logs, 1)
                : byPairs(recipe, fit, rows, logs);
    }

    /**
     * Scores it by the simulated chances of bins, which puts models without a density on one footing with the others.
     */
    static Entry binned(Recipe recipe, Fit fit, PseudoObservations rows, long seed) {
        return byPairs(recipe, fit, rows, PairBins.logLikelihoods(fit.state(), rows, seed));
    }

    private static Entry byPairs(Recipe recipe, Fit fit, PseudoObservations rows, double[] means) {
        int d = rows.dimension;
        return new Entry(recipe, fit, rows, MathArrays.scale(d * (d - 1) / 2.0, means), d - 1);
    }

    FitState state() {
        return fit.state();
    }

    /** The number of likelihoods in a row's sum. */
    int terms() {
        return uses * (uses + 1) / 2;
    }

    /**
     * The charge is that of AIC, with the effective number of a shrunk matrix's entries, each of which belongs to one
     * pair. A weight in a list costs log n, as in BIC, because the weights of a needless mixture chase noise.
     */
    private double charge() {
        int listed = Collections2.filter(state().template().free, FreeParameter::isListed)
                .size();
        double shared = state().sharedParameters();
        double beyondAic = listed * Math.max(0, Math.log(rows.effectiveRows()) / 2 - 1);
        return 2 * (uses * (shared + beyondAic) + state().parameters() - shared);
    }

    /** The score, of which the lowest is the best. */
    double score() {
        return charge() - 2 * rows.weights.sum(logs);
    }

    /**
     * The log-likelihood of a new row that is to be expected after a fit to all n rows. Half of the charge is for
     * overfitting these rows, and half for the error of that fit.
     */
    double forecast(double n) {
        return (rows.weights.sum(logs) - charge() / 4) / rows.effectiveRows() - charge() / 4 / n;
    }

    /** Some entries, with the best forecast first. */
    static List<Entry> ranked(List<Entry> entries, double n) {
        return Ordering.from(Comparator.<Entry>comparingDouble(entry -> -entry.forecast(n)))
                .sortedCopy(entries);
    }

    /**
     * How far that forecast may lie above another's on the same rows, at the end of its confidence interval. Where two
     * fits coincide the interval has no width, so it also gets the gain that a test on these rows could miss.
     */
    double hopeAgainst(Entry other, double n) {
        double missed = Tuning.CLEAR * Tuning.CLEAR / 2 * uses / rows.effectiveRows();
        return forecast(n) - other.forecast(n) + Tuning.CLEAR * error(other) + missed;
    }

    /** The standard error of the difference from another's log-likelihood, for a row. */
    private double error(Entry other) {
        return rows.mean(MathArrays.ebeSubtract(logs, other.logs)).standardError();
    }

    /**
     * Whether no test on these rows could tell it from another: a lead of k standard errors needs an error of at least
     * k.
     */
    boolean isLike(Entry other) {
        double[] gaps = Vectors.combined(1.0 / uses, logs, -1.0 / uses, other.logs);
        return rows.weights.sum(MathArrays.ebeMultiply(gaps, gaps)) < Tuning.CLEAR * Tuning.CLEAR;
    }

    /**
     * Whether it comes to the same as a simpler entry of its kind that scores no worse, to within what a search leaves
     * ungained.
     */
    boolean repeats(Entry other) {
        boolean sameKind = other.recipe.isArchimax() == recipe.isArchimax()
                && other.recipe.orientation().equals(recipe.orientation());
        return sameKind
                && SIMPLEST_FIRST.compare(other, this) < 0
                && other.score() < score() + 2 * Tuning.BRIEF.tolerance()
                && isLike(other);
    }

    /**
     * Whether its score is within log n of a better one, which is what BIC charges for one more parameter. A shared one
     * counts for each use. Ranks err alike in all d columns, so a needless parameter may also gain about d, which
     * counts in a wide table.
     */
    boolean isNear(Entry better) {
        boolean savesShared = state().sharedParameters() < better.state().sharedParameters();
        double byRanks = state().z().length < better.state().z().length ? rows.dimension : 0;
        return score() <= better.score() + Math.max(byRanks, (savesShared ? uses : 1) * Math.log(rows.effectiveRows()));
    }

    /** The simplest entry among those near the best. */
    static Entry simplest(List<Entry> entries) {
        Entry best = Collections.min(entries, Comparator.comparingDouble(Entry::score));
        return Collections.min(Collections2.filter(entries, entry -> entry.isNear(best)), SIMPLEST_FIRST);
    }

    /**
     * The simplest of the best, unless a rival fits the joint extremes clearly better, by more than their parameters
     * differ, while its score is not behind by more than chance. The bulk of the rows decides the score, and the
     * extremes are what a copula is used for.
     */
    static Entry winner(List<Entry> entries, Workers workers) {
        Entry simplest = simplest(entries);
        double n = simplest.rows.effectiveRows();
        Supplier<double[]> own = Suppliers.memoize(() -> simplest.inTails(workers));
        Entry winner = simplest;
        double longest = 0;
        for (Entry rival : entries) {
            if (!rival.isLike(simplest) && rival.hopeAgainst(simplest, n) > 0) {
                Estimate lead = simplest.rows.mean(MathArrays.ebeSubtract(rival.inTails(workers), own.get()));
                double price = Math.abs(rival.charge() - simplest.charge()) / 2 / simplest.uses / n;
                if (lead.value() > Math.max(longest, price + Tuning.CLEAR * lead.standardError())) {
                    winner = rival;
                    longest = lead.value();
                }
            }
        }
        return winner;
    }

    /** Each row's log-likelihood for a pair, censored outside the upper tail and outside the lower, added up. */
    private double[] inTails(Workers workers) {
        double[] lower = state().logLikelihoods(rows.inTail(1 - PairFit.TAIL, true), true, workers);
        return MathArrays.ebeAdd(lower, state().logLikelihoods(rows.inTail(1 - PairFit.TAIL, false), true, workers));
    }

    String description() {
        return recipe.describe(state().template().describe());
    }

    Candidate candidate(boolean chosen, boolean allRows) {
        FitMethod method = uses == 1 ? FitMethod.LIKELIHOOD : FitMethod.PAIRWISE;
        int parameters = state().z().length + (int) Math.round(state().ownEstimates());
        boolean done = allRows && fit.converged();
        return new Candidate(
                description(), method, parameters, rows.weights.sum(logs), score(), done, chosen, false, rows.rows);
    }
}
