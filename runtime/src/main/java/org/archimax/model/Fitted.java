package org.archimax.model;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;

/**
 * What a fit knew of its model, which the model file keeps so that later answers can repeat it.
 *
 * @param rows the number of rows that the copula was fitted to
 * @param side the part of the data that it was fitted to
 * @param tail the level of that tail, such as 0.9 for the outer tenth; 0 for all the data
 * @param misses where the model missed the data by more than chance
 * @param doubts what else the fit warned of that bears on later answers
 * @param logReturns whether the variables are log returns
 */
public record Fitted(long rows, Side side, double tail, List<Miss> misses, List<Doubt> doubts, boolean logReturns) {
    /** Copies the lists. */
    public Fitted {
        misses = List.copyOf(misses);
        doubts = List.copyOf(doubts);
    }

    /** What a fit without doubts knew. */
    public Fitted(long rows, Side side, double tail, List<Miss> misses) {
        this(rows, side, tail, misses, List.of(), false);
    }

    /**
     * A reason to doubt a fit, such as serial dependence, a trend, an estimate on a boundary, or a tail with an end.
     *
     * @param side the values that it concerns
     * @param variables the variables that it concerns
     * @param ofDependence whether it bears only on answers about two or more of them, or else on each alone
     * @param text the warning
     */
    public record Doubt(Side side, List<String> variables, boolean ofDependence, String text) {
        /** Copies the list. */
        public Doubt {
            variables = List.copyOf(variables);
        }

        /** {@return a doubt that bears on each of some variables alone} */
        public static Doubt ofMargins(Side side, List<String> variables, String text) {
            return new Doubt(side, variables, false, text);
        }

        private boolean concerns(Predicate<String> asked) {
            return variables.stream().filter(asked).count() > (ofDependence ? 1 : 0);
        }
    }

    /**
     * {@return the texts of the doubts that bear on an answer}
     *
     * @param asked the variables that it involves, each with the tail that it looks at
     */
    public List<String> doubtsAbout(Map<String, Side> asked) {
        return doubts.stream()
                .filter(doubt -> doubt.concerns(name -> asked.containsKey(name)
                        && (doubt.side == Side.ALL || asked.get(name) == Side.ALL || asked.get(name) == doubt.side)))
                .map(Doubt::text)
                .toList();
    }

    /** A part of a joint distribution. */
    public enum Side {
        /** High values. */
        UPPER,
        /** Low values. */
        LOWER,
        /** All values. */
        ALL
    }

    /**
     * A way in which the model missed the data.
     *
     * @param side where
     * @param variables the variables concerned
     * @param text a clause that follows "the model", such as "misses the joint extremes of 2 pairs"
     */
    public record Miss(Side side, List<String> variables, String text) {
        /** Copies the list. */
        public Miss {
            variables = List.copyOf(variables);
        }
    }

    /** {@return what bears on some variables} */
    public Fitted about(Collection<String> variables) {
        Set<String> kept = Set.copyOf(variables);
        return new Fitted(
                rows,
                side,
                tail,
                misses.stream()
                        .filter(miss ->
                                miss.variables.stream().filter(kept::contains).count() > 1)
                        .toList(),
                doubts.stream().filter(doubt -> doubt.concerns(kept::contains)).toList(),
                logReturns);
    }

    /**
     * {@return the warnings for an answer about the whole distribution, of which a good fit to all the data has none}
     */
    public List<String> warnings() {
        return warnings(Side.ALL, 0);
    }

    /**
     * {@return the warnings for an answer about one tail}
     *
     * @param asked the tail
     * @param level the level from which on the answer looks at it
     */
    public List<String> warnings(Side asked, double level) {
        return Stream.concat(
                        Stream.of("the model was fitted to the " + (side == Side.LOWER ? "lowest " : "highest ")
                                        + Decimal.rounded(100 * (1 - tail), 6)
                                        + "% of each column, and says nothing about the dependence in the rest")
                                .filter(any -> side != Side.ALL && (asked != side || level < tail)),
                        misses.stream()
                                .filter(miss -> asked == Side.ALL || miss.side == Side.ALL || miss.side == asked)
                                .map(miss -> "on the " + rows + " rows that it was fitted to, the model " + miss.text))
                .toList();
    }
}
