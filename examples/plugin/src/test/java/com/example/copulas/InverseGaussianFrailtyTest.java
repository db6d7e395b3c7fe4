package com.example.copulas;

import java.util.List;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.FrailtySampler;
import org.archimax.api.Parameters;
import org.archimax.testkit.FrailtySamplerContract;

class InverseGaussianFrailtyTest extends FrailtySamplerContract {
    @Override
    protected FrailtySampler sampler() {
        return new InverseGaussianFrailty();
    }

    @Override
    protected ArchimedeanFamily family() {
        return new InverseGaussian();
    }

    @Override
    protected List<Parameters> members() {
        return List.of(Parameters.of("theta", 1e-3), Parameters.of("theta", 1), Parameters.of("theta", 1e4));
    }
}
