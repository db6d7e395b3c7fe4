package org.archimax.internal.evaluation.gradient;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.closed.ClosedForm;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.ScaledSums;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Reverse-mode differentiation of a likelihood: one pass up a frailty tree and one down, for rows whose intervals all
 * start at 0.
 *
 * <p>The pass up gives each node its polynomial Σ w_k V^k and its s, as in the {@link ClosedForm}. The pass down gives
 * it G_k, the mean of V^k exp(−V s) times the likelihood of everything outside the node, over the whole likelihood. The
 * derivative by anything at the node is then a short sum. Powers are differentiated by formula. A family gives no
 * derivatives by its parameters, so its own functions, which are cheap, are differenced to about nine digits. Its
 * arrays last as long as the scope that is passed in.
 */
final class ReverseSweep {
    /** The relative step of those differences, which are of the second order. */
    static final double STEP = 1e-5;

    /** The log t that stands for t = 0, since derivatives need a finite one. */
    private static final double LOG_ZERO = -1e7;

    /** The relative step in the log of a level. */
    private static final double LEVEL_STEP = 1e-6;

    final double[] logLikelihood;
    final double[][] byQuantity;
    final double[][] byLevel;
    private final TreeGradient tree;
    private final Cells cells;
    private final BitSet wanted;
    private final Scratch scratch;
    private final int n;
    private final double[] logFactorial;
    private final Leaf[] leaves;

    /** A variable's log ψ⁻¹(u), and for a value the log of |ψ′| there; both before the outer power. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Leaf(double[] logInverse, double[] logSlope) {}

    /** A node after the pass up. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Inside(FrailtyNode node, double[] logS, Factor product) {}

    /** The polynomial of a node's own variables, of one child, or of two other factors. */
    private record Factor(
            LogPolynomial polynomial, @Nullable Inside child, List<Factor> halves) {}

    ReverseSweep(TreeGradient tree, Cells cells, BitSet wanted, boolean byLevels, Scratch scratch) {
        this.tree = tree;
        this.cells = cells;
        this.wanted = wanted;
        this.scratch = scratch;
        n = cells.rows();
        int d = tree.model.dimension;
        logLikelihood = scratch.filled(0, n);
        byQuantity = new double[tree.first[tree.model.nodes.size()]][];
        wanted.stream().forEach(q -> byQuantity[q] = scratch.filled(0, n));
        byLevel = scratch.columns(byLevels ? d : 0, n);
        logFactorial = new double[d + 3];
        for (int k = 2; k < logFactorial.length; k++) {
            logFactorial[k] = logFactorial[k - 1] + Math.log(k);
        }
        leaves = new Leaf[d];
        // The subtrees under an independence node are independent, and each is swept as a root.
        for (FrailtyNode node : tree.model.nodes) {
            if (node.link == FrailtyNode.Link.TOP) {
                fromRoot(up(node));
            }
        }
    }

    private Leaf leaf(Generator generator, double[] logU, Scratch loan) {
        Leaf leaf = new Leaf(loan.doubles(n), loan.doubles(n));
        boolean inside = Columns.within(logU, -1e300, -Double.MIN_NORMAL, n);
        ((SmoothGenerator) generator)
                .logInverseAndSlope(
                        inside
                                ? logU
                                : Arrays.stream(logU, 0, n)
                                        .map(log -> log < 0 ? log : -1)
                                        .toArray(),
                        leaf.logInverse,
                        leaf.logSlope,
                        n);
        for (int i = 0; i < n && !inside; i++) {
            leaf.logInverse[i] = logU[i] < 0 ? leaf.logInverse[i] : LOG_ZERO;
        }
        return leaf;
    }

