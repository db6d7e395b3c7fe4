package org.archimax.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.PortfolioRisk;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;

/** The table with a line for each portfolio and level. The contributions are in the JSON. */
final class PortfolioText {
    private PortfolioText() {}

    static TextTable table(List<PortfolioRisk> portfolios, Optional<FitErrors> fit) {
        List<String> header =
                new ArrayList<>(List.of("portfolio", "level", "value at risk", "expected shortfall", "mean"));
        portfolios.get(0).report().layers().forEach(layer -> header.add("loss of " + layer.layer() + " a row"));
        fit.ifPresent(any -> header.addAll(List.of("VaR: 95% interval of the fit", "ES: 95% interval of the fit")));
        TextTable table = new TextTable("lr").add(header);
        for (int p : Vectors.indices(portfolios.size())) {
            RiskReport report = portfolios.get(p).report();
            for (int k : Vectors.indices(report.levels().size())) {
                TailRisk tail = report.levels().get(k);
                List<String> row = new ArrayList<>(List.of(portfolios.get(p).name(), Decimal.of(tail.level())));
                Stream.concat(
                                Stream.of(
                                        tail.valueAtRisk(),
                                        tail.expectedShortfall(),
                                        report.mean().orElseThrow()),
                                report.layers().stream().map(LayerRisk::expectedLoss))
                        .forEach(figure -> row.add(TextTable.withError(figure)));
                fit.map(errors -> errors.ofPortfolio(p))
                        .ifPresent(errors -> row.addAll(List.of(
                                errors.valueAtRisk(k).interval(),
                                errors.shortfall(k).interval())));
                table.add(row);
            }
        }
        return table;
    }
}
