package org.archimax.internal.estimation;

/**
 * Maps a search coordinate z of moderate size onto one parameter's feasible values. They run from {@code near}, which is
 * the parent's value if there is one, to {@code far}. An end that cannot be reached is approached geometrically.
 */
record Axis(double near, double far, boolean farIsAttainable) {
    /** How close a search comes to the end of a declared range. */
    static final double MARGIN = 1e-6;
    /** The search goes no further than this beyond the near end. */
    static final double LARGE = 1e4;

    double lowest() {
        return Double.isInfinite(near) ? -Math.log(LARGE) : 0;
    }

    double highest() {
        if (Double.isInfinite(far)) {
            return Math.log(LARGE);
        }
        return farIsAttainable && Double.isFinite(near) ? 1 : -Math.log(MARGIN);
    }

    double value(double z) {
        if (Double.isInfinite(near)) {
            return Double.isInfinite(far) ? Math.signum(far) * Math.sinh(z) : far + Math.signum(near) * Math.exp(-z);
        }
        if (Double.isInfinite(far)) {
            return near + Math.signum(far) * Math.expm1(z);
        }
        double value = near + (far - near) * (farIsAttainable ? z : -Math.expm1(-z));
        return Math.max(Math.min(near, far), Math.min(Math.max(near, far), value));
    }

    /** The z of a value, by bisection, kept a little inside so that no node starts merged with its parent. */
    double coordinate(double wanted) {
        double low = lowest() + 0.02;
        double high = highest() - 0.02;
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
}
