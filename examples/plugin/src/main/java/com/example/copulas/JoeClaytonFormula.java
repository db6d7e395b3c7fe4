package com.example.copulas;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.FormulaFamily;
import org.archimax.toolkit.Term;

public final class JoeClaytonFormula extends FormulaFamily {
    public JoeClaytonFormula() {
        super(
                "joe-clayton-formula",
                "BB7, from its formula alone",
                Parameter.of("theta", Range.atLeast(1), 1.5, "upper tail"),
                Parameter.of("delta", Range.above(0), 1, "lower tail"));
    }

    @Override
    protected Term psi(Term t, Parameters p) {
        Term clayton = t.plus(1).pow(-1 / p.get("delta"));
        return clayton.subtractedFrom(1).pow(1 / p.get("theta")).subtractedFrom(1);
    }
}