    private Inside up(FrailtyNode node) {
        List<double[]> terms = new ArrayList<>(List.of(scratch.filled(LOG_ZERO, n)));
        for (int j : node.variables) {
            CellColumn column = cells.columns()[j];
            leaves[j] = leaf(node.generator, column.logUpper(), scratch);
            double[] logT = scratch.doubles(n);
            Columns.scale(node.power, leaves[j].logInverse, logT, n);
            terms.add(logT);
            double logPower = Math.log(node.power);
            for (int i = 0; i < n; i++) {
                logLikelihood[i] -= column.isValue(i)
                        ? leaves[j].logSlope[i] + (1 - node.power) * leaves[j].logInverse[i] - logPower
                        : 0;
            }
        }
        List<Factor> factors = new ArrayList<>();
        LogPolynomial own = ClosedForm.powersOfValues(cells, node.variables, scratch);
        if (own != null) {
            factors.add(new Factor(own, null, List.of()));
        }
        for (FrailtyNode child : node.children) {
            if (child.link != FrailtyNode.Link.TOP) {
                Inside below = up(child);
                double[] term = scratch.copy(below.logS, n);
                factors.add(new Factor(
                        Objects.requireNonNull(
                                tree.chainRule.toParent(child, term, below.product.polynomial, n, scratch)),
                        below,
                        List.of()));
                terms.add(term);
            }
        }
        double[] logS = scratch.doubles(n);
        LogSum.of(terms.toArray(double[][]::new), logS, n);
        return new Inside(
                node,
                logS,
                factors.isEmpty()
                        ? new Factor(LogPolynomial.monomial(0, scratch.filled(0, n), n), null, List.of())
                        : product(factors));
    }

    private Factor product(List<Factor> factors) {
        if (factors.size() == 1) {
            return factors.get(0);
        }
        List<Factor> halves = List.of(
                product(factors.subList(0, factors.size() / 2)),
                product(factors.subList(factors.size() / 2, factors.size())));
        return new Factor(
                LogPolynomial.product(halves.stream().map(Factor::polynomial).toList(), Integer.MAX_VALUE, scratch),
                null,
                halves);
    }

    /** The logs of a generator's derivatives, at the places of their orders. */
    private double[][] derivatives(Generator generator, int lowest, int highest, double[] logS) {
        double[][] logs = columns(lowest, highest);
        if (lowest == 0) {
            generator.logPsi(logS, logs[0], n);
        }
        ((SmoothGenerator) generator)
                .logDerivatives(
                        Math.max(1, lowest),
                        highest,
                        logS,
                        Arrays.copyOfRange(logs, Math.max(1, lowest), highest + 1),
                        n);
        return logs;
    }

    private double[][] columns(int lowest, int highest) {
        double[][] columns = new double[highest + 1][];
        System.arraycopy(scratch.columns(highest - lowest + 1, n), 0, columns, lowest, highest - lowest + 1);
        return columns;
    }

    private void fromRoot(Inside root) {
        LogPolynomial w = root.product.polynomial;
        double[][] logs = derivatives(root.node.generator, w.lowest(), w.highest() + 1, root.logS);
        double[] total = scratch.doubles(n);
        LogSum.products(w.terms(), 0, logs, w.lowest(), 1, w.terms().length, total, n);
        Columns.add(logLikelihood, total, logLikelihood, n);
        double[][] outside = columns(w.lowest(), w.highest() + 1);
        double[][] shares = columns(w.lowest(), w.highest());
        for (int k = w.lowest(); k <= w.highest() + 1; k++) {
            Columns.subtract(logs[k], total, outside[k], n);
        }
        for (int k = w.lowest(); k <= w.highest(); k++) {
            Columns.add(outside[k], w.terms()[k - w.lowest()], shares[k], n);
            Exp.exp(shares[k], shares[k], n);
        }
        forOwnParameters(
                root.node,
                (key, sum) -> tree.generator(root.node, key)
                        .map(moved -> {
                            double[][] once = derivatives(moved.once(), w.lowest(), w.highest() + 1, root.logS);
                            double[][] twice = derivatives(moved.twice(), w.lowest(), w.highest() + 1, root.logS);
                            IntStream.rangeClosed(w.lowest(), w.highest())
                                    .forEach(k -> addSlope(shares[k], logs[k], once[k], twice[k], moved.step(), sum));
                            return true;
                        })
                        .isPresent());
        down(root, outside);
    }

