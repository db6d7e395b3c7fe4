package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.LibraryMargin;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** Student's t law, shifted and scaled. */
final class StudentMargin extends BuiltInMargin {
    /** Beyond ν = 1,000 no data tell the law from the normal one. */
    private static final Range NUS = new Range(0, false, 1000, true);

    StudentMargin() {
        super(
                List.of("t", "student-t"),
                real("location"),
                positive("scale"),
                positive("nu").withRegularLimit());
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ScaledMargin(
                new LibraryMargin(TDistribution.of(p.get("nu")), 1 / p.get("nu")), p.get("location"), p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.quantile(0.5), x.spread(), 5};
    }

    @Override
    public Range searchRange(Parameter parameter) {
        return parameter.name().equals("nu") ? NUS : parameter.range();
    }
}
