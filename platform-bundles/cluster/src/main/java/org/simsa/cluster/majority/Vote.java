package org.simsa.cluster.majority;

import java.nio.ByteBuffer;
import java.util.Set;
import java.util.UUID;
import org.simsa.carrier.BinaryFields;

/**
 * One node's answer when another asks for its vote.
 *
 * @param askedAt when it was asked, by the asker's clock
 * @param leaseLeft for how many nanoseconds the voter holds the database's lease
 * @param backed the nodes that may be acting on this voter's word
 * @param heard the nodes that have answered the voter just now
 */
record Vote(long askedAt, long leaseLeft, Set<UUID> backed, Set<UUID> heard) {
    void write(BinaryFields out) {
        out.add(askedAt).add(leaseLeft).add(backed, (node, to) -> to.add(node)).add(heard, (node, to) -> to.add(node));
    }

    static Vote read(ByteBuffer in) {
        return new Vote(
                in.getLong(),
                in.getLong(),
                Set.copyOf(BinaryFields.list(in, BinaryFields::uuid)),
                Set.copyOf(BinaryFields.list(in, BinaryFields::uuid)));
    }
}
