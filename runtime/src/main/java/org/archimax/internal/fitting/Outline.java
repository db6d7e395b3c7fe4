package org.archimax.internal.fitting;

import java.util.ArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;

/** The tree that the automatic fit would learn, without the fit, for arranging pictures of data. */
public final class Outline {
    private Outline() {}

    /** A tree with no families or parameters; a bare root for data that cannot be fitted. */
    public static Node learn(Observations table) {
        Workers workers = new Workers(Runnable::run, 1, (task, done, total) -> {}, new AtomicBoolean());
        try {
            TauMatrix matrix = new TauMatrix(new Cleaned(table, 1, workers, new ArrayList<>()).ranks, workers);
            return TreeLearner.learn(matrix, matrix.flips(), table.names(), workers);
        } catch (InputException unfit) {
            // A picture is just what shows a user the constant or duplicate column.
            return Node.child();
        }
    }
}
