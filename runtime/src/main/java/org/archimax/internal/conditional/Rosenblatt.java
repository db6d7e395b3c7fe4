package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.archimax.api.SmoothGenerator;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.ConditionalLaw;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.Transformed;
import org.jspecify.annotations.Nullable;

/**
 * Rosenblatt's transform, which replaces each variable by its conditional cdf given the variables before it, and its
 * inverse. A value at an atom of its margin gets a uniform draw from the atom's step, and conditions the later
 * variables as an interval. Thread-safe.
 */
public final class Rosenblatt {
    private static final int EXACT_BATCH_ROWS = 512;

    private final CompiledModel model;
    private final Evaluator evaluator;
    private final Precision precision;
    private final boolean dataUnits;
    private final int batchRows;

    /**
     * The generator of a flat Archimedean copula, whose conditional laws are two of its derivatives; otherwise null.
     */
    private final @Nullable SmoothGenerator flat;

    /** Prepares the transform on the unit cube, or in the margins' units. */
    public Rosenblatt(CompiledModel model, Evaluator evaluator, boolean dataUnits, Precision precision) {
        this.model = model;
        this.evaluator = evaluator;
        this.precision = precision;
        this.dataUnits = dataUnits && Arrays.stream(model.margins).anyMatch(Objects::nonNull);
        Method density = evaluator.method(Operation.DENSITY);
        if (density.kind() == Method.Kind.UNAVAILABLE) {
            throw new InputException("the Rosenblatt transform needs a density, but " + density.description());
        }
        batchRows = density.kind() != Method.Kind.EXACT
                ? 1
                : evaluator.likelihood().planner.traits.polynomial() ? EXACT_BATCH_ROWS : 16;
        flat = !this.dataUnits && model.hasNoBlocks() && model.nodes.size() == 1 && model.root.power == 1
                ? (SmoothGenerator) model.root.generator
                : null;
    }

    /** The transform of some points. The seed serves the draws at atoms. */
    public Transformed forward(Points points, long seed) {
        return run(points.rows, (batch, j) -> batch.forward(j, seed));
    }

    /** The points whose transforms are given. */
    public Transformed inverse(Points levels) {
        return run(levels.rows, Batch::inverse);
    }

    private Transformed run(double[][] in, ObjIntConsumer<Batch> step) {
        double[][] out = new double[in.length][];
        List<Double> errors = precision
                .workers()
                .map(
                        "transforming",
                        (in.length + batchRows - 1) / batchRows,
                        index -> PluginFaults.guarded(model, () -> {
                            Batch batch = new Batch(
                                    in, out, index * batchRows, Math.min(batchRows, in.length - index * batchRows));
                            for (int j = 0; j < model.dimension; j++) {
                                precision.workers().checkCancelled();
                                step.accept(batch, j);
                            }
                            return batch.error;
                        }));
        return new Transformed(
                out, errors.stream().mapToDouble(error -> error).max().orElse(0));
    }

    /** Some rows, with the cells that have been passed so far. */
    private final class Batch {
        private final double[][] in;
        private final double[][] out;
        private final int from;
        private final int n;
        private final Cells known;

        /** For a flat Archimedean copula, the log of the sum of t over those cells. */
        private final double[] logS;

        private double error;

        Batch(double[][] in, double[][] out, int from, int n) {
            this.in = in;
            this.out = out;
            this.from = from;
            this.n = n;
            known = Cells.missing(model.dimension, n);
            logS = new double[n];
            Arrays.fill(logS, Double.NEGATIVE_INFINITY);
            for (int i = 0; i < n; i++) {
                out[from + i] = new double[model.dimension];
            }
        }

        private ConditionalLaw law(int j) {
            ConditionalLaw law = flat != null
                    ? ConditionalLaw.archimedean(flat, j, logS, known.columns()[j], n)
                    : ConditionalLaw.of(evaluator.likelihood(), known, j, precision);
            return model.flipped[j] ? law.keepingComplement(evaluator.likelihood(), known, j, precision) : law;
        }

        private void pass(int j, CellColumn column, @Nullable ConditionalLaw law) {
            known.columns()[j] = column;
            error = law == null || flat != null
                    ? error
                    : Math.max(error, Arrays.stream(law.errors).max().orElseThrow());
            if (flat != null) {
                double[] logT = new double[n];
                flat.logInverse(column.logUpper(), logT, n);
                LogSum.of(new double[][] {logT, logS}, logS, n);
            }
        }

