package org.archimax.benchmarks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** Runs R and NumPy as programs. A peer that is not installed gives no answer; one that fails is an error. */
final class Peers {
    private final Path scripts;
    private final Path folder;
    private final boolean hasR;
    private final boolean hasMev;
    private final boolean hasNestedDensity;
    private final boolean hasNumPy;

    /** A peer's seconds for one row, one figure for each way that it was timed, and what it computed. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Answer(List<Double> seconds, double[] values) {}

    Peers(Path root, Path folder) {
        this.scripts = root.resolve("benchmarks/peers");
        this.folder = folder;
        hasR = run("Rscript", "-e", "library(copula)").isPresent();
        hasMev = run("Rscript", "-e", "library(mev)").isPresent();
        hasNestedDensity =
                run("Rscript", "-e", "library(partitions); library(polynom)").isPresent();
        hasNumPy = run("python3", "-c", "import numpy").isPresent();
    }

    static Optional<String> run(Object... command) {
        try {
            ProcessBuilder builder = new ProcessBuilder(
                    Arrays.stream(command).map(String::valueOf).toList());
            builder.environment().put("OMP_NUM_THREADS", "1");
            builder.environment().put("OPENBLAS_NUM_THREADS", "1");
            Process process =
                    builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return process.waitFor() == 0 ? Optional.of(output) : Optional.empty();
        } catch (IOException notInstalled) {
            return Optional.empty();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    Optional<Answer> numPy(int rows, int dimension, double theta) throws IOException {
        return hasNumPy
                ? Optional.of(
                        answer("python3", scripts.resolve("clayton.py"), rows, dimension, theta, folder.resolve("out")))
                : Optional.empty();
    }

    /** Runs one task of peers.R on a model with all its parameters named, and on some columns of points. */
    Optional<Answer> r(String task, int rows, Model model, double[][] columns) throws IOException {
        boolean nested =
                model.frailty().filter(root -> !root.children().isEmpty()).isPresent();
        if (!hasR
                || (nested && !task.equals("sample") && !hasNestedDensity)
                || (!hasMev
                        && model.stdf()
                                .flatMap(Node::family)
                                .filter(family -> !family.equals("logistic") && !family.equals("t"))
                                .isPresent())) {
            return Optional.empty();
        }
        Files.writeString(
                folder.resolve("model"),
                "list(d = " + model.variables().size()
                        + model.frailty()
                                .map(root -> ", frailty = " + tree(root, model, true))
                                .orElse("")
                        + model.stdf()
                                .map(root -> ", stdf = " + tree(root, model, false))
                                .orElse("") + ")\n");
        ByteBuffer input =
                ByteBuffer.allocate(Double.BYTES * rows * columns.length).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(columns)
                .flatMapToDouble(column -> Arrays.stream(column, 0, rows))
                .forEach(input::putDouble);
        Files.write(folder.resolve("in"), input.array());
        return Optional.of(answer(
                "Rscript",
                scripts.resolve("peers.R"),
                task,
                rows,
                folder.resolve("model"),
                folder.resolve("in"),
                folder.resolve("out")));
    }

    private static String tree(Node root, Model model, boolean capital) {
        String family = root.family().orElseThrow();
        String key = root.parameters().without("nu").names().get(0);
        String sectors = root.children().stream()
                .map(child -> "list(value = " + child.parameters().get(key) + ", columns = "
                        + child.variables().stream()
                                .map(name -> model.variables().indexOf(name) + 1 + "")
                                .collect(Collectors.joining(", ", "c(", "))")))
                .collect(Collectors.joining(", "));
        return "list(family = '" + (capital ? Character.toUpperCase(family.charAt(0)) + family.substring(1) : family)
                + "', value = " + root.parameters().get(key)
                + (root.parameters().has("nu") ? ", nu = " + root.parameters().get("nu") : "") + ", sectors = list("
                + sectors + "))";
    }

    private Answer answer(Object... command) throws IOException {
        String output = run(command).orElseThrow(() -> new IOException("this failed: " + Arrays.toString(command)));
        java.nio.DoubleBuffer buffer = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("out")))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asDoubleBuffer();
        double[] values = new double[buffer.remaining()];
        buffer.get(values);
        return new Answer(
                output.lines().map(line -> Double.parseDouble(line.strip())).toList(), values);
    }
}
