package org.archimax.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.io.TableWriter;
import org.archimax.io.internal.NameLists;
import org.archimax.model.Fitted;
import org.archimax.model.Sites;
import org.archimax.report.Picture;
import org.archimax.risk.Contour;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Draw a model or a table as SVG or PNG, by the ending of the file of -o. Several inputs make a figure of panels.")
final class PlotCommand extends BaseCommand {
    private static final int MAX_POINTS = 100_000;

    enum Kind {
        SCATTER,
        HEATMAP,
        TREES,
        CONTOUR,
        DISTANCE
    }

    @Parameters(
            arity = "1..*",
            paramLabel = "MODEL|DATA.csv",
            description = "Model files or tables; - is standard input.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--kind",
            paramLabel = "KIND",
            description =
                    "scatter, heatmap, trees, contour, or distance for the tail coefficient of each pair of sites; by default scatter up to 10 variables, and heatmap beyond.")
    private @Nullable Kind kind;

    @Option(
            names = "--return-period",
            split = ",",
            paramLabel = "T",
            description =
                    "A contour on which two variables are both exceeded once in T years, or rows; may be repeated. A table beside the model is drawn under it, and -o FILE.csv gives its points.")
    private List<Double> periods = new ArrayList<>();

    @Option(
            names = "--joint",
            paramLabel = "and|or|kendall",
            description =
                    "The event of a contour: both levels are exceeded (default), either is, or a point lies anywhere beyond the curve.")
    private Contour.Joint joint = Contour.Joint.AND;

