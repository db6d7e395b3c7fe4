package org.archimax.internal.evaluation.closed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.BlockPartitions;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The cdf, and its derivatives by any variables, of a model in which no block spans two frailty nodes. A node's s is ℓ
 * of its own variables plus a term for each child. Each value among a row's cells adds a factor V, the polynomials of
 * siblings multiply, and the {@link ChainRule} carries them up the tree. Thread-safe.
 */
public final class ClosedForm {
    private final CompiledModel model;
    private final ChainRule chainRule = new ChainRule();

    /** For each node, its variables that are in no block, and its blocks. */
    private final int[][] singles;

    private final List<List<StdfBlock>> blocks = new ArrayList<>();

    /** The polynomials in a node's frailty that its own variables contribute. Null stands for the constant 1. */
    interface Leaves {
        /** The polynomial of some variables that are in no block. */
        @Nullable
        LogPolynomial singles(int[] variables, Scratch scratch);

        /** The polynomial of a block. It also writes log ℓ. */
        @Nullable
        LogPolynomial block(StdfBlock block, double[] logValue, Scratch scratch);

        /** Terms above this degree are dropped. */
        default int maxDegree() {
            return Integer.MAX_VALUE;
        }
    }

    /**
     * The closed form of a model with these blocks. With none, it is that of the nested Archimedean copula of the same
     * frailties.
     */
    public ClosedForm(CompiledModel model, List<StdfBlock> dependent) {
        this.model = model;
        singles = new int[model.nodes.size()][];
        for (FrailtyNode node : model.nodes) {
            singles[node.index] = Arrays.stream(node.variables)
                    .filter(j -> dependent.isEmpty() || model.blockOf[j] == null)
                    .toArray();
            blocks.add(new ArrayList<>());
        }
        dependent.forEach(
                block -> blocks.get(model.nodeOf[block.visible[0]].index).add(block));
    }

    /** The log-likelihood of rows whose intervals all start at 0. */
    public void logLikelihood(Cells cells, double[] out, Effort effort) {
        int n = cells.rows();
        try (Scratch scratch = Scratch.open()) {
            Coordinates at = new Coordinates(model, cells, scratch);
            logMean(
                    at.logNear,
                    new Leaves() {
                        @Override
                        public @Nullable LogPolynomial singles(int[] variables, Scratch loan) {
                            return powersOfValues(cells, variables, loan);
                        }

                        @Override
                        public @Nullable LogPolynomial block(StdfBlock block, double[] logValue, Scratch loan) {
                            return BlockPartitions.sums(
                                    block,
                                    at.logNear,
                                    (j, i) -> cells.columns()[j].isValue(i),
                                    logValue,
                                    n,
                                    effort,
                                    loan);
                        }
                    },
                    out,
                    n);
            Columns.add(out, at.logJacobian, out, n);
        }
    }

    /** V to the number of values that each row has among some variables. */
    public static @Nullable LogPolynomial powersOfValues(Cells cells, int[] variables, Scratch scratch) {
        int n = cells.rows();
        int total =
                Arrays.stream(variables).map(j -> cells.columns()[j].values(n)).sum();
        if (total == 0 || total == variables.length * n) {
            return total == 0 ? null : LogPolynomial.monomial(variables.length, scratch.filled(0, n), n);
        }
        int[] counts = new int[n];
        for (int j : variables) {
            for (int i = 0; i < n; i++) {
                counts[i] += cells.columns()[j].isValue(i) ? 1 : 0;
            }
        }
        return LogPolynomial.powers(counts, n, scratch);
    }

    /** The log of the mean, over all frailties, of exp(−ℓ(V t)) times the leaves' polynomials. */
    void logMean(double[][] logT, Leaves leaves, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logS = scratch.doubles(n);
            LogPolynomial weights = subtree(model.root, logT, leaves, logS, n, scratch);
            chainRule.atRoot(model.root, logS, weights, out, n);
        }
    }

    /** Writes a node's log s, and returns the polynomial in its frailty. */
    private @Nullable LogPolynomial subtree(
            FrailtyNode node, double[][] logT, Leaves leaves, double[] logS, int n, Scratch scratch) {
        int[] own = singles[node.index];
        List<double[]> terms = new ArrayList<>();
        List<LogPolynomial> factors = new ArrayList<>();
        for (int j : own) {
            terms.add(logT[j]);
        }
        Optional.ofNullable(own.length == 0 ? null : leaves.singles(own, scratch))
                .ifPresent(factors::add);
        for (StdfBlock block : blocks.get(node.index)) {
            double[] term = scratch.doubles(n);
            Optional.ofNullable(leaves.block(block, term, scratch)).ifPresent(factors::add);
            terms.add(term);
        }
        for (FrailtyNode child : node.children) {
            double[] term = scratch.doubles(n);
            LogPolynomial below = subtree(child, logT, leaves, term, n, scratch);
            Optional.ofNullable(chainRule.toParent(child, term, below, n, scratch))
                    .ifPresent(factors::add);
            terms.add(term);
        }
        LogSum.of(terms.toArray(double[][]::new), logS, n);
        return factors.isEmpty() ? null : LogPolynomial.product(factors, leaves.maxDegree(), scratch);
    }

    /** log C at one point of log t, for a closed form without blocks. */
    public double logCdf(double[] logT) {
        double[] out = new double[1];
        logMean(
                Coordinates.columns(logT),
                new Leaves() {
                    @Override
                    public @Nullable LogPolynomial singles(int[] variables, Scratch scratch) {
                        return null;
                    }

                    @Override
                    public @Nullable LogPolynomial block(StdfBlock block, double[] logValue, Scratch scratch) {
                        throw new IllegalStateException("this closed form has blocks");
                    }
                },
                out,
                1);
        return out[0];
    }
}
