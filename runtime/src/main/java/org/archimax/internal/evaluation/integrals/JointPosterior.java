package org.archimax.internal.evaluation.integrals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Draws;
import org.archimax.numerics.PanelLaw;
import org.archimax.numerics.PanelMeans;
import org.archimax.numerics.RandomStream;

/** Draws all frailties together, given one row of conditions on a model with a block that is not max-stable. A max-stable block may have one condition, and any other block one interval beside its values. Thread-safe.
 *
 * <p>A part of the model with one frailty draws it from the points of a fine quadrature. Any other part draws its frailties from their own law, and keeps them in proportion to the likelihood.
 */
public final class JointPosterior {
    /** The panels of the quadrature are at most this wide, or 4 / √d, which is four times what d variables tell of log V. */
    private static final double PANEL_WIDTH = 0.5;

    /** A wider panel may hold this share of the posterior. */
    private static final double PANEL_SHARE = 1e-3;

    /** The draws of the trial that finds the largest likelihood, in batches. */
    private static final int TRIAL_BATCHES = 256;

    private static final int BATCH = 512;

    /** The bound of the rejection lies this far above the log of the trial's largest likelihood. */
    private static final double LOG_MARGIN = 0.1;

    /** With a lower share of draws kept, rejection is too slow and its bound too unsure, so the trial's own draws are resampled. */
    private static final double LEAST_ACCEPTANCE = 5e-4;

    private final List<Part> parts = new ArrayList<>();

    /** For the part that is resampled from the fewest draws, their effective number; infinite if all parts are exact. */
    private double effectiveDraws = Double.POSITIVE_INFINITY;

    /** Writes log V for each of a part's variables. */
    @FunctionalInterface
    private interface Frailties {
        void draw(RandomGenerator random, double[][] logV, int n);
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Part(int[] variables, Frailties frailties) {}

    /** Prepares the draws. */
    public JointPosterior(CompiledModel model, Cells row, Precision precision) {
        for (int[] variables : Submodels.independentParts(model)) {
            CompiledModel part = model.submodel(variables);
            parts.add(new Part(variables, of(part, row.on(variables), precision)));
        }
    }

    /** How many different values of the frailties the draws are worth; infinite if they are exact. */
    public double effectiveDraws() {
        return effectiveDraws;
    }

    /** Writes a column of log V for each variable. */
    public void draw(RandomGenerator random, double[][] logV, int n) {
        parts.forEach(part -> part.frailties.draw(
                random, Arrays.stream(part.variables).mapToObj(j -> logV[j]).toArray(double[][]::new), n));
    }

    private Frailties of(CompiledModel part, Cells row, Precision precision) {
        CellsGivenFrailties cells = new CellsGivenFrailties(part, row);
        BiConsumer<CellsGivenFrailties.At, double[]> logLikelihood = (at, out) -> {
            Arrays.fill(out, 0, at.count(), 0);
            cells.addFrailtiesOfValues(at, out);
            cells.addSingles(j -> part.copulaBlockOf[j] == null, at, out);
            cells.addCopulaBlocks(at, precision.tolerance(), Replicates.UNUSED, out, new double[at.count()]);
        };
        boolean informed = new RowPattern(row, 0).missing < part.dimension;
        Optional<PanelLaw> law = informed && part.nodeOf[0].variables.length == part.dimension
                ? FrailtyLaw.of(part, part.nodeOf[0])
                : Optional.empty();
        if (law.isPresent()) {
            return byQuadrature(
                    law.get(),
                    cells,
                    (rows, y, out, errors, n) -> logLikelihood.accept(cells.sharing(rows, y, n), out),
                    part.dimension);
        }
        Frailties prior = prior(part);
        return informed
                ? byRejection(
                        prior,
                        (logV, out) ->
                                logLikelihood.accept(new CellsGivenFrailties.At(new int[BATCH], logV, BATCH), out),
                        part,
                        precision)
                : prior;
    }

