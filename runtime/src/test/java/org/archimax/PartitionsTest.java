package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.SmoothGenerator;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fast densities against the paper's literal sum over all set partitions. */
class PartitionsTest {
    /** Σ_π outer(|π|) Π_B part(B), over the partitions of a set of bits. */
    private static double overPartitions(int set, int parts, IntToDoubleFunction outer, IntToDoubleFunction part) {
        if (set == 0) {
            return outer.applyAsDouble(parts);
        }
        int lowest = Integer.lowestOneBit(set);
        double sum = 0;
        for (int rest = set ^ lowest; ; rest = (rest - 1) & (set ^ lowest)) {
            sum += part.applyAsDouble(lowest | rest) * overPartitions(set ^ lowest ^ rest, parts + 1, outer, part);
            if (rest == 0) {
                return sum;
            }
        }
    }

    /** Every mixed derivative of y^a, given those of y, with their signs. */
    private static double[] power(double[] y, double a) {
        IntToDoubleFunction outer =
                k -> IntStream.range(0, k).mapToDouble(i -> a - i).reduce(1, (p, q) -> p * q) * Math.pow(y[0], a - k);
        return IntStream.range(0, y.length)
                .mapToDouble(set -> overPartitions(set, 0, outer, part -> y[part]))
                .toArray();
    }

    /** Every mixed derivative of a nested logistic ℓ. */
    private static double[] logistic(Node node, double[] x) {
        double alpha = node.parameters().get("alpha");
        double[] sum = new double[1 << x.length];
        Stream.concat(
                        node.children().stream().map(child -> logistic(child, x)),
                        node.variables().stream().map(name -> {
                            int j = Integer.parseInt(name.substring(1)) - 1;
                            double[] variable = new double[sum.length];
                            variable[0] = x[j];
                            variable[1 << j] = 1;
                            return variable;
                        }))
                .map(entry -> power(entry, 1 / alpha))
                .forEach(term -> Arrays.setAll(sum, set -> sum[set] + term[set]));
        return power(sum, alpha);
    }

    /** Every mixed derivative of the negative logistic ℓ, by the paper's inclusion–exclusion. */
    private static double[] negativeLogistic(double theta, double[] x) {
        double[] total = new double[1 << x.length];
        for (int members = 1; members < total.length; members++) {
            double[] sum = new double[total.length];
            for (int j = 0; j < x.length; j++) {
                sum[0] += (members >> j & 1) * Math.pow(x[j], -theta);
                sum[1 << j] = (members >> j & 1) * -theta * Math.pow(x[j], -theta - 1);
            }
            double[] term = power(sum, -1 / theta);
            int sign = Integer.bitCount(members) % 2 == 1 ? 1 : -1;
            Arrays.setAll(total, set -> total[set] + sign * term[set]);
        }
        return total;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14})
    void archimaxDensitiesMatch(int seed) {
        RandomModels models = new RandomModels(seed);
        int d = 4 + seed % 4;
        String name = List.of("clayton", "gumbel", "frank", "joe", "amh").get(seed % 5);
        String tail = seed % 3 == 0 ? "negative-logistic" : "logistic";
        Model.Builder builder =
                Model.builder().variables(d).frailty(Node.of(name).with("tau", 0.25));
        Copula copula = Fixtures.ARCHIMAX.copula(
                builder.stdf(models.stdf(builder.build().variables(), tail)).build());
        SmoothGenerator psi = (SmoothGenerator) ServiceLoader.load(ArchimedeanFamily.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(family -> family.name().equals(name))
                .findFirst()
                .orElseThrow()
                .create(copula.model().frailty().orElseThrow().parameters());
        double[] u =
                Arrays.stream(models.point(d)).map(value -> 0.4 + 0.3 * value).toArray();
        double[] x = Arrays.stream(u).map(psi::inverse).toArray();
        Node stdf = copula.model().stdf().orElseThrow();
        double[] partials = tail.equals("logistic")
                ? logistic(stdf, x)
                : negativeLogistic(stdf.parameters().get("theta"), x);
        double sum = overPartitions(
                (1 << d) - 1,
                0,
                k -> Math.exp(psi.logDerivative(k, Math.log(partials[0]))),
                set -> Math.abs(partials[set]));
        double expected = Math.log(sum)
                - Arrays.stream(x).map(t -> psi.logDerivative(1, Math.log(t))).sum();
        assertThat(copula.logDensity(u).value()).isCloseTo(expected, within(1e-9));
    }
}
