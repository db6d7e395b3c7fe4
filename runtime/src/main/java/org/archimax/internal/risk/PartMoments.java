package org.archimax.internal.risk;

import java.io.Serializable;
import org.archimax.numerics.Vectors;

/**
 * Sums over one set of rows, for each part x of a sum: Σ w x, Σ w x s, Σ w² x, Σ w² x s and Σ w² x². Here w is a row's
 * importance weight, and s the excess of its sum over the value at risk. Two further parts are x = s and x = 1.
 */
final class PartMoments implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Below this share of its mean square, the variance of a part is rounding error. */
    private static final double ROUNDING = 1e-10;

    /** The numbers of the two further parts. */
    final int excess;

    final int one;
    final double[] wx;
    final double[] wxs;
    final double[] wwx;
    final double[] wwxs;
    final double[] wwxx;

    PartMoments(int parts) {
        excess = parts;
        one = parts + 1;
        wx = new double[parts + 2];
        wxs = new double[parts + 2];
        wwx = new double[parts + 2];
        wwxs = new double[parts + 2];
        wwxx = new double[parts + 2];
    }

    void add(int part, double[] x, double[] s, double[] w, int count) {
        double sumWx = 0;
        double sumWxs = 0;
        double sumWwx = 0;
        double sumWwxs = 0;
        double sumWwxx = 0;
        for (int i = 0; i < count; i++) {
            double weighted = w[i] * x[i];
            sumWx += weighted;
            sumWxs += weighted * s[i];
            sumWwx += weighted * w[i];
            sumWwxs += weighted * w[i] * s[i];
            sumWwxx += weighted * weighted;
        }
        wx[part] += sumWx;
        wxs[part] += sumWxs;
        wwx[part] += sumWwx;
        wwxs[part] += sumWwxs;
        wwxx[part] += sumWwxx;
    }

    void merge(PartMoments other) {
        Vectors.add(wx, 1, other.wx);
        Vectors.add(wxs, 1, other.wxs);
        Vectors.add(wwx, 1, other.wwx);
        Vectors.add(wwxs, 1, other.wwxs);
        Vectors.add(wwxx, 1, other.wwxx);
    }

    double weight() {
        return wx[one];
    }

    double mean(int part) {
        return wx[part] / weight();
    }

    /** Σ w² (x − a − b s)². */
    double squaredResiduals(int part, double a, double b) {
        return Math.max(
                0,
                wwxx[part]
                        - 2 * a * wwx[part]
                        - 2 * b * wwxs[part]
                        + a * a * wwxx[one]
                        + 2 * a * b * wwxs[one]
                        + b * b * wwxx[excess]);
    }

    /** Whether a part has the same value in all the rows. */
    boolean isConstant(int part) {
        return weight() == 0 || squaredResiduals(part, mean(part), 0) <= ROUNDING * wwxx[part];
    }

    /** The effective number of rows (Kish 1965), and at least 1. */
    double effectiveRows() {
        return weight() == 0 ? 1 : weight() * weight() / wwxx[one];
    }
}
