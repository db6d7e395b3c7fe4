package org.archimax.toolkit.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.api.Derivatives;
import org.archimax.api.Frailty;
import org.archimax.api.Nesting;
import org.archimax.numerics.Scratch;

/** A composition h₁ ∘ … ∘ h_n of steps. Its subordinator runs each step for the time that the one before has given. */
public record Chain(List<Step> steps) implements ArrayDerivatives, ArrayFrailty, Nesting {
    /** Merges neighbouring scales and drops identities. At least one step remains. */
    public Chain {
        List<Step> kept = new ArrayList<>();
        for (Step step : steps) {
            Step next = step;
            if (step instanceof ScaleStep scale
                    && !kept.isEmpty()
                    && kept.get(kept.size() - 1) instanceof ScaleStep before) {
                kept.remove(kept.size() - 1);
                next = new ScaleStep(
                        Step.same(scale.logFactor(), -before.logFactor()) ? 0 : scale.logFactor() + before.logFactor());
            }
            if (!next.isIdentity()) {
                kept.add(next);
            }
        }
        steps = kept.isEmpty() ? List.of(new ScaleStep(0)) : List.copyOf(kept);
    }

    /** The nesting of this chain under another, which undoes the parent's steps one by one. */
    public Optional<Nesting> under(List<Step> parent) {
        Chain rest = this;
        for (Step outer : new Chain(parent).steps) {
            List<Step> next = new ArrayList<>(rest.steps);
            if (outer instanceof ScaleStep scale) {
                next.add(0, new ScaleStep(-scale.logFactor()));
            } else {
                Optional<Step> quotient = next.get(0).quotient(outer);
                if (quotient.isEmpty()) {
                    return Optional.empty();
                }
                next.set(0, quotient.get());
            }
            rest = new Chain(next);
        }
        Step only = rest.steps.size() == 1 ? rest.steps.get(0) : null;
        if (only instanceof StableStep stable) {
            return Optional.of(new Nesting.Power(stable.alpha, stable.tempered ? 1 : 0));
        }
        return Optional.of(only != null && only.isIdentity() ? new Nesting.Power(1, 0) : rest);
    }

    @Override
    public Optional<Derivatives> derivatives() {
        return Optional.of(this);
    }

    @Override
    public Optional<Frailty> frailty() {
        return Optional.of(this);
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        composed(steps.get(0), lowest, highest, logT, out, n);
    }

    /** The derivatives of a function of the argument of the first step, carried through all later ones. */
    void composed(Derivatives first, int lowest, int highest, double[] logT, double[][] out, int n) {
        int last = steps.size() - 1;
        try (Scratch scratch = Scratch.open()) {
            double[][] arguments = new double[last + 1][];
            arguments[last] = logT;
            for (int k = last; k > 0; k--) {
                arguments[k - 1] = scratch.doubles(n);
                steps.get(k).logValue(arguments[k], arguments[k - 1], n);
            }
            double[][] outer = out;
            for (int k = 0; k <= last; k++) {
                double[][] next = k == last ? out : scratch.columns(highest, n);
                if (k == 0) {
                    first.logDerivatives(k == last ? lowest : 1, highest, arguments[0], next, n);
                } else {
                    steps.get(k).compose(outer, k == last ? lowest : 1, highest, arguments[k], next, n);
                }
                outer = next;
            }
        }
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] time = scratch.copy(logParent, n);
            for (Step step : steps) {
                step.drawLog(random, time, out, n);
                System.arraycopy(out, 0, time, 0, n);
            }
        }
    }

    @Override
    public Optional<Posterior> posterior() {
        return Optional.of(new ChainPosterior(steps));
    }

    @Override
    public double errorBound() {
        return steps.stream().mapToDouble(Step::errorBound).sum();
    }
}
