package org.archimax;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.conditional.ConditionalSampler;
import org.archimax.internal.conditional.Conditions;
import org.archimax.internal.conditional.ImportanceSampler;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.internal.risk.Exceedance;
import org.archimax.internal.risk.MeanPass;
import org.archimax.internal.risk.RiskOfSum;
import org.archimax.internal.risk.SampleSource;
import org.archimax.internal.risk.ScrambledRisk;
import org.archimax.internal.sampling.BatchSource;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.sampling.TailProposal;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.archimax.run.Block;

/**
 * The scenarios of a model in its margins' units, perhaps given some conditions, and perhaps from quasi-random points.
 * Immutable and thread-safe.
 *
 * <p>Within one release on one JVM and platform, a seed gives the same rows whatever the threads, and a shorter sample
 * is the start of a longer one.
 */
public final class Scenarios {
    private final Copula copula;
    private final List<Condition> given;
    private final boolean quasi;
    private final Conditions conditions;
    private final Supplier<BatchSource> source = Suppliers.memoize(this::makeSource);

    Scenarios(Copula copula, List<Condition> given, boolean quasi) {
        this.copula = copula;
        this.given = List.copyOf(given);
        this.quasi = quasi;
        conditions = Conditions.checked(
                copula.compiled,
                copula.evaluator,
                copula.conditioningSubset,
                given.stream()
                        .map(condition -> Map.entry(condition.variable(), condition.cell()))
                        .toList(),
                copula.settings.precision());
    }

    private BatchSource makeSource() {
        Settings settings = copula.settings;
        return conditions.isEmpty() && !quasi
                ? new Sampler(copula.compiled, settings.random(), settings.truncation())
                : new ConditionalSampler(conditions, quasi, settings.random(), settings.truncation());
    }

    private ParallelSampler sampler() {
        return new ParallelSampler(source.get(), copula.settings.workers());
    }

    /**
     * {@return the scenarios in which these conditions hold too}
     *
     * @param more any number of conditions, also on the same variable
     * @throws InputException if they contradict each other or have probability 0, or if one is a value and the model
     *     has no density
     */
    public Scenarios given(List<Condition> more) {
        return new Scenarios(
                copula, Stream.concat(given.stream(), more.stream()).toList(), quasi);
    }

    /**
     * {@return the same scenarios from scrambled Sobol points} Means over them have smaller errors, most of all over 2,
     * 4, 8, … rows. The rows are not independent, so an error must come from samples with several seeds.
     */
    public Scenarios quasi() {
        return new Scenarios(copula, given, true);
    }

    /** {@return the model, without the conditions} */
    public Copula copula() {
        return copula;
    }

    /** {@return the conditions} */
    public List<Condition> conditions() {
        return given;
    }

    /** {@return whether {@link #quasi()} was asked for} */
    public boolean isQuasi() {
        return quasi;
    }

    /** {@return the probability of the conditions} It is empty if one of them is a value of a continuous variable. */
    public Optional<Estimate> probabilityOfConditions() {
        return conditions.probability();
    }

    /** {@return how the rows are drawn} If that is approximate, the description gives a measure of its quality. */
    public Method method() {
        return conditions.isEmpty() && !quasi
                ? copula.method(Operation.SAMPLE)
                : ((ConditionalSampler) source.get()).method;
    }

    /** {@return what the caller should know about the rows} */
    public List<String> warnings() {
        boolean useless = quasi && !((ConditionalSampler) source.get()).usesSobolPoints();
        List<String> warnings = new ArrayList<>(copula.warnings());
        if (method().kind() == Method.Kind.APPROXIMATE) {
            warnings.add("the draws are approximate: " + method().description()
                    + (given.isEmpty() ? ". Archimax.Builder.truncation sets the cut" : ""));
        } else if (useless) {
            warnings.add(
                    "quasi-random points gain nothing for this model, whose draws take no fixed count of uniform numbers. The rows are plain draws");
        }
        return List.copyOf(warnings);
    }

    /** {@return a sample, with one array for each row} */
    public double[][] sample(int rows, long seed) {
        return sampler().table((int) checkedRows(rows), seed);
    }

