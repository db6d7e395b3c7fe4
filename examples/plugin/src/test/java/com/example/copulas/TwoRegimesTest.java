package com.example.copulas;

import org.archimax.api.BlockCopulaFamily;
import org.archimax.testkit.BlockCopulaFamilyContract;

class TwoRegimesTest extends BlockCopulaFamilyContract {
    @Override
    protected BlockCopulaFamily family() {
        return new TwoRegimes();
    }
}
