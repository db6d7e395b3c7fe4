package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * The pairwise likelihood as a function of the shared parameters, with each entry of a free matrix at its best value.
 */
final class ProfileObjective extends LikelihoodObjective {
    private final List<PairProfile> pairs = new ArrayList<>();
    private final double n;

    /** The coordinates, and each row's influence on their estimates, from the last covariance. */
    private int[] varying = {};

    private double[][] sharedInfluences = {};
    private final Map<List<Double>, Optional<CompiledModel>> models = new ConcurrentHashMap<>();

    /** Takes terms in which each pair is a class of its own. */
    ProfileObjective(CompiledTemplate template, List<FreeMatrix> matrices, LikelihoodTerms terms) {
        super(template, terms);
        n = terms.data().effectiveRows();
        terms.classes().forEach(term -> pairs.add(new PairProfile(term.tuples().get(0), matrices, terms)));
    }

    @Override
    public double value(double[] z) {
        Optional<CompiledModel> model = template.validAt(z);
        IntFunction<Double> ofPair =
                k -> terms.submodel(k, model).map(pairs.get(k)::maximise).orElse(Double.NaN);
        double sum = terms.workers().map("", pairs.size(), ofPair).stream().reduce(0.0, Double::sum);
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    /** For each coordinate, the rows' derivatives less the part that the pair's own entry would take up. */
    @Override
    List<double[]> scores(int t, Optional<CompiledModel> here, List<Neighbour> neighbours) {
        PairProfile pair = pairs.get(t);
        Optional<CompiledModel> shared = terms.submodel(t, here);
        double[] centre = pair.rows(shared.orElseThrow(), pair.coordinate);
        double[] own = Vectors.slopes(centre, pair.rows(shared.get(), pair.coordinate + step), step);
        double size = terms.sum(MathArrays.ebeMultiply(own, own)) + PairProfile.PRIOR_PRECISION;
        double pull = PairProfile.PRIOR_PRECISION * (pair.coordinate - pair.typical) / n;
        return Vectors.list(neighbours.size(), k -> {
            Neighbour next = neighbours.get(k);
            Optional<CompiledModel> moved = terms.submodel(t, next.model());
            if (moved.isEmpty() || !terms.differ(shared, moved)) {
                return new double[0];
            }
            double[] score = Vectors.slopes(centre, pair.rows(moved.get(), pair.coordinate), next.step());
            double share = terms.sum(MathArrays.ebeMultiply(own, score)) / size;
            Columns.combine(1, score, -share, own, share * pull, score, score.length);
            return score;
        });
    }

    /** The two matrices of one pair's sandwich, by the varying coordinates and then by its entry. */
    private Sandwich sandwich(PairProfile pair, double[] z) {
        int p = varying.length;
        double[] point = Doubles.concat(Sandwich.inside(template, z, varying), new double[] {pair.coordinate});
        Function<double[], Optional<CompiledModel>> modelAt = at -> models.computeIfAbsent(
                        Doubles.asList(at).subList(0, z.length), key -> template.validAt(Doubles.toArray(key)))
                .map(whole -> pair.model(whole.submodel(pair.pair), at[z.length]));
        LikelihoodTerms own = terms.with(TupleClass.each(List.of(pair.pair)), terms.data());
        Sandwich found =
                new Sandwich(modelAt, at -> Optional.empty(), own, point, Ints.concat(varying, new int[] {z.length}));
        found.information[p][p] = Math.max(0, found.information[p][p]) + PairProfile.PRIOR_PRECISION / n;
        return found;
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        int p = free.length;
        varying = free;
        double[][] information = new double[p][p];
        double[][] influences = new double[p][terms.data().rows];
        terms.workers().<Sandwich>inOrder("", pairs.size(), k -> sandwich(pairs.get((int) k), z), one -> {
            for (int a = 0; a < p; a++) {
                double share = one.information[a][p] / one.information[p][p];
                Vectors.add(influences[a], 1, Vectors.combined(1, one.influences[a], -share, one.influences[p]));
                double[] row = Vectors.combined(1, one.information[a], -share, one.information[p]);
                Columns.add(information[a], row, information[a], p);
            }
        });
        RealMatrix onGradient = new Array2DRowRealMatrix(influences, false);
        Matrices.inverse(information, 0)
                .ifPresent(inverse ->
                        sharedInfluences = inverse.multiply(onGradient).getData());
        return terms.data().weights.sandwich(information, influences, terms.data().rows);
    }

    /**
     * The standard error of a pair's entry, with the error of the shared parameters. It is NaN if the last covariance
     * failed. Thread-safe.
     */
    double errorOfEntry(PairProfile pair, double[] z) {
        int p = varying.length;
        if (sharedInfluences.length < p) {
            return Double.NaN;
        }
        Sandwich one = sandwich(pair, z);
        for (int a = 0; a < p; a++) {
            Vectors.add(one.influences[p], -one.information[p][a], sharedInfluences[a]);
        }
        return terms.data().mean(one.influences[p]).standardError() / one.information[p][p] * Math.abs(pair.slope());
    }
}
