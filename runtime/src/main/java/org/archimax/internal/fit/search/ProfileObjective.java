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
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.fit.data.RowWeights;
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
        double[] own = Vectors.differenceQuotients(centre, pair.rows(shared.get(), pair.coordinate + step), step);
        double size = terms.sum(MathArrays.ebeMultiply(own, own)) + PairProfile.PRIOR_PRECISION;
        double pull = PairProfile.PRIOR_PRECISION * (pair.coordinate - pair.typical) / n;
        return Vectors.list(neighbours.size(), k -> {
            Neighbour next = neighbours.get(k);
            Optional<CompiledModel> moved = terms.submodel(t, next.model());
            if (moved.isEmpty() || !terms.differ(shared, moved)) {
                return new double[0];
            }
            double[] score = Vectors.differenceQuotients(centre, pair.rows(moved.get(), pair.coordinate), next.step());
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
        sharedInfluences = new double[0][];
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
     * The covariance of the shared coordinates, which must be the last that was taken, joined by that of some entries.
     */
    Covariance withEntries(Covariance shared, List<PairProfile> entries, double[] z) {
        int size = z.length + entries.size();
        if (sharedInfluences.length < varying.length) {
            return Covariance.unknown(size);
        }
        RowWeights weights = terms.data().weights;
        int rows = weights.values.length;
        UnaryOperator<double[]> scaled =
                influence -> MathArrays.scale(1 / Math.sqrt(rows * (rows - 1.0)), weights.scaled(influence));
        if (size > Covariance.MAX_WHOLE || (double) size * rows > Tuning.KEPT_INFLUENCES) {
            IntFunction<Double> variance = k -> StatUtils.sumSq(scaled.apply(influenceOnEntry(entries.get(k), z)));
            return new Covariance(
                    shared.leading(), Doubles.toArray(terms.workers().map("", entries.size(), variance)));
        }
        IntFunction<double[]> influence = k -> k >= z.length
                ? influenceOnEntry(entries.get(k - z.length), z)
                : Ints.contains(varying, k) ? sharedInfluences[Ints.indexOf(varying, k)] : new double[rows];
        return Covariance.ofInnerProducts(terms.workers().map("", size, k -> scaled.apply(influence.apply(k))), size);
    }

    /** Each row's influence on a pair's entry, directly and through the shared parameters. Thread-safe. */
    private double[] influenceOnEntry(PairProfile pair, double[] z) {
        int p = varying.length;
        Sandwich one = sandwich(pair, z);
        for (int a = 0; a < p; a++) {
            Vectors.add(one.influences[p], -one.information[p][a], sharedInfluences[a]);
        }
        return MathArrays.scale(pair.slope() / one.information[p][p], one.influences[p]);
    }
}
