package org.simsa.shell.gogo;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.simsa.console.Table;

/** Writes tables as JSON with one object on each line, so that {@code grep} is still of use. */
final class JsonTables {
    /** Pure ASCII reads the same in every locale, and cannot act on a terminal. */
    private static final JsonFactory FACTORY =
            JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private JsonTables() {}

    static List<String> of(Table table) {
        List<String> lines = new ArrayList<>(List.of("["));
        for (Iterator<List<Object>> rows = table.rows().iterator(); rows.hasNext(); ) {
            lines.add("  " + object(table.columns(), rows.next()) + (rows.hasNext() ? "," : ""));
        }
        lines.add("]");
        return lines;
    }

    static List<String> of(Map<String, ?> fields) {
        return List.of(object(List.copyOf(fields.keySet()), List.copyOf(fields.values())));
    }

    private static String object(List<String> names, List<?> values) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = FACTORY.createGenerator(text)) {
            json.writeStartObject();
            for (int i = 0; i < names.size(); i++) {
                Object value = values.get(i);
                json.writeObjectField(
                        names.get(i), value instanceof Number || value instanceof Boolean ? value : value.toString());
            }
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