    @Option(names = "--columns", split = ",", paramLabel = "NAME", description = "Draw these variables only.")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = {"-n", "--rows"},
            paramLabel = "N",
            converter = RowCountConverter.class,
            description = "Points in each panel; 1000 by default.")
    private long points = 1000;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of a model's points; 1 by default.")
    private long seed = 1;

    @Mixin
    private SitesFlag sites = new SitesFlag();

    @Mixin
    private YearFlag year = new YearFlag();

    @Mixin
    private TableFlags table = new TableFlags();

    PlotCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return sites.after(files);
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        String ending = output.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        if (!ending.matches(drawsContours() ? ".*\\.(png|svg|csv)" : ".*\\.(png|svg)") && !output.equals(STANDARD)) {
            throw new InputException(output + ": cannot tell the format. End the name in .svg or .png"
                    + (drawsContours() ? ", or in .csv for the points" : ""));
        }
        if (ending.endsWith(".csv")) {
            check();
            Copula copula = chosen(archimax, modelOfContours());
            List<Contour> curves = contours(copula);
            destination.write(
                    out -> TableWriter.writeContours(copula.variables(), curves, TableWriter.Format.CSV, out));
        } else {
            Picture picture = picture(archimax);
            destination.write(out -> out.write(
                    ending.endsWith(".png") ? picture.png() : picture.svg().getBytes(StandardCharsets.UTF_8)));
        }
    }

    private boolean drawsContours() {
        return kind == Kind.CONTOUR || (kind == null && !periods.isEmpty());
    }

    private void check() {
        if (drawsContours() == periods.isEmpty()) {
            throw new InputException(
                    "--kind contour and --return-period go together. Give both, such as --return-period 100");
        }
        if (points < 1 || points > MAX_POINTS) {
            throw new InputException("-n is " + points + ". Choose 1 to 100,000 points");
        }
    }

    Picture picture(Archimax archimax) {
        check();
        if (kind == Kind.DISTANCE || (kind == null && !inputs().equals(files))) {
            return distances(archimax);
        } else if (!drawsContours()) {
            return Picture.grid(
                    files.stream()
                            .map(file -> isModel(file) ? ofModel(archimax, file) : ofTable(archimax, file))
                            .toList(),
                    2);
        }
        String model = modelOfContours();
        Copula copula = chosen(archimax, model);
        Optional<Observations> data = files.stream()
                .filter(file -> !file.equals(model))
                .findAny()
                .map(file -> table.read(file, copula.variables(), terminal).observations());
        return Picture.contours(title(model), copula, contours(copula), data);
    }

    private String modelOfContours() {
        List<String> models = files.stream().filter(this::isModel).toList();
        if (models.size() != 1 || files.size() > 2) {
            throw new InputException("contours take one model, and at most one table to draw under them. Name those");
        }
        return models.get(0);
    }

    private List<Contour> contours(Copula copula) {
        List<Contour> curves =
                periods.stream().map(period -> copula.contour(period, joint)).toList();
        copula.model().fitted().ifPresent(fitted -> {
            fitted.warnings(Fitted.Side.UPPER, 1).forEach(terminal::warn);
            fitted.doubtsAbout(copula.variables().stream()
                            .collect(Collectors.toMap(name -> name, name -> Fitted.Side.UPPER)))
                    .forEach(terminal::warn);
        });
        if (copula.model().margins().values().stream()
                .anyMatch(margin -> margin.family().equals("empirical"))) {
            terminal.warn(
                    "an empirical margin never passes the record, and so neither do the contours. Fit the margins as empirical-gpd");
        }
        return curves;
    }

    private Picture distances(Archimax archimax) {
        Map<Boolean, List<String>> byKind = files.stream().collect(Collectors.groupingBy(this::isModel));
        if (byKind.values().stream().anyMatch(same -> same.size() > 1)) {
            throw new InputException("a picture of distances takes one model, one table, or one of each. Name those");
        }
        Optional<Copula> copula = Optional.ofNullable(byKind.get(true)).map(one -> chosen(archimax, one.get(0)));
        Optional<Observations> data = Optional.ofNullable(byKind.get(false))
                .map(one -> table.read(one.get(0), copula.map(Copula::variables).orElse(columns), terminal)
                        .observations());
        List<String> names =
                copula.map(Copula::variables).orElseGet(() -> data.orElseThrow().names());
        Sites places = sites.read(names, terminal)
                .map(all -> all.select(names))
                .or(() -> copula.flatMap(model -> Sites.in(model.model())))
                .orElseThrow(() -> new InputException(
                        "nothing here gives the places of the variables. Give --sites, or a model with sites"));
        return Picture.distances(title(files.get(0)), places, copula, data, seed);
    }

    private Copula chosen(Archimax archimax, String file) {
        Copula whole = copula(archimax, file, year);
        return columns.isEmpty() ? whole : whole.marginal(NameLists.rejoined(columns, whole.variables()));
    }

    private Picture ofModel(Archimax archimax, String file) {
        Copula copula = chosen(archimax, file);
        if (kind == Kind.TREES) {
            return Picture.trees(title(file), copula);
        }
        warnAbout(copula.scenarios());
        return scatters(copula.variables().size())
                ? Picture.scatter(title(file), copula, (int) points, seed)
                : Picture.heatMap(title(file), copula, seed);
    }

    private Picture ofTable(Archimax archimax, String file) {
        if (kind == Kind.TREES) {
            throw new InputException(file + ": a table has no trees. Fit a model first, and plot that");
        }
        Observations all = table.read(file, columns, terminal).observations();
        Observations complete = all.complete();
        if (complete.rows() < all.rows()) {
            terminal.note((all.rows() - complete.rows()) + " incomplete rows are left out");
        }
        return scatters(all.names().size())
                ? Picture.scatter(title(file), archimax, complete, (int) points)
                : Picture.heatMap(title(file), archimax, complete);
    }

    /** Whether a number of variables get a scatter-plot matrix, and not a heat map. */
    private boolean scatters(int variables) {
        if (kind == null && variables > Picture.LEGIBLE_VARIABLES) {
            terminal.note(variables
                    + " variables are drawn as a heat map; --columns chooses a few for a scatter-plot matrix");
            return false;
        }
        return kind != Kind.HEATMAP;
    }

    /** By its ending, or else by whether it starts as a model file does. */
    private boolean isModel(String file) {
        if (terminal.models.containsKey(file) || terminal.frames.containsKey(file)) {
            return terminal.models.containsKey(file);
        }
        String name = file.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        if (name.matches(".*\\.(ya?ml|json|csv|tsv|xlsx|npy)")) {
            return name.matches(".*(ml|json)");
        }
        try {
            InputStream in = file.equals(STANDARD) ? terminal.in() : Files.newInputStream(Path.of(file));
            in.mark(1 << 16);
            String head = new String(in.readNBytes(1 << 15), StandardCharsets.ISO_8859_1).replace("\0", "");
            if (file.equals(STANDARD)) {
                in.reset();
            } else {
                in.close();
            }
            return Pattern.compile("(?i)\\b(variables|frailty|stdf)\"?\\s*:")
                    .matcher(head)
                    .find();
        } catch (IOException e) {
            throw new InputException(
                    file + ": cannot read it: "
                            + (Files.exists(Path.of(file)) ? e.getMessage() : "no such file or folder")
                            + ". Check the path",
                    e);
        }
    }
}
