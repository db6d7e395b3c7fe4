package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Ranks;
import org.jspecify.annotations.Nullable;

/**
 * What a picture draws: points on the unit cube from a model or from ranks, with the variables in tree order and their
 * sectors.
 */
final class PlotData {
    /** More variables than this are thinned evenly. */
    private static final int MAX_VARIABLES = 200;

    final List<String> names;
    /** Where the points and taus come from, for a caption. */
    final String source;
    /** How many variables there were before thinning. */
    final int total;

    private final Map<String, double[]> columns;
    private final Model model;
    private final Map<String, Ranks> ranks = new HashMap<>();
    /** The model that the points were drawn from, if any. */
    private final @Nullable Copula copula;

    private PlotData(
            List<String> names,
            Map<String, double[]> columns,
            Model model,
            @Nullable Copula copula,
            int total,
            String source) {
        this.names = names;
        this.columns = columns;
        this.model = model;
        this.copula = copula;
        this.source = source;
        this.total = total;
    }

    private static List<String> thinned(List<String> names, int most) {
        int count = Math.min(most, names.size());
        return IntStream.range(0, count)
                .mapToObj(k -> names.get((int) ((long) k * names.size() / count)))
                .toList();
    }

    private static int rowsForTau(int variables) {
        return Math.max(2000, Math.min(50_000, 60_000_000 / (variables * variables)));
    }

    /** The trees that have sectors. */
    private static List<Node> trees(Model model) {
        return Stream.concat(model.frailty().stream(), model.stdf().stream())
                .filter(root -> !root.children().isEmpty())
                .toList();
    }

    private static List<String> order(Model model) {
        return thinned(
                trees(model).stream()
                        .max(Comparator.comparingInt(PlotData::nodes))
                        .map(root -> order(root, model))
                        .orElse(model.variables()),
                MAX_VARIABLES);
    }

    private static int nodes(Node node) {
        return 1 + node.children().stream().mapToInt(PlotData::nodes).sum();
    }

    /** Depth first, but otherwise as near to the model's own order as that allows. */
    private static List<String> order(Node node, Model model) {
        return Stream.concat(
                        node.variables().stream().map(List::of),
                        node.children().stream().map(child -> order(child, model)))
                .map(group -> Map.entry(model.variables().indexOf(group.get(0)), group))
                .sorted(Map.Entry.comparingByKey())
                .flatMap(entry -> entry.getValue().stream())
                .toList();
    }

    /** At least {@code points} draws from a model. */
    static PlotData of(Copula copula, int points, long seed) {
        List<String> names = order(copula.model());
        Copula drawn = (names.size() < copula.variables().size() ? copula.marginal(names) : copula).uniform();
        double[][] sample = new double[names.size()][Math.max(points, rowsForTau(names.size()))];
        drawn.sampleInto(sample, 0, seed);
        Map<String, double[]> columns = new HashMap<>();
        drawn.variables().forEach(name -> columns.put(name, sample[columns.size()]));
        return new PlotData(
                names, columns, copula.model(), copula, copula.variables().size(), "draws");
    }

    /** The ranks of complete data, arranged by the tree that a fit would learn. */
    static PlotData of(Archimax archimax, Observations data) {
        if (data.rows() < 2) {
            throw new InputException(
                    "the table has fewer than two complete rows. Add rows, or leave out a column with gaps");
        }
        Observations shown = data.select(thinned(data.names(), MAX_VARIABLES));
        PlotData cloud = of(
                shown,
                Model.builder()
                        .variables(shown.names())
                        .frailty(learntTree(archimax, shown))
                        .build());
        return new PlotData(
                cloud.names, cloud.columns, cloud.model, null, data.names().size(), cloud.source);
    }

    /**
     * The ranks of complete data, arranged by a model's trees. The rows with the highest and the lowest value of each
     * variable come first, so that every picture shows them, and the others are shuffled.
     */
    static PlotData of(Observations data, Model model) {
        List<Integer> rows =
                new ArrayList<>(IntStream.range(0, data.rows()).boxed().toList());
        Collections.shuffle(rows, new java.util.Random(1));
        List<String> names = order(model);
        double[][] levels = names.stream().map(name -> levels(data, name)).toArray(double[][]::new);
        int[] records = ShownRows.of(levels, 0, 1);
        int[] order = IntStream.concat(Arrays.stream(records), rows.stream().mapToInt(i -> i))
                .distinct()
                .limit(100_000)
                .toArray();
        Map<String, double[]> columns = new HashMap<>();
        names.forEach(name -> columns.put(name, ArrayPicks.of(levels[columns.size()], order)));
        return new PlotData(names, columns, model, null, model.variables().size(), "ranked rows");
    }

    /** Other columns of numbers in (0, 1), as they are, for some of these variables. */
    PlotData withColumns(Observations table, String what) {
        return new PlotData(
                table.names(),
                table.names().stream().collect(Collectors.toMap(name -> name, table::column)),
                model,
                null,
                total,
                what);
    }

    /** The method by which a caller chooses fewer variables. */
    String howToChoose() {
        return copula == null ? "Observations.select" : "Copula.marginal";
    }

    /** The number of variables. */
    int size() {
        return names.size();
    }

