package org.archimax.internal.plugins;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Family;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.numerics.RandomStream;

/**
 * Times a plugin, whose work cannot be counted. It is the only clock in a fit, and decides only whether the automatic fit tries a family
 * unasked. Its limit is some hundreds of times what a built-in family takes, so the answer seldom depends on the machine.
 */
public final class SpeedProbe {
    /** One trial makes a member and takes this many densities of a pair. A race makes some hundreds of such trials of each family. */
    private static final int POINTS = 200;

    private static final long LIMIT_NANOS = 20_000_000;

    /** The first trials also load and compile the plugin, so the best of several counts. */
    private static final int TRIALS = 8;

    private SpeedProbe() {}

    /** Whether a typical member's density is quick enough. */
    public static boolean isQuick(Family family) {
        return IntStream.range(0, TRIALS).anyMatch(trial -> {
            long start = System.nanoTime();
            DoubleConsumer density = density(family);
            return IntStream.range(0, POINTS).allMatch(k -> {
                density.accept((k + 0.5) / POINTS);
                return System.nanoTime() - start < LIMIT_NANOS;
            });
        });
    }

    private static DoubleConsumer density(Family family) {
        if (family instanceof ArchimedeanFamily generators
                && generators.create(family.typical(1)) instanceof SmoothGenerator generator) {
            return u -> generator.logDerivative(2, generator.logInverse(Math.log(u)));
        }
        if (family instanceof BlockCopulaFamily blocks) {
            BlockCopula.Likelihood pair =
                    blocks.copula(DNormTree.flat(family.typical(2), 2)).likelihood(new int[] {0, 1}, new int[0]);
            return u -> {
                double[][] logs = {{Math.log(u)}, {0}};
                pair.logAt(new BlockCopula.Rows(logs, logs, 1), 1e-6, new OnePoint(), new double[1], new double[1]);
            };
        }
        if (family instanceof DNormFamily blocks && Capabilities.example(blocks) instanceof SmoothStdf stdf) {
            return u -> stdf.logPartial(
                    Arrays.copyOf(new double[] {Math.log(u)}, stdf.dimension()), new int[] {0, 1}, new OnePoint());
        }
        return u -> {};
    }

    private record OnePoint(int points, RandomGenerator random) implements Effort {
        OnePoint() {
            this(1, RandomStream.light(0, 0));
        }
    }
}
