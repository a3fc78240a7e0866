package org.simsa.spi.admin;

/**
 * Counts of messages.
 *
 * @param received messages from clients to modules
 * @param delivered messages from modules to clients, counted once for each receiver
 */
public record MessageCounts(long received, long delivered) {}
