package org.archimax.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Ranks;
import org.archimax.result.Estimate;
import org.archimax.result.Transformed;
import org.jspecify.annotations.Nullable;

/** Runs the product and its peers on the same models, on one thread, checks that they agree, and prints the ratios. */
public final class Compare {
    private static final int ROWS = 20_480;

    private final Archimax archimax = Archimax.builder().threads(1).build();
    private final Path root;
    private final String filter;
    private final Peers peers;
    private final Floor floor = new Floor();
    private boolean agreed = true;

    private Compare(Path root, String filter, Path folder) {
        this.root = root;
        this.filter = filter;
        this.peers = new Peers(root, folder);
    }

    /**
     * Runs the comparison, and exits with 1 if a peer disagrees.
     *
     * @param arguments the root of the checkout, and optionally text that a case's name must hold
     * @throws IOException if a peer fails
     */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("archimax-benchmarks");
        Stream.of("", "in", "out", "model", "model.yaml")
                .forEach(name -> folder.resolve(name).toFile().deleteOnExit());
        Compare compare = new Compare(Path.of(arguments[0]), arguments.length > 1 ? arguments[1] : "", folder);
        System.out.println("Java " + Runtime.version() + "; for each value: " + compare.floor);
        Clock.header("Work", "Archimax, a row", "Peer", "Peer, a row", "Ratio", "Over floor");
        compare.sampling();
        compare.evaluation();
        compare.transforms();
        new RelativeCosts(compare.archimax, compare.filter).run();
        new FitTimes(compare.root, folder, compare.filter).run();
        new Scaling(compare.root, folder, compare.filter).run();
        System.exit(compare.agreed ? 0 : 1);
    }

    private void sampling() throws IOException {
        if ("sample Clayton, d = 50".contains(filter)) {
            Model model = Models.flat("clayton", 50);
            double[][] ours = new double[50][ROWS];
            double seconds = sample(model, ours);
            Optional<Peers.Answer> answer = peers.numPy(ROWS, 50, 2);
            List<String> ways = List.of("NumPy, plain", "NumPy, in place", "NumPy, cache blocks and SFC64");
            for (int k = 0; k < ways.size(); k++) {
                int way = k;
                report(
                        "sample Clayton, d = 50",
                        seconds,
                        ways.get(k),
                        answer.map(a -> a.seconds().get(way)),
                        answer.stream().allMatch(a -> alike(ours, a.values())),
                        model);
            }
        }
        for (String family : List.of("Clayton", "Gumbel", "Frank", "Joe")) {
            sample("sample nested " + family + ", 5x10", Models.nested(family, 5, 10), "rnacopula", ROWS);
        }
        for (String family : List.of("Frank", "Joe")) {
            sample(
                    "sample nested " + family + ", 5x10, strong",
                    Models.nested(family, 0.7, 0.85, 5, 10),
                    "rnacopula",
                    2000);
        }
        try (Stream<Path> files = Files.list(root.resolve("examples/models"))) {
            for (Path file : files.sorted().toList()) {
                sample("sample " + file.getFileName(), Model.read(file), "copula, mev", ROWS);
            }
        }
        for (String family : List.of("extremal-t", "husler-reiss")) {
            Model model = Models.tail(family, 5, 10);
            sample("sample " + family + ", 5x10", model, "rmev", 1000);
            sample("sample " + family + ", dense 50", Models.dense(model), model, "rmev", 1000);
        }
        sample("sample negative logistic, d = 50", Models.tail("negative-logistic", 5, 10), "rmev", 5000);
        for (int sectors : new int[] {3, 5}) {
            Model model = Models.tail("t", sectors, 10);
            sample("sample t copula, dense " + 10 * sectors, Models.dense(model), model, "rCopula", ROWS);
        }
    }

    private double sample(Model model, double[][] columns) {
        Copula copula = archimax.copula(model);
        return Clock.best(() -> copula.sampleInto(columns, 0, 1)) / columns[0].length;
    }

    private void sample(String work, Model model, String peer, int peerRows) throws IOException {
        sample(work, model, model, peer, peerRows);
    }

    private void sample(String work, Model model, Model forPeer, String peer, int peerRows) throws IOException {
        if (work.contains(filter)) {
            double[][] ours = new double[model.variables().size()][ROWS];
            double seconds = sample(model, ours);
            Optional<Peers.Answer> answer =
                    peers.r("sample", peerRows, archimax.copula(forPeer).model(), new double[0][]);
            report(
                    work,
                    seconds,
                    peer,
                    answer.map(a -> a.seconds().get(0)),
                    answer.stream().allMatch(a -> alike(ours, a.values())),
                    model);
        }
    }

    /** Whether two samples agree, within five standard errors, on how far apart some pairs of variables lie. */
    private static boolean alike(double[][] ours, double[] theirs) {
        int d = ours.length;
        int n = theirs.length / d;
        return Stream.of(new int[] {0, 1}, new int[] {1, 2}, new int[] {0, d - 1}, new int[] {d - 2, d - 1})
                .allMatch(pair -> {
                    double[] own = IntStream.range(0, ROWS)
                            .mapToDouble(i -> Math.abs(ours[pair[0]][i] - ours[pair[1]][i]))
                            .toArray();
                    double mean = Arrays.stream(own).average().orElseThrow();
                    double variance = Arrays.stream(own)
                            .map(x -> (x - mean) * (x - mean))
                            .average()
                            .orElseThrow();
                    double other = IntStream.range(0, n)
                            .mapToDouble(i -> Math.abs(theirs[pair[0] * n + i] - theirs[pair[1] * n + i]))
                            .average()
                            .orElseThrow();
                    return Math.abs(mean - other) < 5 * Math.sqrt(variance * (1.0 / n + 1.0 / ROWS));
                });
    }

    private void evaluation() throws IOException {
        for (String family : List.of("Clayton", "Gumbel", "Frank", "Joe")) {
            density("log-density " + family + ", d = 50", Models.flat(family, 50), "dCopula", 10_240);
        }
        density("log-density nested Clayton, 5x6", Models.nested("clayton", 5, 6), "nacLL", 428);
        for (int sectors : new int[] {3, 5}) {
            Model model = Models.tail("t", sectors, 10);
            density("log-density t copula, dense " + 10 * sectors, Models.dense(model), model, "dCopula", 10_240);
        }
        String work = "fit nested Gumbel, 2x3, 428 rows";
        if (work.contains(filter)) {
            Copula truth = archimax.copula(Models.nested("gumbel", 2, 3));
            double[][] columns = new double[6][428];
            truth.sampleInto(columns, 0, 1);
            Arrays.setAll(columns, j -> new Ranks(columns[j]).uniform());
            FitOptions options = FitOptions.defaults()
                    .withTemplate(Models.template(truth.model()))
                    .withMargins("uniform");
            Observations data = Observations.ofColumns(truth.variables(), columns);
            double seconds = Clock.best(() -> archimax.fit(data, options)) / 428;
            double value = archimax.fit(data, options).logLikelihood().orElseThrow();
            Optional<Peers.Answer> answer = peers.r("fit", 428, truth.model(), columns);
            report(
                    work,
                    seconds,
                    "nacLL, optim",
                    answer.map(a -> a.seconds().get(0)),
                    answer.stream().allMatch(a -> Math.abs(a.values()[0] - value) < 0.01),
                    null);
        }
    }

    private void transforms() throws IOException {
        transform("Gumbel", true, 20);
        transform("Clayton", true, ROWS);
        transform("Gumbel", false, ROWS);
        transform("Clayton", false, ROWS);
    }

    private void transform(String family, boolean inverse, int peerRows) throws IOException {
        String work = (inverse ? "inverse " : "") + "Rosenblatt " + family + ", d = 10";
        if (work.contains(filter)) {
            Copula copula = archimax.copula(Models.flat(family, 10));
            double[][] drawn = copula.sample(ROWS, 1);
            double[][] points = inverse ? copula.rosenblatt(drawn, 1).rows() : drawn;
            Supplier<Transformed> task =
                    () -> inverse ? copula.inverseRosenblatt(points) : copula.rosenblatt(points, 1);
            double[][] ours = new double[ROWS][];
            double seconds = Clock.best(() -> System.arraycopy(task.get().rows(), 0, ours, 0, ROWS)) / ROWS;
            double[][] columns = IntStream.range(0, 10)
                    .mapToObj(j ->
                            Arrays.stream(points).mapToDouble(row -> row[j]).toArray())
                    .toArray(double[][]::new);
            Optional<Peers.Answer> answer =
                    peers.r(inverse ? "inverse" : "rosenblatt", peerRows, copula.model(), columns);
            // R's root finder stops at about four digits.
            report(
                    work,
                    seconds,
                    "cCopula",
                    answer.map(a -> a.seconds().get(0)),
                    answer.stream()
                            .allMatch(a -> IntStream.range(0, 10 * peerRows)
                                    .allMatch(k -> Math.abs(a.values()[k] - ours[k % peerRows][k / peerRows]) < 1e-3)),
                    null);
        }
    }

    private void density(String work, Model model, String peer, int rows) throws IOException {
        density(work, model, model, peer, rows);
    }

    private void density(String work, Model model, Model forPeer, String peer, int rows) throws IOException {
        if (work.contains(filter)) {
            Copula copula = archimax.copula(model);
            double[][] points = copula.sample(rows, 1);
            double[][] columns = new double[model.variables().size()][rows];
            copula.sampleInto(columns, 0, 1);
            double seconds = Clock.best(() -> copula.logDensity(points)) / rows;
            double sum = copula.logDensity(points).stream()
                    .mapToDouble(Estimate::value)
                    .sum();
            Optional<Peers.Answer> answer =
                    peers.r("density", rows, archimax.copula(forPeer).model(), columns);
            report(
                    work,
                    seconds,
                    peer,
                    answer.map(a -> a.seconds().get(0)),
                    answer.stream().allMatch(a -> Math.abs(a.values()[0] / sum - 1) < 1e-7),
                    null);
        }
    }

    private void report(
            String work,
            double seconds,
            String peer,
            Optional<Double> theirs,
            boolean agrees,
            @Nullable Model sampled) {
        agreed &= agrees;
        Clock.row(
                work,
                Clock.text(seconds),
                peer,
                theirs.map(Clock::text).orElse("skipped"),
                !agrees
                        ? "RESULTS DIFFER"
                        : theirs.map(time -> Decimal.rounded(time / seconds, 3)).orElse(""),
                sampled == null ? "" : Decimal.rounded(seconds / floor.of(sampled), 2));
    }
}
