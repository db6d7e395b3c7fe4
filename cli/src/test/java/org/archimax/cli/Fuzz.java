package org.archimax.cli;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.function.Consumer;
import org.archimax.Archimax;
import org.archimax.fault.InputException;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.archimax.model.Model;

/** The targets for Jazzer. Every input must give a result or an {@link InputException}, and nothing else. */
public final class Fuzz {
    private Fuzz() {}

    /** Reads a model, checks it, writes it, and draws from it. */
    public static final class Models {
        private static final Archimax ARCHIMAX = Archimax.builder().threads(1).build();

        private Models() {}

        public static void fuzzerTestOneInput(byte[] input) {
            Model model;
            try {
                model = Model.read(new ByteArrayInputStream(input), "fuzz");
            } catch (InputException refused) {
                return;
            }
            if (!Model.parse(model.toYaml()).equals(model)) {
                throw new AssertionError("does not read back: " + model.toYaml());
            }
            try {
                if (model.variables().size() <= 12) {
                    ARCHIMAX.copula(model).sample(2, 1);
                }
            } catch (InputException refused) {
                // A clear error is a result too.
            }
        }
    }

    /** Reads a table as data, as prices and as points. */
    public static final class Tables {
        private Tables() {}

        public static void fuzzerTestOneInput(byte[] input) {
            for (Consumer<Table> use : List.<Consumer<Table>>of(
                    table -> table.observations(),
                    table -> table.logReturns(),
                    table -> table.contents().text(),
                    table -> table.points(Table.Domain.CUBE))) {
                for (List<String> columns : List.of(List.<String>of(), List.of("u1"), List.of("a", "b"))) {
                    try {
                        use.accept(Table.read(
                                new ByteArrayInputStream(input),
                                "fuzz",
                                columns.size() == 1 && input.length % 2 == 0
                                        ? TableOptions.defaults().withLong("a", "b")
                                        : TableOptions.defaults().withColumns(columns)));
                    } catch (InputException refused) {
                        /* A clear error is a result too. */
                    }
                }
            }
        }
    }
}
