package org.archimax.internal.fit.search;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * The pairwise likelihood as a function of the shared parameters, with each entry of a free matrix at its best value.
 */
final class ProfileObjective implements Objective {
    private final CompiledTemplate template;
    private final LikelihoodTerms terms;
    private final List<PairProfile> pairs;
    /** The coordinates, and each row's influence on their estimates, from the last covariance. */
    private int[] varying = {};

    private double[][] sharedInfluences = {};
    private final Map<DoubleBuffer, Optional<CompiledModel>> models = new ConcurrentHashMap<>();

    ProfileObjective(CompiledTemplate template, List<FreeMatrix> matrices, LikelihoodTerms terms) {
        this.template = template;
        this.terms = terms;
        pairs = terms.classes.stream()
                .flatMap(term -> term.tuples().stream())
                .map(pair -> new PairProfile(pair, matrices, terms))
                .toList();
    }

    @Override
    public double value(double[] z) {
        double sum = template.validAt(z)
                .map(model ->
                        terms
                                .workers
                                .map("", pairs.size(), k -> pairs.get(k).maximise(model.submodel(pairs.get(k).pair)))
                                .stream()
                                .mapToDouble(value -> value)
                                .sum())
                .orElse(Double.NaN);
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Slope slope(double[] z) {
        CompiledModel here = template.at(z);
        List<LikelihoodObjective.Neighbour> neighbours = LikelihoodObjective.neighbours(template, z, z.length);
        Slope total = new Slope(new double[z.length], new double[z.length][z.length]);
        terms.workers.<List<double[]>>inOrder(
                "",
                pairs.size(),
                k -> scores(pairs.get((int) k), here, neighbours),
                scores -> LikelihoodObjective.add(scores, 1, terms, total));
        return total;
    }

    /** For each coordinate, the rows' derivatives less the part that the pair's own entry would take up. */
    private List<double[]> scores(
            PairProfile pair, CompiledModel here, List<LikelihoodObjective.Neighbour> neighbours) {
        CompiledModel shared = here.submodel(pair.pair);
        double[] centre = pair.rows(shared, pair.coordinate);
        double[] own = new double[centre.length];
        if (pair.matrix.isPresent()) {
            Columns.combine(
                    1 / LikelihoodObjective.step(template),
                    pair.rows(shared, pair.coordinate + LikelihoodObjective.step(template)),
                    -1 / LikelihoodObjective.step(template),
                    centre,
                    0,
                    own,
                    own.length);
        }
        double[] weighted = new double[own.length];
        Columns.multiply(own, terms.data.weights.values, weighted, own.length);
        double size = Cholesky.dot(weighted, own, own.length) + PairProfile.PRIOR_PRECISION;
        double pull = pair.matrix
                .map(free -> PairProfile.PRIOR_PRECISION * (pair.coordinate - free.typical))
                .orElse(0.0);
        return neighbours.stream()
                .map(there -> there.model()
                        .map(model -> model.submodel(pair.pair))
                        .filter(model -> !model.copulaKey().equals(shared.copulaKey()))
                        .map(model -> {
                            double[] score = pair.rows(model, pair.coordinate);
                            Columns.combine(1 / there.step(), score, -1 / there.step(), centre, 0, score, score.length);
                            double share = Cholesky.dot(weighted, score, score.length) / size;
                            Columns.combine(
                                    1,
                                    score,
                                    -share,
                                    own,
                                    share * pull / terms.data.effectiveRows(),
                                    score,
                                    score.length);
                            return score;
                        })
                        .orElse(new double[0]))
                .toList();
    }

    /** The two matrices of one pair's sandwich, by the varying coordinates and then by its entry. */
    private SandwichCovariance sandwich(PairProfile pair, double[] z) {
        double[] point = Arrays.copyOf(SandwichCovariance.inside(template, z, varying), z.length + 1);
        point[z.length] = pair.coordinate;
        return new SandwichCovariance(
                at -> models.computeIfAbsent(
                                DoubleBuffer.wrap(Arrays.copyOf(at, z.length)),
                                shared -> template.validAt(shared.array()))
                        .map(whole -> pair.model(whole.submodel(pair.pair), at[z.length])),
                at -> Optional.empty(),
                terms.with(List.of(new TupleClass(List.of(pair.pair))), terms.data),
                point,
                IntStream.concat(Arrays.stream(varying), IntStream.of(z.length)).toArray());
    }

    private double ownCurvature(SandwichCovariance sandwich) {
        return Math.max(0, sandwich.curvature[varying.length][varying.length])
                + PairProfile.PRIOR_PRECISION / terms.data.effectiveRows();
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        int p = free.length;
        int rows = terms.data.rows;
        varying = free;
        double[][] curvature = new double[p][p];
        double[][] influences = new double[p][rows];
        terms.workers.<SandwichCovariance>inOrder("", pairs.size(), k -> sandwich(pairs.get((int) k), z), one -> {
            for (int a = 0; a < p; a++) {
                double share = one.curvature[a][p] / ownCurvature(one);
                Columns.add(influences[a], one.influences[a], influences[a], rows);
                Columns.combine(1, influences[a], -share, one.influences[p], 0, influences[a], rows);
                for (int b = 0; b < p; b++) {
                    curvature[a][b] += one.curvature[a][b] - share * one.curvature[p][b];
                }
            }
        });
        Optional<RealMatrix> inverse = Matrices.inverse(curvature, 0);
        sharedInfluences = inverse.map(matrix -> matrix.multiply(new Array2DRowRealMatrix(influences, false))
                        .getData())
                .orElse(new double[0][]);
        Arrays.stream(influences).forEach(terms.data.weights::scaleInfluence);
        return Matrices.sandwich(curvature, influences, rows);
    }

    /**
     * The standard error of a pair's coordinate, with the error of the shared parameters. It is NaN if the last
     * covariance failed. Several threads may ask at once.
     */
    double errorOfEntry(PairProfile pair, double[] z) {
        if (sharedInfluences.length < varying.length) {
            return Double.NaN;
        }
        SandwichCovariance one = sandwich(pair, z);
        double[] influence = one.influences[varying.length];
        for (int a = 0; a < varying.length; a++) {
            Columns.combine(
                    1,
                    influence,
                    -one.curvature[varying.length][a],
                    sharedInfluences[a],
                    0,
                    influence,
                    influence.length);
        }
        return terms.data.mean(influence).standardError() / ownCurvature(one);
    }
}
