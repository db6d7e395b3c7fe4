package org.archimax.fit;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Sites;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * How to fit. The defaults learn the structure and keep empirical margins. Immutable; each {@code with} returns a copy.
 */
public final class FitOptions {
    private @Nullable Model template;
    private @Nullable FitMethod method;
    private String margins = "empirical";
    private Map<String, Margin> namedMargins = Map.of();
    private @Nullable TieMethod ties;
    private MissingMethod missing = MissingMethod.DROP;
    private int bootstrap;
    private long seed = 1;
    private OptionalDouble tail = OptionalDouble.empty();
    private boolean lowerTail;
    private @Nullable Boolean heldOut;

    private List<String> families = List.of();
    private boolean flips = true;
    private @Nullable Sites sites;
    private OptionalDouble perYear = OptionalDouble.empty();
    private Map<String, Double> thresholds = Map.of();
    private OptionalDouble thresholdLevel = OptionalDouble.empty();

    private MarginMethod marginMethod = MarginMethod.LIKELIHOOD;
    private boolean unboundedTails;
    private boolean logReturns;
    private Map<String, Model> rivals = Map.of();

    private FitOptions() {}

    /** {@return the defaults} */
    public static FitOptions defaults() {
        return new FitOptions();
    }

    private FitOptions changed(Consumer<FitOptions> change) {
        FitOptions copy = new FitOptions();
        copy.template = template;
        copy.method = method;
        copy.margins = margins;
        copy.namedMargins = namedMargins;
        copy.ties = ties;
        copy.missing = missing;
        copy.bootstrap = bootstrap;
        copy.seed = seed;
        copy.tail = tail;
        copy.lowerTail = lowerTail;
        copy.heldOut = heldOut;
        copy.families = families;
        copy.flips = flips;
        copy.sites = sites;
        copy.perYear = perYear;
        copy.thresholds = thresholds;
        copy.thresholdLevel = thresholdLevel;
        copy.marginMethod = marginMethod;
        copy.unboundedTails = unboundedTails;
        copy.rivals = rivals;
        copy.logReturns = logReturns;
        change.accept(copy);
        return copy;
    }

    /**
     * {@return a copy with a template} Parameters that it leaves out are estimated, and its variables choose the
     * columns.
     *
     * @param template the model to complete
     */
    public FitOptions withTemplate(Model template) {
        return changed(copy -> copy.template = template);
    }

    /**
     * {@return a copy with a method} Without one, the first that suits the model is used.
     *
     * @param method the method
     */
    public FitOptions withMethod(FitMethod method) {
        return changed(copy -> copy.method = method);
    }

    /**
     * {@return a copy with a family for the margins that the template does not name}
     *
     * @param family such as {@code empirical-gpd} or {@code gev}; {@code auto} chooses one for each column, and
     *     {@code uniform} fits the copula alone
     */
    public FitOptions withMargins(String family) {
        return changed(copy -> copy.margins = Names.canonical(family));
    }

    /**
     * {@return a copy that tests the goodness of fit by parametric bootstrap}
     *
     * @param replicates how many samples to draw and fit again; 0 for no test
     */
    public FitOptions withGoodnessOfFit(int replicates) {
        if (replicates < 0 || replicates > 100_000) {
            throw new InputException("the number of bootstrap replicates is " + replicates + ". Choose 0 to 100,000");
        }
        return changed(copy -> copy.bootstrap = replicates);
    }

    /**
     * {@return a copy with another seed for subsamples and simulations}
     *
     * @param seed the seed; 1 by default
     */
    public FitOptions withSeed(long seed) {
        return changed(copy -> copy.seed = seed);
    }

    /** {@return the template, if any} */
    public Optional<Model> template() {
        return Optional.ofNullable(template);
    }

    /** {@return the method, if one was chosen} */
    public Optional<FitMethod> method() {
        return Optional.ofNullable(method);
    }

    /** {@return the family for the margins that the template does not name} */
    public String margins() {
        return margins;
    }

    /** {@return the number of bootstrap replicates for the goodness of fit} */
    public int goodnessOfFit() {
        return bootstrap;
    }

    /** {@return the seed} */
    public long seed() {
        return seed;
    }

    /**
     * {@return a copy with the margin of one variable} What it leaves out is estimated. This is how to state a
     * {@code minimum} or a {@code maximum} without a template.
     */
    public FitOptions withMargin(String variable, Margin margin) {
        Map<String, Margin> all = new LinkedHashMap<>(namedMargins);
        all.put(variable, margin);
        return changed(copy -> copy.namedMargins = Collections.unmodifiableMap(all));
    }

    /**
     * {@return a copy with a method for ties} Without one, the fit takes intervals where ties are heavy, and says so.
     */
    public FitOptions withTies(TieMethod ties) {
        return changed(copy -> copy.ties = ties);
    }

    /** {@return a copy with a method for missing cells} Incomplete rows are dropped by default. */
    public FitOptions withMissing(MissingMethod missing) {
        return changed(copy -> copy.missing = missing);
    }

    /** {@return the margins that were set for single variables} */
    public Map<String, Margin> namedMargins() {
        return namedMargins;
    }

    /** {@return the method for ties, if one was chosen} */
    public Optional<TieMethod> ties() {
        return Optional.ofNullable(ties);
    }

    /** {@return the method for missing cells} */
    public MissingMethod missing() {
        return missing;
    }

    /**
     * {@return a copy that fits the copula to the upper tail} Values up to each column's p-quantile count as censored
     * there. The margins still use all values.
     */
    public FitOptions withUpperTail(double p) {
        return withTail(p, false);
    }

    /**
     * {@return a copy that fits the copula to the lower tail} Values from each column's (1 − p)-quantile on count as
     * censored there.
     */
    public FitOptions withLowerTail(double p) {
        return withTail(p, true);
    }

