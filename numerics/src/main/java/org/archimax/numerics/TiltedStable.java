package org.archimax.numerics;

import java.util.random.RandomGenerator;

/**
 * The law with Laplace transform exp(−v ((1 + t)^α − 1)), drawn exactly and in bounded time for every v. Immutable.
 *
 * <p>For v ≤ 1 a stable draw S is kept with probability exp(−S). Above that the method is a double rejection in the
 * manner of Devroye (2009). In Kanter's representation put E = (1 − α) v ζ y, so that S = α v ζ y^(−b) with b = (1 − α)
 * / α. Tilting gives (x, y) the density ζ exp(−v ζ h(y)), where h(y) = (1 − α) y + α y^(−b) ≥ 1. As ζ h ≥ ζ + h − 1,
 * the envelope is a product: a half-normal or uniform law for x, and for y a half-normal law below 1 and the smaller of
 * a constant and a tangent above it.
 */
public final class TiltedStable {
    /** Above this v α (1 − α) the law is normal to 16 digits. */
    private static final double LOG_NORMAL_LIMIT = Math.log(1e16);

    private static final double HALF_NORMAL_MASS = Math.sqrt(Math.PI / 2);

    private final double alpha;
    private final double beta;
    private final double logAlpha;
    private final double logSpread;
    private final PositiveStable stable;

    /** The law with this index, 0 &lt; α ≤ 1. */
    public TiltedStable(double alpha) {
        this.alpha = alpha;
        this.beta = 1 - alpha;
        this.logAlpha = Math.log(alpha);
        this.logSpread = Math.log(alpha * beta);
        this.stable = new PositiveStable(alpha);
    }

    /** Draws log S for each log v. The output may not be the input. */
    public void drawLog(RandomGenerator random, double[] logV, double[] out, int n) {
        if (beta == 0) {
            System.arraycopy(logV, 0, out, 0, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            int[] light = scratch.ints(n);
            int[] heavy = scratch.ints(n);
            int lights = 0;
            int heavies = 0;
            for (int i = 0; i < n; i++) {
                if (logV[i] + logSpread > LOG_NORMAL_LIMIT) {
                    double spread = Math.sqrt(beta) * Math.exp(-0.5 * (logAlpha + logV[i]));
                    out[i] = logAlpha + logV[i] + spread * random.nextGaussian();
                } else {
                    int isHeavy = logV[i] > 0 ? 1 : 0;
                    heavy[heavies] = i;
                    light[lights] = i;
                    heavies += isHeavy;
                    lights += 1 - isHeavy;
                }
            }
            while (lights > 0) {
                lights = lightRound(random, logV, light, lights, out);
            }
            heavy(random, logV, heavy, heavies, out);
        }
    }

    /** Tries each pending row once, and returns how many are still pending. */
    private int lightRound(RandomGenerator random, double[] logV, int[] rows, int n, double[] out) {
        try (Scratch scratch = Scratch.open()) {
            double[] draw = scratch.doubles(n);
            double[] limit = scratch.doubles(n);
            stable.drawScaledLog(random, draw, n);
            Draws.logExponential(random, limit, n);
            int pending = 0;
            double inverse = 1 / alpha;
            for (int i = 0; i < n; i++) {
                int row = rows[i];
                double logS = (draw[i] + logV[row]) * inverse;
                out[row] = logS;
                rows[pending] = row;
                pending += logS > limit[i] ? 1 : 0;
            }
            return pending;
        }
    }

    /** The envelope of each pending row; {@code flat} and {@code tail} are masses to the right of y = 1. */
    private static final class Envelope {
        final double[] v;
        final double[] sd;
        final double[] flat;
        final double[] tail;
        /** The reciprocal of the standard deviation of the half-normal law for x. */
        final double[] tightness;

        Envelope(Scratch scratch, int n) {
            v = scratch.doubles(n);
            sd = scratch.doubles(n);
            flat = scratch.doubles(n);
            tail = scratch.doubles(n);
            tightness = scratch.doubles(n);
        }

        void move(int from, int to) {
            v[to] = v[from];
            sd[to] = sd[from];
            flat[to] = flat[from];
            tail[to] = tail[from];
            tightness[to] = tightness[from];
        }
    }

    private void heavy(RandomGenerator random, double[] logV, int[] rows, int n, double[] out) {
        try (Scratch scratch = Scratch.open()) {
            Envelope e = new Envelope(scratch, n);
            double[] z = scratch.doubles(n);
            double[] power = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                e.v[i] = logV[rows[i]];
            }
            Exp.exp(e.v, e.v, n);
            spreads(e.v, e.sd, e.tightness, z, n);
            Log.log1p(z, power, n);
            Columns.scale(-beta / alpha, power, power, n);
            Exp.expm1(power, power, n);
            tangents(e.v, z, power, e.flat, e.tail, n);
            int pending = n;
            while (pending > 0) {
                pending = heavyRound(random, e, logV, rows, pending, out);
            }
        }
    }

