package com.example.copulas;

import org.archimax.api.DNormFamily;
import org.archimax.testkit.DNormFamilyContract;

class BetaTest extends DNormFamilyContract {
    @Override
    protected DNormFamily family() {
        return new Beta();
    }
}
