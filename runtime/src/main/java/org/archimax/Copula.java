package org.archimax;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.DNormGenerator;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.conditional.ConditioningSubset;
import org.archimax.internal.conditional.Predictor;
import org.archimax.internal.conditional.Reordering;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.pairs.PairDependence;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.internal.fit.search.ModelGradient;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.sampling.Sampler;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Gradient;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.PairClass;
import org.archimax.result.Prediction;
import org.archimax.risk.Contour;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.archimax.run.Block;

/**
 * A model joined to its plugins. It is evaluated on the unit cube, and {@link #inDataUnits()} adds the margins. Its
 * samples are in the margins' units, and {@link #uniform()} drops them. Immutable and thread-safe.
 *
 * <p>Within one release on one JVM and platform, a seed gives the same rows whatever the threads, and a shorter sample
 * is the start of a longer one.
 */
public final class Copula extends Distribution {
    private final Supplier<Scenarios> plain = Suppliers.memoize(() -> new Scenarios(this, List.of(), false));
    private final PairDependence dependences;
    final ConditioningSubset conditioningSubset;
    private final Supplier<Model> description;
    private final Supplier<ModelGradient> gradient =
            Suppliers.memoize(() -> new ModelGradient(compiled, settings.catalog()));

    Copula(CompiledModel compiled, Settings settings) {
        super(compiled, settings, new Evaluator(compiled), Points.Domain.CUBE);

        description = Suppliers.memoize(compiled::describe);
        conditioningSubset = new ConditioningSubset(compiled);
        dependences = new PairDependence(compiled, settings.precision(), settings.truncation());
    }

    private Copula of(CompiledModel other) {
        return new Copula(other, settings);
    }

    /** {@return the model, with every family named, every variable placed, and each tau turned into a parameter} */
    public Model model() {
        return description.get();
    }

    /** {@return the names of the variables} */
    public List<String> variables() {
        return compiled.names;
    }

    /** {@return the same copula without margins, whose samples lie strictly inside the unit cube} */
    public Copula uniform() {
        return Arrays.stream(compiled.margins).allMatch(Objects::isNull) ? this : of(compiled.copula(compiled.flipped));
    }

    /** {@return the joint distribution with the model's margins; a variable without one is uniform} */
    public Distribution inDataUnits() {
        return new Distribution(compiled, settings, evaluator, Points.Domain.DATA);
    }

    /**
     * {@return a quantile of one variable's margin, which is p itself if it has none}
     *
     * @param variable its name
     * @param p in [0, 1]
     */
    public double quantile(String variable, double p) {
        if (!(p >= 0 && p <= 1)) {
            throw new InputException("the probability is " + p + ". Give one in [0, 1]");
        }
        MarginDistribution margin = compiled.margins[compiled.index(variable)];
        return margin == null ? p : margin.quantile(p);
    }

    /**
     * {@return the submodel of some variables}
     *
     * @param variables their names, in the order wanted
     */
    public Copula marginal(List<String> variables) {
        if (variables.isEmpty() || new HashSet<>(variables).size() < variables.size()) {
            throw new InputException("a submodel needs at least one variable, and each only once");
        }
        return of(compiled.submodel(variables.stream().mapToInt(compiled::index).toArray()));
    }

    /**
     * {@return the same spatial model with a further variable at each place that it does not have yet} A new variable
     * has a uniform margin, and shares the frailty and the flip of the nearest old one.
     *
     * @param places the places, in the coordinates of the model's own sites
     * @throws InputException if the model has no sites, or puts one of these places elsewhere
     */
    public Copula withPlaces(Sites places) {
        return of(ModelCompiler.compile(SpatialModels.extended(model(), places), settings.catalog()));
    }

    /**
     * {@return the same copula with another accuracy for its estimates} The work for one point is bounded, to about a
     * minute, so check the standard error that comes back.
     *
     * @param relativeError the standard error wanted, as a share of the value
     */
    public Copula withAccuracy(double relativeError) {
        return new Copula(
                compiled,
                new Settings(
                        settings.catalog(),
                        settings.workers(),
                        settings.random(),
                        Settings.checkedAccuracy(relativeError),
                        settings.truncation()));
    }