    /**
     * Runs a step for each wanted parameter of a node's generator. If the step cannot move that parameter, its
     * derivative is unknown.
     */
    private void forOwnParameters(FrailtyNode owner, BiPredicate<String, double[]> step) {
        int start = tree.first[owner.index] + TreeGradient.OWN;
        for (int q = wanted.nextSetBit(start);
                q >= 0 && q < tree.first[owner.index + 1];
                q = wanted.nextSetBit(q + 1)) {
            if (!step.test(owner.parameters.names().get(q - start), byQuantity[q])) {
                Arrays.fill(byQuantity[q], 0, n, Double.NaN);
            }
        }
    }

    /**
     * Adds a weight times the derivative of a logarithm, from its values at none, one and two steps. It takes the
     * difference on the linear or the logarithmic scale, whichever is nearer to linear, because a term may vanish at
     * the end of a range.
     */
    private void addSlope(double[] weight, double[] here, double[] once, double[] twice, double step, double[] sum) {
        double scale = 0.5 / step;
        for (int i = 0; i < n; i++) {
            double first = once[i] - here[i];
            double second = twice[i] - here[i];
            double slope = second - 2 * first < -0.5 * first * first - 1e-9
                    ? 4 * Math.expm1(first) - Math.expm1(second)
                    : 4 * first - second;
            sum[i] += weight[i] == 0 ? 0 : weight[i] * slope * scale;
        }
    }

    private static FrailtyNode owner(FrailtyNode node) {
        return node.link == FrailtyNode.Link.POWER ? owner(Objects.requireNonNull(node.parent)) : node;
    }

    private void down(Inside inside, double[][] outside) {
        LogPolynomial w = inside.product.polynomial;
        double[] logMean = scratch.doubles(n);
        LogSum.products(w.terms(), 0, outside, w.lowest() + 1, 1, w.terms().length, logMean, n);
        for (int j : inside.node.variables) {
            atVariable(inside.node, j, logMean);
        }
        spread(inside.product, outside);
    }

    /**
     * A variable acts through its t, whose derivative is minus the posterior mean of the frailty, and a value also
     * through its Jacobian.
     */
    private void atVariable(FrailtyNode node, int j, double[] logMean) {
        CellColumn column = cells.columns()[j];
        Leaf leaf = leaves[j];
        try (Scratch loan = Scratch.open()) {
            double[] byInverse = loan.doubles(n);
            double[] bySlope = loan.doubles(n);
            Columns.combine(1, logMean, node.power, leaf.logInverse, 0, byInverse, n);
            Exp.exp(byInverse, byInverse, n);
            for (int i = 0; i < n; i++) {
                bySlope[i] = column.isValue(i) ? -1 : 0;
            }
            double[] byPower = byQuantity[tree.first[node.index] + TreeGradient.POWER];
            for (int i = 0; byPower != null && i < n; i++) {
                byPower[i] -= byInverse[i] * leaf.logInverse[i] + bySlope[i] * (leaf.logInverse[i] + 1 / node.power);
            }
            Columns.combine(-node.power, byInverse, 1 - node.power, bySlope, 0, byInverse, n);
            forOwnParameters(
                    owner(node),
                    (key, sum) -> tree.generator(owner(node), key)
                            .map(moved -> {
                                Leaf once = leaf(moved.once(), column.logUpper(), loan);
                                Leaf twice = leaf(moved.twice(), column.logUpper(), loan);
                                addSlope(
                                        byInverse,
                                        leaf.logInverse,
                                        once.logInverse,
                                        twice.logInverse,
                                        moved.step(),
                                        sum);
                                addSlope(bySlope, leaf.logSlope, once.logSlope, twice.logSlope, moved.step(), sum);
                                return true;
                            })
                            .isPresent());
            if (byLevel.length > 0) {
                double[] logU = loan.doubles(n);
                Columns.scale(1 + LEVEL_STEP, column.logUpper(), logU, n);
                Leaf lower = leaf(node.generator, logU, loan);
                Exp.exp(column.logUpper(), logU, n);
                for (int i = 0; i < n; i++) {
                    byLevel[j][i] = column.logUpper()[i] == 0
                            ? 0
                            : (byInverse[i] * (lower.logInverse[i] - leaf.logInverse[i])
                                            + bySlope[i] * (lower.logSlope[i] - leaf.logSlope[i]))
                                    / (LEVEL_STEP * column.logUpper()[i] * logU[i]);
                }
            }
        }
    }

