package org.archimax.spark;

import org.apache.spark.sql.SparkSession;
import org.archimax.fault.InputException;

/** Tells a session of Spark Connect. It uses no class that Connect's thin client lacks. */
final class SparkConnect {
    private SparkConnect() {}

    /** Refuses such a session, which cannot run the adapter's functions. */
    static void refuse(SparkSession spark) {
        try {
            spark.sparkContext();
        } catch (UnsupportedOperationException remote) {
            throw new InputException(
                    "Archimax does not work over Spark Connect, because it needs RDDs. Use a classic session, as spark-submit gives",
                    remote);
        }
    }
}
