package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.model.Node;

/**
 * Fits a template with free matrices by pairs: first the parameters that the pairs share, then each pair's own entry.
 * The entries are shrunk towards a tree, and made valid together. It belongs to one thread.
 */
public final class MatrixFit {
    /** The shared parameters are few, so a refit takes them from a part of the pairs. */
    private static final SearchEffort SHARED_REFIT = new SearchEffort(5e4, 0.05, 20);

    /** The shared parameters at their estimates, with one typical number in place of each matrix. */
    public final FitState shared;

    public final Estimator.Optimum optimum;
    private final Catalog catalog;
    private final List<FreeMatrix> matrices;
    private final LikelihoodTerms terms;
    private final ProfileObjective objective;
    private final Estimator estimator;
    private final Workers workers;

    private MatrixFit(
            Catalog catalog,
            List<FreeMatrix> matrices,
            FitState from,
            PseudoObservations data,
            SearchEffort effort,
            Workers workers) {
        this.catalog = catalog;
        this.matrices = matrices;
        this.workers = workers;
        List<TupleClass> classes = TupleClass.pairs(from.start(), effort.pairRows() / data.rows);
        terms = new LikelihoodTerms(classes, data.flipped(from.flips()), workers.quiet());
        objective = new ProfileObjective(from.template(), matrices, terms);
        estimator = new Estimator(from.template(), FitMethod.PAIRWISE, classes, objective, workers);
        optimum = estimator.maximise(from.z(), effort.tolerance(), effort.steps());
        shared = from.at(optimum.z());
    }

    /** Estimates the shared parameters of a template that has free matrices. */
    public static MatrixFit of(
            Catalog catalog,
            CompiledTemplate template,
            boolean[] flips,
            PseudoObservations data,
            SearchEffort effort,
            Workers workers) {
        List<FreeMatrix> matrices = FreeMatrix.in(template);
        Model numbers = template.describe();
        for (FreeMatrix matrix : matrices) {
            numbers = matrix.asNumber(numbers);
        }
        FitState start =
                FitState.of(new CompiledTemplate(numbers, catalog), flips, Optional.of(FitMethod.PAIRWISE), data);
        start.obstacle(data).ifPresent(obstacle -> {
            throw new InputException("a free matrix is fitted by pairs, but " + obstacle
                    + ". Keep the matrix's variables in one frailty node");
        });
        return new MatrixFit(catalog, matrices, start, data, effort, workers);
    }

    /** The same on other data, starting from these estimates. */
    public MatrixFit on(PseudoObservations data, SearchEffort effort) {
        return new MatrixFit(catalog, matrices, shared, data, effort, workers);
    }

    /**
     * Estimates every entry. The function learns a tree of some columns, for a matrix whose template lists no groups.
     */
    public Entries entries(Function<int[], Node> learner) {
        return new Entries(learner);
    }

    /** The entries of all the matrices. */
    public final class Entries {
        private final List<List<int[]>> pairs = new ArrayList<>();
        private final List<List<Shrinkage.Entry>> own = new ArrayList<>();
        private final List<Shrinkage> shrinkages = new ArrayList<>();

        private Entries(Function<int[], Node> learner) {
            CompiledModel model = shared.template().at(shared.z());
            for (FreeMatrix matrix : matrices) {
                int[][] groups =
                        meetingNodes(matrix.tree().orElseGet(() -> learner.apply(matrix.columns)), matrix.variables());
                List<int[]> places = PseudoObservations.pairs(matrix.columns.length, Integer.MAX_VALUE);
                List<Shrinkage.Entry> found = workers.map("fitting pairs", places.size(), k -> {
                    PairProfile pair = profile(matrix, places.get(k));
                    pair.maximise(model.submodel(pair.pair));
                    return new Shrinkage.Entry(
                            pair.coordinate,
                            pair.information,
                            foldScores(pair.scores),
                            groups[places.get(k)[0]][places.get(k)[1]]);
                });
                pairs.add(places);
                own.add(found);
                shrinkages.add(new Shrinkage(found));
            }
        }

        /** The template with its matrices filled in, at the shared parameters' estimates. */
        public FitState state() {
            return filled(shrinkage -> shrinkage.shrunk(shrinkage.strength));
        }

        /** The same with one value for all the pairs that meet at a node. */
        public FitState asTree() {
            return filled(shrinkage -> shrinkage.shrunk(Double.POSITIVE_INFINITY));
        }