    private FitOptions withTail(double p, boolean lower) {
        if (!(p >= 0.5 && p < 1)) {
            throw new InputException("the level of the tail is " + Decimal.of(p)
                    + ". Choose at least 0.5 and less than 1; 0.95 keeps the most extreme 5% of either tail");
        }
        return changed(copy -> {
            copy.tail = OptionalDouble.of(p);
            copy.lowerTail = lower;
        });
    }

    /**
     * {@return a copy that does or does not score the fit on held-out rows} The rows are cut into three folds, and the
     * parameters are fitted again without each fold that is scored. By default only the automatic fit does it.
     */
    public FitOptions withHeldOutScores(boolean wanted) {
        return changed(copy -> copy.heldOut = wanted);
    }

    /** {@return the level of the tail that the copula is fitted to, if it is not fitted to all values} */
    public OptionalDouble tail() {
        return tail;
    }

    /** {@return whether that tail is the lower one} */
    public boolean lowerTail() {
        return lowerTail;
    }

    /** {@return whether the fit is scored on held-out rows} */
    public boolean heldOutScores() {
        return !rivals.isEmpty() || (heldOut == null ? template == null : heldOut);
    }

    /**
     * {@return a copy whose automatic fit tries only some families}
     *
     * @param names those of generators and stdf families, where {@code archimax} stands for all generators and all
     *     max-stable families; none for all that are loaded
     */
    public FitOptions withFamilies(List<String> names) {
        return changed(
                copy -> copy.families = names.stream().map(Names::canonical).toList());
    }

    /** {@return a copy whose automatic fit may or may not flip variables} By default it may. */
    public FitOptions withFlips(boolean allowed) {
        return changed(copy -> copy.flips = allowed);
    }

    /** {@return the families that the automatic fit tries; empty for all} */
    public List<String> families() {
        return families;
    }

    /** {@return whether the automatic fit may flip variables} */
    public boolean flips() {
        return flips;
    }

    /**
     * {@return a copy in which the upper Pareto tail of one variable's {@code empirical-gpd} margin starts at a value}
     */
    public FitOptions withThreshold(String variable, double value) {
        if (!Double.isFinite(value)) {
            throw new InputException("the threshold of " + Names.quote(variable) + " is not finite. Give a number");
        }
        Map<String, Double> all = new LinkedHashMap<>(thresholds);
        all.put(variable, value);
        return changed(copy -> copy.thresholds = Collections.unmodifiableMap(all));
    }

    /**
     * {@return a copy in which all other Pareto tails start at their column's p-quantile, or for a lower tail at its (1
     * − p)-quantile}
     */
    public FitOptions withThresholdLevel(double p) {
        if (!(p > 0.5 && p < 1)) {
            throw new InputException("the level of the threshold is " + Decimal.rounded(100 * p, 6)
                    + "%. Choose more than 50% and less than 100%");
        }
        return changed(copy -> copy.thresholdLevel = OptionalDouble.of(p));
    }

    /** {@return the thresholds that were set for single variables} */
    public Map<String, Double> thresholds() {
        return thresholds;
    }

    /** {@return the level of the other thresholds, if one was chosen} */
    public OptionalDouble thresholdLevel() {
        return thresholdLevel;
    }

    /** {@return a copy whose model keeps how many rows a year has} */
    public FitOptions withPerYear(double rows) {
        OptionalDouble checked = Model.builder().perYear(rows).build().perYear();
        return changed(copy -> copy.perYear = checked);
    }

    /** {@return how many rows a year has, if that was given} */
    public OptionalDouble perYear() {
        return perYear;
    }

    /**
     * {@return a copy with the place of each variable} In a template, each family that takes sites and has no matrix
     * gets them. Without a template, the fit tries those families too.
     */
    public FitOptions withSites(Sites places) {
        return changed(copy -> copy.sites = places);
    }

    /** {@return the places of the variables, if they were given} */
    public Optional<Sites> sites() {
        return Optional.ofNullable(sites);
    }

    /** {@return a copy with a method for the parameters of the margins} It is maximum likelihood by default. */
    public FitOptions withMarginMethod(MarginMethod chosen) {
        return changed(copy -> copy.marginMethod = chosen);
    }

    /** {@return the method for the parameters of the margins} */
    public MarginMethod marginMethod() {
        return marginMethod;
    }

    /**
     * {@return a copy that does or does not require tails without an end} If so, the shape of a Pareto tail, of
     * {@code gev} and of {@code gpd}, and the skew of a Pearson III law, are at least 0.
     */
    public FitOptions withUnboundedTails(boolean required) {
        return changed(copy -> copy.unboundedTails = required);
    }

    /** {@return whether tails without an end are required} */
    public boolean unboundedTails() {
        return unboundedTails;
    }

    /**
     * {@return a copy that compares the fit with that of another template} Both are scored on held-out rows, and
     * {@link FitResult#heldOut()} gives the difference with its standard error. This holds for every method of fitting.
     *
     * @param name what the result calls the other template
     * @param rival that template, for the same variables
     */
    public FitOptions withRival(String name, Model rival) {
        Map<String, Model> all = new LinkedHashMap<>(rivals);
        all.put(name, rival);
        return changed(copy -> copy.rivals = Collections.unmodifiableMap(all));
    }

    /** {@return the templates that the fit is compared with, by name} */
    public Map<String, Model> rivals() {
        return rivals;
    }

    /**
     * {@return a copy that says whether the observations are log returns} The model remembers it, for the risk of a
     * sum.
     */
    public FitOptions withLogReturns(boolean are) {
        return changed(copy -> copy.logReturns = are);
    }

    /** {@return whether the observations are log returns} */
    public boolean logReturns() {
        return logReturns;
    }
}
