package org.simsa.core.recording;

import java.util.List;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;

/** Shows the fields in a checkpoint. */
public final class RecordedFields {
    private RecordedFields() {}

    /** A line such as {@code count = 3} for each, but for those that hold the host's own objects. */
    public static List<String> describe(byte[] image) {
        StoredState state = StoredState.read(StateBytes.of(image));
        return state.describe().entrySet().stream()
                .filter(field -> !state.holdsHostObject(field.getKey()))
                .map(field -> field.getKey() + " = " + field.getValue())
                .toList();
    }
}
