package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.CellColumn;
import org.archimax.internal.evaluation.Cells;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.Precision;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.RowResults;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.Matrices;
import org.jspecify.annotations.Nullable;

/** The pseudo-log-likelihood as a sum of terms: one for the full likelihood, or one for each class of pairs. */
final class LikelihoodObjective implements Objective {
    private static final double GRADIENT_STEP = 1e-6;
    private static final double CURVATURE_STEP = 2e-4;
    private static final double RANK_STEP = 1e-4;
    /** A parameter that moves none of this many rows of a term leaves the term alone. */
    private static final int PROBE_ROWS = 4;
    /** The work that standard errors may take, in the units of {@link Planner#densityCost()}. */
    private static final double ERROR_BUDGET = 3e8;

    private final CompiledTemplate template;
    private final List<TupleClass> terms;
    private final PseudoObservations data;
    private final double[][] logU;
    private final Workers workers;
    private List<double[]> last = List.of();

    LikelihoodObjective(CompiledTemplate template, List<TupleClass> terms, PseudoObservations data, Workers workers) {
        this.template = template;
        this.terms = terms;
        this.data = data;
        this.workers = workers;
        logU = new double[data.u.length][data.rows];
        for (int j = 0; j < logU.length; j++) {
            Log.log(data.u[j], logU[j], data.rows);
        }
    }

    /** A term's model at one point. Without a density, every value is −∞. */
    private final class Member {
        private final TupleClass term;
        private final @Nullable RowLikelihood density;

        Member(TupleClass term, Optional<CompiledModel> whole) {
            this.term = term;
            this.density = whole.map(term::submodel).map(RowLikelihood::new).orElse(null);
        }

        /**
         * The log-density of one tuple in the first rows, with one position's column replaced if it is not negative.
         */
        double[] tuple(int[] columns, int rows, int position, double[] replacement) {
            double[] out = new double[rows];
            RowLikelihood exact = density;
            if (exact == null) {
                Arrays.fill(out, Double.NEGATIVE_INFINITY);
                return out;
            }
            workers.quiet().forEach("", (rows + 1023L) / 1024, index -> {
                int from = (int) index * 1024;
                int n = Math.min(1024, rows - from);
                CellColumn[] part = new CellColumn[columns.length];
                for (int k = 0; k < columns.length; k++) {
                    double[] logs = Arrays.copyOfRange(k == position ? replacement : logU[columns[k]], from, from + n);
                    part[k] = new CellColumn(logs, logs, new double[n]);
                }
                try {
                    RowResults results =
                            exact.withoutSimulation(new Cells(part, n), new Precision(Double.NaN, workers));
                    for (int i = 0; i < n; i++) {
                        out[from + i] = results.logForSearch(i);
                    }
                } catch (InputException noDensity) {
                    Arrays.fill(out, from, from + n, Double.NEGATIVE_INFINITY);
                }
            });
            return out;
        }

        double[] tuple(int[] columns, int rows) {
            return tuple(columns, rows, -1, logU[0]);
        }

        /** Each row's sum over the tuples. */
        double[] rows() {
            double[] sum = new double[data.rows];
            term.tuples().forEach(columns -> Columns.add(sum, tuple(columns, data.rows), sum, data.rows));
            return sum;
        }

        boolean differsFrom(Member other) {
            int rows = Math.min(PROBE_ROWS, data.rows);
            double[] a = tuple(term.tuples().get(0), rows);
            double[] b = other.tuple(term.tuples().get(0), rows);
            return terms.size() == 1 || IntStream.range(0, rows).anyMatch(i -> !(Math.abs(a[i] - b[i]) < 1e-13));
        }
    }

    @Override
    public double value(double[] z) {
        Optional<CompiledModel> model = template.validAt(z);
        last = workers.quiet().map("", terms.size(), t -> new Member(terms.get(t), model).rows());
        double sum = last.stream().mapToDouble(LikelihoodObjective::sum).sum();
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }

    private static double sum(double[] values) {
        return Arrays.stream(values).sum();
    }

