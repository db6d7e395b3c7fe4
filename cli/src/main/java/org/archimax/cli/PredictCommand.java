package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import org.archimax.Copula;
import org.archimax.io.TableOptions;
import org.archimax.io.TableWriter;
import org.archimax.result.Prediction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Quantiles for each missing or censored cell, given the rest of its row.")
final class PredictCommand extends ModelAndTableCommand {
    private static final int SHOWN_WARNINGS = 10;
    private static final List<Double> USUAL_LEVELS = List.of(0.05, 0.5, 0.95);

    @Option(
            names = "--level",
            split = ",",
            paramLabel = "P",
            description = "The level of a quantile; may be repeated. 0.05, 0.5 and 0.95 by default.")
    private List<Double> levels = new ArrayList<>();

    @Mixin
    private ObservationFlags flags = new ObservationFlags();

    PredictCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void run(Copula copula, Destination destination, TableWriter.Format format) {
        List<Double> asked = levels.isEmpty() ? USUAL_LEVELS : levels;
        List<Prediction> predictions = copula.predict(
                flags.read(rows, TableOptions.defaults().withEveryRow().withColumns(copula.variables()), terminal)
                        .observations(),
                asked.stream().mapToDouble(Double::doubleValue).toArray());
        List<String> warnings = predictions.stream()
                .flatMap(cell -> cell.warning().stream())
                .distinct()
                .toList();
        warnings.stream().limit(SHOWN_WARNINGS).forEach(terminal::warn);
        if (warnings.size() > SHOWN_WARNINGS) {
            terminal.warn("there are " + (warnings.size() - SHOWN_WARNINGS) + " more such warnings");
        }
        if (predictions.isEmpty()) {
            terminal.note("no cell is missing or censored, so there is nothing to predict");
        }
        destination.write(out -> TableWriter.writePredictions(asked, predictions, format, out));
    }
}
