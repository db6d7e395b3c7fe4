package org.archimax.stdf;

import java.util.List;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;
import org.archimax.testkit.BlockCopulaFamilyContract;
import org.junit.jupiter.api.Nested;

/** The Gaussian, t and t-mixture blocks pass their contract with numbers, trees and matrices. */
class EllipticalContractsTest {
    private static List<DNormTree> members(Parameters top) {
        return List.of(
                DNormTree.flat(top.with("correlation", 0.6), 2),
                DNormTree.flat(top.with("correlation", -0.4), 2),
                DNormTree.flat(
                        top.with("correlation", new double[][] {{1, -0.3, 0.4}, {-0.3, 1, 0.2}, {0.4, 0.2, 1}}), 3),
                new DNormTree(
                        top.with("correlation", 0.2),
                        2,
                        List.of(DNormTree.flat(Parameters.of("correlation", 0.7), 3))));
    }

    @Nested
    class GaussianBlock extends BlockCopulaFamilyContract {
        @Override
        protected BlockCopulaFamily family() {
            return new Gaussian();
        }

        @Override
        protected List<DNormTree> trees() {
            return members(Parameters.none());
        }
    }

    @Nested
    class MixtureBlock extends BlockCopulaFamilyContract {
        @Override
        protected BlockCopulaFamily family() {
            return new TMixture();
        }

        @Override
        protected List<DNormTree> trees() {
            return List.of(
                    TMixtureTest.twoComponents(2, 2.5),
                    TMixtureTest.twoComponents(3, 1),
                    TMixtureTest.twoComponents(5, 4));
        }
    }

    @Nested
    class StudentBlock extends BlockCopulaFamilyContract {
        @Override
        protected BlockCopulaFamily family() {
            return new StudentT();
        }

        @Override
        protected List<DNormTree> trees() {
            return members(Parameters.of("nu", 2.5));
        }
    }
}
