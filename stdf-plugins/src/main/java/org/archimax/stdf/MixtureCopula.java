package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/** E_j = −log F_j(X_j), where X has a {@link Mixture} of t laws and F_j are its own margins. */
final class MixtureCopula implements BlockCopula {
    final Mixture mixture;
    final List<MixtureMargin> margins;

    /** The standard t vector of each component. */
    final List<EllipticalCopula> vectors;

    /** Takes the tolerance of the tables of the margins. */
    MixtureCopula(Mixture given, double tolerance) {
        mixture = given.standardised();
        margins = Vectors.list(mixture.dimension(), j -> MixtureMargin.of(mixture, j, tolerance));
        vectors = mixture.components().stream()
                .map(one -> new EllipticalCopula(
                        new DenseVector(one.correlations(), new Cholesky(one.correlations())), mixture.nu()))
                .toList();
    }

    @Override
    public int dimension() {
        return mixture.dimension();
    }

    @Override
    public void sample(RandomGenerator random, double[][] e, int n) {
        double[] sums = mixture.each(Mixture.Component::weight);
        Arrays.parallelPrefix(sums, Double::sum);
        int[] labels = new int[n];
        Arrays.setAll(labels, i -> Draws.chooseByRunningSums(random, sums, sums.length));
        try (Scratch scratch = Scratch.open()) {
            double[][] t = scratch.columns(dimension(), n);
            int[][] members = members(labels);
            for (int k = 0; k < members.length; k++) {
                vectors.get(k).sampleX(random, t, members[k].length);
                place(k, t, members[k], e);
            }
        }
        toExponential(e, n);
    }

    /** For each component, the rows that have it as their label. */
    int[][] members(int[] labels) {
        int[] counts = new int[vectors.size()];
        for (int label : labels) {
            counts[label]++;
        }
        int[][] members = new int[counts.length][];
        Arrays.setAll(members, k -> new int[counts[k]]);
        for (int i = labels.length - 1; i >= 0; i--) {
            members[labels[i]][--counts[labels[i]]] = i;
        }
        return members;
    }

    /** Writes μ + s T of one component into some rows of X. */
    void place(int k, double[][] t, int[] rows, double[][] x) {
        Mixture.Component component = mixture.components().get(k);
        for (int j = 0; j < dimension(); j++) {
            double location = component.location()[j];
            double scale = component.scale()[j];
            for (int i = 0; i < rows.length; i++) {
                x[j][rows[i]] = location + scale * t[j][i];
            }
        }
    }

    /** Turns X into E, in place. */
    void toExponential(double[][] x, int n) {
        for (int j = 0; j < dimension(); j++) {
            margins.get(j).toExponential(x[j], n);
        }
    }

    @Override
    public Likelihood likelihood(int[] values, int[] intervals) {
        return new MixtureLikelihood(this, values, intervals);
    }

    /**
     * Σ_k [w₁ T(−a (r − ρ)) + w₂ T(−a (1 / r − ρ))], where w₁ and w₂ are the component's shares of the two tails, r =
     * (w₁ / w₂)^(1 / ν), a² = (ν + 1) / (1 − ρ²), and T has ν + 1 degrees of freedom. Two opposite tails take −ρ.
     */
    @Override
    public OptionalDouble tailCoefficient(boolean firstHigh, boolean secondHigh) {
        double nu = mixture.nu();
        Student law = new Student(nu + 1);
        double[] first = mixture.logTailShares(0);
        double[] second = mixture.logTailShares(1);
        return OptionalDouble.of(Math.min(1, Vectors.sum(first.length, k -> {
            double rho = (firstHigh == secondHigh ? 1 : -1)
                    * mixture.components().get(k).correlations()[0][1];
            double a = Math.sqrt((nu + 1) / Math.max(1e-100, (1 - rho) * (1 + rho)));
            double r = Math.exp((first[k] - second[k]) / nu);
            return Math.exp(first[k]) * law.cdf(-a * (r - rho)) + Math.exp(second[k]) * law.cdf(-a * (1 / r - rho));
        })));
    }
}
