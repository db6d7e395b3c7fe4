package org.archimax.laws;

import java.util.Arrays;
import org.archimax.model.Model;

/** A model that is saved as YAML or JSON reads back as the same model, and a seed gives it the same rows. */
final class SavingAndReading implements Law {
    private static final int ROWS = 8;

    @Override
    public String name() {
        return "saving and reading";
    }

    @Override
    public void check(Trial trial) {
        Model model = trial.withMargins.model();
        String text = trial.random.nextBoolean() ? model.toYaml() : model.toJson();
        Model read = trial.call("reading the saved model", () -> Model.parse(text));
        Agreement.require(read.equals(model), "the saved model reads back as " + read);
        long seed = trial.random.nextLong();
        Agreement.require(
                Arrays.deepEquals(
                        trial.withMargins.sample(ROWS, seed),
                        trial.archimax.copula(read).sample(ROWS, seed)),
                "the saved model gives other rows for the seed " + seed);
    }
}
