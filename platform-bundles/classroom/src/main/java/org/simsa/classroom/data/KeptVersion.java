package org.simsa.classroom.data;

import java.util.Map;
import org.simsa.forms.Json;

/**
 * One push that was accepted.
 *
 * @param time when the server received it, in ISO 8601
 * @param size of its files, as they are stored
 */
public record KeptVersion(long number, String time, long size) {
    public Map<String, Object> toJson() {
        return Json.of("version", number, "time", time);
    }
}
