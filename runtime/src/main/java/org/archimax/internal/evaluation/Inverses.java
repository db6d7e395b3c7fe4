package org.archimax.internal.evaluation;

import java.util.Arrays;
import org.archimax.api.Generator;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.structure.FrailtyNode;
import org.archimax.internal.structure.Structure;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;

/** Moves points from the unit cube to each variable's own scale t = ψ⁻¹(u), outer power included. */
final class Inverses {
    private Inverses() {}

    /** log t for columns of log u in (−∞, 0]. */
    static double[][] of(Structure structure, double[][] logU, int n, Scratch scratch) {
        double[][] logT = scratch.columns(structure.dimension, n);
        for (int j = 0; j < logT.length; j++) {
            FrailtyNode node = structure.nodeOf[j];
            invert(node.generator, logU[j], logT[j], n);
            Columns.scale(node.power, logT[j], logT[j], n);
        }
        return logT;
    }

    /** A plugin's inverse at 1 may miss 0 by rounding. */
    static void invert(Generator generator, double[] logU, double[] out, int n) {
        generator.logInverse(logU, out, n);
        for (int i = 0; i < n; i++) {
            out[i] = logU[i] >= 0 ? Double.NEGATIVE_INFINITY : out[i];
        }
    }

    /** log t for columns of log u in (−∞, 0), and the log of the Jacobian Π 1 / |ψ′(t)|. */
    static double[][] withJacobian(Structure structure, double[][] logU, double[] logJacobian, int n, Scratch scratch) {
        double[][] logT = scratch.columns(structure.dimension, n);
        double[] slope = scratch.doubles(n);
        Arrays.fill(logJacobian, 0, n, 0);
        for (int j = 0; j < logT.length; j++) {
            FrailtyNode node = structure.nodeOf[j];
            ((SmoothGenerator) node.generator).logInverseAndSlope(logU[j], logT[j], slope, n);
            if (node.power > 1) {
                Columns.combine(1, slope, 1 - node.power, logT[j], -Math.log(node.power), slope, n);
                Columns.scale(node.power, logT[j], logT[j], n);
            }
            Columns.subtract(logJacobian, slope, logJacobian, n);
        }
        return logT;
    }

    /** One point as columns of length one. */
    static double[][] columns(double[] point) {
        return Arrays.stream(point).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }
}
