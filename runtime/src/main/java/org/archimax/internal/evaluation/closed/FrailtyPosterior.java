package org.archimax.internal.evaluation.closed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.internal.blocks.ValuesInBlock;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.internal.sampling.NodeDraws;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * Draws the frailties given one row of conditions, from the root down. Each node's likelihood is a fixed mixture of
 * terms V^k exp(−V s), from the {@link MixtureQuadrature}. A draw picks a term given the parent's frailty, and then the
 * frailty given the term, so a rare condition costs no more than a common one. Thread-safe.
 */
public final class FrailtyPosterior implements NodeDraws {
    /**
     * A node's terms are weighed once for each short stretch of its parent's log frailty, and rejection corrects for
     * the rest. The stretch is this share of one over the highest degree.
     */
    private static final double STRETCH = 0.25;

    /** The most weights that a node keeps. It makes the others again when they are needed. */
    private static final int MAX_KEPT_WEIGHTS = 1 << 22;

    /** The rejection keeps most of its trials, unless the derivatives of a plugin are wrong. */
    private static final int MAX_TRIALS = 1_000_000;

    /** The exponent V x stays finite if log V is cut here. */
    private static final double MAX_LOG = 690;

    /** The log-likelihood of the conditions. */
    public final double logLikelihood;

    private final FrailtyDraws prior;
    private final Map<FrailtyNode, Terms> terms = new HashMap<>();

    private FrailtyPosterior(FrailtyDraws prior, double logLikelihood) {
        this.logLikelihood = logLikelihood;
        this.prior = prior;
    }

    /**
     * The sampler, unless a plugin lacks what it needs or the conditions are past the limits. The model must have its
     * powers apart, and the E of the cells count as independent, except for the values of the blocks that are listed.
     */
    public static Optional<FrailtyPosterior> of(
            CompiledModel model, FrailtyDraws prior, Cells row, List<ValuesInBlock> blocks, Precision precision) {
        if (ChainRule.obstacle(model, true).isPresent()) {
            return Optional.empty();
        }
        MixtureQuadrature quadrature =
                new MixtureQuadrature(model, new ClosedForm(model, List.of()), row, blocks, precision);
        RowResults likelihood = quadrature.integrate();
        if (likelihood.error[0] > 0 || !Double.isFinite(likelihood.logScale[0])) {
            return Optional.empty();
        }
        FrailtyPosterior posterior = new FrailtyPosterior(prior, likelihood.logScale[0]);
        for (FrailtyNode node : model.nodes) {
            MixtureQuadrature.Mixture mixture = Objects.requireNonNull(quadrature.mixtures.get(node));
            boolean informed = mixture.logOffset() > Double.NEGATIVE_INFINITY
                    || mixture.byDegree().lastKey() > 0;
            Optional<Frailty.Posterior> sampler = prior.posterior(node);
            if (informed && sampler.isEmpty()) {
                return Optional.empty();
            }
            // A sum of whole numbers may take its limit early, on the ground that its parent is rarely large.
            // Conditions can make that common, and its posterior sampler makes no such assumption.
            if (sampler.isPresent() && (informed || ChainRule.isGeneral(node))) {
                posterior.terms.put(node, new Terms(node, mixture, sampler.get()));
            }
        }
        return Optional.of(posterior);
    }

    /** Whether a node's frailty is drawn from a posterior, and not from its own law given its parent's. */
    public boolean informs(FrailtyNode node) {
        return terms.containsKey(node);
    }

    @Override
    public void draw(FrailtyNode node, RandomGenerator random, double[] logParent, double[] out, int n) {
        Terms own = terms.get(node);
        if (own == null) {
            prior.draw(node, random, logParent, out, n);
            return;
        }
        int[] order = new int[n];
        double[] logS = new double[n];
        for (int i = 0; i < n; i++) {
            Term term = own.choose(random, logParent[i]);
            order[i] = term.order;
            logS[i] = term.logS;
        }
        own.sampler.drawLog(random, logParent, order, logS, out, n);
        if (!Columns.within(out, -1e306, 1e306, n)) {
            throw PluginFaults.returned(node.provider(), "a posterior log frailty that is NaN or infinite");
        }
    }