    /** At most {@code most} variables from all over the tree, in neighbouring pairs so that sectors show. */
    List<String> spread(int most) {
        if (size() <= most) {
            return names;
        }
        return IntStream.range(0, most)
                .mapToObj(k -> names.get(k / 2 * (size() - 2) / Math.max(1, (most - 1) / 2) + k % 2))
                .toList();
    }

    /** Some of the variables. */
    PlotData select(List<String> chosen) {
        return new PlotData(chosen, columns, model, copula, total, source);
    }

    double[] column(String name) {
        return Objects.requireNonNull(columns.get(name));
    }

    private int tauRows() {
        return Math.min(column(names.get(0)).length, rowsForTau(size()));
    }

    /** Where the taus come from, for a caption. With many variables a sample is quicker than the model's own. */
    String tauSource() {
        return copula != null && size() <= Picture.LEGIBLE_VARIABLES
                ? "τ of the model"
                : "τ from " + tauRows() + " " + source;
    }

    double tau(int a, int b) {
        return copula != null && size() <= Picture.LEGIBLE_VARIABLES
                ? copula.dependence(names.get(a), names.get(b)).kendallTau().value()
                : ranks(a).kendallTau(ranks(b));
    }

    private Ranks ranks(int index) {
        return ranks.computeIfAbsent(names.get(index), name -> new Ranks(Arrays.copyOf(column(name), tauRows())));
    }

    /** For each tree with sectors of its own, the sector of each variable, or −1. There is at least one array. */
    List<int[]> sectors() {
        List<int[]> all = new ArrayList<>();
        for (Node tree : trees(model)) {
            Node root = tree;
            // If the root has only one child, that child's own sectors get the colours, or nearly everything would look
            // alike.
            while (root.children().size() == 1
                    && !root.children().get(0).children().isEmpty()) {
                root = root.children().get(0);
            }
            List<Set<String>> members = root.children().stream()
                    .map(child -> Set.copyOf(child.allVariables()))
                    .toList();
            List<Integer> seen = new ArrayList<>();
            int[] sectors = names.stream()
                    .mapToInt(name -> {
                        int child = IntStream.range(0, members.size())
                                .filter(k -> members.get(k).contains(name))
                                .findFirst()
                                .orElse(-1);
                        if (child >= 0 && !seen.contains(child)) {
                            seen.add(child);
                        }
                        return seen.indexOf(child);
                    })
                    .toArray();
            if (all.isEmpty() || !Arrays.equals(all.get(0), sectors)) {
                all.add(sectors);
            }
        }
        return all.isEmpty() ? List.of(names.stream().mapToInt(name -> -1).toArray()) : all;
    }

    /** The variables below each node but the root, of the tree that orders them. */
    List<List<String>> groups() {
        List<List<String>> groups = new ArrayList<>();
        trees(model).stream().max(Comparator.comparingInt(PlotData::nodes)).ifPresent(root -> addGroups(root, groups));
        return groups;
    }

    private static void addGroups(Node node, List<List<String>> groups) {
        for (Node child : node.children()) {
            groups.add(child.allVariables());
            addGroups(child, groups);
        }
    }

    private static Node learntTree(Archimax archimax, Observations data) {
        try {
            return archimax.learnTree(data);
        } catch (InputException unfit) {
            // Data that cannot be fitted are still drawn: the picture shows the user the constant or duplicate column.
            return Node.child();
        }
    }

    /** A number for each cell of a complete column: its value, the middle of its interval, or its one finite end. */
    static double[] typicalValues(Observations data, String name) {
        int j = data.names().indexOf(name);
        return IntStream.range(0, data.rows())
                .mapToObj(i -> data.cell(i, j))
                .mapToDouble(cell -> DoubleStream.of(cell.lower(), cell.upper())
                        .filter(Double::isFinite)
                        .average()
                        .orElse(cell.lower()))
                .toArray();
    }

    /** The ranks of a complete column over n + 1, with ties averaged. */
    static double[] levels(Observations data, String name) {
        return new Ranks(typicalValues(data, name)).uniform();
    }

    /**
     * Uniform numbers with the ties of a column's levels: one that falls among the ranks of a tied value gets that
     * value's level.
     */
    static double[] withTies(double[] uniform, double[] levels) {
        double[] sorted = Arrays.stream(levels).sorted().toArray();
        int n = sorted.length;
        return Arrays.stream(uniform)
                .map(u -> {
                    int rank = Math.min(n - 1, (int) (u * n));
                    return (rank > 0 && sorted[rank - 1] == sorted[rank])
                                    || (rank < n - 1 && sorted[rank + 1] == sorted[rank])
                            ? sorted[rank]
                            : u;
                })
                .toArray();
    }

    /** These draws with the ties of some data, so that their pictures and their taus can be compared. */
    PlotData withTiesOf(PlotData data) {
        Map<String, double[]> tied = new HashMap<>();
        names.forEach(name -> tied.put(name, withTies(column(name), data.column(name))));
        boolean changed = names.stream().anyMatch(name -> !Arrays.equals(tied.get(name), column(name)));
        return changed ? new PlotData(names, tied, model, null, total, "draws") : this;
    }
}