    /**
     * {@return how an operation is carried out, and whether it is exact}
     *
     * @param operation the operation
     */
    public Method method(Operation operation) {
        return operation == Operation.SAMPLE
                ? Sampler.method(compiled, settings.truncation())
                : evaluator.method(operation);
    }

    /**
     * {@return a sample, with one array for each row}
     *
     * @param rows how many
     * @param seed the seed
     */
    public double[][] sample(int rows, long seed) {
        return scenarios().sample(rows, seed);
    }

    /**
     * Fills the caller's columns with any stretch of a sample. It is the fastest way into memory.
     *
     * @param columns one array for each variable, all of the same length
     * @param firstRow the index of the first row wanted, from 0
     * @param seed the seed
     */
    public void sampleInto(double[][] columns, long firstRow, long seed) {
        scenarios().sampleInto(columns, firstRow, seed);
    }

    /**
     * Streams a sample of any length in constant memory.
     *
     * @param <T> what a batch of rows is converted to
     * @param rows how many
     * @param seed the seed
     * @param convert called for each batch, on several threads at once; it must not keep the batch
     * @param sink receives the converted batches in order, on the calling thread
     */
    public <T> void stream(
            long rows, long seed, Function<? super Block, ? extends T> convert, Consumer<? super T> sink) {
        scenarios().stream(rows, seed, convert, sink);
    }
    /** {@return the model's scenarios, which can be given conditions or drawn from quasi-random points} */
    public Scenarios scenarios() {
        return plain.get();
    }
    /** {@return the scenarios in which some conditions hold, each written as {@link Condition#parse} reads it} */
    public Scenarios given(String... conditions) {
        return scenarios()
                .given(Arrays.stream(conditions)
                        .map(text -> Condition.parse(text, this))
                        .toList());
    }

    /**
     * {@return whether every block's E is max-stable, as in the paper's models} If not, {@link #stdf} is that of the
     * blocks' extreme-value limits, and does not give the cdf.
     */
    public boolean isArchimax() {
        return compiled.isArchimax();
    }

    /**
     * {@return ℓ(x) = E max_j x_j W_j of the stdf tree, which is Σ x_j if there is none} A block that is not
     * max-stable, such as a t copula, counts with its extreme-value limit.
     *
     * @param point x, with no negative value
     */
    public Estimate stdf(double... point) {
        return stdf(new double[][] {point}).get(0);
    }

    /**
     * {@return ℓ(x) for each point}
     *
     * @param points one array for each
     */
    public List<Estimate> stdf(double[][] points) {
        return evaluator.stdf(new Points(compiled, points, Points.Domain.NOT_NEGATIVE), settings.precision());
    }

    /**
     * {@return the log-likelihood of some rows on the unit cube, with its derivatives by every number and list among
     * the copula's parameters} On frailty and logistic trees all come from one reverse sweep, and otherwise from
     * differences. A child's inherited value moves with its parent's.
     *
     * @throws InputException if the likelihood of a row is 0, or can only be estimated
     */
    public Gradient gradient(List<Cell[]> rows) {
        List<Estimate> logs = logLikelihood(rows);
        IntStream.range(0, logs.size())
                .filter(i ->
                        !Double.isFinite(logs.get(i).value()) || logs.get(i).standardError() > 1e-6)
                .findFirst()
                .ifPresent(i -> {
                    throw new InputException("the likelihood of point " + (i + 1)
                            + " is 0 or can only be estimated, so it has no gradient");
                });
        return new Gradient(
                logs.stream().mapToDouble(Estimate::value).sum(), gradient.get().of(rows, settings.workers()));
    }

