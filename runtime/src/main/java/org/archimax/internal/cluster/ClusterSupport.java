package org.archimax.internal.cluster;

import java.io.Serializable;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.conditional.ImportanceSampler;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.risk.Batch;
import org.archimax.internal.risk.RiskOfSum;
import org.archimax.internal.risk.SamplePass;
import org.archimax.internal.risk.SampleSource;
import org.archimax.internal.sampling.BatchSource;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.sampling.TailProposal;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.run.Block;
import org.archimax.run.RandomSource;

/** What a cluster adapter needs for samples and risk figures, beyond the runtime's public interface. */
public final class ClusterSupport {
    /** Summarises one batch of rows. It is sent to the executors. */
    @FunctionalInterface
    public interface Summariser<R> extends Function<Block, R>, Serializable {}

    /** Merges the summaries of two runs of rows, and may reuse the first. It is sent to the executors. */
    @FunctionalInterface
    public interface Merger<R> extends BinaryOperator<R>, Serializable {}

    /** Writes consecutive rows of a sample into one array for each column. */
    @FunctionalInterface
    public interface Filler {
        void fill(double[][] columns, long firstRow, long seed);
    }

    /** A sample with its number of columns, which is one more than its variables if it has importance weights. */
    public record Sample(int columns, Filler filler) {}

    /** Says how an executor draws the rows of some scenarios. It is sent to the executors. */
    @FunctionalInterface
    public interface Drawing extends Serializable {
        /** The rows of {@link Scenarios#sampleInto}. */
        Drawing PLAIN = (runtime, scenarios) ->
                new Sample(scenarios.copula().variables().size(), scenarios::sampleInto);

        Sample open(Archimax runtime, Scenarios scenarios);
    }

    /** Runs over a model's sample on the cluster. */
    public interface Sweeper {
        /** The merged summary of the given number of first rows, which is at least one. */
        <R extends Serializable> R sweep(
                Model model, Drawing drawing, long rows, Summariser<R> summariser, Merger<R> merger);
    }

    private ClusterSupport() {}

    /** The rows in a batch. A partition that starts on a multiple of it draws no row twice. */
    public static int batchRows(Copula copula) {
        return Sampler.batchRows(copula.variables().size());
    }

    /** The figures of {@link Scenarios#risk}, from sweeps that the cluster runs. */
    public static RiskReport risk(Archimax runtime, Scenarios scenarios, RiskOptions options, Sweeper sweeper) {
        Model own = scenarios.copula().model();
        CompiledModel compiled = ModelCompiler.compile(own, Catalog.of(runtime));
        int dimension = compiled.dimension;
        RiskOfSum.Samples samples = (independent, proposal) -> new SampleSource() {
            @Override
            public <R extends Serializable> R reduce(SamplePass<R> pass, long rows) {
                Model model = independent
                        ? own.toBuilder()
                                .frailty(null)
                                .stdf(null)
                                .flip(List.of())
                                .build()
                        : own;
                Drawing drawing = proposal.map(tails -> weighted(tails, rows)).orElse(Drawing.PLAIN);
                return sweeper.sweep(
                        model, drawing, rows, summariser(pass, dimension, proposal.isPresent()), pass::merge);
            }
        };
        return new RiskOfSum(compiled, options)
                .report(
                        samples,
                        scenarios.method(),
                        () -> ImportanceSampler.obstacle(
                                compiled, !scenarios.conditions().isEmpty(), scenarios.isQuasi()));
    }

    private static <R extends Serializable> Summariser<R> summariser(
            SamplePass<R> pass, int dimension, boolean weighted) {
        return block -> pass.of(Batch.of(block, dimension, weighted));
    }

    private static Drawing weighted(TailProposal proposal, long rows) {
        return (runtime, scenarios) -> {
            CompiledModel model = ModelCompiler.compile(scenarios.copula().model(), Catalog.of(runtime));
            BatchSource sampler =
                    new ImportanceSampler(model, proposal, rows, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
            return new Sample(sampler.dimension(), new ParallelSampler(sampler, Workers.ONE_THREAD)::fill);
        };
    }
}
