package org.archimax.internal.conditional;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.effort.WeightedMean;
import org.archimax.internal.evaluation.integrals.CellsGivenFrailties;
import org.archimax.internal.evaluation.integrals.FrailtyLaw;
import org.archimax.internal.evaluation.integrals.FrailtyProposal;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.NodeDraws;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * The frailties given cells whose E are not independent, so that there is no sampler from the root down. If the cells
 * lie under one frailty, it is drawn from the points of a fine quadrature. Otherwise draws from a
 * {@link FrailtyProposal} are kept in proportion to their weights.
 *
 * @param model the model whose nodes the frailties belong to
 * @param acceptance the share of the proposed draws that are kept
 * @param effectiveDraws how many different values the draws are worth; infinite if they are exact
 */
record JointPosterior(CompiledModel model, FrailtySource frailties, double acceptance, double effectiveDraws) {
    /** The panels of the quadrature are at most this wide, or four times the standard error 1 / √d of log V. */
    private static final double PANEL_WIDTH = 0.5;

    /** A wider panel may hold this share of the posterior. */
    private static final double PANEL_SHARE = 1e-3;

    /** A quadrature with a larger relative error than this would show in a sample. */
    private static final double LARGEST_ERROR = 1e-5;

    private static final int BATCH = 512;

    /** The trial that finds the largest weight ends after this many batches, or once it would keep enough draws. */
    private static final int MAX_TRIAL_BATCHES = 256;

    private static final int ENOUGH_KEPT = 2000;

    /** The bound of the rejection lies this far above the log of the trial's largest weight. */
    private static final double LOG_MARGIN = 0.1;

    /** With a lower acceptance, rejection is too slow and its bound too unsure, so the trial's draws are resampled. */
    private static final double LEAST_ACCEPTANCE = 5e-4;

    /** The posterior given one row, each of whose blocks has an exact likelihood. It is empty if no draw suits it. */
    static Optional<JointPosterior> of(CompiledModel model, Cells row, Precision precision) {
        return byQuadrature(model, row, precision)
                .or(() -> byRejection(LogisticFrailties.withPowersApart(model), row, precision));
    }

    private static Optional<JointPosterior> byQuadrature(CompiledModel model, Cells row, Precision precision) {
        List<FrailtyNode> informed = Arrays.stream(new RowPattern(row, 0).known())
                .mapToObj(j -> model.nodeOf[j])
                .distinct()
                .toList();
        if (informed.size() != 1 || informed.get(0).link != FrailtyNode.Link.TOP) {
            return Optional.empty();
        }
        CellsGivenFrailties cells = new CellsGivenFrailties(model, row);
        AdaptiveMean.Integrand integrand = (rows, y, out, errors, n) -> cells.logLikelihood(
                cells.sharing(rows, y, n), precision.tolerance(), Replicates.UNUSED, out, new double[n]);
        return FrailtyLaw.of(model, informed.get(0))
                .map(frailty -> AdaptiveMean.of(
                                frailty.law, cells.guesses(), cells.plan(precision.tolerance()), integrand)
                        .get(0))
                .filter(mean -> mean.error() < LARGEST_ERROR)
                .map(mean -> {
                    mean.refine(Math.min(PANEL_WIDTH, 4 / Math.sqrt(model.dimension)), PANEL_SHARE, integrand);
                    return new JointPosterior(
                            model, fromPoints(model, informed.get(0), mean), 1, Double.POSITIVE_INFINITY);
                });
    }

    /** Draws one node from the points of a quadrature, and the others from their own laws given it. */
    private static FrailtySource fromPoints(CompiledModel model, FrailtyNode informed, AdaptiveMean mean) {
        DoubleStream.Builder places = DoubleStream.builder();
        DoubleStream.Builder shares = DoubleStream.builder();
        mean.forEachPoint(0, (logV, logWeight, share) -> {
            places.add(logV);
            shares.add(share);
        });
        FrailtySource points = resampling(
                new double[][] {places.build().toArray()}, shares.build().toArray());
        FrailtyDraws prior = new FrailtyDraws(model);
        NodeDraws draws = (node, random, logParent, out, n) -> {
            if (node.equals(informed)) {
                points.draw(random, null, new double[][] {out}, n);
            } else {
                prior.draw(node, random, logParent, out, n);
            }
        };
        return (random, quasi, logV, n) -> draws.drawAll(model, random, logV, n);
    }

