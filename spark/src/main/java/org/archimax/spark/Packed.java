package org.archimax.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.SerializerInstance;
import scala.reflect.ClassTag;

/**
 * Turns values into bytes by Java's serialization. The adapter's RDDs hold such bytes, because a cluster may have
 * chosen Kryo for its data, which cannot write records.
 */
final class Packed {
    private Packed() {}

    private static SerializerInstance serializer() {
        return new JavaSerializer(new SparkConf(false)).newInstance();
    }

    static byte[] of(Serializable value) {
        ByteBuffer buffer = serializer().serialize(value, ClassTag.apply(Serializable.class));
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return bytes;
    }

    /** The value of some bytes. The caller knows its type, having packed it. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    static <T extends Serializable> T open(byte[] bytes) {
        return serializer()
                .deserialize(
                        ByteBuffer.wrap(bytes), Packed.class.getClassLoader(), ClassTag.<T>apply(Serializable.class));
    }
}
