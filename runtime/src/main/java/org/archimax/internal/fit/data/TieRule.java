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
     * Only the ties that hold enough rows to bias a fit. This is the default of the automatic fit, which cannot afford
     * intervals for every rounding.
     */
    WIDE;

    private static final double DOMINANT_SHARE = 1.0 / 3;

    /**
     * The width of a tie is its share of the rows. The bias of an average rank is of the order of the squared width,
     * but of the width itself at the ends of a column, where copula densities have poles.
     */
    private static final double WIDE_SHARE = 0.1;

    private static final double WIDE_SHARE_AT_END = 0.02;

    /** A shorter tie at an end moves its ranks by less than their own noise. */
    private static final int FEWEST_AT_END = 5;

    /**
     * In a column with a wide tie, every tie with at least this share of the rows becomes an interval, unless its width
     * is small compared with its distance from the nearer end of (0, 1).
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

    /** Whether a column has a tie that is large enough for this rule to apply. */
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

    /** Whether a value becomes an interval, given that the rule applies. */
    boolean takes(EmpiricalDistribution column, int k) {
        double fromEnd = Math.min(column.below[k], 1 - column.below[k + 1]);
        return tiedShare(column, k) > (this == WIDE ? Math.max(SMALLEST_SHARE, WIDE_SHARE * fromEnd) : 0);
    }

    /** Whether one value with this share of a column makes all ties of a template's fit intervals. */
    public static boolean isDominant(double share) {
        return share >= DOMINANT_SHARE - 1e-12;
    }
}
