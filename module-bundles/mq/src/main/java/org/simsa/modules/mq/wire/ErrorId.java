package org.simsa.modules.mq.wire;

/** The first word of an ERROR. docs/protocols/mqserver.md explains each. */
public enum ErrorId {
    EPACKET,
    ETYPE,
    EVERSION,
    ELENGTH,
    ECRC,
    EORDER,
    ESYNTAX,
    EPAYLOAD,
    ENOUSER,
    ENOQUEUE,
    NOTLISTFULL,
    EEXISTS,
    EINACTIVE,
    ENOTJOINED,
    EDENIED,
    ENOTWORK,
    EEMPTY,
    EFULL,
    ETOOBIG,
    ELIMIT,
    EDISCARDED,
    EMODULE,
    ESTORE,
    EFENCED,
    ECLOSED,
    EINTERNAL,
    EDAMAGED;

    /** The exception that answers the current packet with this error. */
    public MqRejection because(String text) {
        return new MqRejection(this, text);
    }

    public Packet packet(long mid, String text) {
        return Packet.of(mid, PacketType.ERROR, text.isEmpty() ? name() : name() + " " + text.replace('\0', ' '));
    }
}
