package org.archimax.internal.fit.data;

import com.google.common.primitives.Doubles;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.TieMethod;
import org.archimax.numerics.Vectors;

/** Which ties become intervals of ranks. */
public enum TieRule {
    NONE,
    ALL,
    /**
     * All, if one value holds a third or more of some column, and otherwise none. This is the default with a template.
     */
    IF_DOMINANT,
    /**
     * Those wide enough to bias a fit. This is the default of the automatic fit, which cannot afford intervals for
     * every rounding.
     */
    WIDE;

    private static final double DOMINANT_SHARE = 1.0 / 3;

    /**
     * An average rank is off by the square of a tie's width, but by the width itself at a column's ends, where
     * densities have poles.
     */
    private static final double WIDE_SHARE = 0.1;

    private static final double WIDE_SHARE_AT_END = 0.02;

    /** A shorter tie at an end moves its ranks by less than their own noise. */
    private static final int FEWEST_AT_END = 5;

    /**
     * In a column with a wide tie, all ties down to this share become intervals, unless they are narrow beside their
     * distance from the nearer end.
     */
    private static final double SMALLEST_SHARE = 0.005;

    public static TieRule of(FitOptions options) {
        if (options.ties().isPresent()) {
            return options.ties().get() == TieMethod.INTERVALS ? ALL : NONE;
        }
        // Matching tau has no form for intervals.
        return options.method().equals(Optional.of(FitMethod.TAU))
                ? NONE
                : options.template().isPresent() ? IF_DOMINANT : WIDE;
    }

    private static double tiedShare(EmpiricalDistribution column, int k) {
        return column.repeats[k] > 1 ? column.mass(k) : 0;
    }

    /** Whether a column has a tie that sets this rule off. */
    boolean isSetOffBy(EmpiricalDistribution column) {
        double largest = Doubles.max(Vectors.of(column.size(), k -> tiedShare(column, k)));
        IntPredicate wideEnd = k -> column.repeats[k] >= FEWEST_AT_END && column.mass(k) >= WIDE_SHARE_AT_END;
        return switch (this) {
            case NONE -> false;
            case ALL -> largest > 0;
            case IF_DOMINANT -> isDominant(largest);
            case WIDE -> largest >= WIDE_SHARE || wideEnd.test(0) || wideEnd.test(column.size() - 1);
        };
    }

    /** Whether a value becomes an interval, once the rule is set off. */
    boolean takes(EmpiricalDistribution column, int k) {
        double fromEnd = Math.min(column.below[k], 1 - column.below[k + 1]);
        return tiedShare(column, k) > (this == WIDE ? Math.max(SMALLEST_SHARE, WIDE_SHARE * fromEnd) : 0);
    }

    /** Whether one value with this share of a column makes all ties of a template's fit intervals. */
    public static boolean isDominant(double share) {
        return share >= DOMINANT_SHARE - 1e-12;
    }
}