    private static double[] shifted(double[] z, int k, double step) {
        double[] shifted = z.clone();
        shifted[k] += step;
        return shifted;
    }

    @Override
    public Slope slope(double[] z) {
        Optional<CompiledModel> here = template.validAt(z);
        double[] steps = new double[z.length];
        List<Optional<CompiledModel>> moved = new ArrayList<>();
        for (int k = 0; k < z.length; k++) {
            boolean room = z[k] + GRADIENT_STEP <= template.highest[k];
            Optional<CompiledModel> ahead = room ? template.validAt(shifted(z, k, GRADIENT_STEP)) : Optional.empty();
            steps[k] = ahead.isPresent() ? GRADIENT_STEP : -GRADIENT_STEP;
            moved.add(ahead.isPresent() ? ahead : template.validAt(shifted(z, k, -GRADIENT_STEP)));
        }
        Slope total = new Slope(new double[z.length], new double[z.length][z.length]);
        Iterator<TupleClass> order = terms.iterator();
        workers.quiet()
                .<List<double[]>>inOrder(
                        "",
                        terms.size(),
                        t -> scores((int) t, here, moved, steps),
                        scores -> add(scores, order.next().tuples().size(), total));
        return total;
    }

    /** A term's scores by coordinate; an empty array where it does not depend on one. */
    private List<double[]> scores(
            int t, Optional<CompiledModel> here, List<Optional<CompiledModel>> moved, double[] steps) {
        Member base = new Member(terms.get(t), here);
        return workers.quiet().map("", steps.length, k -> {
            Member member = new Member(terms.get(t), moved.get(k));
            if (!member.differsFrom(base)) {
                return new double[0];
            }
            double[] score = member.rows();
            Columns.combine(1 / steps[k], score, -1 / steps[k], last.get(t), 0, score, data.rows);
            return Double.isFinite(sum(score)) ? score : new double[0];
        });
    }

    /**
     * Adds a term's gradient, and the outer product of its scores as its curvature. The scores are centred, and rows that
     * the model fits badly are scaled down: both would swamp the curvature and stall the search.
     */
    private void add(List<double[]> scores, int tuples, Slope total) {
        int[] active = IntStream.range(0, scores.size())
                .filter(k -> scores.get(k).length > 0)
                .toArray();
        double[][] columns = Arrays.stream(active).mapToObj(scores::get).toArray(double[][]::new);
        double[] size = new double[data.rows];
        for (int a = 0; a < active.length; a++) {
            double[] column = columns[a];
            total.gradient()[active[a]] += sum(column);
            Columns.affine(1, column, -sum(column) / data.rows, column, data.rows);
            double weight = data.rows / (Cholesky.dot(column, column, data.rows) + 1e-300) / active.length;
            Arrays.setAll(size, i -> size[i] + weight * column[i] * column[i]);
        }
        Arrays.setAll(size, i -> 1 / Math.sqrt(tuples * Math.max(1, size[i])));
        Arrays.stream(columns).forEach(column -> Columns.multiply(column, size, column, data.rows));
        double[][] gram = Matrices.gram(columns);
        for (int a = 0; a < active.length; a++) {
            for (int b = 0; b < active.length; b++) {
                total.curvature()[active[a]][active[b]] += gram[a][b];
            }
        }
    }