        private InputException onEdge(int i, int j, String cause) {
            return new InputException("point " + (from + i + 1) + ", variable " + Names.quote(model.name(j)) + ": "
                    + Decimal.of(in[from + i][j]) + cause + ". Correct it");
        }

        /**
         * One variable's given numbers, which must lie strictly inside (0, 1), and their complements, each on the side
         * before the flip.
         */
        private double[][] levelsAndComplements(int j) {
            double[][] both = new double[2][n];
            int side = model.flipped[j] ? 1 : 0;
            for (int i = 0; i < n; i++) {
                double u = in[from + i][j];
                if (!(u > 0 && u < 1)) {
                    throw onEdge(i, j, " is not strictly between 0 and 1, so nothing is defined given it");
                }
                both[side][i] = u;
                both[1 - side][i] = 1 - u;
            }
            return both;
        }

        /** The cells of one variable's values in the margin's units. */
        private CellColumn cells(double[][] rows, int j) {
            CellColumn column = CellColumn.ofSize(n);
            for (int i = 0; i < n; i++) {
                Levels levels = Levels.of(Cell.of(rows[from + i][j]), model.margins[j]);
                if (!(levels.logWeight() > Double.NEGATIVE_INFINITY
                        && levels.upper() > 0
                        && levels.lowerComplement() > 0)) {
                    throw onEdge(i, j, " lies outside the support of its margin, or on its edge");
                }
                column.set(i, model.flipped[j] ? levels.flipped() : levels);
            }
            return column;
        }

        /** Writes the levels whose logarithms are given, with the variable's flip. */
        private void write(int j, double[] logLevels, boolean throughMargin) {
            double[] u = new double[n];
            double[] complement = new double[n];
            Exp.expAndComplement(logLevels, u, complement, n);
            MarginDistribution margin = throughMargin ? model.margins[j] : null;
            for (int i = 0; i < n; i++) {
                double level = model.flipped[j] ? complement[i] + 0 : u[i];
                if (Double.isNaN(level)) {
                    throw new InputException("point " + (from + i + 1) + " has no density in this model before "
                            + Names.quote(model.name(j)) + ", so nothing is defined given it. Correct it");
                }
                // A level that has rounded to 0 or 1 could not be transformed back.
                level = Math.max(Double.MIN_NORMAL, Math.min(1 - 0x1p-53, level));
                out[from + i][j] = margin == null ? level : margin.quantile(level);
            }
        }

        void forward(int j, long seed) {
            CellColumn column = dataUnits ? cells(in, j) : CellColumn.ofValues(new double[n]);
            if (!dataUnits) {
                double[][] both = levelsAndComplements(j);
                Log.logWithComplement(both[0], both[1], column.logUpper(), n);
            }
            ConditionalLaw law = j == 0 ? null : law(j);
            double[] logCdf = logCdf(law, column.logUpper());
            if (dataUnits && IntStream.range(0, n).anyMatch(i -> !column.isValue(i))) {
                double[] logBelow = logCdf(law, column.logLower());
                for (int i = 0; i < n; i++) {
                    double share = Draws.uniform(RandomStream.light(seed, (long) (from + i) * model.dimension + j));
                    logCdf[i] = LogScale.add(logCdf[i] + Math.log(share), logBelow[i] + Math.log1p(-share));
                }
            }
            write(j, logCdf, false);
            pass(j, column, law);
        }

        /** The first variable is its own cdf, and so are the levels 0 and 1 at the ends of an atom. */
        private double[] logCdf(@Nullable ConditionalLaw law, double[] logU) {
            if (law == null) {
                return logU.clone();
            }
            if (!dataUnits) {
                return law.logCdf(logU);
            }
            DoublePredicate atEnd = log -> log == 0 || Double.isInfinite(log);
            double[] inside = law.logCdf(
                    Arrays.stream(logU).map(log -> atEnd.test(log) ? -1 : log).toArray());
            return IntStream.range(0, n)
                    .mapToDouble(i -> atEnd.test(logU[i]) ? logU[i] : inside[i])
                    .toArray();
        }

        void inverse(int j) {
            double[][] both = levelsAndComplements(j);
            ConditionalLaw law = j == 0 ? null : law(j);
            double[] logU = new double[n];
            if (law == null) {
                Log.logWithComplement(both[0], both[1], logU, n);
            } else {
                Columns.divide(both[0], both[1], logU, n);
                Log.log(logU, logU, n);
                logU = law.logQuantiles(logU);
            }
            write(j, logU, dataUnits);
            pass(j, dataUnits ? cells(out, j) : CellColumn.ofValues(logU), law);
        }
    }
}