    private void spreads(double[] v, double[] sd, double[] tightness, double[] tangentPoint, int n) {
        double odds = Math.sqrt(alpha / beta);
        double curvature = Math.PI * Math.PI * alpha * beta;
        for (int i = 0; i < n; i++) {
            double s = odds / Math.sqrt(v[i]);
            sd[i] = s;
            tangentPoint[i] = 1.5 * s;
            tightness[i] = Math.sqrt(Math.abs(v[i] - 1) * curvature);
        }
    }

    /** From y = 1 + z and y^(−b) − 1, the point where the tangent of h there reaches 1, and its decay length. */
    private void tangents(double[] v, double[] z, double[] power, double[] flat, double[] tail, int n) {
        double a = alpha;
        double c = beta;
        for (int i = 0; i < n; i++) {
            double slope = c * (z[i] - power[i]) / (1 + z[i]);
            flat[i] = z[i] - (c * z[i] + a * power[i]) / slope;
            tail[i] = 1 / (v[i] * slope);
        }
    }

    private int heavyRound(RandomGenerator random, Envelope e, double[] logV, int[] rows, int n, double[] out) {
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.doubles(n);
            double[] z = scratch.doubles(n);
            double[] slack = scratch.doubles(n);
            double[] logZeta = scratch.doubles(n);
            double[] logPower = scratch.doubles(n);
            double[] power = scratch.doubles(n);
            Draws.exponential(random, slack, n);
            propose(random, e, x, z, slack, n);
            stable.logZeta(x, logZeta, n);
            Exp.expm1(logZeta, x, n);
            Log.log1p(z, logPower, n);
            Columns.scale(-beta / alpha, logPower, logPower, n);
            Exp.expm1(logPower, power, n);
            spend(e.v, x, logZeta, z, power, slack, n);
            int pending = 0;
            for (int i = 0; i < n; i++) {
                int row = rows[i];
                out[row] = logAlpha + logV[row] + logZeta[i] + logPower[i];
                rows[pending] = row;
                e.move(i, pending);
                pending += slack[i] >= 0 ? 0 : 1;
            }
            return pending;
        }
    }

    /** Draws x and z = y − 1, and adds to the slack how far the log of the envelope lies below 0 there. */
    private static void propose(RandomGenerator random, Envelope e, double[] x, double[] z, double[] slack, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] u = scratch.doubles(n);
            double[] normal = scratch.doubles(n);
            double[] exponential = scratch.doubles(n);
            Draws.uniform(random, x, n);
            Draws.uniform(random, u, n);
            Draws.gaussian(random, normal, n);
            Draws.exponential(random, exponential, n);
            for (int i = 0; i < n; i++) {
                double at = u[i] * (HALF_NORMAL_MASS * e.sd[i] + e.flat[i] + e.tail[i]);
                if (at < e.flat[i]) {
                    z[i] = at;
                } else if (at < e.flat[i] + e.tail[i]) {
                    z[i] = e.flat[i] + e.tail[i] * exponential[i];
                    slack[i] += exponential[i];
                } else {
                    z[i] = -e.sd[i] * Math.abs(normal[i]);
                    slack[i] += 0.5 * normal[i] * normal[i];
                }
            }
            Draws.gaussian(random, normal, n);
            for (int i = 0; i < n; i++) {
                if (e.tightness[i] > HALF_NORMAL_MASS) {
                    x[i] = Math.abs(normal[i]) / e.tightness[i];
                    slack[i] += 0.5 * normal[i] * normal[i];
                }
                if (x[i] >= 1 || z[i] <= -1) {
                    x[i] = 0.5;
                    z[i] = 0;
                    slack[i] = Double.NEGATIVE_INFINITY;
                }
            }
        }
    }

    /** Adds the log of the target density, log ζ − v (ζ h − 1). */
    private void spend(
            double[] v, double[] zetaM1, double[] logZeta, double[] z, double[] power, double[] slack, int n) {
        double a = alpha;
        double c = beta;
        for (int i = 0; i < n; i++) {
            double hM1 = c * z[i] + a * power[i];
            slack[i] += logZeta[i] - v[i] * (zetaM1[i] + hM1 + zetaM1[i] * hM1);
        }
    }
}
