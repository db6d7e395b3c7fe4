package org.archimax.internal.work;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.archimax.run.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on the calling thread and on helpers from an executor. The caller always works too, so a busy or
 * nested executor slows a call but cannot block it. Interrupting the caller cancels the call. Thread-safe.
 */
public final class Workers {
    /** Works on the calling thread, and reports no progress. */
    public static final Workers ONE_THREAD =
            new Workers(Runnable::run, 1, (task, done, total) -> {}, new AtomicBoolean());

    /** The progress of a task in parts is counted in thousandths. */
    private static final long PARTS_OF_TASK = 1000;

    private final Executor executor;
    private final int threads;
    private final ProgressListener listener;
    private final AtomicBoolean closed;

    /** Workers with a limit on their threads, which stop once the flag is set. */
    public Workers(Executor executor, int threads, ProgressListener listener, AtomicBoolean closed) {
        this.executor = executor;
        this.threads = threads;
        this.listener = listener;
        this.closed = closed;
    }

    /** The same threads without progress reports, for the steps within a task that reports its own. */
    public Workers quiet() {
        return new Workers(executor, threads, (task, done, total) -> {}, closed);
    }

    /** The same, with no more threads than the heap has room for if each needs the given bytes. */
    public Workers needing(long bytesEach) {
        long room = Runtime.getRuntime().maxMemory() / 2 / Math.max(1, bytesEach);
        return new Workers(executor, (int) Math.max(1, Math.min(threads, room)), listener, closed);
    }

    /**
     * The same threads, whose progress counts as part of one task: from one share of it to another. It never goes back.
     */
    public Workers part(String task, double from, double to) {
        AtomicLong reached = new AtomicLong();
        ProgressListener within = (step, done, total) -> listener.progress(
                task,
                reached.accumulateAndGet(Math.round(PARTS_OF_TASK * (from + (to - from) * done / total)), Math::max),
                PARTS_OF_TASK);
        return new Workers(executor, threads, within, closed);
    }

    /** Reports the progress of work that the caller steps through itself. */
    public void progress(String task, long done, long total) {
        checkCancelled();
        listener.progress(task, done, total);
    }

    /** Ends the call if its thread was interrupted or the runtime closed. Long tasks call it as they go. */
    public void checkCancelled() {
        if (Thread.currentThread().isInterrupted() || closed.get()) {
            throw new CancellationException(closed.get() ? "the runtime is closed" : "the thread was interrupted");
        }
    }

    /** Runs every task. */
    public void forEach(String label, long count, LongConsumer task) {
        new Run<Boolean>(
                        label,
                        count,
                        4096,
                        index -> {
                            task.accept(index);
                            return true;
                        },
                        done -> {})
                .run();
    }

    /** The results of every task, in order. */
    public <T> List<T> map(String label, int count, IntFunction<T> task) {
        List<T> results = new ArrayList<>(count);
        new Run<T>(label, count, 4096, index -> task.apply((int) index), results::add).run();
        return results;
    }

    /** Hands the results to a sink in order, on the calling thread, with only a few of them in memory at once. */
    public <T> void inOrder(String label, long count, LongFunction<T> task, Consumer<? super T> sink) {
        new Run<T>(label, count, 3 * threads, task, sink).run();
    }

    private static Runnable helperAt(AtomicReference<@Nullable Runnable> entrance) {
        return () -> Optional.ofNullable(entrance.get()).ifPresent(Runnable::run);
    }

    private final class Run<T> {
        private final String label;
        private final long count;
        private final int window;
        private final LongFunction<T> task;
        private final Consumer<? super T> sink;
        private final Thread caller = Thread.currentThread();
        private final Map<Long, T> finished = new HashMap<>();
        private final Set<Thread> helping = new HashSet<>();
        /**
         * The way by which a helper finds this run. It is cut at the end, or helpers that still wait in the executor's
         * queue would keep the run's arrays alive.
         */
        private final AtomicReference<@Nullable Runnable> entrance = new AtomicReference<>();

        private long claimed;
        private long delivered;
        private boolean stopped;
        private boolean interruptedHelpers;
        private @Nullable Throwable failure;
        private long failedAt = Long.MAX_VALUE;

        Run(String label, long count, int window, LongFunction<T> task, Consumer<? super T> sink) {
            this.label = label;
            this.count = count;
            this.window = window;
            this.task = task;
            this.sink = sink;
        }

        void run() {
            checkCancelled();
            try {
                startHelpers();
                for (long index = 0; index < count; index++) {
                    sink.accept(await(index));
                    progress(label, index + 1, count);
                }
            } finally {
                stop();
            }
        }

        private void startHelpers() {
            entrance.set(this::help);
            try {
                for (int k = 1; k < Math.min(threads, count); k++) {
                    executor.execute(helperAt(entrance));
                }
            } catch (RejectedExecutionException full) {
                // The caller does the work that no helper takes.
            }
        }

        /**
         * Returns the result of one task, and works on later tasks while it waits. If several tasks fail, the earliest
         * one's failure is thrown.
         */
        private T await(long wanted) {
            while (true) {
                long index;
                synchronized (this) {
                    while (!finished.containsKey(wanted) && failedAt != wanted && !claimable()) {
                        pause();
                        checkCancelled();
                    }
                    T result = finished.remove(wanted);
                    if (result != null) {
                        delivered++;
                        notifyAll();
                        return result;
                    }
                    if (failedAt == wanted) {
                        if (failure instanceof Error error) {
                            throw error;
                        }
                        throw failure instanceof RuntimeException e ? e : new IllegalStateException(failure);
                    }
                    index = claimed++;
                }
                checkCancelled();
                perform(index);
            }
        }

        private boolean claimable() {
            return claimed < count && claimed < delivered + window && failure == null;
        }

        @SuppressWarnings("WaitNotInLoop") // every caller loops
        private void pause() {
            try {
                wait();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }

        private void perform(long index) {
            try {
                T result = Objects.requireNonNull(task.apply(index), "a task returned null");
                synchronized (this) {
                    finished.put(index, result);
                    notifyAll();
                }
            } catch (Throwable e) {
                synchronized (this) {
                    if (index < failedAt) {
                        failedAt = index;
                        failure = e;
                    }
                    notifyAll();
                }
            }
        }

        private void help() {
            Thread self = Thread.currentThread();
            synchronized (this) {
                // An executor may run its task on the submitting thread, which must not wait for itself.
                if (stopped || self.equals(caller)) {
                    return;
                }
                helping.add(self);
            }
            try {
                for (long index = claim(); index >= 0; index = claim()) {
                    perform(index);
                }
            } finally {
                synchronized (this) {
                    helping.remove(self);
                    if (interruptedHelpers) {
                        // The interrupt was this run's own, and must not reach the executor's next task.
                        Thread.interrupted();
                    }
                    notifyAll();
                }
            }
        }

        private synchronized long claim() {
            while (!stopped && claimed < count && !Thread.currentThread().isInterrupted()) {
                if (claimable()) {
                    return claimed++;
                }
                pause();
            }
            return -1;
        }

        /**
         * Stops the helpers and waits for them, so that no task touches the caller's arrays after the call has
         * returned.
         */
        private synchronized void stop() {
            stopped = true;
            entrance.set(null);
            interruptedHelpers = delivered < count;
            if (interruptedHelpers) {
                helping.forEach(Thread::interrupt);
            }
            notifyAll();
            boolean interrupted = false;
            while (interruptedHelpers && !helping.isEmpty()) {
                interrupted |= Thread.interrupted();
                pause();
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