    /**
     * A term V^order exp(−V s) of a node, and one part of its mean given the parent's frailty V₀: a weight times
     * V₀^degree exp(−V₀ x).
     */
    private record Term(int order, double logS, double logWeight, int degree, double logX) {}

    private static final class Terms {
        final Frailty.Posterior sampler;
        private final List<Term> all = new ArrayList<>();

        /** Each term's log(x − the smallest x). The smallest is a common factor, and plays no part in the choice. */
        private final double[] logExcess;

        private final boolean single;
        private final double stretch;
        private final Map<Long, double[]> runningSums = new ConcurrentHashMap<>();

        Terms(FrailtyNode node, MixtureQuadrature.Mixture mixture, Frailty.Posterior sampler) {
            this.sampler = sampler;
            ChainRule chainRule = new ChainRule();
            mixture.byDegree()
                    .forEach((order, points) ->
                            add(node, chainRule, order, MixtureQuadrature.logS(mixture, points), points.logMass()));
            double least = all.stream().mapToDouble(Term::logX).min().orElseThrow();
            logExcess = all.stream()
                    .mapToDouble(term -> term.logX > least
                            ? term.logX + LogScale.log1mExp(least - term.logX)
                            : Double.NEGATIVE_INFINITY)
                    .toArray();
            single = all.stream().allMatch(term -> term.order == all.get(0).order && term.logS == all.get(0).logS);
            stretch = STRETCH / (1 + all.stream().mapToInt(Term::degree).max().orElseThrow());
        }

        private void add(FrailtyNode node, ChainRule chainRule, int order, double[] logS, double[] logMass) {
            int n = logS.length;
            double[] logX = logS.clone();
            try (Scratch scratch = Scratch.open()) {
                LogPolynomial own = LogPolynomial.monomial(order, logMass, n);
                LogPolynomial above = node.parent == null
                        ? LogPolynomial.monomial(0, new double[n], n)
                        : Objects.requireNonNull(chainRule.toParent(node, logX, own, n, scratch));
                if (node.parent == null) {
                    chainRule.atRoot(node, logX, own, above.terms()[0], n);
                    Arrays.fill(logX, Double.NEGATIVE_INFINITY);
                }
                for (int k = 0; k < above.terms().length; k++) {
                    for (int i = 0; i < n; i++) {
                        all.add(new Term(order, logS[i], above.terms()[k][i], above.lowest() + k, logX[i]));
                    }
                }
            }
        }

        private double exponent(int term, double logParent) {
            return Math.exp(Math.min(MAX_LOG, logParent + logExcess[term]));
        }

        /** The running sums of upper bounds on the weights, which hold over one stretch of the parent's log frailty. */
        private double[] bounds(long index) {
            double[] sums = new double[all.size()];
            Arrays.setAll(
                    sums,
                    k -> all.get(k).logWeight
                            + all.get(k).degree * (index + 1) * stretch
                            - exponent(k, index * stretch));
            Columns.affine(1, sums, -Arrays.stream(sums).max().orElseThrow(), sums, sums.length);
            Exp.exp(sums, sums, sums.length);
            for (int k = 1; k < sums.length; k++) {
                sums[k] += sums[k - 1];
            }
            return sums;
        }

        Term choose(RandomGenerator random, double logParent) {
            if (single) {
                return all.get(0);
            }
            long index = (long) Math.floor(logParent / stretch);
            double[] sums = runningSums.get(index);
            if (sums == null) {
                sums = bounds(index);
                if (runningSums.size() < MAX_KEPT_WEIGHTS / sums.length) {
                    runningSums.put(index, sums);
                }
            }
            double past = logParent - index * stretch;
            for (int trial = 0; trial < MAX_TRIALS; trial++) {
                int k = Draws.chooseByRunningSums(random, sums, sums.length);
                double shortfall =
                        all.get(k).degree * (stretch - past) + exponent(k, index * stretch) * LogScale.expm1(past);
                if (random.nextExponential() >= shortfall) {
                    return all.get(k);
                }
            }
            throw new ArithmeticException("the weights of the posterior are not finite");
        }
    }
}