        /** The mean share of the way to the tree that the entries were pulled. */
        public double shrinkage() {
            return shrinkages.stream().mapToDouble(Shrinkage::share).average().orElseThrow();
        }

        private FitState filled(Function<Shrinkage, double[]> coordinates) {
            Model template = shared.template().describe();
            for (int m = 0; m < matrices.size(); m++) {
                FreeMatrix matrix = matrices.get(m);
                double[] at = coordinates.apply(shrinkages.get(m));
                double[][] values = new double[matrix.columns.length][matrix.columns.length];
                double[][] precisions = new double[values.length][values.length];
                for (int k = 0; k < at.length; k++) {
                    int a = pairs.get(m).get(k)[0];
                    int b = pairs.get(m).get(k)[1];
                    values[a][b] = matrix.axis.value(at[k]);
                    values[b][a] = values[a][b];
                    precisions[a][b] = own.get(m).get(k).information() / Math.pow(matrix.axis.slope(at[k]), 2);
                    precisions[b][a] = precisions[a][b];
                }
                template = matrix.asMatrix(template, values, precisions);
            }
            CompiledTemplate compiled = new CompiledTemplate(template, catalog);
            return new FitState(compiled, shared.flips(), FitMethod.PAIRWISE, compiled.at(shared.z()), shared.z());
        }

        /**
         * The shared parameters, and then the entries of a filled state. An entry has the error of its pair's own
         * estimate, which shrinking lowers on average.
         */
        public List<FittedParameter> parameters(FitState filled) {
            List<FittedParameter> all = new ArrayList<>(estimator.parameters(shared.z()));
            for (int m = 0; m < matrices.size(); m++) {
                FreeMatrix matrix = matrices.get(m);
                double[][] values = matrix.valueIn(filled.template().describe());
                List<int[]> places = pairs.get(m);
                List<Shrinkage.Entry> found = own.get(m);
                all.addAll(workers.map("standard errors", places.size(), k -> {
                    int[] place = places.get(k);
                    PairProfile pair = profile(matrix, place);
                    pair.coordinate = found.get(k).estimate();
                    double error =
                            objective.errorOfEntry(pair, shared.z()) * Math.abs(matrix.axis.slope(pair.coordinate));
                    return new FittedParameter(
                            matrix.name + "." + matrix.variables().get(place[0]) + "."
                                    + matrix.variables().get(place[1]),
                            values[place[0]][place[1]],
                            error > 0 ? OptionalDouble.of(error) : OptionalDouble.empty(),
                            false);
                }));
            }
            return all;
        }
    }

    private PairProfile profile(FreeMatrix matrix, int[] place) {
        return new PairProfile(new int[] {matrix.columns[place[0]], matrix.columns[place[1]]}, matrices, terms);
    }

    /** The sums of the rows' scores over each fold, centred as they are at the estimate. */
    private double[] foldScores(double[] scores) {
        double[] sums = new double[Shrinkage.FOLDS];
        for (int i = 0; i < scores.length; i++) {
            sums[i % sums.length] += terms.data.weights.values[i] * scores[i];
        }
        double mean = Arrays.stream(sums).average().orElseThrow();
        return Arrays.stream(sums)
                .map(sum -> Double.isFinite(mean) ? sum - mean : 0)
                .toArray();
    }

    /** For each pair of some variables, the number of the lowest node that holds both. */
    private static int[][] meetingNodes(Node tree, List<String> variables) {
        int[][] numbers = new int[variables.size()][variables.size()];
        List<Node> nodes = new ArrayList<>(List.of(tree));
        for (int k = 0; k < nodes.size(); k++) {
            nodes.addAll(nodes.get(k).children());
            int[] members = nodes.get(k).allVariables().stream()
                    .mapToInt(variables::indexOf)
                    .filter(place -> place >= 0)
                    .toArray();
            for (int a : members) {
                for (int b : members) {
                    numbers[a][b] = k;
                }
            }
        }
        return numbers;
    }
    /** Any template after a search on other data, with its free matrices filled in if it has any. */
    public static FitState refitted(
            Catalog catalog,
            FitState state,
            PseudoObservations data,
            Function<int[], Node> learner,
            long seed,
            Workers workers) {
        return FreeMatrix.in(state.template()).isEmpty()
                ? state.refitted(data, seed, workers)
                : of(catalog, state.template(), state.flips(), data, SHARED_REFIT, workers.quiet())
                        .entries(learner)
                        .state();
    }
}
