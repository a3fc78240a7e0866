package org.simsa.core.typed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The libraries in sdk/ apply the server's patches, and those that an alien module may write by RFC 6902. */
@Tag("external")
class JsonPatchTest {
    private static final List<String> KEYS = List.of(
            "a", "", "x/y", "~0", "~1", "~01", "-", "0", "01", "__proto__", "length", "<_MSG>", "é\"", "\ud800");

    /** Each is a state, a patch, and the result or "refused". */
    private static final String WRITTEN = """
            [{"a":[1]}, [{"op":"add","path":"/a/-","value":2}], {"a":[1,2]}]
            [{"a":[1]}, [{"op":"add","path":"/a/1","value":null}], {"a":[1,null]}]
            [{"a":1}, [{"op":"replace","path":"","value":{"b":2}},{"op":"add","path":"/c","value":3}], {"b":2,"c":3}]
            [{"a":1}, [{"op":"add","path":"/","value":2}], {"a":1,"":2}]
            [{"a":[1]}, [{"op":"add","path":"/a/2","value":2}], "refused"]
            [{"a":[1]}, [{"op":"replace","path":"/a/1","value":2}], "refused"]
            [{"a":[1]}, [{"op":"remove","path":"/a/-"}], "refused"]
            [{"a":[1]}, [{"op":"remove","path":"/a/-1"}], "refused"]
            [{"a":[1]}, [{"op":"remove","path":"/a/00"}], "refused"]
            [{"a":[{}]}, [{"op":"add","path":"/a/-1/b","value":2}], "refused"]
            [{"a":1}, [{"op":"add","path":"a","value":2}], "refused"]
            [{"a":1}, [{"op":"test","path":"/a","value":2}], "refused"]
            [{"a":1}, [{"op":"move","from":"/a","path":"/b"}], {"b":1}]
            """;

    @TempDir
    Path folder;

    @Test
    void inJavaScript() throws Exception {
        assertApplied("javascript", "node", "--input-type=module", "-e", """
                import { readFileSync } from "node:fs";
                import { isDeepStrictEqual } from "node:util";
                import { applyPatch } from "./room.mjs";
                for (const line of readFileSync(0, "utf8").trim().split("\\n")) {
                  let [state, patch, expected] = JSON.parse(line);
                  try { applyPatch(state, patch); } catch { state = "refused"; }
                  if (!isDeepStrictEqual(state, expected)) console.log(line);
                }""");
    }

    @Test
    void inPython() throws Exception {
        assertApplied("python", "python3", "-B", "-X", "utf8", "-c", """
                import json, sys
                from simsa.room import apply_patch
                for line in sys.stdin:
                    state, patch, expected = json.loads(line)
                    try:
                        apply_patch(state, patch)
                    except (LookupError, ValueError):
                        state = "refused"
                    if state != expected:
                        print(line, end="")""");
    }

    private void assertApplied(String library, String... command) throws IOException, InterruptedException {
        StringBuilder cases = new StringBuilder(WRITTEN);
        Random random = new Random(6902);
        for (int i = 0; i < 5000; i++) {
            Map<String, Object> before = members(random, 3);
            Map<?, ?> after = (Map<?, ?>) changed(before, random);
            cases.append(JsonText.write(List.of(before, JsonPatch.between(before, after), after))
                            .text())
                    .append('\n');
        }
        Process process = new ProcessBuilder(command)
                .directory(new File("../sdk", library))
                .redirectInput(Files.writeString(folder.resolve("cases"), cases).toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).isEmpty();
        assertThat(process.waitFor()).isZero();
    }

    private static Map<String, Object> members(Random random, int depth) {
        Map<String, Object> members = new LinkedHashMap<>();
        for (int i = random.nextInt(5); i > 0; i--) {
            members.put(KEYS.get(random.nextInt(KEYS.size())), value(random, depth - 1));
        }
        return members;
    }

    private static Object value(Random random, int depth) {
        return switch (random.nextInt(depth > 0 ? 6 : 2)) {
            case 0 -> null;
            case 1 -> (long) random.nextInt(3);
            case 2, 3 -> members(random, depth);
            default ->
                random.ints(random.nextInt(8))
                        .mapToObj(any -> value(random, depth - 1))
                        .toList();
        };
    }

    private static Object changed(Object tree, Random random) {
        if (tree instanceof Map<?, ?> members) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            members.forEach((name, value) -> copy.put(name, changed(value, random)));
            copy.remove(KEYS.get(random.nextInt(KEYS.size())));
            copy.putAll(random.nextInt(4) == 0 ? members(random, 2) : Map.of());
            return copy;
        }
        if (tree instanceof List<?> elements) {
            List<Object> copy = new ArrayList<>();
            for (Object element : elements) {
                switch (random.nextInt(12)) {
                    case 0 -> {}
                    case 1 -> copy.add(changed(element, random));
                    default -> copy.add(element);
                }
                if (random.nextInt(12) == 0) {
                    copy.add(value(random, 1));
                }
            }
            return copy;
        }
        return random.nextInt(4) == 0 ? value(random, 1) : tree;
    }
}
