package org.archimax.spark;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Condition;
import org.archimax.Scenarios;
import org.archimax.fit.Cell;
import org.archimax.model.Model;

/** A model and its conditions on their way to the executors, as the text of its file and the ends of their cells. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record SerializedModel(String yaml, String[] conditioned, double[] lower, double[] upper) implements Serializable {
    static SerializedModel of(Model model, List<Condition> given) {
        return new SerializedModel(
                model.toYaml(),
                given.stream().map(Condition::variable).toArray(String[]::new),
                given.stream()
                        .mapToDouble(condition -> condition.cell().lower())
                        .toArray(),
                given.stream()
                        .mapToDouble(condition -> condition.cell().upper())
                        .toArray());
    }

    /** Its scenarios in a runtime. */
    Scenarios in(Archimax runtime) {
        return runtime.copula(Model.parse(yaml))
                .scenarios()
                .given(IntStream.range(0, lower.length)
                        .mapToObj(k -> new Condition(conditioned[k], new Cell(lower[k], upper[k])))
                        .toList());
    }
}
