package org.archimax.internal.fit.pairs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.apache.commons.math3.stat.StatUtils;
import org.archimax.Archimax;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Model;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PairTablesTest {
    private static final int ROWS = 400_000;

    /**
     * The Kullback–Leibler divergence of the table from that of a large sample is about 169 / (2 × rows) if it is
     * right.
     */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "frailty: {family: joe, tau: 0.3}, stdf: {family: husler-reiss, variogram: 2}",
                "frailty: {family: clayton, tau: 0.2, children: [{tau: 0.5, variables: [u1, u3]}, {tau: 0.4, variables: [u2, u4]}]},"
                        + " stdf: {family: logistic, tau: 0.4}"
            })
    void aPairsTableIsThatOfALargeSample(String trees) {
        try (Archimax archimax = Archimax.create()) {
            Model model = Model.parse("{variables: 4, " + trees + "}");
            double[][] u = new double[4][ROWS];
            archimax.copula(model).sampleInto(u, 0, 1);
            PseudoObservations rows = PseudoObservations.of(u, false);
            PairTable table = new PairTables(1)
                    .of(ModelCompiler.compile(model, Catalog.of(archimax)).submodel(0, 1));
            double own = StatUtils.mean(table.logRatios(rows.column(0), rows.column(1)));
            double best = StatUtils.mean(PairTable.ofSample(u[0], u[1]).logRatios(rows.column(0), rows.column(1)));
            assertThat(own).isGreaterThan(0.1).isCloseTo(best, within(0.001));
        }
    }
}
