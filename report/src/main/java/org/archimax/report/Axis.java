package org.archimax.report;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One axis of a chart. It is linear, or logarithmic beyond some size and linear within it, so that a heavy tail and a
 * zero both have their place.
 *
 * @param bend that size; infinite for a linear axis
 */
record Axis(String label, double low, double high, double bend) {
    /**
     * Values get a logarithmic axis if the largest is this many times as far from the median as the quartiles are
     * apart.
     */
    private static final double HEAVY = 25;

    static Axis linear(String label, double low, double high) {
        return new Axis(label, low, high, Double.POSITIVE_INFINITY);
    }

    static Axis logarithmic(String label, double low, double high) {
        return new Axis(label, low, high, low / 100);
    }

    /** An axis with room for some values. */
    static Axis around(String label, double[]... parts) {
        double[] sorted = Arrays.stream(parts)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int n = sorted.length;
        double[] sizes = Arrays.stream(parts[0]).filter(x -> x > 0).sorted().toArray();
        boolean heavy = sorted[0] >= 0
                && sizes.length > 0
                && sorted[n - 1] - sizes[sizes.length / 2]
                        > HEAVY * (sizes[3 * sizes.length / 4] - sizes[sizes.length / 4] + 1e-300);
        Axis tight = new Axis(
                label, sorted[0], sorted[n - 1], heavy ? sizes[sizes.length / 4] / 2 : Double.POSITIVE_INFINITY);
        double pad = 0.04 * (tight.place(tight.high) - tight.place(tight.low))
                + 1e-9 * Math.abs(tight.place(tight.high))
                + 1e-300;
        return new Axis(
                label,
                tight.value(tight.place(tight.low) - pad),
                tight.value(tight.place(tight.high) + pad),
                tight.bend);
    }

    private double place(double x) {
        return Double.isInfinite(bend) ? x : Math.copySign(Math.log(Math.abs(x / bend) + Math.hypot(x / bend, 1)), x);
    }

    private double value(double place) {
        return Double.isInfinite(bend) ? place : bend * Math.sinh(place);
    }

    Axis named(String other) {
        return new Axis(other, low, high, bend);
    }

    boolean holds(double x) {
        return x >= low && x <= high;
    }

    double share(double x) {
        return (place(x) - place(low)) / (place(high) - place(low));
    }

    /** About the wanted count of round numbers in the range. */
    double[] ticks(double wanted) {
        if (Double.isFinite(bend)) {
            double decades = Math.log10(high / Math.max(low, bend));
            double[] leads = 3 * decades < wanted ? new double[] {1, 2, 5} : new double[] {1};
            int every = (int) Math.ceil(decades / wanted);
            return DoubleStream.concat(
                            DoubleStream.of(0),
                            IntStream.iterate(
                                            (int) Math.floor(Math.log10(Math.max(low, bend))),
                                            k -> k < Math.log10(high),
                                            k -> k + every)
                                    .boxed()
                                    .flatMapToDouble(k -> Arrays.stream(leads).map(lead -> lead * Math.pow(10, k)))
                                    .filter(tick -> tick >= bend))
                    .filter(this::holds)
                    .toArray();
        }
        double rough = (high - low) / wanted;
        double unit = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = unit * (rough > 5 * unit ? 10 : rough > 2 * unit ? 5 : rough > unit ? 2 : 1);
        return IntStream.range(0, 20)
                .mapToDouble(k -> (Math.ceil(low / step) + k) * step + 0)
                .filter(tick -> tick <= high + 1e-9 * step)
                .toArray();
    }
}
