package org.archimax.internal.evaluation.rows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.numerics.Scratch;

/**
 * The {@link Coordinates} of a single row, in arrays of their own that outlive any scratch scope.
 *
 * @param logNear for each variable, log t at the near end of its cell
 * @param logLength for each variable, the log of its cell's length in t
 * @param logJacobian the log of the row's Jacobian
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record RowCoordinates(double[] logNear, double[] logLength, double logJacobian) {
    public static RowCoordinates of(CompiledModel model, Cells row) {
        try (Scratch scratch = Scratch.open()) {
            Coordinates at = new Coordinates(model, row, scratch);
            return new RowCoordinates(
                    Arrays.stream(at.logNear).mapToDouble(column -> column[0]).toArray(),
                    IntStream.range(0, model.dimension)
                            .mapToDouble(j -> at.logLengths(j, scratch)[0])
                            .toArray(),
                    at.logJacobian[0]);
        }
    }
}
