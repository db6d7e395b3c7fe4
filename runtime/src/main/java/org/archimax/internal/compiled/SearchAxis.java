package org.archimax.internal.compiled;

/**
 * Maps a search coordinate z of moderate size onto the values that one parameter may take. An end that cannot be
 * reached is approached geometrically.
 *
 * @param near the end at z = 0, which is the parent's value if the nesting condition sets one
 * @param far the other end
 * @param farIsAttainable whether a fixed value further down the tree sets the far end, which z = 1 then reaches
 * @param unit the length of the first steps along an axis that has no far end, or the typical value on a reciprocal one
 * @param reciprocal whether z is linear in the reciprocal of the value near z = 0, where the value is large. The
 *     likelihood of a parameter with a regular limit at infinity is then not flat there
 */
public record SearchAxis(double near, double far, boolean farIsAttainable, double unit, boolean reciprocal) {
    /** How close a search comes to the end of a declared range. */
    static final double END_GAP = 1e-6;

    /** The search goes no further than this beyond the near end. */
    static final double LARGE = 1e4;

    /** A start stays this far inside the axis, so that no node starts merged with its parent. */
    private static final double START_GAP = 0.02;

    SearchAxis(double near, double far, boolean farIsAttainable, double unit) {
        this(near, far, farIsAttainable, unit, false);
    }

    /** The lowest z. */
    public double lowest() {
        return Double.isInfinite(near) ? -Math.log(LARGE) : 0;
    }

    /** The highest z. */
    public double highest() {
        if (reciprocal) {
            return Math.log1p(unit * (1 / far - 1 / near));
        } else if (Double.isInfinite(far)) {
            return Math.log(LARGE);
        }
        return farIsAttainable && Double.isFinite(near) ? 1 : -Math.log(END_GAP);
    }

    /** The parameter at a coordinate. */
    public double value(double z) {
        if (reciprocal) {
            return Math.max(far, near / (1 + near * Math.expm1(z) / unit));
        } else if (Double.isInfinite(near)) {
            return Double.isInfinite(far) ? Math.signum(far) * Math.sinh(z) : far + Math.signum(near) * Math.exp(-z);
        }
        if (Double.isInfinite(far)) {
            return near + Math.signum(far) * unit * Math.expm1(z);
        }
        double value = near + (far - near) * (farIsAttainable ? z : -Math.expm1(-z));
        return Math.max(Math.min(near, far), Math.min(Math.max(near, far), value));
    }

    /** The coordinate at which to start a search near a value, found by bisection. */
    public double coordinate(double wanted) {
        return coordinate(wanted, START_GAP);
    }

    /** The coordinate of a value, at least a gap from both ends. */
    public double coordinate(double wanted, double gap) {
        double low = lowest() + gap;
        double high = highest() - gap;
        for (int step = 0; step < 50; step++) {
            double middle = (low + high) / 2;
            if ((value(middle) - wanted) * (far - near) < 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The derivative of the parameter by the coordinate. */
    public double slope(double z) {
        return (value(z + END_GAP) - value(z - END_GAP)) / (2 * END_GAP);
    }
}
