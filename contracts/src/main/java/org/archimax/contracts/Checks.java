package org.archimax.contracts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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

    private static final int THREADS = 4;
    private static final long OVERLAP_NANOS = 120_000_000;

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

    /**
     * Members at moderate distances from the typical one: each parameter moved either way alone, and then all of them
     * together.
     */
    static List<Parameters> otherMembers(Family family, int variables) {
        List<Parameters> members = new ArrayList<>();
        for (boolean up : List.of(false, true)) {
            Parameters together = family.typical(variables);
            for (Parameter parameter : family.parameters()) {
                members.add(moved(family.typical(variables), parameter, up));
                together = moved(together, parameter, up);
            }
            members.add(together);
        }
        return members.stream()
                .distinct()
                .filter(member -> !member.equals(family.typical(variables)))
                .toList();
    }

    /**
     * A parameter moved two fifths of the way to a near end of its range, or else by a little more than its own size. A
     * list is moved unevenly.
     */
    static Parameters moved(Parameters values, Parameter parameter, boolean up) {
        double end = up ? parameter.range().upper() : parameter.range().lower();
        double room =
                Math.min(0.4 * Math.abs(end - parameter.typical()), 1.3 * Math.max(0.5, Math.abs(parameter.typical())));
        String name = parameter.name();
        IntToDoubleFunction value = j -> parameter.typical() + (up ? room : -room) / (1 + j);
        return values.isScalar(name)
                ? values.with(name, value.applyAsDouble(0))
                : values.isVector(name)
                        ? values.withVector(
                                name,
                                IntStream.range(0, values.vector(name).length)
                                        .mapToDouble(value)
                                        .toArray())
                        : values;
    }

    /**
     * A task gives the same numbers whenever it gets the same index: on a second call, and while other threads run
     * other indices. A task that draws must seed its stream with the index.
     */
    static void repeatable(IntFunction<double[]> task, String what) {
        List<double[]> first = IntStream.range(0, THREADS).mapToObj(task).toList();
        IntPredicate repeats = k -> Arrays.equals(first.get(k), task.apply(k));
        require(
                IntStream.range(0, THREADS).allMatch(repeats),
                what
                        + " gives other numbers on a second call. It must keep no state, and draw only from the stream that it is given");
        ExecutorService pool = Executors.newFixedThreadPool(THREADS);
        // Threads collide only while they overlap, so a quick task is run for a while.
        long end = System.nanoTime() + OVERLAP_NANOS;
        try {
            for (Future<Boolean> outcome : pool.invokeAll(IntStream.range(0, THREADS)
                    .<Callable<Boolean>>mapToObj(k -> () -> {
                        boolean same = repeats.test(k);
                        while (same && System.nanoTime() < end) {
                            same = repeats.test(k);
                        }
                        return same;
                    })
                    .toList())) {
                require(outcome.get(), what + " gives other numbers when threads share it, so it is not thread-safe");
            }
        } catch (ExecutionException e) {
            throw new AssertionError(
                    what + " fails when threads share it, so it is not thread-safe: " + e.getCause(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the thread was interrupted");
        } finally {
            pool.shutdownNow();
        }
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

    /** Asserts agreement to a share of the value, however small that is. */
    static void closeInRatio(double expected, double actual, double tolerance, String what) {
        require(
                Math.abs(actual / expected - 1) <= tolerance,
                () -> what + ": expected " + expected + " to a relative " + tolerance + " but was " + actual);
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

        /**
         * The mean of positive values. Under a tail of index α near 1, the usual error is too small by a factor of
         * about 1 / (α − 1).
         */
        static Mean ofHeavyTail(DoubleStream stream) {
            double[] sorted = stream.sorted().toArray();
            int from = sorted.length - 100;
            double hill = Arrays.stream(sorted, from, sorted.length)
                    .map(x -> Math.log(x / sorted[from]))
                    .average()
                    .orElseThrow();
            Mean plain = of(Arrays.stream(sorted));
            return hill > 0.4 ? new Mean(plain.value, plain.error * 1.5 * hill / Math.max(0.1, 1 - hill)) : plain;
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
