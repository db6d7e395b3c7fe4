package org.archimax.io;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A date or a time in any common spelling, as its numbers in the order in which they were written.
 *
 * @param numbers the year, the month or quarter, and the day, as far as they are given
 * @param month the place of the month among them if its spelling shows that, and otherwise −1
 * @param seconds the time of day
 */
record DateText(List<Integer> numbers, int month, int seconds) {
    /** The orders in which dates are written. */
    static final List<String> ORDERS = List.of("ymd", "dmy", "mdy", "ym", "my", "y", "");
    /** Two-digit years below this are of the twenty-first century. */
    private static final int CENTURY_TURN = 50;

    private static final Pattern TIME = Pattern.compile(
            "(?i)T?(?<![\\d:])(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,]\\d+)?)?\\h*(?:([ap])\\.?m\\.?)?(?:\\h*(?:utc|gmt)?[-+]\\d\\d:?\\d\\d)?");
    private static final Pattern TOKEN = Pattern.compile("(?i)(?<![\\p{L}])q\\d|\\d{1,8}|\\p{L}+");
    private static final String WEEK = "(?:k?w|wk|week|cw)\\h*(?<week>[0-5]?\\d)";
    private static final List<Pattern> WEEKS = List.of(
            Pattern.compile("(?i)(?<year>\\d{4})[-/\\h]?" + WEEK + "(?:-?(?<day>[1-7]))?"),
            Pattern.compile("(?i)" + WEEK + "[-/,.\\h]+(?<year>\\d{4})(?<day>)"));
    private static final Map<String, Integer> MONTHS = months();

    private static Map<String, Integer> months() {
        Map<String, Integer> months = new HashMap<>(Map.of("sept", 9, "mrz", 3));
        for (String language : List.of("en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "no", "pl", "tr", "ru")) {
            for (Month month : Month.values()) {
                for (TextStyle style : EnumSet.of(
                        TextStyle.FULL, TextStyle.SHORT, TextStyle.FULL_STANDALONE, TextStyle.SHORT_STANDALONE)) {
                    months.putIfAbsent(
                            month.getDisplayName(style, Locale.forLanguageTag(language))
                                    .replace(".", "")
                                    .toLowerCase(Locale.ROOT),
                            month.getValue());
                }
            }
        }
        return months;
    }
    /** Reads any text. One that is no date has no position in any order. */
    static DateText of(String text) {
        for (Pattern form : WEEKS) {
            Matcher week = form.matcher(text);
            if (week.matches()) {
                // The first ISO week of a year is the one with 4 January.
                LocalDate day = LocalDate.of(Integer.parseInt(week.group("year")), 1, 4)
                        .with(DayOfWeek.MONDAY)
                        .plusWeeks(Integer.parseInt(week.group("week")) - 1L)
                        .plusDays(Integer.parseInt("0" + Objects.requireNonNullElse(week.group("day"), "")));
                return new DateText(List.of(day.getYear(), day.getMonthValue(), day.getDayOfMonth()), 1, -1);
            }
        }
        Matcher time = TIME.matcher(text);
        int seconds = -1;
        if (time.find()) {
            int hour = Integer.parseInt(time.group(1));
            hour = time.group(4) == null ? hour : hour % 12 + (time.group(4).equalsIgnoreCase("p") ? 12 : 0);
            seconds = 3600 * hour
                    + 60 * Integer.parseInt(time.group(2))
                    + Integer.parseInt(Objects.requireNonNullElse(time.group(3), "0"));
        }
        List<Integer> numbers = new ArrayList<>();
        int month = -1;
        for (Matcher token = TOKEN.matcher(time.replaceFirst(" ")); token.find(); ) {
            String word = token.group().toLowerCase(Locale.ROOT);
            if (word.matches("\\d{8}")) {
                Stream.of(word.substring(0, 4), word.substring(4, 6), word.substring(6))
                        .map(Integer::valueOf)
                        .forEach(numbers::add);
            } else if (word.matches("\\d+")) {
                numbers.add(Integer.valueOf(word));
            } else if (word.matches("q\\d") || MONTHS.containsKey(word)) {
                // A weekday may be spelt like a month, and comes before it.
                if (month >= 0) {
                    numbers.remove(month);
                }
                month = numbers.size();
                numbers.add(MONTHS.getOrDefault(word, 3 * (word.charAt(word.length() - 1) - '0')));
            }
        }
        return new DateText(numbers, month, seconds);
    }
    /** Whether it is a date with at least a year and a month. */
    boolean isDate() {
        return ORDERS.stream()
                .anyMatch(order -> order.length() > 1 && position(order).isPresent());
    }

    /** A number that grows with time, if the text is a date in this order. */
    OptionalDouble position(String order) {
        if (order.length() != numbers.size()
                || (month >= 0 && order.indexOf('m') != month)
                || (order.isEmpty() && seconds < 0)) {
            return OptionalDouble.empty();
        }
        int[] parts = "ymd"
                .chars()
                .map(part -> order.indexOf(part) < 0 ? 1 : numbers.get(order.indexOf(part)))
                .toArray();
        boolean shortYear = parts[0] < 100 && (order.length() == 3 || month >= 0 || order.isEmpty());
        int year = shortYear ? parts[0] + (parts[0] < CENTURY_TURN ? 2000 : 1900) : parts[0];
        boolean valid =
                year >= 1700 && year <= 2200 && parts[1] >= 1 && parts[1] <= 12 && parts[2] >= 1 && parts[2] <= 31;
        return valid
                ? OptionalDouble.of(((year * 13.0 + parts[1]) * 32 + parts[2]) * 86_400 + seconds)
                : OptionalDouble.empty();
    }
}
