package org.archimax;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.Numerals;

/**
 * What is assumed about one variable, in the units of its margin.
 *
 * @param variable its name
 * @param cell its value, or an interval that holds it
 */
public record Condition(String variable, Cell cell) {
    /** A comparison sign and what follows it. */
    private static final String COMPARISON = "\\s*(<=|>=|<|>|=)([^<>=]+)";

    /** The same after any name that does not end in such a sign. */
    private static final Pattern FORM = Pattern.compile("(.*?[^<>=])" + COMPARISON, Pattern.DOTALL);

    /**
     * {@return the condition in a text such as a=3, a&lt;3, a&gt;99% or a=2..5} A number with a per cent sign is that
     * quantile of the variable's margin. "&lt;" means at most, and "&gt;" more than.
     *
     * @param text the condition
     * @param copula the model whose margins give the quantiles
     * @throws InputException if the text has no such form, or names no variable
     */
    public static Condition parse(String text, Copula copula) {
        // A variable's own name may end in a sign, so the longest name that fits comes first.
        Matcher form = copula.variables().stream()
                .filter(text::startsWith)
                .sorted(Comparator.comparingInt(String::length).reversed())
                .map(name -> Pattern.compile("(" + Pattern.quote(name) + ")" + COMPARISON)
                        .matcher(text))
                .filter(Matcher::matches)
                .findFirst()
                .orElseGet(() -> FORM.matcher(text));
        if (!form.matches()) {
            throw new InputException("the condition " + Names.quote(text)
                    + " is not NAME=X, NAME<X, NAME>X or NAME=A..B. In a shell, put it in quotes");
        }
        String name = copula.variables().contains(form.group(1))
                ? form.group(1)
                : form.group(1).strip();
        String[] ends = form.group(2).equals("=") ? form.group(3).split("\\.\\.", 2) : new String[] {form.group(3)};
        double[] x = Arrays.stream(ends)
                .mapToDouble(end -> number(end.strip(), name, text, copula))
                .toArray();
        return new Condition(
                name,
                switch (form.group(2)) {
                    case "=" -> Cell.between(x[0], x[x.length - 1]);
                    case ">" -> Cell.above(x[0]);
                    case ">=" -> Cell.above(Math.nextDown(x[0]));
                    default -> Cell.atMost(x[0]);
                });
    }

    private static double number(String end, String name, String text, Copula copula) {
        boolean percent = end.endsWith("%");
        String digits = percent ? end.substring(0, end.length() - 1).strip() : end;
        double x = Numerals.isNumber(digits, '.') ? Double.parseDouble(digits) : Double.NaN;
        if (!Double.isFinite(x) || (percent && !(x >= 0 && x <= 100))) {
            throw new InputException("in the condition " + Names.quote(text) + ", " + Names.quote(end)
                    + " is neither a number nor a quantile. Write one as 2.5 or as 99%");
        }
        // Dividing the decimal, and not the double, gives the level that was meant.
        return percent
                ? copula.quantile(
                        name,
                        x == 0 ? 0 : new BigDecimal(digits).movePointLeft(2).doubleValue())
                : x;
    }

    /** {@return the condition in the form that {@link #parse} reads} */
    @Override
    public String toString() {
        return variable + (Double.isFinite(cell.upper() - cell.lower()) || cell.isMissing() ? "=" : "") + cell;
    }
}