    /** Gives each factor of a product its G, which is that of the product times the other factors. */
    private void spread(Factor factor, double[][] outside) {
        if (factor.child != null) {
            acrossEdge(factor.child, outside);
        }
        for (int side = 0; side < factor.halves.size(); side++) {
            Factor half = factor.halves.get(side);
            LogPolynomial other = factor.halves.get(1 - side).polynomial;
            if (half.child != null || !half.halves.isEmpty()) {
                double[][] own = columns(half.polynomial.lowest(), half.polynomial.highest() + 1);
                int length = other.terms().length;
                ScaledSums.convolve(
                        ScaledSums.reversed(other.terms(), 0, length),
                        Arrays.copyOfRange(
                                outside, half.polynomial.lowest() + other.lowest(), own.length + other.highest()),
                        length - 1,
                        Arrays.copyOfRange(own, half.polynomial.lowest(), own.length),
                        n);
                spread(half, own);
            }
        }
    }

    /**
     * With h the edge's function, the child's G_k are the derivatives of G_0 ∘ h. They and the derivatives by each h⁽ⁱ⁾
     * follow by Leibniz's rule from those of G_1 ∘ h.
     */
    private void acrossEdge(Inside inside, double[][] above) {
        FrailtyNode node = inside.node;
        LogPolynomial w = inside.product.polynomial;
        int degree = w.highest();
        Nesting.Power power = TreeGradient.powerEdge(node);
        double[] byExponent = byQuantity[tree.first[node.index] + TreeGradient.EDGE];
        if (power != null && power.exponent() >= 1) {
            Optional.ofNullable(byExponent).ifPresent(sum -> Arrays.fill(sum, 0, n, Double.NaN));
            down(inside, above);
            return;
        }
        FrailtyNode parent = Objects.requireNonNull(node.parent);
        double[] logBase = scratch.copy(inside.logS, n);
        double[][] logH = power == null
                ? new TreeGradient.Edge(
                                parent.generator,
                                node.generator,
                                Objects.requireNonNull(node.nesting)
                                        .derivatives()
                                        .orElseThrow())
                        .logs(inside.logS, degree + 1, n, scratch)
                : powers(power, logBase, degree + 1);
        double[][] scaledH = columns(1, degree + 1);
        for (int i = 1; i <= degree + 1; i++) {
            Columns.affine(1, logH[i], -logFactorial[i - 1], scaledH[i], n);
        }
        double[][] composed =
                power == null ? composed(scaledH, above, degree) : composed(power.exponent(), logBase, above, degree);
        double[][] outside = columns(w.lowest(), degree + 1);
        double[][] scaledW = columns(w.lowest(), degree);
        int first = Math.max(1, w.lowest());
        ScaledSums.convolve(
                Arrays.copyOfRange(scaledH, 1, degree + 2),
                composed,
                first - 1,
                Arrays.copyOfRange(outside, first, degree + 2),
                n);
        for (int k = w.lowest(); k <= degree + 1; k++) {
            if (k == 0) {
                outside[0] = above[0];
            } else {
                Columns.affine(1, outside[k], logFactorial[k - 1], outside[k], n);
            }
            if (k <= degree) {
                Columns.affine(1, w.terms()[k - w.lowest()], logFactorial[k], scaledW[k], n);
            }
        }
        double[][] shares = columns(0, degree);
        ScaledSums.convolve(
                ScaledSums.reversed(scaledW, w.lowest(), degree + 1),
                composed,
                0,
                ScaledSums.reversed(shares, 0, degree + 1),
                n);
        for (int i = 0; i <= degree; i++) {
            Columns.combine(1, shares[i], 1, logH[i], -logFactorial[i], shares[i], n);
            Exp.exp(shares[i], shares[i], n);
        }
        // A larger h lowers the likelihood, and a larger derivative raises it.
        Columns.scale(-1, shares[0], shares[0], n);
        if (power == null) {
            for (FrailtyNode moved : List.of(node, parent)) {
                forOwnParameters(
                        moved,
                        (key, sum) -> tree.edge(node, moved, key)
                                .map(edge -> {
                                    double[][] once = edge.once().logs(inside.logS, Math.max(1, degree), n, scratch);
                                    double[][] twice = edge.twice().logs(inside.logS, Math.max(1, degree), n, scratch);
                                    IntStream.rangeClosed(0, degree)
                                            .forEach(i ->
                                                    addSlope(shares[i], logH[i], once[i], twice[i], edge.step(), sum));
                                    return true;
                                })
                                .isPresent());
            }
        } else if (byExponent != null) {
            addByExponent(power, logBase, shares, byExponent);
        }
        down(inside, outside);
    }

