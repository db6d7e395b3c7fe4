package org.archimax.spark;

import org.apache.spark.sql.SparkSession;
import org.archimax.Archimax;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.model.Node;

/**
 * Fits a model's family to its own sample on a cluster and locally, and checks that the two agree. The cluster check
 * submits it.
 */
public final class SameFit {
    private static final int ROWS = 400_000;

    private SameFit() {}

    public static void main(String[] arguments) {
        Model truth = Model.parse("{variables: 4, frailty: {family: " + arguments[0] + ", theta: 1}}");
        Model template = truth.toBuilder().frailty(Node.of(arguments[0])).build();
        SparkSession spark = SparkSession.builder().getOrCreate();
        try (Archimax archimax = Archimax.builder()
                .pluginsOf(Thread.currentThread().getContextClassLoader())
                .build()) {
            FitResult cluster = SparkCopula.fit(SparkCopula.of(spark, truth).sample(ROWS, 7, 8), template);
            FitResult local = archimax.fit(
                    Observations.ofRows(
                            truth.variables(), archimax.copula(truth).sample(ROWS, 7)),
                    FitOptions.defaults().withTemplate(template).withMargins("uniform"));
            if (!(Math.abs(cluster.logLikelihood().orElseThrow()
                            - local.logLikelihood().orElseThrow())
                    < 1e-3)) {
                throw new AssertionError(
                        cluster.logLikelihood() + " on the cluster, and locally " + local.logLikelihood());
            }
            System.out.println("the fit equals the local one: "
                    + cluster.parameters().get(0).estimate() + " and "
                    + local.parameters().get(0).estimate());
        } finally {
            spark.stop();
        }
    }
}
