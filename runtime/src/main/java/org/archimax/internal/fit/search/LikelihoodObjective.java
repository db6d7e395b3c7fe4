package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.archimax.api.Derivatives;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.numerics.Vectors;

/**
 * The full or the pairwise pseudo-log-likelihood, relative to independence. Its gradient comes from reverse-mode
 * differentiation where the model allows that, and otherwise from finite differences.
 */
class LikelihoodObjective implements Objective {
    /**
     * The step of a difference. A block that is not max-stable may need a quadrature, which has fewer digits and needs
     * the longer one.
     */
    private static final double GRADIENT_STEP = 1e-6;

    private static final double QUADRATURE_STEP = 2e-4;

    /** With the longer step, a search cannot resolve a smaller gain than this. */
    private static final double QUADRATURE_RESOLUTION = 0.01;

    /** The most parameters for which differences cost no more than a sweep. */
    static final int FEW_PARAMETERS = 3;

    final CompiledTemplate template;
    final LikelihoodTerms terms;
    final double step;

    /** For each class of tuples, the rows' log-likelihoods at the point whose value was taken last. */
    private List<double[]> last = List.of();

    private double[] lastPoint = {};

    /** The model one step away along a coordinate. */
    record Neighbour(Optional<CompiledModel> model, double step) {}

    LikelihoodObjective(CompiledTemplate template, LikelihoodTerms terms) {
        this.template = template;
        this.terms = terms;
        step = template.hasCopulaBlock() ? QUADRATURE_STEP : GRADIENT_STEP;
    }

    @Override
    public double value(double[] z) {
        lastPoint = z;
        last = terms.rows(template.validAt(z));
        double sum = terms.sum(terms.added(last));
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    /** Each row's full log-likelihood at a point, if the value was last taken there. */
    final Optional<double[]> lastRows(double[] z) {
        return last.stream().findFirst().filter(any -> terms.isWhole() && Arrays.equals(z, lastPoint));
    }

    @Override
    public Derivatives derivatives(double[] z) {
        return derivatives(z, z.length);
    }

    /** The slope by the first coordinates. */
    final Derivatives derivatives(double[] z, int count) {
        Derivatives total = new Derivatives(count);
        RowWeights weights = terms.data().weights;
        Optional<SweptScores> swept =
                terms.isWhole() && count > FEW_PARAMETERS ? SweptScores.at(template, z, false) : Optional.empty();
        if (swept.isPresent()) {
            return total.plus(List.of(swept.get().of(terms.data().allCells(), false, terms.workers())), 1, weights);
        }
        Optional<CompiledModel> here = template.validAt(z);
        List<Neighbour> neighbours = Vectors.list(count, k -> neighbour(z, k));
        Iterator<TupleClass> order = terms.classes().iterator();
        Consumer<List<double[]>> add =
                scores -> total.plus(scores, order.next().tuples().size(), weights);
        terms.workers().inOrder("", terms.classes().size(), t -> scores((int) t, here, neighbours), add);
        return total;
    }

    /** The model for a forward difference, or for a backward one if that is not valid. */
    private Neighbour neighbour(double[] z, int k) {
        Optional<CompiledModel> ahead =
                z[k] + step > template.highest[k] ? Optional.empty() : template.validAt(Objective.shifted(z, k, step));
        return ahead.isPresent()
                ? new Neighbour(ahead, step)
                : new Neighbour(template.validAt(Objective.shifted(z, k, -step)), -step);
    }

    /**
     * For each coordinate, the derivative of each row's term of one class; an empty array if the class does not depend
     * on it.
     */
    List<double[]> scores(int t, Optional<CompiledModel> here, List<Neighbour> neighbours) {
        Optional<CompiledModel> own = terms.submodel(t, here);
        return terms.workers().map("", neighbours.size(), k -> {
            Optional<CompiledModel> moved = terms.submodel(t, neighbours.get(k).model);
            return terms.differ(own, moved)
                    ? Vectors.differenceQuotients(last.get(t), terms.rows(t, moved), neighbours.get(k).step)
                    : new double[0];
        });
    }

    @Override
    public double resolution() {
        return template.hasCopulaBlock() ? QUADRATURE_RESOLUTION : 0;
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return Sandwich.covariance(template, terms, z, free);
    }
}