    private static Frailties prior(CompiledModel part) {
        FrailtyDraws draws = new FrailtyDraws(part);
        return (random, logV, n) -> {
            double[][] byNode = new double[part.nodes.size()][n];
            part.nodes.forEach(node -> draws.draw(
                    node,
                    random,
                    node.parent == null ? new double[n] : byNode[node.parent.index],
                    byNode[node.index],
                    n));
            IntStream.range(0, logV.length)
                    .forEach(j -> System.arraycopy(byNode[part.nodeOf[j].index], 0, logV[j], 0, n));
        };
    }

    private static Frailties byQuadrature(
            PanelLaw law, CellsGivenFrailties cells, PanelMeans.Integrand integrand, int dimension) {
        PanelMeans mean = PanelMeans.of(
                        law, cells.guesses(), cells.plan(PanelMeans.FULL_ACCURACY, PanelMeans.FULL_ACCURACY), integrand)
                .get(0);
        mean.refine(Math.min(PANEL_WIDTH, 4 / Math.sqrt(dimension)), PANEL_SHARE, integrand);
        DoubleStream.Builder places = DoubleStream.builder();
        DoubleStream.Builder shares = DoubleStream.builder();
        mean.forEachPoint(0, (logV, logWeight, share) -> {
            places.add(logV);
            shares.add(share);
        });
        return resampling(
                new double[][] {places.build().toArray()},
                new int[dimension],
                shares.build().toArray());
    }

    /** Draws from weighted points, of which each variable takes one coordinate. */
    private static Frailties resampling(double[][] points, int[] coordinateOf, double[] weights) {
        for (int k = 1; k < weights.length; k++) {
            weights[k] += weights[k - 1];
        }
        return (random, logV, n) -> {
            for (int i = 0; i < n; i++) {
                int chosen = Draws.chooseByRunningSums(random, weights, weights.length);
                for (int j = 0; j < logV.length; j++) {
                    logV[j][i] = points[coordinateOf[j]][chosen];
                }
            }
        };
    }

    private Frailties byRejection(
            Frailties prior, BiConsumer<double[][], double[]> logLikelihood, CompiledModel part, Precision precision) {
        int d = part.dimension;
        int[] nodeOf = Arrays.stream(part.nodeOf).mapToInt(node -> node.index).toArray();
        double[][] trial = new double[part.nodes.size()][TRIAL_BATCHES * BATCH];
        double[] weights = new double[TRIAL_BATCHES * BATCH];
        precision.workers().forEach("preparing the conditions", TRIAL_BATCHES, index -> {
            double[][] logV = new double[d][BATCH];
            double[] logs = new double[BATCH];
            prior.draw(new RandomStream(precision.seed(), index), logV, BATCH);
            logLikelihood.accept(logV, logs);
            System.arraycopy(logs, 0, weights, (int) index * BATCH, BATCH);
            IntStream.range(0, d)
                    .forEach(j -> System.arraycopy(logV[j], 0, trial[nodeOf[j]], (int) index * BATCH, BATCH));
        });
        double logBound = Arrays.stream(weights).max().orElseThrow() + LOG_MARGIN;
        Arrays.setAll(weights, i -> Math.exp(weights[i] - logBound));
        double sum = Arrays.stream(weights).sum();
        if (!(sum >= LEAST_ACCEPTANCE * weights.length)) {
            effectiveDraws = Math.min(effectiveDraws, sum * sum / Cholesky.dot(weights, weights, weights.length));
            return resampling(trial, nodeOf, weights);
        }
        return (random, out, n) -> {
            double[][] logV = new double[d][BATCH];
            double[] logs = new double[BATCH];
            for (int kept = 0; kept < n; ) {
                precision.workers().checkCancelled();
                prior.draw(random, logV, BATCH);
                logLikelihood.accept(logV, logs);
                for (int i = 0; i < BATCH && kept < n; i++) {
                    if (random.nextExponential() > logBound - logs[i]) {
                        for (int j = 0; j < d; j++) {
                            out[j][kept] = logV[j][i];
                        }
                        kept++;
                    }
                }
            }
        };
    }
}
