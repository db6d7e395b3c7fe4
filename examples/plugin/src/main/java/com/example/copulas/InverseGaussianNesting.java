package com.example.copulas;

import java.util.Optional;
import org.archimax.api.Derivatives;
import org.archimax.api.Frailty;
import org.archimax.api.Nesting;

/** h(t) = t + c (√(1 + 2θ²t) − 1), so that V is V₀ plus an inverse Gaussian variable. */
record InverseGaussianNesting(double theta, double c) implements Nesting {
    @Override
    public Optional<Derivatives> derivatives() {
        return Optional.of((k, logT) -> {
            double log = Math.log(c) + (0.5 - k) * Math.log1p(2 * theta * theta * Math.exp(logT));
            for (int j = 0; j < k; j++) {
                log += Math.log(2 * theta * theta * Math.abs(0.5 - j));
            }
            return k == 1 ? Math.log1p(Math.exp(log)) : log;
        });
    }

    @Override
    public Optional<Frailty> frailty() {
        return Optional.of((random, logParent) -> {
            double root = Math.exp(logParent) * c * theta;
            double jumps = c == 0 ? 0 : root * root * InverseGaussianFrailty.draw(random, theta / root);
            return Math.log(Math.exp(logParent) + jumps);
        });
    }
}
