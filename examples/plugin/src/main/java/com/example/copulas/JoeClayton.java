package com.example.copulas;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

public final class JoeClayton extends LawFamily {
    public JoeClayton() {
        super(
                "joe-clayton",
                "BB7, with a parameter for each tail",
                Parameter.of("theta", Range.atLeast(1), 1.5, "upper tail").ordered(Parameter.Order.TOP_ONLY),
                Parameter.of("delta", Range.above(0), 1, "lower tail").ordered(Parameter.Order.RISING));
    }

    @Override
    protected Law law(Parameters p) {
        return Law.sibuya(1 / p.get("theta")).then(Law.gamma(1 / p.get("delta")));
    }
}
