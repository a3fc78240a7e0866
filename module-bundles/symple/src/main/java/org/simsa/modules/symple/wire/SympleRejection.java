package org.simsa.modules.symple.wire;

import java.util.Map;
import org.simsa.forms.Json;

/** Something that a peer is told no about, with an HTTP status. */
public final class SympleRejection extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public SympleRejection(int status, String sentence) {
        super(sentence, null, false, false);
        this.status = status;
    }

    public int status() {
        return status;
    }

    public String sentence() {
        return String.valueOf(getMessage());
    }

    /** As an {@code error} or a {@code response}. */
    public Map<String, Object> toJson(String type) {
        return Json.of("type", type, "status", status, "message", sentence());
    }
}