    /** Draws from weighted points, which have a column for each node. */
    private static FrailtySource resampling(double[][] points, double[] weights) {
        double[] sums = weights.clone();
        for (int k = 1; k < sums.length; k++) {
            sums[k] += sums[k - 1];
        }
        return (random, quasi, logV, n) -> {
            for (int i = 0; i < n; i++) {
                int chosen = Draws.chooseByRunningSums(random, sums, sums.length);
                for (int node = 0; node < logV.length; node++) {
                    logV[node][i] = points[node][chosen];
                }
            }
        };
    }

    /** One batch of proposed frailties, with the logs of their weights. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Batch(double[][] logV, double[] logWeights) {}

    private static Optional<JointPosterior> byRejection(CompiledModel model, Cells row, Precision precision) {
        FrailtyProposal proposal = new FrailtyProposal(model, row, precision);
        CellsGivenFrailties cells = new CellsGivenFrailties(model, row);
        Function<RandomGenerator, Batch> propose = random -> {
            precision.workers().checkCancelled();
            Batch batch = new Batch(new double[model.nodes.size()][BATCH], new double[BATCH]);
            double[] logs = new double[BATCH];
            proposal.draw(random, batch.logV, batch.logWeights, BATCH);
            cells.logLikelihood(
                    new CellsGivenFrailties.At(new int[BATCH], batch.logV, BATCH),
                    precision.tolerance(),
                    Replicates.UNUSED,
                    logs,
                    new double[BATCH]);
            Columns.add(batch.logWeights, logs, batch.logWeights, BATCH);
            return batch;
        };
        List<Batch> trial = new ArrayList<>();
        WeightedMean mean = new WeightedMean();
        double logBound = Double.NEGATIVE_INFINITY;
        while (trial.size() < MAX_TRIAL_BATCHES
                && !(mean.count() * Math.exp(mean.logMean() - logBound) >= ENOUGH_KEPT)) {
            Batch batch = propose.apply(new RandomStream(precision.seed(), trial.size()));
            trial.add(batch);
            mean.add(batch.logWeights, BATCH);
            logBound = Math.max(logBound, Doubles.max(batch.logWeights) + LOG_MARGIN);
        }
        // Log weights of this size have lost their digits, so they would look equal and every draw would be accepted.
        if (Math.ulp(logBound) > LOG_MARGIN / 2) {
            return Optional.empty();
        }
        double acceptance = Math.exp(mean.logMean() - logBound);
        if (acceptance >= LEAST_ACCEPTANCE) {
            return Optional.of(
                    new JointPosterior(model, rejection(propose, logBound), acceptance, Double.POSITIVE_INFINITY));
        }
        Function<Function<Batch, double[]>, double[]> joined =
                part -> trial.stream().map(part).flatMapToDouble(Arrays::stream).toArray();
        FrailtySource resampled = resampling(
                Vectors.columns(model.nodes.size(), node -> joined.apply(batch -> batch.logV[node])),
                Vectors.map(joined.apply(Batch::logWeights), log -> Math.exp(log - mean.logMean())));
        return Optional.of(new JointPosterior(model, resampled, 1, mean.effectiveCount()))
                .filter(any -> acceptance > 0);
    }

    private static FrailtySource rejection(Function<RandomGenerator, Batch> propose, double logBound) {
        return (random, quasi, logV, n) -> {
            for (int kept = 0; kept < n; ) {
                Batch batch = propose.apply(random);
                for (int i = 0; i < BATCH && kept < n; i++) {
                    if (random.nextExponential() > logBound - batch.logWeights[i]) {
                        for (int node = 0; node < logV.length; node++) {
                            logV[node][kept] = batch.logV[node][i];
                        }
                        kept++;
                    }
                }
            }
        };
    }
}
