package org.archimax.testkit;

import org.archimax.api.BlockCopulaFamily;
import org.archimax.contracts.BlockCopulaChecks;
import org.junit.jupiter.api.Test;

/** What every {@link BlockCopulaFamily} must satisfy. The inherited checks are those of its extreme-value limit. */
public abstract class BlockCopulaFamilyContract extends DNormFamilyContract {
    /** Creates the test. */
    protected BlockCopulaFamilyContract() {}

    @Override
    protected abstract BlockCopulaFamily family();

    private BlockCopulaChecks blockChecks() {
        return new BlockCopulaChecks(family(), trees());
    }

    /** Each E_j is Exp(1), in the draws and in the likelihood. */
    @Test
    public void marginsAreExponential() {
        Outcomes.report(blockChecks()::marginsAreExponential);
    }

    /** The likelihood of intervals is the share of the draws that lie in them. */
    @Test
    public void probabilitiesMatchTheDraws() {
        Outcomes.report(blockChecks()::probabilitiesMatchTheDraws);
    }

    /** A value's likelihood is the slope of that of the interval which ends there. */
    @Test
    public void densitiesMatchDifferences() {
        Outcomes.report(blockChecks()::densitiesMatchDifferences);
    }

    /** Draws given a value keep it, and follow the ratio of the likelihoods. */
    @Test
    public void conditionalDrawsMatchTheLikelihood() {
        Outcomes.report(blockChecks()::conditionalDrawsMatchTheLikelihood);
    }

    /** The stated tau and tail coefficient are true. */
    @Test
    public void statedDependenceIsTrue() {
        Outcomes.report(blockChecks()::statedDependenceIsTrue);
    }
}
