package org.archimax.testkit;

import java.util.List;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.contracts.FrailtyChecks;
import org.junit.jupiter.api.Test;

/** What every {@link FrailtySampler} must satisfy: its draws have the right Laplace transform. */
public abstract class FrailtySamplerContract {
    /** Creates the test. */
    protected FrailtySamplerContract() {}

    /** {@return the provider under test} */
    protected abstract FrailtySampler sampler();

    /** {@return the family whose frailty it draws} */
    protected abstract ArchimedeanFamily family();

    /** {@return the members to check; by default the typical one} */
    protected List<Parameters> members() {
        return List.of(family().typical(1));
    }

    /** {@return the parent's family, for a nested sampler; by default the same} */
    protected ArchimedeanFamily parentFamily() {
        return family();
    }

    /** {@return the parent under which every member may nest, for a nested sampler; by default the typical one} */
    protected Parameters parent() {
        return parentFamily().typical(1);
    }

    /** {@return the values of V₀ to try, for a nested sampler; by default whole numbers, which suit every parent} */
    protected List<Double> parentFrailties() {
        return List.of(1.0, 3.0, 40.0);
    }

    private FrailtyChecks checks() {
        return sampler().parentFamily().isPresent()
                ? FrailtyChecks.nested(sampler(), family(), members(), parentFamily(), parent(), parentFrailties())
                : FrailtyChecks.root(sampler(), family(), members());
    }

    /** The sampler names the families that it is tested with. */
    @Test
    public void namesItsFamilies() {
        Outcomes.report(checks()::namesItsFamilies);
    }

    /** Single draws have the Laplace transform ψ(t), or under a parent exp(−V₀ ψ₀⁻¹(ψ(t))). */
    @Test
    public void drawsMatchTheLaplaceTransform() {
        Outcomes.report(checks()::drawsMatchTheLaplaceTransform);
    }

    /** So do those of the array form. */
    @Test
    public void arrayDrawsMatchTheLaplaceTransform() {
        Outcomes.report(checks()::arrayDrawsMatchTheLaplaceTransform);
    }

    /** So do a root's steered draws, if the steering number is uniform. */
    @Test
    public void steeredDrawsMatchTheLaplaceTransform() {
        Outcomes.report(checks()::steeredDrawsMatchTheLaplaceTransform);
    }

    /** So does the transform of two uniform numbers. */
    @Test
    public void transformMatchesTheLaplaceTransform() {
        Outcomes.report(checks()::transformMatchesTheLaplaceTransform);
    }

    /** A root's posterior draws have the transform ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s). */
    @Test
    public void posteriorMatchesTheDerivatives() {
        Outcomes.report(checks()::posteriorMatchesTheDerivatives);
    }

    /** A root's masses give ψ(t) = Σ P(V = k) exp(−k t). */
    @Test
    public void massesMatchTheLaplaceTransform() {
        Outcomes.report(checks()::massesMatchTheLaplaceTransform);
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
}
