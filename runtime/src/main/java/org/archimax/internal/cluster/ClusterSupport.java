package org.archimax.internal.cluster;

import java.io.Serializable;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.risk.RiskOfSum;
import org.archimax.internal.risk.SamplePass;
import org.archimax.internal.risk.SampleSource;
import org.archimax.internal.sampling.Sampler;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.run.Block;

/** What a cluster adapter needs for samples and risk figures, beyond the runtime's public interface. */
public final class ClusterSupport {
    /** Summarises one batch of rows. It is sent to the executors. */
    @FunctionalInterface
    public interface Summariser<R> extends Function<Block, R>, Serializable {}

    /** Merges the summaries of two runs of rows, and may reuse the first. It is sent to the executors. */
    @FunctionalInterface
    public interface Merger<R> extends BinaryOperator<R>, Serializable {}

    /** Runs over a model's sample on the cluster. */
    public interface Sweeper {
        /** The merged summary of the given number of first rows, which is at least one. */
        <R extends Serializable> R sweep(Model model, long rows, Summariser<R> summariser, Merger<R> merger);
    }

    private ClusterSupport() {}

    /** The rows in a batch. A partition that starts on a multiple of it draws no row twice. */
    public static int batchRows(Copula copula) {
        return Sampler.batchRows(copula.variables().size());
    }

    /** The figures of {@link Scenarios#risk}, from sweeps that the cluster runs. */
    public static RiskReport risk(Archimax runtime, Scenarios scenarios, RiskOptions options, Sweeper sweeper) {
        return new RiskOfSum(ModelCompiler.compile(scenarios.copula().model(), Catalog.of(runtime)), options)
                .report(
                        model -> new SampleSource() {
                            @Override
                            public <R extends Serializable> R reduce(SamplePass<R> pass, long rows) {
                                return sweeper.sweep(model, rows, pass::of, pass::merge);
                            }
                        },
                        scenarios.method());
    }
}
