package org.archimax.io;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as accounts and price sites write it: with a currency, a per cent sign, a suffix such as M, a footnote mark,
 * or parentheses for a minus.
 *
 * @param value the number
 * @param unit the currency or the per cent sign, or an empty string
 * @param hasSuffix whether a suffix multiplied it
 */
record Amount(double value, String unit, boolean hasSuffix) {
    private static final String CURRENCY =
            "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR|BRL|ZAR|MXN|kr\\.?|zł|Kč|Fr\\.";
    private static final Pattern FORM = Pattern.compile("(?<lead>[-+−(]?)\\h*(?<before>" + CURRENCY
            + ")?\\h*(?<sign>[-+−(]?)\\h*(?<digits>[.,]?\\d(?:[\\d.,'’\\h]*\\d)?)\\h*(?<suffix>[kKMBT]|m|mn|bn)?(?<close>\\)?)\\h*(?<after>[%‰]|"
            + CURRENCY + ")?(?<end>[-)]?)\\h*(?:[*†‡]{1,3}|\\[\\w]|\\([a-z]\\))?");
    private static final Map<String, Integer> POWERS =
            Map.of("k", 3, "m", 6, "mn", 6, "b", 9, "bn", 9, "t", 12, "%", -2, "‰", -3);
    /** The amount in a cell under a decimal mark, or null if it holds none. */
    static @Nullable Amount of(String cell, char mark) {
        Matcher form = FORM.matcher(cell);
        if (cell.length() > CellText.LONGEST_NUMBER || !form.matches()) {
            return null;
        }
        Function<String, String> part = name -> Objects.requireNonNullElse(form.group(name), "");
        String signs = part.apply("lead") + part.apply("sign") + part.apply("close") + part.apply("end");
        String unit = part.apply("before") + part.apply("after");
        String suffix = part.apply("suffix");
        double digits = CellText.plainNumber(part.apply("digits"), mark);
        // A lone "m" is more often metres or minutes than millions.
        if (!Double.isFinite(digits)
                || !Set.of("", "+", "-", "−", "()").contains(signs)
                || (suffix.equals("m") && unit.isEmpty())) {
            return null;
        }
        double size = BigDecimal.valueOf(digits)
                .scaleByPowerOfTen(
                        POWERS.getOrDefault(suffix.toLowerCase(Locale.ROOT), 0) + POWERS.getOrDefault(unit, 0))
                .doubleValue();
        return new Amount(signs.isEmpty() || signs.equals("+") ? size : 0 - size, unit, !suffix.isEmpty());
    }
}
