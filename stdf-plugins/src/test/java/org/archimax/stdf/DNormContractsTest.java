package org.archimax.stdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Parameters;
import org.archimax.api.Stdf;
import org.archimax.testkit.DNormFamilyContract;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every built-in d-norm family passes its contract, flat and nested. */
class DNormContractsTest {
    private static final double[][] COVARIANCE = {{0.6, 0.2}, {0.2, 0.9}};
    private static final double[][] CORRELATION = {{1, -0.3, 0.4}, {-0.3, 1, 0.2}, {0.4, 0.2, 1}};
    private static final Parameters NU = Parameters.of("nu", 2.5);

    private static DNormTree node(Parameters values, int variables, DNormTree... children) {
        return new DNormTree(values, variables, List.of(children));
    }

    private static DNormTree node(String key, double value, int variables, DNormTree... children) {
        return node(Parameters.of(key, value), variables, children);
    }

    abstract static class Contract extends DNormFamilyContract {
        private final DNormFamily family;
        private final List<DNormTree> trees;

        Contract(DNormFamily family, DNormTree... trees) {
            this.family = family;
            this.trees = List.of(trees);
        }

        @Override
        protected DNormFamily family() {
            return family;
        }

        @Override
        protected List<DNormTree> trees() {
            return trees.isEmpty() ? super.trees() : trees;
        }
    }

    @Nested
    class IndependenceFamily extends Contract {
        IndependenceFamily() {
            super(new Independence());
        }
    }

    @Nested
    class ComonotoneFamily extends Contract {
        ComonotoneFamily() {
            super(new Comonotone());
        }
    }

    @Nested
    class LogisticFamily extends Contract {
        LogisticFamily() {
            super(
                    new Logistic(),
                    node("alpha", 0.3, 3),
                    node("alpha", 0.3, 1, node("alpha", 0.2, 2)),
                    node("alpha", 1, 1, node("alpha", 0.3, 2), node("alpha", 0.25, 1, node("alpha", 0.1, 2))));
        }
    }

    @Nested
    class NegativeLogisticFamily extends Contract {
        NegativeLogisticFamily() {
            super(
                    new NegativeLogistic(),
                    node("theta", 2, 3),
                    node("theta", 0.5, 4),
                    node("theta", 1.3, 15),
                    node("theta", 40, 8));
        }
    }

    @Nested
    class HuslerReissFamily extends Contract {
        HuslerReissFamily() {
            super(
                    new HuslerReiss(),
                    node("variogram", 1.2, 2),
                    node(
                            "variogram",
                            1,
                            1,
                            node("variogram", 0.4, 2),
                            node("variogram", 0.7, 1, node("variogram", 0.2, 2))),
                    node("variogram", 0.5, 1, node("variogram", 0.9, 2)),
                    node("variogram", 1, 2, node("variogram", 0, 2)),
                    node("variogram", 1, 12, node("variogram", 0.3, 12)),
                    node(Parameters.none().with("covariance", COVARIANCE), 1, node("covariance", 0.3, 2)));
        }
    }

    @Nested
    class ExtremalTFamily extends Contract {
        ExtremalTFamily() {
            super(
                    new ExtremalT(),
                    node(NU.with("correlation", CORRELATION), 3),
                    node(NU.with("covariance", 0.5), 1, node("covariance", 0.3, 2)));
        }
    }

    @Nested
    @Tag("long-fits")
    class ExtremalTInMoreVariables extends Contract {
        ExtremalTInMoreVariables() {
            super(
                    new ExtremalT(),
                    node(NU.with("correlation", 0.2), 1, node("correlation", 0.5, 2), node("correlation", 0.7, 2)),
                    node(NU.with("correlation", 0.3), 12, node("correlation", 0.8, 12)),
                    node(Parameters.of("nu", 0.05).with("correlation", 0.4), 4));
        }
    }

    @Nested
    class SchlatherFamily extends Contract {
        SchlatherFamily() {
            super(
                    new Schlather(),
                    node("correlation", -0.4, 3),
                    node("correlation", -1, 2),
                    node("correlation", 0.5, 5));
        }
    }

    @Nested
    class AsymmetricLogisticFamily extends Contract {
        AsymmetricLogisticFamily() {
            super(
                    new AsymmetricLogistic(),
                    node(Parameters.of("alpha", 0.3).withVector("weights", 0.9, 0.4, 0.7), 3),
                    node(Parameters.of("alpha", 0.2).withVector("weights", 1, 0, 0.5), 3));
        }
    }

    @Nested
    class MaxLinearFamily extends Contract {
        MaxLinearFamily() {
            super(
                    new MaxLinear(),
                    node(
                            Parameters.none().with("loadings", new double[][] {{0.5, 0.5, 0}, {0.1, 0.2, 0.7}, {0, 1, 0}
                            }),
                            3));
        }
    }

    @Nested
    class HuslerReissOnSites extends Contract {
        HuslerReissOnSites() {
            super(
                    new HuslerReiss(),
                    node(
                            Parameters.of("range", 3).with("smoothness", 1.5).with("sites", new double[][] {
                                {0, 0}, {1, 1}, {0, 2}
                            }),
                            3));
        }
    }

    /** The two values that the paper gets wrong, at x = (1, 0.5, 2). */
    @Test
    void correctsThePaper() {
        Parameters covariance =
                Parameters.none().with("covariance", new double[][] {{1, .5, .2}, {.5, .8, .3}, {.2, .3, .6}});
        assertThat(value(new NegativeLogistic(), Parameters.of("theta", 2))).isCloseTo(2.1097, within(1e-4));
        assertThat(value(new HuslerReiss(), covariance)).isCloseTo(2.2376, within(1e-4));
    }

    private static double value(DNormFamily family, Parameters values) {
        record Unused(int points, RandomGenerator random) implements Effort {}
        Stdf stdf = (Stdf) family.create(DNormTree.flat(values, 3));
        return 2 * stdf.value(new double[] {0.5, 0.25, 1}, new Unused(1, new SplittableRandom(1)));
    }
}
