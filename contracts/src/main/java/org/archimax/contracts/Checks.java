package org.archimax.contracts;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.api.Effort;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;

/** What the contracts share. */
final class Checks {
    static final int DRAWS = 40_000;
    static final double[] LEVELS = {0.03, 0.2, 0.5, 0.8, 0.97};

    /** An extreme parameter lies this far beyond its typical value, or the square of this nearer to a finite end. */
    private static final double EXTREME = 30;

    private Checks() {}

    static RandomGenerator random() {
        return new SplittableRandom(20_260_101);
    }

    static void require(boolean holds, String failure) {
        require(holds, () -> failure);
    }

    static void require(boolean holds, Supplier<String> failure) {
        if (!holds) {
            throw new AssertionError(failure.get());
        }
    }

    /**
     * The typical member with one scalar parameter at a time near an end of its range, from weak dependence to strong
     * if the parameter rises.
     */
    static List<Parameters> extremeMembers(Family family, int variables) {
        Parameters typical = family.typical(variables);
        return family.parameters().stream()
                .filter(parameter -> typical.isScalar(parameter.name()))
                .flatMap(parameter -> DoubleStream.of(
                                parameter.range().lower(), parameter.range().upper())
                        .map(end -> Math.abs(end) > EXTREME * (1 + Math.abs(parameter.typical()))
                                ? parameter.typical() + Math.copySign(EXTREME, end)
                                : end + (parameter.typical() - end) / (EXTREME * EXTREME))
                        .mapToObj(value -> typical.with(parameter.name(), value)))
                .distinct()
                .toList();
    }

    /** Runs a check on an extreme member. An error is a right answer there, and only a wrong number is not. */
    static void unlessRefused(Runnable check) {
        try {
            check.run();
        } catch (ParameterException | ArithmeticException | Skipped refused) {
            // The user would get this error, and no number.
        }
    }

    static void declarations(Family family) {
        Stream.concat(
                        Stream.concat(Stream.of(family.name()), family.aliases().stream()),
                        family.parameters().stream().map(Parameter::name))
                .forEach(name -> require(
                        name.matches("[a-z0-9]+(-[a-z0-9]+)*"), "'" + name + "' is not in lower case with hyphens"));
    }

    /** Asserts agreement to a share of the larger of 1 and the value. */
    static void close(double expected, double actual, double tolerance, String what) {
        require(
                expected == actual
                        ? !Double.isNaN(actual)
                        : Math.abs(expected - actual) <= tolerance * Math.max(1, Math.abs(expected)),
                () -> what + ": expected " + expected + " but was " + actual);
    }

    /** The mean of some values and its standard error. */
    record Mean(double value, double error) {
        static Mean of(DoubleStream stream) {
            double[] values = stream.toArray();
            double mean = Arrays.stream(values).average().orElseThrow();
            return new Mean(
                    mean,
                    Math.sqrt(Arrays.stream(values)
                                    .map(x -> (x - mean) * (x - mean))
                                    .sum()
                            / (values.length - 1)
                            / values.length));
        }

        void matches(Mean expected, String what) {
            require(
                    Math.abs(value - expected.value) <= 5 * Math.hypot(error, expected.error) + 1e-6,
                    () -> what + ": expected " + expected + " but was " + this);
        }

        void matches(double expected, String what) {
            matches(new Mean(expected, 0), what);
        }
    }

    /** The derivative by a difference of the fourth order. */
    static double slope(DoubleUnaryOperator f, double x, double h) {
        return (8 * (f.applyAsDouble(x + h) - f.applyAsDouble(x - h))
                        - (f.applyAsDouble(x + 2 * h) - f.applyAsDouble(x - 2 * h)))
                / (12 * h);
    }

    private record Spend(int points, RandomGenerator random) implements Effort {}

    static Effort effort(int points) {
        return new Spend(points, random());
    }

    /** The mean of independent estimates, which has no error if they are exact. */
    static Mean repeated(ToDoubleFunction<Effort> estimate) {
        Effort effort = effort(256);
        return Mean.of(
                DoubleStream.generate(() -> estimate.applyAsDouble(effort)).limit(32));
    }
}
