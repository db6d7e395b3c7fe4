package com.example.copulas;

import org.archimax.api.ArchimedeanFamily;
import org.archimax.testkit.ArchimedeanFamilyContract;

class InverseGaussianTest extends ArchimedeanFamilyContract {
    @Override
    protected ArchimedeanFamily family() {
        return new InverseGaussian();
    }
}