    /** The sandwich, with the influence of the ranks. Its two matrices come from a subsample if the data are many. */
    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        CompiledModel whole = template.validAt(z).orElseThrow();
        int[] tuple = terms.get(0).tuples().get(0);
        double moving = terms.size() == 1 ? free.length : Math.min(free.length, 4);
        double cost = new RowLikelihood(terms.get(0).submodel(whole)).planner.densityCost()
                * terms.stream().mapToInt(term -> term.tuples().size()).sum()
                * ((moving + 1) * (tuple.length + 1) + moving * moving / 2);
        PseudoObservations few = data.head(Math.max(1000, Math.min(20_000, ERROR_BUDGET / cost)));
        double[] inside = z.clone();
        for (int k : free) {
            inside[k] =
                    Math.max(template.lowest[k] + CURVATURE_STEP, Math.min(template.highest[k] - CURVATURE_STEP, z[k]));
        }
        return new LikelihoodObjective(template, terms, few, workers).sandwich(inside, free, data.rows);
    }

    private Optional<double[][]> sandwich(double[] z, int[] free, int rows) {
        double[][] curvature = new double[free.length][free.length];
        double[][] influences = new double[free.length][data.rows];
        Optional<CompiledModel> here = template.validAt(z);
        List<Optional<CompiledModel>> ahead = Arrays.stream(free)
                .mapToObj(k -> template.validAt(shifted(z, k, CURVATURE_STEP)))
                .toList();
        for (int t = 0; t < terms.size(); t++) {
            workers.progress("standard errors", t, terms.size());
            TupleClass term = terms.get(t);
            Member base = new Member(term, here);
            List<Member> moved =
                    ahead.stream().map(there -> new Member(term, there)).toList();
            int[] active = IntStream.range(0, free.length)
                    .filter(a -> moved.get(a).differsFrom(base))
                    .toArray();
            double[] sums = new double[free.length];
            double centre = 0;
            for (int[] columns : term.tuples()) {
                centre += addInfluence(columns, base, moved, active, sums, influences);
            }
            addCurvature(term, z, free, active, centre, sums, curvature);
        }
        return Matrices.sandwich(curvature, influences, rows);
    }

    /** Adds one tuple's scores and rank effects, and its sums at the moved points; returns its sum at the centre. */
    private double addInfluence(
            int[] columns, Member base, List<Member> moved, int[] active, double[] sums, double[][] influences) {
        int n = data.rows;
        double[] centre = base.tuple(columns, n);
        double[][] steps = new double[columns.length][];
        double[][] nudged = new double[columns.length][];
        Arrays.setAll(
                steps,
                k -> Arrays.stream(data.u[columns[k]])
                        .map(u -> RANK_STEP * Math.min(u, 1 - u))
                        .toArray());
        Arrays.setAll(
                nudged,
                k -> IntStream.range(0, n)
                        .mapToDouble(i -> Math.log(data.u[columns[k]][i] + steps[k][i]))
                        .toArray());
        List<double[]> baseNudged = workers.quiet().map("", columns.length, k -> base.tuple(columns, n, k, nudged[k]));
        (terms.size() == 1 ? workers : workers.quiet()).forEach("standard errors", active.length, index -> {
            int a = active[(int) index];
            double[] score = moved.get(a).tuple(columns, n);
            sums[a] += sum(score);
            Columns.subtract(score, centre, score, n);
            Columns.combine(1, influences[a], 1 / CURVATURE_STEP, score, 0, influences[a], n);
            for (int k = 0; k < columns.length; k++) {
                double[] mixed = moved.get(a).tuple(columns, n, k, nudged[k]);
                for (int i = 0; i < n; i++) {
                    mixed[i] = (mixed[i] - baseNudged.get(k)[i] - score[i]) / (CURVATURE_STEP * steps[k][i]);
                }
                data.addRankEffect(columns[k], mixed, influences[a]);
            }
        });
        return sum(centre);
    }

    private void addCurvature(
            TupleClass term, double[] z, int[] free, int[] active, double centre, double[] sums, double[][] curvature) {
        double h = CURVATURE_STEP;
        workers.quiet().forEach("", (long) active.length * active.length, index -> {
            int a = active[(int) index / active.length];
            int b = active[(int) index % active.length];
            if (b <= a) {
                double[] moved = a == b ? shifted(z, free[a], -h) : shifted(shifted(z, free[a], h), free[b], h);
                double there = sum(new Member(term, template.validAt(moved)).rows());
                double second = a == b ? sums[a] + there - 2 * centre : there - sums[a] - sums[b] + centre;
                curvature[a][b] -= second / (h * h * data.rows);
                curvature[b][a] = curvature[a][b];
            }
        });
    }
}