    /** Turns log s into the log of b = c + s, and returns the logs of b^α and of its derivatives. */
    private double[][] powers(Nesting.Power power, double[] logBase, int order) {
        if (power.shift() > 0) {
            Columns.affine(1, logBase, -Math.log(power.shift()), logBase, n);
            Log.log1pExp(logBase, logBase, n);
            Columns.affine(1, logBase, Math.log(power.shift()), logBase, n);
        }
        double[][] logs = columns(0, order);
        double logFalling = 0;
        for (int i = 0; i <= order; logFalling += Math.log(Math.abs(power.exponent() - i++))) {
            Columns.affine(power.exponent() - i, logBase, logFalling, logs[i], n);
        }
        return logs;
    }

    private void addByExponent(Nesting.Power power, double[] logBase, double[][] shares, double[] sum) {
        double alpha = power.exponent();
        double ofFalling = 0;
        for (int order = 0; order < shares.length; ofFalling += 1 / (alpha - order++)) {
            for (int i = 0; i < n; i++) {
                sum[i] += shares[order][i] * (logBase[i] + ofFalling);
            }
        }
        double logShift = Math.log(power.shift());
        for (int i = 0; i < n && power.shift() > 0 && logShift != 0; i++) {
            sum[i] -= shares[0][i] * Math.exp(alpha * (logShift - logBase[i])) * logShift;
        }
    }

    /** The Taylor coefficients of G_1 ∘ h for a power. */
    private double[][] composed(double alpha, double[] logBase, double[][] above, int degree) {
        double[][] out = columns(0, degree);
        double[][] terms = scratch.columns(degree, n);
        for (int j = 1; j <= degree; j++) {
            Columns.combine(1, above[j + 1], alpha * j, logBase, 0, terms[j - 1], n);
        }
        tree.chainRule.table(alpha).apply(terms, 1, degree, Arrays.copyOfRange(out, 1, degree + 1), n);
        for (int m = 1; m <= degree; m++) {
            Columns.combine(1, out[m], -m, logBase, -logFactorial[m], out[m], n);
        }
        out[0] = above[1];
        return out;
    }

    /** The same for any h. The derivative of G_j ∘ h is h′ times G_(j+1) ∘ h, so each follows from the next. */
    private double[][] composed(double[][] scaledH, double[][] above, int degree) {
        double[][] out = columns(0, degree);
        double[][] next = scratch.columns(degree, n);
        for (int j = degree + 1; j >= 1; j--) {
            int length = degree + 1 - j;
            ScaledSums.convolve(
                    Arrays.copyOfRange(scaledH, 1, length + 1),
                    Arrays.copyOf(out, length),
                    0,
                    Arrays.copyOf(next, length),
                    n);
            for (int m = 1; m <= length; m++) {
                Columns.affine(1, next[m - 1], -Math.log(m), out[m], n);
            }
            out[0] = above[j];
        }
        return out;
    }
}
