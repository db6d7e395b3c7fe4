package org.archimax.spark;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Iterator;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Checks a Parquet folder against a NumPy file, bit for bit and row for row. The cluster check runs it. */
final class SameRows {
    private SameRows() {}

    public static void main(String[] arguments) throws IOException {
        SparkSession spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", "false")
                .getOrCreate();
        try (FileChannel file = FileChannel.open(Path.of(arguments[1]))) {
            java.nio.DoubleBuffer local = file.map(FileChannel.MapMode.READ_ONLY, 128, file.size() - 128)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer();
            BitSet seen = new BitSet();
            long values = 0;
            for (Iterator<Row> rows = spark.read().parquet(arguments[0]).toLocalIterator(); rows.hasNext(); ) {
                Row row = rows.next();
                int index = (int) row.getLong(0);
                for (int j = 1; j < row.size(); j++, values++) {
                    if (seen.get(index) || row.getDouble(j) != local.get(index * (row.size() - 1) + j - 1)) {
                        throw new AssertionError("row " + index + " differs or is repeated");
                    }
                }
                seen.set(index);
            }
            if (values != local.capacity()) {
                throw new AssertionError(values + " values of " + local.capacity());
            }
            System.out.println("all " + seen.cardinality() + " rows equal the local sample");
        } finally {
            spark.stop();
        }
    }
}
