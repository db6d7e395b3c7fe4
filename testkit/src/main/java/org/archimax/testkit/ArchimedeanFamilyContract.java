package org.archimax.testkit;

import java.util.List;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Parameters;
import org.archimax.contracts.GeneratorChecks;
import org.junit.jupiter.api.Test;

/** What every {@link ArchimedeanFamily} must satisfy. */
public abstract class ArchimedeanFamilyContract {

    /** Creates the test. */
    protected ArchimedeanFamilyContract() {}

    /** {@return the provider under test} */
    protected abstract ArchimedeanFamily family();

    /** {@return the members to check, from weak dependence to strong; by default the typical one} */
    protected List<Parameters> members() {
        return List.of(family().typical(1));
    }

    private GeneratorChecks checks() {
        return new GeneratorChecks(family(), members());
    }

    /** Names are in lower case with hyphens. */
    @Test
    public void declaresValidNames() {
        Outcomes.report(checks()::declaresValidNames);
    }

    /** ψ falls from 1 to 0, and ψ⁻¹ undoes it, in linear and in log scale. */
    @Test
    public void inverseUndoesPsi() {
        Outcomes.report(checks()::inverseUndoesPsi);
    }

    /** Each derivative of ψ is the slope of the one before. */
    @Test
    public void derivativesMatchDifferences() {
        Outcomes.report(checks()::derivativesMatchDifferences);
    }

    /** The array forms agree with the scalar ones, also in place, and write nothing past the count. */
    @Test
    public void arrayFormsMatchScalarOnes() {
        Outcomes.report(checks()::arrayFormsMatchScalarOnes);
    }

    /** Kendall's tau is 1 − 4 ∫ t |ψ′(t)| du, and the family's inverse of it finds the member again. */
    @Test
    public void tauMatchesItsIntegral() {
        Outcomes.report(checks()::tauMatchesItsIntegral);
    }

    /** Where a member may nest under an earlier one, what the family says about ψ₀⁻¹ ∘ ψ₁ is true. */
    @Test
    public void nestingsMatchTheComposition() {
        Outcomes.report(checks()::nestingsMatchTheComposition);
    }

    /** ψ, its inverse and its derivatives keep their digits at u = 1e-12 and at 1 − 1e-9. */
    @Test
    public void farTailsKeepTheirDigits() {
        Outcomes.report(checks()::farTailsKeepTheirDigits);
    }

    /** The stated tail indices are the slopes of ψ far out. */
    @Test
    public void tailIndicesMatchPsi() {
        Outcomes.report(checks()::tailIndicesMatchPsi);
    }

    /** Members near the ends of each range are right too, or are refused with an error. */
    @Test
    public void extremeMembersAreRightOrRefused() {
        Outcomes.report(checks()::extremeMembersAreRightOrRefused);
    }

    /** The frailties that the generators and their nestings offer have the right law. */
    @Test
    public void ownFrailtiesMatchTheLaplaceTransform() {
        Outcomes.report(checks()::ownFrailtiesMatchTheLaplaceTransform);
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

    /** A rising or falling parameter moves in the direction in which members can nest. */
    @Test
    public void declaredOrderIsThatOfTheNestings() {
        Outcomes.report(checks()::declaredOrderIsThatOfTheNestings);
    }
}
