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
                    int isHeavy = 1 - Columns.negative(logV[i]);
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
                pending += Columns.negative(limit[i] - logS);
            }
            return pending;
        }
    }

    /**
     * The rejection envelope of each pending row. {@code flat} and {@code tail} are the masses of its two pieces to the
     * right of y = 1.
     */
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
        double secondDerivative = Math.PI * Math.PI * alpha * beta;
        for (int i = 0; i < n; i++) {
            double s = odds / Math.sqrt(v[i]);
            sd[i] = s;
            tangentPoint[i] = 1.5 * s;
            tightness[i] = Math.sqrt(Math.abs(v[i] - 1) * secondDerivative) + 1e-100;
        }
    }

    /** From y = 1 + z and y^(−b) − 1, the point where the tangent of h there reaches 1, and its decay length. */
    private void tangents(double[] v, double[] z, double[] power, double[] flat, double[] tail, int n) {
        double a = alpha;
        double c = beta;
        for (int i = 0; i < n; i++) {
            tail[i] = (1 + z[i]) / (c * (z[i] - power[i]));
        }
        for (int i = 0; i < n; i++) {
            flat[i] = z[i] - (c * z[i] + a * power[i]) * tail[i];
        }
        Columns.divide(tail, v, tail, n);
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
            proposeX(random, e, x, slack, n);
            proposeY(random, e, z, slack, n);
            stable.logZeta(x, logZeta, n);
            Exp.expm1(logZeta, x, n);
            Log.log1p(z, logPower, n);
            Columns.scale(-beta / alpha, logPower, logPower, n);
            // The cap prevents an overflow. A proposal that reaches it is rejected anyway.
            for (int i = 0; i < n; i++) {
                power[i] = Math.min(700.0, logPower[i]);
            }
            Exp.expm1(power, power, n);
            addLogTarget(e.v, x, logZeta, z, power, slack, n);
            int[] rejected = scratch.ints(n);
            int pending = 0;
            for (int i = 0; i < n; i++) {
                int row = rows[i];
                out[row] = logAlpha + logV[row] + logZeta[i] + logPower[i];
                rejected[pending] = i;
                pending += Columns.negative(slack[i]);
            }
            for (int k = 0; k < pending; k++) {
                rows[k] = rows[rejected[k]];
                e.move(rejected[k], k);
            }
            return pending;
        }
    }

    /**
     * Proposes z = y − 1. A proposal is accepted if its slack ends up positive, and this adds minus the log of the
     * envelope to the slack.
     */
    private static void proposeY(RandomGenerator random, Envelope e, double[] z, double[] slack, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] mask = scratch.doubles(n);
            double[] beyond = scratch.doubles(n);
            double[] depth = scratch.doubles(n);
            double[] draw = scratch.doubles(n);
            double[] other = scratch.doubles(n);
            // A uniform point on the masses laid end to end: flat, tail, half-normal. On the first it is z itself.
            Draws.uniform(random, z, n);
            Columns.add(e.flat, e.tail, beyond, n);
            Columns.combine(1, beyond, HALF_NORMAL_MASS, e.sd, 0, other, n);
            Columns.multiply(z, other, z, n);
            Columns.subtract(z, beyond, beyond, n);

            Columns.subtract(z, e.flat, mask, n);
            Columns.positive(mask, mask, n);
            Draws.exponential(random, draw, n);
            Columns.multiply(mask, draw, depth, n);
            Columns.multiply(e.tail, draw, other, n);
            Columns.add(e.flat, other, other, n);
            Columns.blend(mask, other, z, n);

            Columns.positive(beyond, mask, n);
            halfNormal(random, draw, other, n);
            Columns.blend(mask, other, depth, n);
            Columns.multiply(e.sd, draw, other, n);
            Columns.scale(-1, other, other, n);
            Columns.blend(mask, other, z, n);
            Columns.add(slack, depth, slack, n);
            Columns.affine(-1, z, -1 + 0x1p-52, mask, n);
            discard(mask, 0, z, slack, n);
        }
    }

    /** Proposes x, and adds minus the log of its envelope to the slack. */
    private static void proposeX(RandomGenerator random, Envelope e, double[] x, double[] slack, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] mask = scratch.doubles(n);
            double[] draw = scratch.doubles(n);
            double[] depth = scratch.doubles(n);
            Draws.uniform(random, x, n);
            halfNormal(random, draw, depth, n);
            Columns.affine(1, e.tightness, -HALF_NORMAL_MASS, mask, n);
            Columns.positive(mask, mask, n);
            Columns.divide(draw, e.tightness, draw, n);
            Columns.blend(mask, draw, x, n);
            Columns.multiply(mask, depth, depth, n);
            Columns.add(slack, depth, slack, n);
            Columns.affine(1, x, -1 + 0x1p-53, mask, n);
            discard(mask, 0.5, x, slack, n);
        }
    }

    /** Draws |N|, and N² / 2 with it. */
    private static void halfNormal(RandomGenerator random, double[] draw, double[] depth, int n) {
        Draws.gaussian(random, draw, n);
        Columns.abs(draw, draw, n);
        Columns.multiply(draw, draw, depth, n);
        Columns.scale(0.5, depth, depth, n);
    }

    /** Rejects the proposals with a positive excess over their range, and puts a harmless value in their place. */
    private static void discard(double[] excess, double harmless, double[] values, double[] slack, int n) {
        try (Scratch scratch = Scratch.open()) {
            Columns.positive(excess, excess, n);
            Columns.blend(excess, scratch.filled(harmless, n), values, n);
            Columns.combine(1, slack, -1e300, excess, 0, slack, n);
        }
    }

    /** Adds the log of the target density, log ζ − v (ζ h − 1), to the slack. */
    private void addLogTarget(
            double[] v, double[] zetaM1, double[] logZeta, double[] z, double[] power, double[] slack, int n) {
        double a = alpha;
        double c = beta;
        for (int i = 0; i < n; i++) {
            double hM1 = c * z[i] + a * power[i];
            slack[i] += logZeta[i] - v[i] * (zetaM1[i] + hM1 + zetaM1[i] * hM1);
        }
    }
}
