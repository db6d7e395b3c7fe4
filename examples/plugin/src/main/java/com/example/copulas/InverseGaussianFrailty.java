package com.example.copulas;

import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;

/** The inverse Gaussian law with mean θ and shape 1 (Michael, Schucany and Haas 1976). */
public final class InverseGaussianFrailty implements FrailtySampler {
    @Override
    public String family() {
        return "inverse-gaussian";
    }

    @Override
    public Frailty create(Parameters parameters, Parameters parent) {
        double theta = parameters.get("theta");
        return (random, logParent) -> Math.log(draw(random, theta));
    }

    static double draw(RandomGenerator random, double mean) {
        double y = mean * Math.pow(random.nextGaussian(), 2) / 2;
        double ratio = 1 + y + Math.sqrt(y * (y + 2));
        return random.nextDouble() * (1 + ratio) < ratio ? mean / ratio : mean * ratio;
    }
}
