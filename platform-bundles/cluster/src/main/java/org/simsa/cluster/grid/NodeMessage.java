package org.simsa.cluster.grid;

import static java.util.Objects.requireNonNull;

import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Predicate;

/** A batch for one node. Hazelcast's executor calls it there, and the result is the acknowledgement. */
final class NodeMessage implements Callable<Boolean>, IdentifiedDataSerializable {
    static final int FACTORY_ID = 12345;

    private final Predicate<byte[]> receiver;
    private byte[] bytes;

    NodeMessage(Predicate<byte[]> receiver, byte[] bytes) {
        this.receiver = receiver;
        this.bytes = bytes;
    }

    @Override
    public Boolean call() {
        return receiver.test(bytes);
    }

    @Override
    public int getFactoryId() {
        return FACTORY_ID;
    }

    @Override
    public int getClassId() {
        return 1;
    }

    @Override
    public void writeData(ObjectDataOutput out) throws IOException {
        out.writeByteArray(bytes);
    }

    @Override
    public void readData(ObjectDataInput in) throws IOException {
        bytes = requireNonNull(in.readByteArray());
    }
}
