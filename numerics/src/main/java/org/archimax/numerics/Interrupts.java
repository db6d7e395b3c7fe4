package org.archimax.numerics;

import java.util.concurrent.CancellationException;

/** Lets a long computation end when its thread is interrupted. */
public final class Interrupts {
    private Interrupts() {}

    /** Throws a {@link CancellationException} if the thread has been interrupted, and leaves the interrupt set. */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the thread was interrupted");
        }
    }
}
