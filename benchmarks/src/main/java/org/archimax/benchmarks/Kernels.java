package org.archimax.benchmarks;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.RandomStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Nanoseconds for each value: a Clayton sample in 50 dimensions beside its floor, and each kernel that is written by
 * hand beside the library code that it replaces.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(Kernels.N)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class Kernels {
    static final int N = 1024;

    private final RandomGenerator random = new RandomStream(1, 0);
    private final ZigguratSampler.Exponential commons =
            ZigguratSampler.Exponential.of(new XoShiRo256PlusPlus(1, 2, 3, 4));
    private final double[] x = new SplittableRandom(1).doubles(N).toArray();
    private final double[] out = new double[N];
    private final byte[] text = new byte[Decimal.MAX_LENGTH];
    private final Copula clayton = Archimax.builder().threads(1).build().copula(Models.flat("clayton", 50));

    @Benchmark
    @OperationsPerInvocation(50 * 64 * N)
    public double[] clayton50() {
        clayton.<Double>stream(64 * N, 1, block -> block.column(49)[0], value -> out[0] = value);
        return out;
    }

    @Benchmark
    public double[] clayton50Floor() {
        Draws.exponential(random, out, N);
        Log.log(out, out, N);
        Exp.exp(out, out, N);
        return out;
    }

    @Benchmark
    public double[] logAndExp() {
        Log.log(x, out, N);
        Exp.exp(out, out, N);
        return out;
    }

    @Benchmark
    public double[] logAndExpByMath() {
        for (int i = 0; i < N; i++) {
            out[i] = Math.exp(Math.log(x[i]));
        }
        return out;
    }

    @Benchmark
    public double[] exponential() {
        Draws.exponential(random, out, N);
        return out;
    }

    @Benchmark
    public double[] exponentialByCommons() {
        for (int i = 0; i < N; i++) {
            out[i] = commons.sample();
        }
        return out;
    }

    @Benchmark
    public int decimal() {
        int length = 0;
        for (double value : x) {
            length += Decimal.write(value, text, 0);
        }
        return length;
    }

    @Benchmark
    public int decimalByJackson() {
        int length = 0;
        for (double value : x) {
            length += NumberOutput.toString(value, true).length();
        }
        return length;
    }
}
