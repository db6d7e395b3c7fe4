package com.example.copulas;

import java.util.List;
import java.util.Optional;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Generator;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.SmoothGenerator;

/** ψ(t) = exp((1 − s) / θ) for s = √(1 + 2θ²t): the Laplace transform of an inverse Gaussian law with mean θ. */
public final class InverseGaussian implements ArchimedeanFamily {
    @Override
    public String name() {
        return "inverse-gaussian";
    }

    @Override
    public List<Parameter> parameters() {
        return List.of(Parameter.of("theta", Range.above(0), 1, "strength of dependence; tau stays below 1/2"));
    }

    @Override
    public Generator create(Parameters parameters) {
        return new Psi(parameters.get("theta"));
    }

    @Override
    public Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
        if (!parentFamily.equals(name()) || !childFamily.equals(name())) {
            return Optional.empty();
        }
        double theta = child.get("theta");
        if (theta < parent.get("theta")) {
            throw new ParameterException(child, "theta is below its parent's. Raise it");
        }
        return Optional.of(new InverseGaussianNesting(theta, (1 / parent.get("theta") - 1 / theta) / theta));
    }

    private record Psi(double theta) implements SmoothGenerator {
        @Override
        public double psi(double t) {
            // (1 − s) / θ, in a form that does not cancel for a small θ or t.
            return Math.exp(-2 * theta / (1 / t + Math.sqrt(1 / t + 2 * theta * theta) / Math.sqrt(t)));
        }

        @Override
        public double inverse(double u) {
            return Math.log(u) * (Math.log(u) / 2 - 1 / theta);
        }

        /** |ψ⁽ᵏ⁾| = ψ m^k Σ_{j &lt; k} (k − 1 + j)! / (j! (k − 1 − j)!) (m / 2)^j, for m = θ / s. */
        @Override
        public double logDerivative(int k, double logT) {
            double m = theta / Math.sqrt(1 + 2 * theta * theta * Math.exp(logT));
            double logSum = 0;
            for (int j = k - 1; j > 0; j--) {
                double logRatio = logSum + Math.log(m / 2 * (k - 1 + j) * (k - j) / j);
                logSum = Math.max(logRatio, 0) + Math.log1p(Math.exp(-Math.abs(logRatio)));
            }
            return logPsi(logT) + k * Math.log(m) + logSum;
        }
    }
}
