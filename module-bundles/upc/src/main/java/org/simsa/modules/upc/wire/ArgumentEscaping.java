package org.simsa.modules.upc.wire;

/** How a client treats the text of an argument. */
public enum ArgumentEscaping {
    /** Knows no escapes, and finds the end of an argument by searching for the tag. */
    LITERAL,
    /** Reads XML, but writes no entities. */
    CDATA,
    /** Reads and writes XML. */
    XML;

    static final String OPEN = "<![CDATA[";
    static final String CLOSE = "]]>";
    /** Ends one section and starts the next, which an XML parser does not notice. */
    static final String JOINT = CLOSE + OPEN;
}
