package org.archimax;

import org.archimax.fault.InputException;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.run.RandomSource;

/**
 * The plugins, threads and options that the copulas of one runtime share. An accuracy of NaN means each operation's
 * default.
 */
record Settings(Catalog catalog, Workers workers, RandomSource random, double accuracy, int truncation) {
    Precision precision() {
        return new Precision(accuracy, workers);
    }

    static double checkedAccuracy(double accuracy) {
        if (!(accuracy > 0 && accuracy < 1)) {
            throw new InputException("the accuracy is " + Decimal.of(accuracy)
                    + ". Give a relative standard error in (0, 1), such as 1e-4");
        }
        return accuracy;
    }
}
