package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.TailRisk;

/** The tables that allocate the risk at one level to sectors and variables. */
final class AllocationText {
    private AllocationText() {}

    /**
     * The contributions to the shortfall and to the value at risk, and the sectors' figures by themselves if there are
     * any.
     */
    static List<String> of(TailRisk model, TailRisk baseline, String baselineName) {
        List<String> sections = new ArrayList<>();
        sections.add(contributions(
                "expected shortfall",
                model.expectedShortfall(),
                Contribution::shortfall,
                model,
                baseline,
                baselineName));
        sections.add(contributions(
                "value at risk", model.valueAtRisk(), Contribution::valueAtRisk, model, baseline, baselineName));
        if (!model.sectors().isEmpty()) {
            sections.add(standAlone(model));
        }
        return sections;
    }

    private static String contributions(
            String measure,
            Estimate total,
            Function<Contribution, Estimate> figure,
            TailRisk model,
            TailRisk baseline,
            String baselineName) {
        TextTable table = new TextTable("lr").add("", "contribution", "share", baselineName);
        for (Function<TailRisk, List<Contribution>> parts :
                List.<Function<TailRisk, List<Contribution>>>of(TailRisk::sectors, TailRisk::variables)) {
            for (int k : largest(parts.apply(model), figure)) {
                Contribution part = parts.apply(model).get(k);
                table.add(
                        label(part),
                        TextTable.withError(figure.apply(part)),
                        total.value() == 0
                                ? ""
                                : TextTable.fixed(100 * figure.apply(part).value() / total.value(), 1) + "%",
                        TextTable.withError(figure.apply(parts.apply(baseline).get(k))));
            }
        }
        return "Contributions to the " + measure + " at " + Decimal.of(model.level())
                + (model.variables().size() > RiskText.SHOWN ? ", the largest " + RiskText.SHOWN : "") + "\n" + table;
    }

    private static String standAlone(TailRisk model) {
        TextTable table = new TextTable("lr").add("", "value at risk", "benefit", "expected shortfall", "benefit");
        for (int k : largest(model.sectors(), Contribution::shortfall)) {
            Contribution part = model.sectors().get(k);
            TailRisk alone = part.standAlone().orElseThrow();
            table.add(
                    label(part),
                    TextTable.withError(alone.valueAtRisk()),
                    Decimal.rounded(
                            alone.valueAtRisk().value() - part.valueAtRisk().value(), 3),
                    TextTable.withError(alone.expectedShortfall()),
                    Decimal.rounded(
                            alone.expectedShortfall().value() - part.shortfall().value(), 3));
        }
        return "Each sector stand-alone at " + Decimal.of(model.level())
                + ". The benefit of diversification is that figure minus the contribution\n" + table;
    }

    private static String label(Contribution part) {
        return part.standAlone().isEmpty()
                ? part.variables().get(0)
                : "sector " + part.name().orElseGet(() -> NodeText.names(part.variables(), 36));
    }

    /** The places of all the parts in their order, or of the largest if they are many. */
    private static List<Integer> largest(List<Contribution> parts, Function<Contribution, Estimate> figure) {
        Stream<Integer> all = IntStream.range(0, parts.size()).boxed();
        return parts.size() <= RiskText.SHOWN
                ? all.toList()
                : all.sorted(Comparator.comparingDouble(
                                k -> -Math.abs(figure.apply(parts.get(k)).value())))
                        .limit(RiskText.SHOWN)
                        .toList();
    }
}
