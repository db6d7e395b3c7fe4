package org.archimax.io;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;

/**
 * The rule that finds numbers which stand for a missing value, such as −999. A code has a usual form, repeats in the
 * file, and lies apart from the values of a column. It is then a code in every column.
 */
final class MissingCodes {
    /** Rows of nines, and the fill values of some file formats. */
    private static final Pattern FORM = Pattern.compile(
            "-?(9{2,}(\\.9+)?|999\\.25|[78]{4,}|3276[78]|1e(20|30|3[6-8])|9\\.9692\\d*e36|3\\.4028\\d*e38)|-9(\\.9+)?");

    /** These codes are so usual that they are also looked for within the range of a column. */
    private static final double[] USUAL = {-999, -9999, -99_999};

    /**
     * A limit is a code if even a Pareto tail of index 1 would leave such a gap below it with less than this
     * probability.
     */
    private static final double RARE_GAP = 1e-4;

    private MissingCodes() {}

    /**
     * A number that has the form of a code.
     *
     * @param times how often the column holds it
     * @param distance its distance from the mean of the other values, as a multiple of the farthest one's on its side
     * @param isIsolated whether it is the only negative value, or repeats where the column has no other value within 1%
     *     of it
     */
    private record Suspect(Column column, double code, long times, double distance, boolean isIsolated) {
        /** Policy limits and the daily limits of prices also repeat at the end of a range. */
        boolean mayBeLimit() {
            return code > -10;
        }

        boolean standsOut() {
            return isIsolated || distance > 2;
        }

        boolean liesApart() {
            return standsOut() && (isIsolated || !mayBeLimit() || Math.pow(distance, (double) -times) < RARE_GAP);
        }
    }

    /** The codes of a file. It warns of each number that stands out like a code without being proved one. */
    static Set<Double> in(List<Column> columns, Consumer<String> warnings) {
        List<Suspect> suspects =
                columns.stream().flatMap(MissingCodes::suspects).toList();
        Set<Double> codes = suspects.stream()
                .filter(Suspect::liesApart)
                .map(Suspect::code)
                .filter(code -> columns.stream()
                                .mapToLong(column -> count(column, code, 0))
                                .sum()
                        > 1)
                .collect(Collectors.toCollection(TreeSet::new));
        suspects.stream()
                .filter(one -> !codes.contains(one.code) && (one.standsOut() || (one.times > 2 && one.code >= 999)))
                .forEach(one -> warnings.accept(one.column.label() + " holds " + text(one.code)
                        + ", which is kept as a value. If it means missing, give TableOptions.withMissing("
                        + text(one.code) + ")"));
        return codes;
    }

    static boolean hasForm(double x) {
        return FORM.matcher(text(x)).matches();
    }

    /** A number as it was meant, even if it was stored in single precision. */
    static String text(double x) {
        return Decimal.of((float) x == x ? Double.parseDouble(Float.toString((float) x)) : x);
    }

    private static long count(Column column, double value, double within) {
        return column.known().filter(x -> Math.abs(x - value) <= within).count();
    }

    private static Stream<Suspect> suspects(Column column) {
        Set<Double> atEnds = new TreeSet<>();
        Column.Ends left = column.ends(atEnds);
        // A column may use several codes, each of which is an extreme once the one before it is gone.
        while (atEnds.addAll(DoubleStream.of(Math.min(0, left.least()), Math.max(0, left.greatest()))
                .filter(MissingCodes::hasForm)
                .boxed()
                .toList())) {
            left = column.ends(atEnds);
        }
        Column.Ends rest = left;
        Set<Double> forms = new TreeSet<>(atEnds);
        Arrays.stream(USUAL)
                .filter(code -> code > rest.least() && count(column, code, 0) > 0)
                .forEach(forms::add);
        return forms.stream().filter(code -> rest.least() < rest.greatest()).map(code -> {
            long times = count(column, code, 0);
            double mean =
                    column.known().filter(x -> !atEnds.contains(x)).average().orElseThrow();
            double farthest = code < 0 ? rest.least() : rest.greatest();
            boolean repeatsAlone = code <= USUAL[0] && times > 2 && count(column, code, -code / 100) == times;
            return new Suspect(
                    column,
                    code,
                    times,
                    (code - mean) / (farthest - mean),
                    repeatsAlone || (code < 0 && farthest >= 0));
        });
    }
}
