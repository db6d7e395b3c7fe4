package org.archimax.testkit;

import java.util.List;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.contracts.DNormChecks;
import org.junit.jupiter.api.Test;

/** What every {@link DNormFamily} must satisfy. */
public abstract class DNormFamilyContract {
    /** Creates the test. */
    protected DNormFamilyContract() {}

    /** {@return the provider under test} */
    protected abstract DNormFamily family();

    /** {@return the trees to check; by default the typical one in 2 and 3 dimensions} */
    protected List<DNormTree> trees() {
        return List.of(DNormTree.flat(family().typical(2), 2), DNormTree.flat(family().typical(3), 3));
    }

    private DNormChecks checks() {
        return new DNormChecks(family(), trees());
    }

    /** Names are in lower case with hyphens. */
    @Test
    public void declaresValidNames() {
        Outcomes.report(checks()::declaresValidNames);
    }

    /** W is not negative, keeps to its bound and has mean 1, in single draws and in the array form. */
    @Test
    public void hasMeanOne() {
        Outcomes.report(checks()::hasMeanOne);
    }

    /** ℓ(x) = E max x_j W_j, it is 1 on the axes, and its array form agrees. */
    @Test
    public void stdfMatchesTheDraws() {
        Outcomes.report(checks()::stdfMatchesTheDraws);
    }

    /** Weighted draws are 1 at j, and give ℓ(x) = Σ_j x_j E_j[max x W / Σ x W]. */
    @Test
    public void weightedDrawsMatchTheStdf() {
        Outcomes.report(checks()::weightedDrawsMatchTheStdf);
    }

    /** A direct sampler has Exp(1) margins, and min E_j / x_j is exponential with rate ℓ(x). */
    @Test
    public void directSamplerMatchesTheStdf() {
        Outcomes.report(checks()::directSamplerMatchesTheStdf);
    }

    /** Each partial derivative is the slope of the one before, and the first ones add up to ℓ by Euler's theorem. */
    @Test
    public void partialsMatchDifferences() {
        Outcomes.report(checks()::partialsMatchDifferences);
    }

    /** In up to three dimensions, the sums over partitions give the mixed derivative of exp(−ℓ). */
    @Test
    public void partitionSumsMatchDifferences() {
        Outcomes.report(checks()::partitionSumsMatchDifferences);
    }

    /** If the family says so, a flat tree with one variable fewer is the margin of the others. */
    @Test
    public void marginsAreMembers() {
        Outcomes.report(checks()::marginsAreMembers);
    }

    /** Near the ends of each range, and far from the diagonal, ℓ stays between the largest x and their sum. */
    @Test
    public void extremeMembersAreRightOrRefused() {
        Outcomes.report(checks()::extremeMembersAreRightOrRefused);
    }

    /** Members at moderate distances from the typical one are right too, or are refused with an error. */
    @Test
    public void otherMembersAreRightOrRefused() {
        Outcomes.report(checks()::otherMembersAreRightOrRefused);
    }

    /** Results depend on the arguments and the given random stream alone, also on several threads at once. */
    @Test
    public void repeatsOnAnyThread() {
        Outcomes.report(checks()::repeatsOnAnyThread);
    }

    /** A child on the declared side of its parent is accepted. */
    @Test
    public void declaredOrderIsAccepted() {
        Outcomes.report(checks()::declaredOrderIsAccepted);
    }

    /** Conditional points have the partial derivatives as their intensities, and follow their ratios. */
    @Test
    public void conditionalPointsMatchThePartials() {
        Outcomes.report(checks()::conditionalPointsMatchThePartials);
    }
}