    /**
     * {@return the dependence of two variables}
     *
     * @param first the name of one
     * @param second the name of the other
     */
    public Dependence dependence(String first, String second) {
        return dependences.of(compiled.index(first), compiled.index(second));
    }

    /**
     * {@return the dependence of each class of pairs that share a copula, those within groups first} In a large model
     * the classes may not cover all pairs; their counts tell.
     *
     * @param limit the most classes to measure
     */
    public List<PairClass> pairClasses(int limit) {
        return dependences.classes(limit);
    }

    /**
     * {@return value at risk and expected shortfall of the weighted sum of the variables} It streams on all threads.
     *
     * @param options the rows, the seed, the levels and the weights
     * @throws InputException if too few rows would reach the tail
     */
    public RiskReport risk(RiskOptions options) {
        return scenarios().risk(options);
    }

    /**
     * {@return the probability that all of some variables lie beyond their thresholds} Its reciprocal is the return
     * period.
     *
     * @param thresholds at most one for each variable, in its margin's units
     */
    public Estimate probabilityOfAll(List<Threshold> thresholds) {
        return scenarios().probabilityOfAll(thresholds);
    }

    /**
     * {@return the probability that at least one of some variables lies beyond its threshold}
     *
     * @param thresholds at most one for each variable, in its margin's units
     */
    public Estimate probabilityOfAny(List<Threshold> thresholds) {
        return scenarios().probabilityOfAny(thresholds);
    }

    /**
     * {@return the d-norm generator W_j = X_j / E X_j for X from this model} Use it with
     * {@link Node#of(DNormGenerator)}. Sampling is exact if every margin is bounded, as a uniform one is, and otherwise
     * approximate.
     *
     * @throws InputException if a margin can be negative or has no finite mean
     */
    public DNormGenerator asGenerator() {
        return new ScaledCopula(compiled, new Sampler(compiled, settings.random(), settings.truncation()));
    }

    /**
     * {@return quantiles for each missing or censored cell of a table, given the rest of its row}
     *
     * @param data a column for each variable, in its margin's units
     * @param levels the levels of the quantiles, each in (0, 1)
     * @throws InputException if the model has no density
     */
    public List<Prediction> predict(Observations data, double... levels) {
        return new Predictor(compiled, conditioningSubset, levels, settings.precision()).predict(data);
    }

    /**
     * {@return scenarios from elsewhere, with each column rearranged to this model's dependence} Every column keeps
     * exactly its values, and takes the ranks of a sample. The model's margins play no part.
     *
     * @param scenarios a column of values for each variable, and no other
     * @param seed the seed of that sample
     * @throws InputException if the columns are not the variables, or a cell is no value
     */
    public Observations reorder(Observations scenarios, long seed) {
        return Reordering.of(
                scenarios, variables(), columns -> uniform().sampleInto(columns, 0, seed), settings.workers());
    }

    /** {@return how far each matrix that was repaired to make it valid is from the stated one} */
    public List<String> repairs() {
        return compiled.repairs();
    }

    /**
     * {@return what the model's fit knew to be wrong or left out, for an answer about the whole distribution} A good
     * fit to all the data has nothing to say. The {@link #repairs()} come first.
     */
    public List<String> warnings() {
        Stream<String> ofFit = model().fitted().filter(any -> variables().size() > 1).stream()
                .flatMap(fitted -> fitted.warnings().stream());
        return Stream.concat(compiled.repairs().stream(), ofFit).toList();
    }

    /**
     * {@return the levels that the model's two variables both exceed once in a return period}
     *
     * @param returnPeriod in years if the model knows its rows a year, and otherwise in rows
     * @throws InputException if there are not two variables, or the period is no longer than a row
     */
    public Contour contour(double returnPeriod) {
        return contour(returnPeriod, Contour.Joint.AND);
    }

    /** {@return the levels of the model's two variables whose joint event occurs once in a return period} */
    public Contour contour(double returnPeriod, Contour.Joint joint) {
        return new ContourSearch(this, returnPeriod).contour(joint);
    }
}
