package org.archimax.run;

/** Hears how far a long call has come, on the thread that made the call. If it throws, the call ends with that. */
@FunctionalInterface
public interface ProgressListener {
    /**
     * Reports progress.
     *
     * @param task what is being done, for people to read
     * @param done how many steps are complete
     * @param total how many there are
     */
    void progress(String task, long done, long total);
}
