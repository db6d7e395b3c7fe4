package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.NestedLogistic;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.Range;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.Scratch;
import org.jspecify.annotations.Nullable;

/** The (nested) logistic model: a node's ℓ is (Σ y^(1/α))^α over its own x_j and the ℓ of its children. */
public final class Logistic extends BuiltInFamily {
    /** Creates the provider. */
    public Logistic() {
        super(
                List.of("logistic", "gumbel"),
                "l(x) = (sum of x^(1/alpha))^alpha",
                Parameter.of("alpha", new Range(0, false, 1, true), 0.7, "1 is independence, near 0 is comonotone")
                        .ordered(Parameter.Order.FALLING));
    }

    @Override
    public OptionalDouble parameterForTau(double tau) {
        return OptionalDouble.of(1 - tau);
    }

    @Override
    public boolean independent(Parameters node) {
        return node.get("alpha") == 1;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Tree(tree, new Node(tree, 0, 1));
    }

    private static final class Node {
        final double alpha;
        final double parentAlpha;
        final int first;
        final int own;
        final int end;
        final List<Node> children = new ArrayList<>();
        /** The law and the chain rule for the index α over the parent's. */
        final PositiveStable stable;

        final ChainRuleTable table;

        Node(DNormTree tree, int first, double parentAlpha) {
            this.alpha = tree.parameters().get("alpha");
            if (alpha > parentAlpha) {
                throw new ParameterException(
                        tree.parameters(),
                        "the nesting condition fails: this node's alpha, " + Decimal.of(alpha)
                                + ", is above its parent's, " + Decimal.of(parentAlpha)
                                + ". Make the child at least as dependent as its parent");
            }
            this.parentAlpha = parentAlpha;
            this.first = first;
            this.own = tree.variables();
            this.stable = new PositiveStable(alpha / parentAlpha);
            this.table = ChainRuleTable.power(alpha / parentAlpha);
            int next = first + own;
            for (DNormTree child : tree.children()) {
                Node node = new Node(child, next, alpha);
                children.add(node);
                next = node.end;
            }
            this.end = next;
        }

        /** E_j = (E′_j / V)^α for nested stable frailties V; the argument holds the parent's α log V. */
        void sample(RandomGenerator random, double[] above, double[][] e, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[] here = scratch.doubles(n);
                stable.drawScaledLog(random, here, n);
                Columns.combine(1, above, parentAlpha, here, 0, here, n);
                for (int j = first; j < first + own; j++) {
                    Draws.logExponential(random, e[j], n);
                    Columns.combine(alpha, e[j], -1, here, 0, e[j], n);
                    Exp.exp(e[j], e[j], n);
                }
                for (Node child : children) {
                    child.sample(random, here, e, n);
                }
            }
        }

        /** The paper's generator, with this node as the root. With α = 1 it picks one entry at random instead. */
        void draw(RandomGenerator random, double logScale, double[] w) {
            if (alpha < 1) {
                drawBelow(random, logScale - LogGamma.value(1 - alpha), w);
                return;
            }
            int entries = own + children.size();
            int pick = random.nextInt(entries);
            Arrays.fill(w, first, end, 0);
            if (pick < own) {
                w[first + pick] = entries * Math.exp(logScale);
            } else {
                children.get(pick - own).draw(random, logScale + Math.log(entries), w);
            }
        }

        private void drawBelow(RandomGenerator random, double logScale, double[] w) {
            for (int j = first; j < first + own; j++) {
                w[j] = Math.exp(logScale - alpha * Math.log(-Math.log(Draws.uniform(random))));
            }
            for (Node child : children) {
                child.drawBelow(random, logScale + alpha * child.stable.drawScaledLog(random), w);
            }
        }

        /**
         * Writes the log of this node's term in its parent's sum, and adds its chain-rule weights if they are wanted.
         */
        void evaluate(double[][] logX, double[] out, @Nullable List<LogPolynomial> weights, Scratch scratch, int n) {
            double[][] terms = scratch.columns(own + children.size(), n);
            List<LogPolynomial> factors = weights == null ? null : new ArrayList<>();
            for (int k = 0; k < own; k++) {
                Columns.scale(1 / alpha, logX[first + k], terms[k], n);
            }
            if (factors != null) {
                double[] slope = scratch.filled(-own * Math.log(alpha), n);
                for (int k = 0; k < own; k++) {
                    Columns.combine(1, slope, 1 - alpha, terms[k], 0, slope, n);
                }
                factors.add(LogPolynomial.monomial(own, slope, n));
            }
            for (int k = 0; k < children.size(); k++) {
                children.get(k).evaluate(logX, terms[own + k], factors, scratch, n);
            }
            LogSum.of(terms, out, n);
            if (weights != null && factors != null) {
                weights.add(LogPolynomial.product(factors, Integer.MAX_VALUE, scratch)
                        .throughPower(alpha / parentAlpha, table, out, scratch));
            }
            Columns.scale(alpha / parentAlpha, out, out, n);
        }
    }

    private record Tree(DNormTree tree, Node root) implements DirectSampler, PartitionSums, NestedLogistic {
        @Override
        public int dimension() {
            return root.end;
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            root.draw(random, 0, w);
        }

        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            try (Scratch scratch = Scratch.open()) {
                root.sample(random, scratch.filled(0, n), e, n);
            }
        }

        @Override
        public double value(double[] x, Effort effort) {
            double[][] logX = new double[dimension()][];
            Arrays.setAll(logX, j -> new double[] {Math.log(x[j])});
            double[] out = new double[1];
            logValues(logX, out, 1, effort);
            return Math.exp(out[0]);
        }

        @Override
        public void logValues(double[][] logX, double[] out, int n, Effort effort) {
            try (Scratch scratch = Scratch.open()) {
                root.evaluate(logX, out, null, scratch, n);
            }
        }

        @Override
        public void logPartitionSums(double[][] logX, double[] logValue, double[][] out, int n, Effort effort) {
            try (Scratch scratch = Scratch.open()) {
                List<LogPolynomial> weights = new ArrayList<>();
                root.evaluate(logX, logValue, weights, scratch, n);
                LogPolynomial sums = weights.get(0);
                for (int k = 1; k <= dimension(); k++) {
                    if (k < sums.lowest()) {
                        Arrays.fill(out[k - 1], 0, n, Double.NEGATIVE_INFINITY);
                    } else {
                        System.arraycopy(sums.terms()[k - sums.lowest()], 0, out[k - 1], 0, n);
                    }
                }
            }
        }

        @Override
        public OptionalDouble kendallTau() {
            Node common = root;
            while (common.own == 0 && common.children.size() == 1) {
                common = common.children.get(0);
            }
            return OptionalDouble.of(1 - common.alpha);
        }
    }
}
