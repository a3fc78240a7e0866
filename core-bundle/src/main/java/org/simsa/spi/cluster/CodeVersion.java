package org.simsa.spi.cluster;

/**
 * Tells the nodes' copies of a module apart, even those without a version number.
 *
 * @param number the bundle's version
 * @param digest of the deployed file
 * @param saved when that file was written, in milliseconds since 1970
 */
public record CodeVersion(String number, String digest, long saved) {
    private static final int SHOWN_DIGITS = 7;

    /** Such as {@code 1.2.0#9f86d08}. */
    @Override
    public String toString() {
        return (number.equals("0.0.0") ? "" : number) + "#"
                + digest.substring(0, Math.min(SHOWN_DIGITS, digest.length()));
    }
}