    /**
     * Fills one array for each variable, all of the same length, with the rows of a sample from any index on. It is the
     * fastest way into memory.
     */
    public void sampleInto(double[][] columns, long firstRow, long seed) {
        int dimension = copula.compiled.dimension;
        if (columns.length != dimension
                || Arrays.stream(columns).anyMatch(column -> column.length != columns[0].length)) {
            throw new InputException("the sample needs " + dimension + " columns of equal length");
        }
        sampler().fill(columns, checkedRows(firstRow), seed);
    }

    /** Streams a sample of any length in constant memory, as {@link Copula#stream} does. */
    public <T> void stream(
            long rows, long seed, Function<? super Block, ? extends T> convert, Consumer<? super T> sink) {
        sampler().stream(checkedRows(rows), seed, convert, sink);
    }

    private static long checkedRows(long rows) {
        if (rows < 0) {
            throw new InputException("a count of rows is " + rows + ". Give 0 or more");
        }
        return rows;
    }

    /** {@return P(X ≤ x) given the conditions, for each point in the margins' units} */
    public List<Estimate> cdf(double[][] points) {
        return probabilities(points, Cell::atMost);
    }

    /** {@return P(X &gt; x) given the conditions, for each point in the margins' units} */
    public List<Estimate> survival(double[][] points) {
        return probabilities(points, Cell::above);
    }

    private List<Estimate> probabilities(double[][] points, DoubleFunction<Cell> side) {
        return conditions.probabilities(
                new Points(copula.compiled, points, Points.Domain.DATA).count(),
                i -> Arrays.stream(points[i]).mapToObj(side).toArray(Cell[]::new));
    }

    /**
     * {@return value at risk and expected shortfall of the weighted sum} The figures for independent variables have the
     * same conditions.
     */
    public RiskReport risk(RiskOptions options) {
        Scenarios independent = new Scenarios(new Copula(copula.compiled.independent(), copula.settings), given, quasi);
        Function<RiskOptions, RiskReport> report = asked -> new RiskOfSum(copula.compiled, asked)
                .report(
                        (ofIndependent, proposal) ->
                                (ofIndependent ? independent : this).source(proposal, asked.seed()),
                        method(),
                        () -> ImportanceSampler.obstacle(copula.compiled, !given.isEmpty(), quasi));
        return quasi ? ScrambledRisk.of(options, report) : report.apply(options);
    }

    private SampleSource source(Optional<TailProposal> proposal, long seed) {
        Settings settings = copula.settings;
        return SampleSource.local(
                rows -> proposal.map(tails -> new ImportanceSampler(
                                copula.compiled, tails, rows, settings.random(), settings.truncation()))
                        .map(weighted -> new ParallelSampler(weighted, settings.workers()))
                        .orElseGet(this::sampler),
                copula.compiled.dimension,
                seed);
    }

    /** {@return the probability, given the conditions, that all of some variables lie beyond their thresholds} */
    public Estimate probabilityOfAll(List<Threshold> thresholds) {
        return exceedance(thresholds).all();
    }

    /**
     * {@return the probability, given the conditions, that at least one of some variables lies beyond its threshold}
     */
    public Estimate probabilityOfAny(List<Threshold> thresholds) {
        return exceedance(thresholds).any();
    }

    /**
     * {@return the mean of any function of a row, such as the loss of a contract, in constant memory}
     *
     * @param loss called on several threads at once, with a row in the margins' units
     * @param rows how many rows to simulate
     * @param seed the seed
     */
    public Estimate mean(ToDoubleFunction<double[]> loss, long rows, long seed) {
        Function<RiskOptions, Estimate> mean = part -> MeanPass.of(copula.compiled.dimension, loss)
                .over(source(Optional.empty(), part.seed()), part.rows())
                .get(0);
        RiskOptions all = RiskOptions.of(rows, seed);
        return quasi
                ? ScrambledRisk.mean(
                        ScrambledRisk.scramblings(all).stream().map(mean).toList())
                : mean.apply(all);
    }

    /** {@return the data's own figures, from their complete rows that meet the conditions} */
    public ObservedRisk observedIn(Observations data) {
        return new ObservedRisk(copula.compiled, data, given);
    }

    private Exceedance exceedance(List<Threshold> thresholds) {
        return new Exceedance(
                copula.compiled,
                thresholds,
                cells -> conditions.isEmpty()
                        ? copula.evaluator.probability(cells, true, copula.settings.precision())
                        : conditions.probabilities(1, i -> cells).get(0));
    }
}
