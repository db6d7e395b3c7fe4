package org.archimax.spark;

import java.nio.file.Path;
import java.util.SplittableRandom;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.archimax.fault.InputException;
import org.archimax.model.Model;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The job for {@code spark-submit}, which needs the class to be public. Not thread-safe. */
@Command(
        name = "spark-submit archimax-spark-all.jar",
        description = "Write a model's scenarios to Parquet.",
        sortOptions = false)
public final class WriteScenarios implements Runnable {
    @Parameters(paramLabel = "MODEL", description = "The model file, on the driver.")
    private Path model = Path.of("");

    @Option(
            names = {"-n", "--rows"},
            required = true,
            paramLabel = "N",
            description = "How many rows.")
    private long rows;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FOLDER",
            description = "Where to write; it must not exist.")
    private String output = "";

    @Option(names = "--seed", paramLabel = "S", description = "The seed. Without it, one is chosen and printed.")
    private @Nullable Long seed;

    @Option(
            names = "--partitions",
            paramLabel = "P",
            description = "How many files; by default one for about 20 million values.")
    private @Nullable Integer partitions;

    @Option(names = "--uniform", description = "Ignore the margins, and write values in (0, 1).")
    private boolean uniform;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private WriteScenarios() {}

    /**
     * Runs the job, and exits with 2 after the user's mistake.
     *
     * @param arguments the command line
     */
    public static void main(String[] arguments) {
        int status = new CommandLine(new WriteScenarios())
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((e, line, parsed) -> {
                    if (!(e instanceof InputException || e instanceof AnalysisException)) {
                        throw e;
                    }
                    line.getErr().println("archimax: " + e.getMessage());
                    return 2;
                })
                .execute(arguments);
        if (status != 0) {
            System.exit(status);
        }
    }

    @Override
    public void run() {
        Model read = Model.read(model);
        Runtimes.call(runtime -> runtime.copula(read));
        long chosen = seed != null ? seed : new SplittableRandom().nextLong(1L << 53);
        if (seed == null) {
            System.err.println("note: seed " + chosen);
        }
        SparkConf conf =
                new SparkConf().setIfMissing("spark.master", "local[*]").setIfMissing("spark.app.name", "archimax");
        if (conf.get("spark.master").startsWith("local")) {
            conf.setIfMissing("spark.driver.host", "127.0.0.1").setIfMissing("spark.ui.enabled", "false");
        }
        SparkSession spark = SparkSession.builder().config(conf).getOrCreate();
        try {
            SparkCopula copula = uniform ? SparkCopula.of(spark, read).uniform() : SparkCopula.of(spark, read);
            if (copula.method(Operation.SAMPLE).kind() == Method.Kind.APPROXIMATE) {
                System.err.println("warning: the draws are approximate: "
                        + copula.method(Operation.SAMPLE).description());
            }
            // Random doubles have no repeats for a dictionary to find.
            (partitions == null ? copula.sample(rows, chosen) : copula.sample(rows, chosen, partitions))
                    .write()
                    .option("parquet.enable.dictionary", "false")
                    .parquet(output);
        } finally {
            spark.stop();
        }
    }
}
