package org.archimax.benchmarks;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.RandomStream;

/** The time of the draws, logarithms and exponentials that a sampler cannot avoid, from the array kernels. */
final class Floor {
    private static final int N = 1024;

    private final double draw;
    private final double log;
    private final double exp;

    Floor() {
        RandomGenerator random = new RandomStream(1, 0);
        double[] x = new double[N];
        double[] out = new double[N];
        draw = time(() -> Draws.exponential(random, x, N));
        log = time(() -> Log.log(x, out, N));
        exp = time(() -> Exp.exp(x, out, N));
    }

    private static double time(Runnable kernel) {
        return Clock.best(() -> IntStream.range(0, 100).forEach(k -> kernel.run())) / 100 / N;
    }

    /** Seconds for one row. Every kind of draw counts as an exponential one, and no rejected draw counts. */
    double of(Model model) {
        int d = model.variables().size();
        double psi = switch (model.frailty().flatMap(Node::family).orElse("")) {
            case "" -> exp;
            case "gumbel", "joe" -> log + 2 * exp;
            default -> log + exp;
        };
        double extreme = switch (model.stdf().flatMap(Node::family).orElse("")) {
            case "" -> draw;
            case "logistic" -> draw + log + exp;
            // Extremal functions: for each variable two Poisson points, and one candidate of at least two draws.
            default -> 4 * draw + 2 * log + exp;
        };
        long frailties = model.frailty().map(root -> 1 + root.children().size()).orElse(0);
        return d * (psi + extreme) + frailties * (2 * draw + 2 * log + exp);
    }

    @Override
    public String toString() {
        return "exponential draw " + Clock.text(draw) + ", log " + Clock.text(log) + ", exp " + Clock.text(exp);
    }
}
