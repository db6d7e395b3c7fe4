package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.archimax.Copula;
import org.archimax.api.Parameters;
import org.archimax.model.Fitted;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.PairClass;

/** What {@code describe} says about a model. */
final class ModelSummary implements Summary {
    private static final int MAX_TEXT_MATRIX = 10;
    private static final int MAX_JSON_MATRIX = 50;
    private static final int MAX_TEXT_CLASSES = 40;
    private static final int MAX_JSON_CLASSES = 1225;
    /** Without a closed form each class takes a simulation. */
    private static final int MAX_SIMULATED_CLASSES = 45;

    private record Measure(String key, String title, Function<Dependence, Estimate> of) {}

    private static final List<Measure> MEASURES = List.of(
            new Measure("kendall_tau", "Kendall's tau", Dependence::kendallTau),
            new Measure("spearman_rho", "Spearman's rho", Dependence::spearmanRho),
            new Measure("lower_tail", "lower tail", Dependence::lowerTail),
            new Measure("upper_tail", "upper tail", Dependence::upperTail));

    private final Copula copula;
    private final List<String> names;

    ModelSummary(Copula copula) {
        this.copula = copula;
        this.names = copula.variables();
    }

    private long unlisted(List<PairClass> classes) {
        return names.size() * (names.size() - 1L) / 2
                - classes.stream().mapToLong(PairClass::pairs).sum();
    }

    @Override
    public String text() {
        StringBuilder text = new StringBuilder(outline(copula.model()));
        if (names.size() > 1) {
            text.append(pairs());
        }
        TextTable methods = new TextTable("l");
        for (Operation operation : Operation.values()) {
            Method method = copula.method(operation);
            methods.add(
                    operation.name().toLowerCase(Locale.ROOT),
                    method.kind().name().toLowerCase(Locale.ROOT),
                    method.description());
        }
        return text + "\nOperations\n" + methods;
    }

    /** The variables, the trees and the families of the margins. */
    static String outline(Model model) {
        List<String> names = model.variables();
        StringBuilder text = new StringBuilder(
                names.size() + " variables: " + NodeText.names(names, 80) + "\n\n" + NodeText.trees(model));
        if (!model.margins().isEmpty()) {
            Map<String, List<String>> byFamily = new LinkedHashMap<>();
            model.margins()
                    .forEach((name, margin) -> byFamily.computeIfAbsent(margin.family(), key -> new ArrayList<>())
                            .add(name));
            text.append("Margins\n");
            byFamily.forEach(
                    (family, members) -> text.append("  " + family + ": " + NodeText.names(members, 70) + "\n"));
        }
        return text.toString();
    }

    private String pairs() {
        boolean small = names.size() <= MAX_TEXT_MATRIX;
        List<PairClass> classes = copula.pairClasses(small ? MAX_SIMULATED_CLASSES : MAX_TEXT_CLASSES);
        StringBuilder text = new StringBuilder();
        if (small) {
            TextTable table = new TextTable("lr")
                    .add(Stream.concat(Stream.of(""), names.stream()).toList());
            for (String row : names) {
                table.add(Stream.concat(
                                Stream.of(row),
                                names.stream()
                                        .map(column -> cell(
                                                copula.dependence(row, column).kendallTau())))
                        .toList());
            }
            text.append("\nKendall's tau\n").append(table);
        }
        TextTable table = new TextTable("lr")
                .add(Stream.concat(
                                Stream.of("such as", "pairs"), MEASURES.stream().map(Measure::title))
                        .toList());
        double error = 0;
        for (PairClass pair : classes) {
            List<Estimate> values = MEASURES.stream()
                    .map(measure -> measure.of.apply(pair.dependence()))
                    .toList();
            table.add(Stream.concat(
                            Stream.of(pair.first() + ", " + pair.second(), Long.toString(pair.pairs())),
                            values.stream().map(ModelSummary::cell))
                    .toList());
            error = Math.max(
                    error,
                    values.stream().mapToDouble(Estimate::standardError).max().orElse(0));
        }
        text.append("\nDependence, for each class of pairs that share a copula\n")
                .append(table);
        text.append(
                error > 0
                        ? "  ~ estimated, with a standard error of at most " + Decimal.rounded(error, 1)
                                + "; the others are exact\n"
                        : "  All are exact.\n");
        return text
                + (unlisted(classes) > 0
                        ? "  " + unlisted(classes)
                                + " further pairs are not counted here; Copula.marginal describes any of them.\n"
                        : "");
    }

