package org.archimax.cli;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.report.FitPictures;
import org.archimax.report.Picture;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Transformed;

/** The results that only the packages ask for, as columns of numbers or as pixels. */
final class CallResults {
    private CallResults() {}

    /** The matrix of one measure, row by row, and then that of its standard errors. */
    static double[][] dependence(Copula copula, String measure) {
        Function<Dependence, Estimate> chosen =
                switch (measure.toLowerCase(Locale.ROOT).replace('-', '_')) {
                    case "tau", "kendall", "kendall_tau" -> Dependence::kendallTau;
                    case "rho", "spearman", "spearman_rho" -> Dependence::spearmanRho;
                    case "lower", "lower_tail" -> Dependence::lowerTail;
                    case "upper", "upper_tail" -> Dependence::upperTail;
                    case "extremal", "extremal_coefficient" ->
                        pair -> new Estimate(
                                2 - pair.upperTail().value(), pair.upperTail().standardError());
                    default ->
                        throw new InputException("there is no measure '" + measure
                                + "'. Choose tau, rho, lower_tail, upper_tail or extremal");
                };
        List<String> names = copula.variables();
        int d = names.size();
        double[][] columns = new double[2][d * d];
        for (int a = 0; a < d; a++) {
            for (int b = 0; b < d; b++) {
                Estimate entry = chosen.apply(copula.dependence(names.get(a), names.get(b)));
                columns[0][a * d + b] = entry.value();
                columns[1][a * d + b] = entry.standardError();
            }
        }
        return columns;
    }

    /** The Rosenblatt transform of the fitted rows, by column. A row with a missing or censored cell gets NaN. */
    static double[][] residuals(Archimax archimax, FitCommand.Outcome fit, Terminal terminal) {
        Copula copula = archimax.copula(fit.result().model());
        Observations data = fit.observations();
        List<double[]> columns = copula.variables().stream().map(data::column).toList();
        int[] known = IntStream.range(0, data.rows())
                .filter(i -> columns.stream().noneMatch(column -> Double.isNaN(column[i])))
                .toArray();
        double[][] rows = Arrays.stream(known)
                .mapToObj(i -> columns.stream().mapToDouble(column -> column[i]).toArray())
                .toArray(double[][]::new);
        Transformed transformed =
                copula.inDataUnits().rosenblatt(rows, fit.options().seed());
        RosenblattCommand.warnOfError(transformed, terminal);
        double[][] uniform = transformed.rows();
        double[][] residuals = new double[columns.size()][data.rows()];
        for (int j = 0; j < residuals.length; j++) {
            Arrays.fill(residuals[j], Double.NaN);
            for (int k = 0; k < known.length; k++) {
                residuals[j][known[k]] = uniform[k][j];
            }
        }
        return residuals;
    }

    static FitPictures.Kind kindOfPicture(String name) {
        Map<String, FitPictures.Kind> known = new LinkedHashMap<>();
        Arrays.stream(FitPictures.Kind.values())
                .forEach(kind -> known.put(kind.name().toLowerCase(Locale.ROOT), kind));
        return Optional.ofNullable(known.get(name.toLowerCase(Locale.ROOT).replace('-', '_')))
                .orElseThrow(() -> new InputException(
                        "a fit has no picture '" + name + "'. Choose from " + String.join(", ", known.keySet())));
    }

    /** The height, the width, and then the pixels row by row, each with red in its lowest byte as R has them. */
    static int[] raster(Picture picture) throws IOException {
        BufferedImage image = ImageIO.read(new ByteArrayInputStream(picture.png()));
        int[] pixels = image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
        return IntStream.concat(
                        IntStream.of(image.getHeight(), image.getWidth()),
                        Arrays.stream(pixels).map(argb -> Integer.rotateRight(Integer.reverseBytes(argb), Byte.SIZE)))
                .toArray();
    }
}