    private static String cell(Estimate estimate) {
        return (estimate.isExact() ? "" : "~") + TextTable.fixed(estimate.value(), 4);
    }

    @Override
    public String json() {
        Model model = copula.model();
        Json methods = new Json();
        for (Operation operation : Operation.values()) {
            Method method = copula.method(operation);
            methods.put(
                    operation.name().toLowerCase(Locale.ROOT),
                    new Json().put("kind", method.kind()).put("description", method.description()));
        }
        List<PairClass> first = copula.pairClasses(MAX_SIMULATED_CLASSES);
        boolean exact =
                first.stream().allMatch(pair -> pair.dependence().kendallTau().isExact());
        List<PairClass> classes = exact && unlisted(first) > 0 && names.size() <= MAX_JSON_MATRIX
                ? copula.pairClasses(MAX_JSON_CLASSES)
                : first;
        Json margins = new Json();
        model.margins()
                .forEach((name, margin) ->
                        margins.put(name, parameters(new Json().put("family", margin.family()), margin.parameters())));
        Json json = new Json()
                .put("variables", names)
                .put("frailty", model.frailty().map(ModelSummary::node))
                .put("stdf", model.stdf().map(ModelSummary::node))
                .put("flip", model.flip())
                .put("margins", margins)
                .put("per_year", model.perYear())
                .put("fitted_rows", model.fitted().map(Fitted::rows))
                .put("warnings", copula.warnings())
                .put("operations", methods)
                .put("pairs", classes.stream().map(ModelSummary::pair).toList())
                .put("unlisted_pairs", unlisted(classes));
        for (Measure measure : MEASURES) {
            boolean whole = names.size() <= MAX_JSON_MATRIX && unlisted(classes) == 0;
            json.put(
                    measure.key,
                    whole ? matrix(dependence -> measure.of.apply(dependence).value()) : null);
            json.put(
                    measure.key + "_std_error",
                    whole ? matrix(dependence -> measure.of.apply(dependence).standardError()) : null);
        }
        return json.toString();
    }

    private List<List<Double>> matrix(Function<Dependence, Double> entry) {
        return names.stream()
                .map(row -> names.stream()
                        .map(column -> entry.apply(copula.dependence(row, column)))
                        .toList())
                .toList();
    }

    private static Json pair(PairClass pair) {
        Json json = new Json()
                .put("first", pair.first())
                .put("second", pair.second())
                .put("count", pair.pairs());
        MEASURES.forEach(measure -> json.putEstimate(measure.key, measure.of.apply(pair.dependence())));
        return json;
    }

    private static Json node(Node node) {
        return parameters(
                        new Json()
                                .put("family", node.family().orElse("custom generator"))
                                .put("name", node.name()),
                        node.parameters())
                .put("variables", node.variables())
                .put(
                        "children",
                        node.children().stream().map(ModelSummary::node).toList());
    }

    private static Json parameters(Json json, Parameters values) {
        for (String name : values.names()) {
            if (values.isComponents(name)) {
                json.put(
                        name,
                        values.components(name).stream()
                                .map(component -> parameters(new Json(), component))
                                .toList());
                continue;
            }
            json.put(
                    name,
                    values.isMatrix(name)
                            ? Arrays.stream(values.matrix(name))
                                    .map(row -> Arrays.stream(row).boxed().toList())
                                    .toList()
                            : values.isVector(name)
                                    ? Arrays.stream(values.vector(name)).boxed().toList()
                                    : values.get(name));
        }
        return json;
    }
}
